"""What a flight's trip would take at each stand, on a given route set."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from routing.costs.curves import CostModel
from routing.paths.candidates import direct_path, path_by
from routing.paths.demand import demand_of, point_chances
from routing.paths.incidence import Crossings
from routing.selection.surface import surface_of
from routing.solver.problem import Floats, Indices
from scenarios.model.flights import Flight
from scenarios.model.joins import arcs_of
from scenarios.model.network import Network, Path
from scenarios.model.routes import ODPair, Route, RouteSet, Sector
from scenarios.model.scenario import Scenario
from scenarios.model.trips import unimpeded_s
from scenarios.model.usual import usual_pace


class Leg(NamedTuple):
    """One flight on one runway, with a row for each stand. Where there is no way, time is infinite.

    An arrival may vacate by any of several exits, so it has a chance of being on each of `pairs`.
    `crosses_s` is how long into the trip it reaches each of `Legs.runways`, to cross it; it is
    NaN if the flight is unlikely to.
    """

    unimpeded_s: Floats
    crosses_s: Floats
    pairs: Indices
    chances: Floats

    def at(self, stands: Indices) -> "Leg":
        """Return the rows of these stands."""
        return Leg._make(column[stands] for column in self)


class Legs:
    """Works each trip out once, when it is first asked for. Stands go by their index.

    `conflicts_s` is what two flights of one window cost each other, by their pairs. Its last row
    and column, all zero, serve for a pair that the scenario's own flights never use. `runways`
    has one name for each strip in use.
    """

    def __init__(self, scenario: Scenario, routes: RouteSet, costs: CostModel) -> None:
        # A set that was typed by hand may leave stands out. They have no standard routes.
        rest = tuple(stand for stand in scenario.airport.stand if stand not in routes.sector_of)
        routes = replace(routes, sectors=(*routes.sectors, Sector("", rest)))
        self._scenario = scenario
        self._routes = routes
        network = scenario.network
        settings = scenario.settings
        flights = [flight for flight in scenario.flights if flight.kind != "tow"]
        demand = demand_of(network, settings, [flights], routes.sectors, costs.window_s)
        surface = surface_of(scenario, routes, demand, costs)
        self._pair = {pair: i for i, pair in enumerate(demand.trips)}
        pair_of = surface.problem.pair_of
        count = len(self._pair) + 1
        shares = np.array([_share(route) for route in surface.routes])
        shares /= np.bincount(pair_of, shares)[pair_of]
        mix = csr_array((shares, (pair_of, np.arange(len(shares)))), shape=(count, len(shares)))
        self.conflicts_s: Floats = mix @ (mix @ surface.problem.conflicts).T
        used = {flight.runway for flight in flights}.union(
            settings.runways.arrive, settings.runways.depart
        )
        self.runways = list({scenario.airport.strip[name]: name for name in sorted(used)}.values())
        self._crossings = [Crossings(network, [name]) for name in self.runways]
        self._spans_m = sorted({*network.max_wingspan_m.tolist(), math.inf})
        self._arcs = {route.name: arcs_of(network, route) for route in routes.routes}
        self._legs: dict[tuple[object, ...], Leg] = {}

    def of(self, flight: Flight, stands: Indices) -> Leg:
        """Return the flight's leg at these stands."""
        size = flight.aircraft.performance, bisect_left(self._spans_m, flight.aircraft.wingspan_m)
        key = flight.kind, flight.runway, flight.runway_point, size
        if key not in self._legs:
            self._legs[key] = self._unknown(flight)
        leg = self._legs[key]
        new = stands[np.isnan(leg.unimpeded_s[stands])]
        if len(new):
            network = self._scenario.network
            for row in new:
                trip = replace(flight, stand=network.airport.stands[row].name)
                self._fill(leg, row, network, trip)
        return leg.at(stands)

    def _unknown(self, flight: Flight) -> Leg:
        airport = self._scenario.airport
        exits = airport.runway[flight.runway].exits if flight.kind == "arrival" else ()
        shape = len(airport.stands), max(1, len(exits))
        pairs = np.full(shape, len(self._pair), dtype=np.intp)
        crosses_s = np.full((shape[0], len(self.runways)), math.nan)
        return Leg(np.full(shape[0], math.nan), crosses_s, pairs, np.zeros(shape))

    def _fill(self, leg: Leg, row: int, network: Network, flight: Flight) -> None:
        assert flight.kind != "tow"
        settings = self._scenario.settings
        chances = [item for item in point_chances(network, settings, flight).items() if item[1]]
        leg.unimpeded_s[row] = 0.0 if chances else math.inf
        crossed = np.zeros((len(self.runways), 2))  # the chance, and that times the time
        for column, (point, chance) in enumerate(chances):
            pair = ODPair(flight.kind, flight.runway, point, self._routes.sector_of[flight.stand])
            leg.pairs[row, column] = self._pair.get(pair, len(self._pair))
            leg.chances[row, column] = chance
            trip = replace(flight, runway_point=point)
            for path, share in self._paths(network, pair, trip):
                trip_s = unimpeded_s(network, settings, trip, path)
                leg.unimpeded_s[row] += chance * share * trip_s
                for k, left_s in self._crossed(network, trip, path):
                    crossed[k] += chance * share, chance * share * (trip_s - left_s)
        likely = crossed[:, 0] > 0.5
        leg.crosses_s[row, likely] = crossed[likely, 1] / crossed[likely, 0]

    def _crossed(self, network: Network, trip: Flight, path: Path) -> Iterator[tuple[int, float]]:
        """Yield each runway that the path crosses, with the time that is left by then."""
        performance = trip.aircraft.performance
        roll_s = performance.take_off_s if trip.kind == "departure" else 0.0
        pace = usual_pace(self._scenario.settings, trip)
        for k, crossings in enumerate(self._crossings):
            for place in crossings.places(path, trip.runway)[:1]:
                yield k, network.time_s(path[place + 1 :]) / pace + roll_s

    def _paths(self, network: Network, pair: ODPair, trip: Flight) -> Iterator[tuple[Path, float]]:
        """Return the published routes that serve the trip with their shares, or its own path."""
        served = []
        for route in self._routes.by_pair.get(pair, ()):
            path = path_by(network, self._arcs[route.name], trip)
            if path:
                served.append((path, _share(route)))
        if not served:
            served.append((direct_path(network, trip), 1.0))
        total = sum(share for _, share in served)
        return ((path, share / total) for path, share in served)


def _share(route: Route | None) -> float:
    """A route that planning gave no flights is still taken where no other serves."""
    return max(route.share, 1e-9) if route else 1.0
