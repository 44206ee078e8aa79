"""The ways that flights might take between each runway and apron, for a fit to choose from.

A journey is all the arrivals from one runway to one sector, or all the departures the other way.
A way gives it a route for each of its runway points. The first way is that of the plain flow. Each
other is built on one candidate of the busiest point, which the other points' routes join.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from calibration.replay.lone_trips import Leg, Legs, Routes, measured, path_of
from routing.paths.candidates import RouteFinder
from routing.paths.demand import demand_of
from routing.paths.flow import AVERSION, Flow, plain_flow
from routing.paths.route_sets import areas_of
from scenarios.model.joins import arcs_of
from scenarios.model.network import Floats, Network, Path
from scenarios.model.routes import ODPair, Sector
from scenarios.model.scenario import Scenario
from scenarios.settings.study import StudySettings

# All assumed.
MIN_FLIGHTS = 5  # with times, for a journey to have any way but that of the plain flow
CANDIDATES = StudySettings(diverse=12)
DETOURS = 10  # more candidates
MIN_LISTED_SHARE = 0.1  # of its flights that must list a route, for that to be its way
JOINING = 0.1  # the share of its time that an arc counts for, if the busiest point's route takes it


class Journey(NamedTuple):
    """The flights of one kind between a runway and a sector."""

    kind: str
    runway: str
    sector: str


def journey_of(pair: ODPair) -> Journey:
    """Return the journey that an origin-destination pair is part of."""
    return Journey(pair.kind, pair.runway, pair.sector)


class Ways(NamedTuple):
    """One journey's ways. Each array has a row for each, and a column for each of `flights`."""

    routes: list[Routes]
    flights: NDArray[np.intp]  # whose times can tell between them
    taxi_s: Floats  # at a pace of one
    pushed_m: Floats
    crossings: Floats


class WayFinder:
    """Finds the plain flow for all the scenario's flights, and then other ways for these legs.

    A journey keeps a route that is published, or that its flights list, and is given no others.

    Attributes
    ----------
    published, listed, plain
        For each pair, one of these: its first published choice, the route that most of its flights
        list, or that of the plain flow.
    flow
        The traffic on all of those.
    finders
        For each journey whose way is to be inferred, those of its pairs, the busiest first.
    """

    def __init__(self, scenario: Scenario, sectors: Sequence[Sector], legs: Legs) -> None:
        network = scenario.network
        settings = scenario.settings
        self._legs = legs
        by_pair = scenario.routes.by_pair if scenario.routes else {}
        self.published = {pair: arcs_of(network, routes[0]) for pair, routes in by_pair.items()}
        served = set(map(journey_of, self.published))
        self.flow = Flow(network, scenario.flights)

        demand = demand_of(network, settings, [scenario.flights], sectors, settings.study.window_s)
        areas = areas_of(scenario, sectors)
        self.finders: dict[Journey, list[RouteFinder]] = defaultdict(list)
        self.listed: dict[ODPair, Path] = {}
        flown = _flown_by_journey(legs)
        for pair, trips in demand.trips.items():
            journey = journey_of(pair)
            finder = RouteFinder(network, pair, trips, areas[pair.sector])
            if journey in served:
                self.flow.add(pair, self.published.get(pair, ()), finder.flights)
            elif journey in flown:
                routes = (finder.outside(leg.flown) for leg in flown[journey] if leg.pair == pair)
                for route, _ in Counter(filter(None, routes)).most_common(1):
                    self.listed[pair] = route
                    self.flow.add(pair, route, finder.flights)
            elif finder.quickest():
                self.finders[journey].append(finder)
        for finders in self.finders.values():
            finders.sort(key=lambda finder: -finder.flights)
        self.plain = plain_flow(self.flow, [f for each in self.finders.values() for f in each])

    def ways(self, network: Network, telling: NDArray[np.bool_]) -> dict[Journey, Ways]:
        """Return each journey's ways, timed on this network for the flights that are `telling`."""
        flights = defaultdict(list)
        for i in np.flatnonzero(telling).tolist():
            leg = self._legs.likeliest[i]
            if not leg.flown:
                flights[journey_of(leg.pair)].append(i)
        ways = {}
        for journey in self.finders:
            if len(flights[journey]) >= MIN_FLIGHTS:
                distinct = {frozenset(each.items()): each for each in self._routes(journey)}
                own = np.array(flights[journey])
                ways[journey] = self.timed(network, list(distinct.values()), own)
        return ways

    def timed(self, network: Network, routes: list[Routes], flights: NDArray[np.intp]) -> Ways:
        """Return the ways that have these routes, timed on this network."""
        chances = self._legs.chances[flights]
        numbers = np.unique(chances.indices)
        legs = [self._legs.all[number] for number in numbers]
        chances = chances[:, numbers]
        measures = [
            chances @ measured(network, legs, [path_of(network, leg, each) for leg in legs])
            for each in routes
        ]
        _, pushed_m, taxi_s, crossings = np.moveaxis(np.array(measures), 2, 0)
        return Ways(routes, flights, taxi_s, pushed_m, crossings)

    def _routes(self, journey: Journey) -> Iterator[Routes]:
        finders = self.finders[journey]
        busiest, *others = finders
        plain = {finder.pair: self.plain[finder.pair] for finder in finders}
        yield plain
        yield {finder.pair: finder.quickest() or () for finder in finders}

        factors = self.flow.factors((journey.kind, journey.runway))
        reversed_factors = factors[np.arange(len(factors)) ^ 1]  # if every direction were swapped
        candidates = busiest.candidates(CANDIDATES, (factors - 1) / AVERSION)
        candidates = busiest.with_detours(candidates, DETOURS)
        for path in dict.fromkeys(filter(None, [*candidates, busiest.best(reversed_factors)])):
            joining = factors.copy()
            joining[list(path)] = JOINING
            yield {busiest.pair: path} | {
                other.pair: other.best(joining, math.inf) or () for other in others
            }


def _flown_by_journey(legs: Legs) -> dict[Journey, list[Leg]]:
    """Return the legs of the flights that list their routes, for the journeys that have enough."""
    flights = Counter(journey_of(leg.pair) for leg in legs.likeliest)
    flown = defaultdict(list)
    for leg in legs.likeliest:
        if leg.flown:
            flown[journey_of(leg.pair)].append(leg)
    return {j: own for j, own in flown.items() if len(own) >= MIN_LISTED_SHARE * flights[j]}
