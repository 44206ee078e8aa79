"""Today's routes while a fit runs: published, listed in the flights table, or else inferred."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from calibration.replay.inference import Belief, Evidence, Inference
from calibration.replay.lone_trips import Legs, LoneTrips, SpeedNetworks
from calibration.replay.loss import Loss
from calibration.replay.runs import Replayer
from calibration.replay.ways import Journey, WayFinder, Ways, journey_of
from routing.paths.route_sets import fresh_name
from scenarios.model.flights import Flight
from scenarios.model.joins import route_along
from scenarios.model.network import Floats
from scenarios.model.routes import RouteSet
from scenarios.settings.root import Settings

# Both assumed.
UNKNOWN_SD_S = 50.0  # by which the times of a journey with no inferred way may be off
MAX_DRIFT = 0.06  # the share of a trip's time that changes of speed may be estimated for


class TodaysRoutes:
    """The routes of some flights, and their `trips` on them. They begin as the plain flow."""

    def __init__(self, replayer: Replayer, flights: list[Flight]) -> None:
        self._replayer = replayer
        self._legs = Legs(replayer, flights)
        self._begin(replayer.scenario.settings)

    def _begin(self, settings: Settings) -> None:
        scenario = self._replayer.under(settings).scenario
        self._finder = WayFinder(scenario, self._replayer.routes.sectors, self._legs)
        self._networks = SpeedNetworks(scenario.network)
        self._inference = Inference(self._finder, self._networks.usual, {})
        self.trips = self._trips()

    @property
    def beliefs(self) -> Mapping[Journey, Belief]:
        """What is known of each way that was inferred from taxi times."""
        return self._inference.beliefs

    def follow_speeds(self, settings: Settings) -> None:
        """Time the trips and the ways afresh, if the speeds are now far from those they had."""
        if self.trips.drift(settings) <= MAX_DRIFT:
            return
        self._networks = SpeedNetworks(self._replayer.under(settings).scenario.network)
        ways = self._inference.ways
        for journey, own in ways.items():
            ways[journey] = self._finder.timed(self._networks.usual, own.routes, own.flights)
        self.trips = self._trips()

    def offer_ways(self, settings: Settings, is_used: NDArray[np.bool_]) -> None:
        """Find the plain flow at these speeds, and other ways for the flights that are used."""
        self._begin(settings)
        network = self._networks.usual
        has_ends = [not f.stand_assumed and not f.runway_assumed for f in self._legs.flights]
        ways = self._finder.ways(network, is_used & has_ends)
        self._inference = Inference(self._finder, network, ways)

    def choose(self, settings: Settings, errors_s: Floats, loss: Loss, *, settled: bool) -> None:
        """Take the ways that best explain the errors, or, if they are `settled`, weigh those."""
        inference = self._inference
        before = inference.routes
        times_s = {j: self._times_s(ways, settings) for j, ways in inference.ways.items()}
        stands = settings.stands
        at_stand_s = {
            "departure": stands.on_stand_s + stands.engine_start_s,
            "arrival": stands.parking_s,
        }
        inference.choose(Evidence(errors_s, loss, times_s, at_stand_s), settled=settled)
        if inference.routes != before:
            self.trips = self._trips()

    def route_set(self) -> RouteSet:
        """Return the routes. An inferred one that too few flights speak for has no confidence."""
        network = self._networks.usual
        published = self._replayer.scenario.routes
        routes = list(published.routes) if published else []
        taken = {route.name for route in routes}
        for pair, path in self._finder.listed.items():
            routes.append(route_along(network, fresh_name(network, pair, taken), pair, path))
        inferred = self._inference.routes
        for pair in sorted(inferred):
            route = route_along(network, fresh_name(network, pair, taken), pair, inferred[pair])
            belief = self.beliefs.get(journey_of(pair))
            routes.append(replace(route, confidence=belief.confidence if belief else 0.0))
        return RouteSet(self._replayer.routes.sectors, tuple(routes))

    def journeys(self) -> tuple[NDArray[np.intp], Floats]:
        """Return the number of each flight's journey, and how far each may be off as a whole."""
        numbers: dict[Journey, int] = {}
        of_flights = [
            numbers.setdefault(journey_of(leg.pair), len(numbers)) for leg in self._legs.likeliest
        ]
        beliefs = self.beliefs
        sds_s = [beliefs[each].sd_s if each in beliefs else UNKNOWN_SD_S for each in numbers]
        return np.array(of_flights), np.array(sds_s)

    def _trips(self) -> LoneTrips:
        finder = self._finder
        routes = {**finder.published, **finder.listed, **self._inference.routes}
        return LoneTrips(self._legs, self._networks, routes)

    def _times_s(self, ways: Ways, settings: Settings) -> Floats:
        """Return the part of each flight's time that depends on its way."""
        flights = ways.flights
        # The ways were timed at other speeds, and are taken to change as the present one has.
        moving_s = self.trips.parts(settings).moving_s[flights]
        taxi_s = ways.taxi_s * moving_s / np.maximum(self.trips.taxi_s[flights], 1e-9)
        pushback_s = ways.pushed_m / settings.stands.pushback_mps
        return np.asarray(taxi_s + pushback_s + ways.crossings * settings.runways.crossing_wait_s)
