"""Runs of the whole airport: a stretch of its own schedule, at random demand on random routes."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from routing.incidence import Crossings, opposed
from scenarios.mapper import Mapper
from scenarios.network import Network
from scenarios.routes import RouteSet
from scenarios.scenario import Scenario
from scenarios.traffic.scale import scale
from sim.records import Run
from sim.simulation import simulate

STRETCH_S = 9000.0
SCALES = (0.7, 1.5)
LONGEST = 1.3  # a random route's length, over its pair's first


class Window(NamedTuple):
    """The flights that began taxiing in one window of one run. Delays are totals."""

    flights: int
    delay_s: float
    conflict_delay_s: float
    exposure: tuple[float, float, float]  # Σ T²/n, Σ T and Σ n, over every two flights
    sectors: dict[str, tuple[int, float]]  # flights and their apron delay
    crossings: int
    crossing_delay_s: float


def surface_windows(
    scenario: Scenario, candidates: RouteSet, seed: int, mapper: Mapper
) -> list[Window]:
    rng, flights = np.random.default_rng(seed), scenario.flights
    times_s = [flight.time_s for flight in flights]
    stretches = []
    for number in range(scenario.settings.study.experiments):
        middle_s = times_s[rng.integers(len(flights))]  # so busy hours are drawn more often
        first, last = (bisect_left(times_s, middle_s + side * STRETCH_S / 2) for side in (-1, 1))
        stretch = replace(scenario, flights=flights[first:last])
        stretches.append((stretch, _random_routes(candidates, rng), number))
    results = mapper(partial(_experiment, seed), stretches, "Surface experiments")
    return [window for windows in results for window in windows]


def _random_routes(candidates: RouteSet, rng: np.random.Generator) -> RouteSet:
    """One route for each pair: its first, or with a chance drawn for this run, any short one."""
    chance, routes = rng.random(), []
    for own in candidates.by_pair.values():
        short = [route for route in own if route.length_m <= LONGEST * own[0].length_m + 100]
        routes.append(short[rng.integers(len(short))] if rng.random() < chance else own[0])
    return RouteSet(candidates.sectors, tuple(routes))


def _experiment(seed: int, task: tuple[Scenario, RouteSet, int]) -> list[Window]:
    scenario, routes, number = task
    network, rng = scenario.network, np.random.default_rng([seed, number])
    factor = max(rng.uniform(*SCALES), 2 / len(scenario.flights))
    flights = scale(network, scenario.settings, scenario.flights, factor, int(rng.integers(2**62)))
    run = simulate(replace(scenario, flights=flights), routes, f"experiment {seed} {number}")
    return list(_windows(network, run, scenario.settings.study.window_s))


def _windows(network: Network, run: Run, window_s: float) -> Iterator[Window]:
    crossings = Crossings(network, {record.runway for record in run.flights if record.runway})
    shared_s, stretches = opposed(network, run.paths)
    features = shared_s**2 / np.maximum(stretches, 1.0), shared_s, stretches
    members: dict[float, list[int]] = defaultdict(list)
    for i, record in enumerate(run.flights):
        members[record.start_s // window_s].append(i)
    for indices in members.values():
        records = [run.flights[i] for i in indices]
        counts = Counter(record.sector for record in records if record.kind != "tow")
        apron_s: dict[str, float] = defaultdict(float)
        for record in records:
            apron_s[record.sector] += record.apron_delay_s if record.kind != "tow" else 0.0
        square, linear, count = (np.triu(f[np.ix_(indices, indices)], 1).sum() for f in features)
        yield Window(
            flights=len(records),
            delay_s=sum(record.taxi_s - record.unimpeded_s for record in records),
            conflict_delay_s=sum(record.conflict_delay_s for record in records),
            exposure=(float(square), float(linear), float(count)),
            sectors={sector: (n, apron_s[sector]) for sector, n in counts.items()},
            crossings=sum(crossings.count(run.paths[i], run.flights[i].runway) for i in indices),
            crossing_delay_s=sum(record.crossing_delay_s for record in records),
        )
