"""Flights as demand: how many go between each runway point and sector, window by window."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from itertools import pairwise
from operator import attrgetter
from statistics import NormalDist

import numpy as np
from scipy.sparse import csr_array

from scenarios.model.flights import Flight
from scenarios.model.network import Network, Path
from scenarios.model.routes import ODPair, Sector
from scenarios.model.trips import landing_run_m, quickest_path, runway_points
from scenarios.settings.root import Settings

MIN_CHANCE = 0.005  # an exit taken less often than this gets no standard route
IDLE_WEIGHT = 0.01  # of a stand that no flight uses, in flights

Trips = Mapping[Flight, float]  # flights without name or time, each with how many it stands for

_NOT_OF_THE_TRIP = ("name", "time_s", "end_s", "route", "registration", "ctot_s")
_COMPARED = [field.name for field in fields(Flight) if field.compare]
_TRIP = attrgetter(*(name for name in _COMPARED if name not in _NOT_OF_THE_TRIP))


@dataclass(frozen=True, eq=False)
class Demand:
    """The trips of each origin-destination pair, and how many flights make them in each window.

    `counts` has a row for each window with traffic. It has a column for each pair, then each tow.
    Every sector has a pair with every runway point in use that it can reach, flown or not.
    """

    trips: Mapping[ODPair, Trips]
    tows: tuple[Path, ...]
    counts: csr_array


def point_chances(network: Network, settings: Settings, flight: Flight) -> dict[str, float]:
    """Return the chance that a flight uses each runway point, if none is blocked.

    The exit after the last likely one is listed with no chance: it is taken if that is blocked.
    """
    points = runway_points(network, flight)
    if len(points) < 2:
        return dict.fromkeys(points, 1.0)
    sd = max(settings.runways.landing_sd, 1e-9)
    log_landing = NormalDist(math.log(flight.aircraft.performance.landing_m) - sd**2 / 2, sd)
    runs_m = [landing_run_m(network, flight.runway, point) for point in points[:-1]]
    stopped_by = [log_landing.cdf(math.log(max(run_m, 1.0))) for run_m in runs_m]
    likely = {}
    for point, (before, by_here) in zip(points, pairwise([0.0, *stopped_by, 1.0]), strict=True):
        if by_here - before >= MIN_CHANCE:
            likely[point] = by_here - before
    total = sum(likely.values())
    chances = {point: chance / total for point, chance in likely.items()}
    spare = points.index(list(likely)[-1]) + 1
    if spare < len(points):
        chances[points[spare]] = 0.0
    return chances


def trips_among(flights: Sequence[Flight]) -> tuple[list[Flight], list[int]]:
    """Return the distinct trips, with no name or time, and which of those each flight makes."""
    numbers: dict[object, int] = {}
    trip_of = [numbers.setdefault(key, len(numbers)) for key in map(_TRIP, flights)]
    models = dict(zip(trip_of, flights, strict=True))
    return [anonymous(models[number]) for number in range(len(models))], trip_of


def anonymous(flight: Flight) -> Flight:
    return replace(flight, name="", time_s=0.0, end_s=None, route="", registration="", ctot_s=None)


def demand_of(
    network: Network,
    settings: Settings,
    days: Sequence[Sequence[Flight]],
    sectors: Sequence[Sector],
    window_s: float,
) -> Demand:
    """Return the demand of several days' flights, each day with windows of its own."""
    sector_of = {stand: sector.name for sector in sectors for stand in sector.stands}
    distinct, flown = _by_window(days, window_s)
    trips: dict[ODPair, dict[Flight, float]] = defaultdict(lambda: defaultdict(float))
    tows: dict[Path, None] = {}
    shares: dict[tuple[int, ODPair | Path], float] = {}
    for row, (flight, count) in enumerate(zip(distinct, flown.sum(axis=0).tolist(), strict=True)):
        if flight.kind != "tow":
            for point, chance in point_chances(network, settings, flight).items():
                pair = ODPair(flight.kind, flight.runway, point, sector_of[flight.stand])
                trips[pair][replace(flight, runway_point=point)] += chance * count or IDLE_WEIGHT
                if chance:
                    shares[row, pair] = chance
        elif flight.stand != flight.to_stand:
            path = quickest_path(network, flight)
            if path:
                tows[path] = None
                shares[row, path] = 1.0
    _add_idle_stands(network, trips, sector_of)

    order = {sector.name: i for i, sector in enumerate(sectors)}
    pairs = sorted(trips, key=lambda p: (p.kind, p.runway, order[p.sector], p.point))
    index = {column: i for i, column in enumerate([*pairs, *tows])}
    where = np.array([(row, index[column]) for row, column in shares], dtype=int).reshape(-1, 2).T
    split = csr_array((list(shares.values()), tuple(where)), shape=(len(distinct), len(index)))
    counts = (flown @ split).sorted_indices()
    return Demand({pair: dict(trips[pair]) for pair in pairs}, tuple(tows), counts)


def _by_window(days: Sequence[Sequence[Flight]], window_s: float) -> tuple[list[Flight], csr_array]:
    """Return the distinct trips, and how many flights make each in every window with any."""
    distinct, trip_of = trips_among([flight for flights in days for flight in flights])
    windows: dict[tuple[int, float], int] = {}
    window_of = [
        windows.setdefault((day, flight.time_s // window_s), len(windows))
        for day, flights in enumerate(days)
        for flight in flights
    ]
    where = np.array([window_of, trip_of], dtype=int)
    return distinct, csr_array((np.ones(len(trip_of)), tuple(where)), (len(windows), len(distinct)))


def _add_idle_stands(
    network: Network, trips: dict[ODPair, dict[Flight, float]], sector_of: Mapping[str, str]
) -> None:
    """Give each unused stand a say in its sector's routes, as another day may use it."""
    smallest: dict[tuple[str, ...], tuple[ODPair, Flight]] = {}
    used = {(pair, flight.stand) for pair, flights in trips.items() for flight in flights}
    every = [(pair, flight) for pair, flights in trips.items() for flight in flights]
    for pair, flight in sorted(every, key=lambda item: item[1].aircraft.wingspan_m):
        smallest.setdefault((pair.kind, pair.runway, pair.point), (pair, flight))
    for model_pair, model in smallest.values():
        for stand, sector in sector_of.items():
            pair = model_pair._replace(sector=sector)
            flight = replace(model, stand=stand)
            if (pair, stand) not in used and runway_points(network, flight):
                trips[pair][flight] = IDLE_WEIGHT
