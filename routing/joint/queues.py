"""The runway term of the objective: a first-come queue at each runway, flight by flight.

A runway's delay curve gives the mean wait of flights that come at random in a window. Which of two
runways is free, or how long one departure can stay at its gate, depends on the minute. So the
schedule itself is queued, at the fitted capacity, and several times over, each time with other
errors in when the departures get there. Those draws are the optimiser's own.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from routing.joint.headways import CROSSING, Headways
from routing.joint.legs import Leg
from routing.solver.problem import Floats, Indices
from scenarios.model.flights import Flight
from scenarios.model.scenario import Scenario

DRAWS = 8
HORIZON_S = 5400.0  # flights scheduled further apart than this are priced as if they never met
TRAFFIC_SD_S = 20.0  # what other traffic adds to the doubt in a departure's time; assumed
MAX_CROSSING_WAIT_S = 90.0  # a crossing goes after the next movement, not the queue; assumed
APART_S = 1e9  # between the draws, which are laid end to end so that one pass queues them all


class _OrderedUses(NamedTuple):
    """The uses of one queue in order, between a first and a last that nobody waits for.

    Each is served at `busy_s + idle_s`: the gaps before it, and the time that the runway was free.
    """

    flights: Indices
    classes: Indices
    ready_s: Floats
    busy_s: Floats
    idle_s: Floats


class _Use(NamedTuple):
    """A flight's use of one queue's runway. `ready_s` is by option and draw, and NaN for no use."""

    queue: int
    use_class: int
    ready_s: Floats


class Queues:
    """The day's runway queues. Flights go by their index, in order of their scheduled time.

    A flight queues for its own runway, and for each of the `crossed` runways that is in its way.
    """

    def __init__(
        self, day: Scenario, headways: Headways, crossed: Sequence[str], seed: int
    ) -> None:
        self._headways = headways
        settings = day.settings
        count = len(day.flights)
        self._crossed = [headways.queue[name] for name in crossed]
        self._pace_sd = settings.taxi.pace_sd
        self._clearance_s = settings.runways.crossing_wait_s
        stands = settings.stands
        start_sd_s = math.hypot(
            stands.on_stand_s * stands.on_stand_sd, stands.engine_start_s * stands.engine_start_sd
        )
        self._other_sd_s = math.hypot(start_sd_s, TRAFFIC_SD_S)
        self._scheduled_s = np.array([flight.time_s for flight in day.flights])
        half = np.random.default_rng(seed).standard_normal((count, DRAWS // 2))
        self._errors = np.hstack([half, -half])  # so that nobody is early or late on average
        self._ready_s: dict[int, Floats] = defaultdict(lambda: np.full((count, DRAWS), math.nan))
        self._classes: dict[int, Indices] = defaultdict(lambda: np.zeros(count, dtype=np.intp))
        self._ordered_uses: dict[
            tuple[int, int, int], _OrderedUses
        ] = {}  # until somebody joins or leaves

    def join(self, index: int, flight: Flight, leg: Leg) -> None:
        """Add a flight whose leg has one stand."""
        self._ordered_uses.clear()
        for queue, use_class, ready_s in self._uses(index, flight, leg, np.zeros(1)):
            self._ready_s[queue][index] = ready_s[0]
            self._classes[queue][index] = use_class

    def leave(self, index: int) -> None:
        self._ordered_uses.clear()
        for ready_s in self._ready_s.values():
            ready_s[index] = math.nan

    def marginal_s(self, index: int, flight: Flight, leg: Leg, later_s: Floats) -> Floats:
        """Return a flight's waits and what it adds to those behind, by stand or by delay."""
        edges_s = self._scheduled_s[index] + np.array([-HORIZON_S, HORIZON_S])
        first, last = self._scheduled_s.searchsorted(edges_s).tolist()
        total_s = np.zeros(max(len(later_s), len(leg.unimpeded_s)))
        for use in self._uses(index, flight, leg, later_s):
            key = (use.queue, first, last)
            if key not in self._ordered_uses:
                self._ordered_uses[key] = self._ordered(*key)
            total_s += self._added_s(self._ordered_uses[key], use)
        return total_s

    def waits_s(self) -> tuple[Floats, Floats]:
        """Return each flight's mean wait for its own runway, and to cross others."""
        count = len(self._scheduled_s)
        own_s = np.zeros(count)
        crossing_s = np.zeros(count)
        for queue in self._ready_s:
            line = self._ordered(queue, 0, count)
            waits_s = (
                self._waited_s(line.busy_s + line.idle_s - line.ready_s, line.classes)[1:-1] / DRAWS
            )
            crosses = line.classes[1:-1] == CROSSING
            own_s += np.bincount(line.flights, waits_s * ~crosses, count)
            crossing_s += np.bincount(line.flights, waits_s * crosses, count)
        return own_s, crossing_s

    def _uses(self, index: int, flight: Flight, leg: Leg, later_s: Floats) -> Iterator[_Use]:
        starts_s = flight.time_s + later_s[:, None] + APART_S * np.arange(DRAWS)

        def after_s(taxis_s: Floats) -> Floats:
            sds_s = np.hypot(self._pace_sd * taxis_s, self._other_sd_s)
            return np.asarray(starts_s + taxis_s[:, None] + sds_s[:, None] * self._errors[index])

        own_queue = self._headways.queue[flight.runway]
        use_class = self._headways.class_of[index]
        taxis_s = np.where(np.isfinite(leg.unimpeded_s), leg.unimpeded_s, math.nan)
        yield _Use(
            own_queue, use_class, after_s(taxis_s) if flight.kind == "departure" else starts_s
        )
        for queue in dict.fromkeys(self._crossed):
            crosses_s = np.fmin.reduce(leg.crosses_s[:, np.equal(self._crossed, queue)], axis=1)
            if queue != own_queue and not np.isnan(crosses_s).all():
                yield _Use(queue, CROSSING, after_s(crosses_s))

    def _added_s(self, line: _OrderedUses, use: _Use) -> Floats:
        gaps_s = self._headways.gaps_s[use.queue]
        ready_s = np.nan_to_num(use.ready_s)
        behind = line.ready_s.searchsorted(ready_s, side="right")
        ahead = behind - 1
        free_s = (
            line.busy_s[ahead] + line.idle_s[ahead] + gaps_s[line.classes[ahead], use.use_class]
        )
        served_s = np.maximum(ready_s, free_s)
        # Each one behind is pushed back by what the idle time before it has not taken up.
        level_s = served_s + gaps_s[use.use_class, line.classes[behind]] - line.busy_s[behind]
        spared = np.maximum(line.idle_s.searchsorted(level_s), behind)
        sums_s = np.concatenate([[0.0], line.idle_s.cumsum()])
        pushed_s = (spared - behind) * level_s - (sums_s[spared] - sums_s[behind])
        added_s = (self._waited_s(served_s - ready_s, use.use_class) + pushed_s).mean(axis=1)
        return np.where(np.isnan(use.ready_s[:, 0]), 0.0, added_s)

    def _ordered(self, queue: int, first: int, last: int) -> _OrderedUses:
        """Queue the uses in order, by Lindley's recursion as a running maximum."""
        members = first + np.flatnonzero(~np.isnan(self._ready_s[queue][first:last, 0]))
        drawn_s = self._ready_s[queue][members].T.ravel()
        order = drawn_s.argsort(kind="stable")
        flights = members.take(order % max(len(members), 1))
        ready_s = np.concatenate([[-APART_S], drawn_s[order], [DRAWS * APART_S]])
        classes = np.concatenate([[0], self._classes[queue][flights], [0]])
        gaps_s = self._headways.gaps_s[queue][classes[:-1], classes[1:]]
        busy_s = np.concatenate([[0.0], gaps_s.cumsum()])
        return _OrderedUses(
            flights, classes, ready_s, busy_s, np.maximum.accumulate(ready_s - busy_s)
        )

    def _waited_s(self, queued_s: Floats, classes: Indices | int) -> Floats:
        crossing_s = np.maximum(np.minimum(queued_s, MAX_CROSSING_WAIT_S), self._clearance_s)
        return np.where(np.equal(classes, CROSSING), crossing_s, queued_s)
