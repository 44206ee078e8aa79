"""Driving the simulator with the times at which flights really began, a day at a time.

A flight's prediction is the replication that is nearest to the mean of its middle half, which is
steadier than the plain median. The random draws are stratified too (a Latin hypercube for each
flight): over three replications a flight is slow once, middling once and quick once, while each
replication is still an ordinary run.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from operator import attrgetter
from random import Random
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri
from scipy.stats import trim_mean

from scenarios.mapper import Mapper
from scenarios.model.flights import Flight
from scenarios.model.network import Floats, Path
from scenarios.model.routes import RouteSet
from scenarios.model.scenario import Scenario
from scenarios.model.separation import Separation
from scenarios.settings.overrides import changed
from scenarios.settings.root import Settings
from scenarios.units import DAY_S
from sim.dispatcher import Seed
from sim.draws import NORMALS, Draws
from sim.records import FlightRecord, Run
from sim.simulation import simulate

WARM_UP_S = 5400.0  # of traffic that is simulated before a day, to build its queues; assumed
RUN_ON_S = 1800.0  # and after it, to get in the way of its last flights; assumed
EDGE = 1e-9  # keeps a quantile off 0 and 1, where a normal draw is infinite
RANGE_QUANTILES = (0.1, 0.9)  # of a prediction's `low_s` and `high_s`


class Prediction(NamedTuple):
    """What is predicted of one flight."""

    record: FlightRecord  # its middle replication
    first_end_s: float  # when it ended in the first replication
    low_s: float  # the 10th percentile of its replications' taxi times
    high_s: float  # and the 90th


@dataclass(frozen=True)
class Replayer:
    """A scenario whose flights have no end times, its standard routes, and the paths flown.

    Its methods take flights by their indices in the scenario, in rising order.
    """

    scenario: Scenario
    routes: RouteSet
    paths: Mapping[Flight, Path]

    def under(self, settings: Settings) -> "Replayer":
        """Return the same replayer with other settings."""
        return replace(self, scenario=replace(self.scenario, settings=settings))

    def taxi_s(
        self, wanted: Sequence[int], seeds: Sequence[str], mapper: Mapper, label: str
    ) -> Floats:
        """Return the taxi times of these flights, with a row for each seed."""
        days = self._group_by_day(wanted)
        tasks = [(day, seed) for seed in seeds for day in days]
        times_s = mapper(partial(_taxi_times_s, self), tasks, label)
        return np.concatenate(times_s).reshape(len(seeds), len(wanted))

    def predict(
        self, wanted: Sequence[int], seed: int, replications: int, mapper: Mapper
    ) -> list[Prediction]:
        """Return a prediction for each of these flights."""
        predict_day = partial(_predict_day, self, seed, replications)
        days = mapper(predict_day, self._group_by_day(wanted), "Prediction")
        return [prediction for day in days for prediction in day]

    def run(self, flights: Sequence[Flight], seed: Seed) -> Run:
        """Simulate once. Landings and off-blocks did happen, so neither is held back for flow."""
        settings = changed(
            self.scenario.settings,
            "runways",
            arrival_spacing_nm=0.0,
            diagonal_spacing_nm=0.0,
            wake_arrival_nm=dict.fromkeys(
                Separation.of(self.scenario.settings.runways).arrival_nm, 0.0
            ),
        )
        settings = settings.model_copy(update={"metering": Settings().metering})
        day = replace(self.scenario, flights=tuple(flights), settings=settings)
        return simulate(day, self.routes, seed, linked=False, replay=self.paths)

    def replicate(self, day: Sequence[int], seed: str, count: int) -> list[list[FlightRecord]]:
        """Return the records of one day's flights, for each of `count` replications."""
        flights = self.scenario.flights
        start_s = flights[day[0]].time_s
        end_s = flights[day[-1]].time_s
        first = bisect_left(flights, start_s - WARM_UP_S, key=attrgetter("time_s"))
        last = bisect_right(flights, end_s + RUN_ON_S, key=attrgetter("time_s"))
        day_seed = f"{seed}/{start_s // DAY_S:.0f}"
        replications = []
        dealer = Random(day_seed)
        for draws in stratified_draws(day_seed, last - first, count, self.scenario.settings):
            run = self.run(with_stands_dealt_again(flights[first:last], dealer), draws)
            replications.append([_timed_from_off_block(run.flights[i - first]) for i in day])
        return replications

    def _group_by_day(self, wanted: Sequence[int]) -> list[tuple[int, ...]]:
        flights = self.scenario.flights
        return [tuple(day) for _, day in groupby(wanted, lambda i: flights[i].time_s // DAY_S)]


def stratified_draws(seed: str, flights: int, count: int, settings: Settings) -> list[list[Draws]]:
    """Return each flight's random draws, for each of `count` replications."""
    rng = np.random.default_rng(Random(seed).getrandbits(63))
    shape = (count, flights, NORMALS + 1)
    stratum = rng.random(shape).argsort(axis=0)  # each replication gets a different one
    within_stratum = rng.uniform(EDGE, 1 - EDGE, shape)
    quantiles = (stratum + within_stratum) / count
    # A flight's last draw is uniform, and the others are normal.
    draws = np.dstack([ndtri(quantiles[..., :-1]), quantiles[..., -1]]).tolist()
    return [[Draws.of(normals, uniform, settings) for *normals, uniform in run] for run in draws]


def with_stands_dealt_again(flights: Sequence[Flight], dealer: Random) -> list[Flight]:
    """Return the flights, with the stands that their table left blank shuffled among like flights.

    Any one of those stands is a guess, so a prediction should be of them all.
    """
    alike = defaultdict(list)
    for i, flight in enumerate(flights):
        if flight.stand_assumed and not (flight.listed_stand or flight.route or flight.to_stand):
            alike[flight.kind, flight.runway, flight.runway_point, flight.aircraft].append(i)
    dealt = list(flights)
    for indices in alike.values():
        for i, other in zip(indices, dealer.sample(indices, len(indices)), strict=True):
            dealt[i] = replace(flights[i], stand=flights[other].stand)
    return dealt


def _timed_from_off_block(record: FlightRecord) -> FlightRecord:
    """The off-block time is a fact, so a wait for the lane after it is taxi time, on the apron."""
    if not record.gate_wait_s:
        return record
    return record._replace(
        taxi_s=record.taxi_s + record.gate_wait_s,
        apron_delay_s=record.apron_delay_s + record.gate_wait_s,
        gate_wait_s=0.0,
        start_s=record.scheduled_s,
    )


def _taxi_times_s(replayer: Replayer, task: tuple[Sequence[int], str]) -> Floats:
    day, seed = task
    (records,) = replayer.replicate(day, seed, 1)
    return np.array([record.taxi_s for record in records])


def _predict_day(replayer: Replayer, seed: int, count: int, day: Sequence[int]) -> list[Prediction]:
    replications = replayer.replicate(day, str(seed), count)
    taxi_s = [[record.taxi_s for record in records] for records in replications]
    # Weibull's plotting position: a fresh draw is below the k-th of n with a chance of k / (n + 1).
    lows_s, highs_s = np.quantile(taxi_s, RANGE_QUANTILES, axis=0, method="weibull").tolist()
    middles = np.abs(taxi_s - trim_mean(taxi_s, 0.25, axis=0)).argmin(axis=0)
    predictions = []
    for i, records in enumerate(zip(*replications, strict=True)):  # of one flight
        predictions.append(Prediction(records[middles[i]], records[0].end_s, lows_s[i], highs_s[i]))
    return predictions
