"""The ground controller, who picks among the published routes.

The controller sees who is moving, where and on which route, and the next few minutes of arrivals.
Everyone is taken to keep the usual pace: no flight's own luck is looked at.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from scenarios.flights import Flight
from scenarios.joins import arcs_of, join
from scenarios.network import Network, Path
from scenarios.routes import Pair, RouteSet
from sim.course import Course, Courses
from sim.playbook import Follower, Witness

HABIT_S = 20.0  # what an alternative with no margin of its own must save; assumed
SECOND_BEST_S = 20.0  # the most that a route may cost to get a flight going sooner; assumed
HEAD_ON_STEPS = 3  # two courses that meet over fewer steps than this merely cross
_RUNS = re.compile(b"\x01+")


class Option(NamedTuple):
    """A route by name, carried through to a stand."""

    route: str
    course: Course


class Plan(NamedTuple):
    """An aircraft as the controller sees it: due to leave a point of its course at a time."""

    course: Course
    at: int
    time_s: float
    pace: float
    size: int

    def time_at_s(self, index: int) -> float:
        elapsed_s = self.course.elapsed_s
        return self.time_s + (elapsed_s[index] - elapsed_s[self.at]) / self.pace


class Controller:
    """`weighed` has, for each flight that had a choice, what each route was foreseen to cost."""

    def __init__(self, courses: Courses, routes: RouteSet, stop_price_s: float = 20.0) -> None:
        self._courses, self._routes, self._stop_price_s = courses, routes, stop_price_s
        self._margins_s = {route.name: route.margin_s for route in routes.routes}
        self.weighed: dict[object, dict[str, float]] = {}
        self.follower: Follower | None = None
        self.witness: Witness | None = None
        self._paths: dict[tuple[Network, Pair, str, float], list[tuple[str, Path]]] = {}
        self.in_view: dict[object, Callable[[], Plan]] = {}
        self.given: Mapping[Flight, Path] = {}  # in a replay, the ways that flights really took

    def options(self, network: Network, flight: Flight, point: str) -> list[Option]:
        """The published routes that this flight may take, or else its quickest path, `direct`."""
        assert flight.kind != "tow"
        if self.given and (path := self.given.get(flight)):
            return [Option(flight.route, self._courses.along(path, flight.kind))]
        sector = self._routes.sector_of.get(flight.stand, "")
        pair = Pair(flight.kind, flight.runway, point, sector)
        key = network, pair, flight.stand, flight.aircraft.wingspan_m
        if key not in self._paths:
            self._paths[key] = self._legal_paths(*key)
        return [
            Option(name, self._courses.along(path, flight.kind)) for name, path in self._paths[key]
        ]

    def ranked(self, who: object, options: Sequence[Option], plans: Sequence[Plan]) -> list[Option]:
        """The options worth trying, best first: by their time, and the delay foreseen for all."""
        if len(options) == 1:
            return list(options)
        others = [plan() for other, plan in self.in_view.items() if other is not who]
        if self.follower:
            return self.follower.ranked(options, plans, others)
        first_s = plans[0].time_at_s(plans[0].course.last)
        costs_s: list[float] = []
        for i, (option, plan) in enumerate(zip(options, plans, strict=True)):
            cost_s = plan.time_at_s(plan.course.last) - first_s
            margin_s = self._margins_s.get(option.route) if i else 0.0
            cost_s += HABIT_S + max(0.0, -cost_s) if margin_s is None else margin_s
            if not i or self.witness or cost_s <= costs_s[0] + SECOND_BEST_S:  # else it cannot win
                for other in others:
                    cost_s += sum(_meetings_s(plan, other, self._stop_price_s))
            costs_s.append(cost_s)
        if self.witness:
            self.witness(who, options, plans, others, costs_s)
        self.weighed[who] = {o.route: cost_s for o, cost_s in zip(options, costs_s, strict=True)}
        order = sorted(range(len(options)), key=costs_s.__getitem__)
        return [options[i] for i in order if costs_s[i] <= costs_s[order[0]] + SECOND_BEST_S]

    def _legal_paths(
        self, network: Network, pair: Pair, stand: str, span_m: float
    ) -> list[tuple[str, Path]]:
        outbound = pair.kind == "departure"
        paths = [
            (route.name, path)
            for route in self._routes.by_pair.get(pair, ())
            if (path := join(network, arcs_of(network, route), stand, span_m, outbound=outbound))
        ]
        if paths:
            return paths
        direct = (
            network.way_out(stand, pair.point, span_m)
            if outbound
            else network.way_in(pair.runway, pair.point, stand, span_m)
        )
        assert direct, "runway points are chosen among those that can be reached"
        return [("direct", direct)]


def _meetings_s(mine: Plan, theirs: Plan, stop_s: float) -> Iterator[float]:
    """The delay to be expected on each stretch that two aircraft have yet to share."""
    reach = theirs.course.reach(theirs.size, mine.size)
    passed = mine.course.pick(reach)  # their index when clear of each of my points
    shared = bytes(map(theirs.at.__le__, passed))
    for run in _RUNS.finditer(shared, mine.at):
        first, last = run.start(), run.end() - 1
        enter_s, leave_s = mine.time_at_s(first), mine.time_at_s(last)
        their_first = max(theirs.at, min(passed[first], passed[last]) - 2)
        they_lead = their_first == theirs.at or theirs.time_at_s(their_first) <= enter_s
        if passed[first] - passed[last] >= HEAD_ON_STEPS:
            wait_s = (
                theirs.time_at_s(passed[first]) - enter_s
                if they_lead
                else leave_s - theirs.time_at_s(their_first)
            )
            yield _expected_s(wait_s, stop_s, doubt_s=15.0 + 0.15 * (enter_s - mine.time_s))
        elif they_lead:
            behind_s = theirs.time_at_s(passed[first]) - enter_s
            wait_s = max(behind_s, theirs.time_at_s(passed[last]) - leave_s)
            yield _expected_s(wait_s, stop_s, doubt_s=5.0)


def _expected_s(wait_s: float, stop_s: float, doubt_s: float) -> float:
    """The mean cost of a wait that may turn out anywhere within `doubt_s` of the estimate."""
    chance = min(1.0, max(0.0, (wait_s + doubt_s) / (2 * doubt_s)))
    return chance * (stop_s + max(wait_s, (wait_s + doubt_s) / 2))
