"""Candidate routes between a runway point and a sector, for one origin-destination pair.

They are the quickest route, the K shortest, and some diverse ones. The K shortest are often near
copies of each other. The diverse ones avoid opposing traffic, or avoid the routes before them.
All keep off other sectors' aprons, unless the way round is much longer.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from routing.paths.aprons import Area
from routing.paths.demand import Trips
from routing.paths.k_shortest import Search
from scenarios.model.flights import Flight
from scenarios.model.joins import join_to_stand
from scenarios.model.network import Floats, Network, Path, remembered
from scenarios.model.routes import ODPair
from scenarios.settings.study import StudySettings

PENALTY = 1.4  # on a link's time, for each candidate that has used it
AVERSIONS = (0.5, 2.0, 8.0)  # to a link that all the traffic takes the other way
MAX_SHARED = 0.85  # of a diverse candidate's length, with any one before it
MAX_STRETCH = 1.6  # of a diverse candidate's time, over the quickest one's
UNSERVED_S = 1e4  # counted for a stand that a gateway or route cannot serve


def direct_path(network: Network, flight: Flight) -> Path:
    """Return a trip's quickest path, which it takes where no standard route serves it."""
    span_m = flight.aircraft.wingspan_m
    if flight.kind == "departure":
        return network.way_out(flight.stand, flight.runway_point, span_m, flight.runway) or ()
    return network.way_in(flight.runway, flight.runway_point, flight.stand, span_m) or ()


def path_by(network: Network, route: Path, flight: Flight) -> Path | None:
    """Return a trip's whole path by a standard route, or None if that cannot serve it."""
    outbound = flight.kind == "departure"
    return join_to_stand(
        network, route, flight.stand, flight.aircraft.wingspan_m, outbound=outbound
    )


@remembered
def _beyond_s(network: Network, stand: str, span_m: float, outbound: bool) -> Floats:
    """All the pairs of a stand's sector share this, as it has a value for each arc."""
    return network.beyond_s(stand, span_m, outbound=outbound)


class RouteFinder:
    """Searches for one pair's routes. They keep out of the sector's own lanes."""

    def __init__(self, network: Network, pair: ODPair, trips: Trips, area: Area) -> None:
        self.network = network
        self.pair = pair
        self.area = area
        self.flights = sum(trips.values())
        self._outbound = pair.kind == "departure"
        spans_m = [flight.aircraft.wingspan_m for flight in trips]
        self._min_span_m = min(spans_m)
        self._max_span_m = max(spans_m)
        smallest: dict[str, Flight] = {}
        self._trips: dict[Flight, float] = defaultdict(float)  # one for each stand
        for flight in sorted(trips, key=lambda flight: flight.aircraft.wingspan_m):
            self._trips[smallest.setdefault(flight.stand, flight)] += trips[flight]
        self._quickest_paths = [direct_path(network, flight) for flight in self._trips]
        self._stand_nodes = [network.airport.stand[flight.stand].node for flight in self._trips]
        self._apron_reluctance = network.apron_reluctance(self._stand_nodes)
        self._beyond_s = [
            _beyond_s(
                network,
                flight.stand,
                network.wingspan_class_m(flight.aircraft.wingspan_m),
                self._outbound,
            )
            for flight in self._trips
        ]

    def quickest(self) -> Path | None:
        """Return the route that gives the least mean time on an empty airport."""
        return self._quickest

    def best(self, factors: Floats, max_stretch: float = MAX_STRETCH) -> Path | None:
        """Return the quickest route if each arc's time counts so many times over.

        It keeps off what any alternative must, and takes at most `max_stretch` times as long.
        """
        quickest = self._quickest
        if quickest is None:
            return None
        found = self._by_time.quickest(self._open_times_s * factors)
        if found is None or found == quickest:
            return quickest
        if self._mean_cost_s(found) > max_stretch * self._mean_cost_s(quickest):
            return quickest
        extra_s = self.network.arc_s * (factors - 1)
        return min(quickest, found, key=lambda r: self._mean_cost_s(r) + extra_s[list(r)].sum())

    @cached_property
    def _by_time(self) -> Search:
        return self._search(by_length=False)

    @cached_property
    def _open_times_s(self) -> Floats:
        assert self._quickest
        closed = self._closed_to_alternatives(self._quickest)
        return np.where(closed, math.inf, self._weights(self._min_span_m))

    @cached_property
    def _quickest(self) -> Path | None:
        found = self._by_time.quickest(self._weights(self._min_span_m))
        paths = self._quickest_paths
        if found and not self._outbound:
            paths = [path for path in paths if path and path[0] in self._off_runway]
        routes = dict.fromkeys(filter(None, [found, *map(self.outside, paths)]))
        return min(routes, key=self._mean_cost_s, default=None)

    def detour(self) -> float:
        """Return the share by which the quickest route lengthens the stands' own paths."""
        route = self.quickest()
        if route is None:
            return 0.0
        by_route = [path_by(self.network, route, flight) for flight in self._trips]
        total_s = sum(self.network.time_s(path) if path else UNSERVED_S for path in by_route)
        return total_s / sum(map(self.network.time_s, self._quickest_paths)) - 1

    def candidates(self, study: StudySettings, opposed: Floats) -> list[Path]:
        """Return the candidates, quickest first.

        `opposed` is the share of all traffic that takes each arc the other way.
        """
        quickest = self.quickest()
        if quickest is None:
            return []
        by_time = self._by_time
        by_length = self._search(by_length=True)
        closed = self._closed_to_alternatives(quickest)
        lengths_m = np.where(closed, math.inf, self._weights(self._min_span_m, by_length=True))

        routes = [quickest, *by_length.shortest(lengths_m, study.k, study.max_ties)]
        widest_s = self._weights(self._max_span_m)
        for_widest = by_time.quickest(widest_s)
        for_widest = for_widest or self._search(by_length=False, any_arc=True).quickest(widest_s)
        if for_widest:
            routes.append(for_widest)
        routes = list(dict.fromkeys(routes))

        limit_s = MAX_STRETCH * self._mean_cost_s(quickest)
        wanted = len(routes) + study.diverse
        judged: set[tuple[Path, float]] = set()
        for route, max_shared in self._diverse(opposed, study.diverse):
            if len(routes) >= wanted:
                break
            if (route, max_shared) in judged:
                continue
            judged.add((route, max_shared))
            if self._shared(route, routes) < max_shared and self._mean_cost_s(route) <= limit_s:
                routes.append(route)
        return routes

    def with_detours(self, routes: list[Path], count: int) -> list[Path]:
        """Return the routes, and up to so many more that each go by a taxiway of their own."""
        limit_s = MAX_STRETCH * self._mean_cost_s(routes[0])
        found = list(routes)
        for route in self._by_time.by_other_arcs(self._open_times_s):
            if len(found) >= len(routes) + count or self.network.time_s(route) > limit_s:
                break
            if self._shared(route, found) < MAX_SHARED and self._mean_cost_s(route) <= limit_s:
                found.append(route)
        return found

    def _closed_to_alternatives(self, quickest: Path) -> NDArray[np.bool_]:
        """Return, for each arc, whether the candidates after the quickest must keep off it.

        A runway, the way through a stand, and another sector's apron are open only where the
        quickest route needs them.
        """
        network = self.network
        on_aprons = [network.head(arc) for arc in quickest if network.link(arc).kind == "apron"]
        reluctance = network.reluctance * network.apron_reluctance(self._stand_nodes + on_aprons)
        closed: NDArray[np.bool_] = reluctance > 1
        closed[list(quickest)] = False
        return closed

    def _diverse(self, opposed: Floats, count: int) -> Iterator[tuple[Path, float]]:
        """Yield routes that avoid opposing traffic, then ones that avoid each other.

        With each comes the share of its length that it may have in common with an earlier one.
        """
        search = self._by_time
        times_s = self._open_times_s
        for aversion in AVERSIONS if count else ():
            route = search.quickest(times_s * (1 + aversion * opposed))
            if route:
                yield route, 1 - 1e-9
        weights = times_s.copy()
        for _ in range(3 * count):
            route = search.quickest(weights)
            if route:
                weights[list(route)] *= PENALTY
                yield route, MAX_SHARED

    def _search(self, *, by_length: bool, any_arc: bool = False) -> Search:
        """Return a search between the gateways and the best arcs at the runway, or `any_arc`."""
        network = self.network
        pair = self.pair
        at_node = network.leaving if self._outbound else network.entering
        inside: dict[int, float] = {}
        for node in self.area.gateways:
            arcs = [arc for arc in at_node.get(node, ()) if arc // 2 not in self.area.links]
            times_s = {arc: self._inside_s(arc) for arc in arcs}
            times_s = {arc: time_s for arc, time_s in times_s.items() if time_s < UNSERVED_S}
            if by_length:  # the same for each way out of a gateway, so that ties stay ties
                least_m = min(times_s.values(), default=0.0) * network.taxi.apron_mps
                times_s = dict.fromkeys(times_s, least_m)
            inside |= times_s
        if self._outbound:
            arcs = network.entering.get(pair.point, []) if any_arc else self._onto_runway()
            return Search(network, first=inside, last=dict.fromkeys(arcs, 0))
        arcs = network.exit_arcs(pair.runway, pair.point) if any_arc else self._off_runway
        return Search(network, first=dict.fromkeys(arcs, 0), last=inside)

    @cached_property
    def _off_runway(self) -> list[int]:
        """The arcs on which a route may begin: those that spare most flights a crossing back."""
        network = self.network
        runway = self.pair.runway
        flights_by_arc = dict.fromkeys(network.exit_arcs(runway, self.pair.point), 0.0)
        if network.taxi.exit == "first":
            return list(flights_by_arc)
        for flight, quickest in zip(self._trips, self._quickest_paths, strict=True):
            tree = network.tree(flight.stand, flight.aircraft.wingspan_m, outbound=False)
            needed = network.returns_to_strip(runway, quickest)
            for arc in flights_by_arc:
                path = tree.branch([arc])
                if path and network.returns_to_strip(runway, path) <= needed:
                    flights_by_arc[arc] += self._trips[flight]
        most = max(flights_by_arc.values(), default=0.0)
        return [arc for arc, flights in flights_by_arc.items() if flights == most]

    def _onto_runway(self) -> list[int]:
        """Return the arcs on which a route may end: a wrong fillet only if some stand needs it."""
        needed = {path[-1] for path in self._quickest_paths if path}
        costs_s = self.network.line_up_costs_s(self.pair.runway, self.pair.point)
        return [arc for arc, cost_s in costs_s.items() if not cost_s or arc in needed]

    def _inside_s(self, arc: int) -> float:
        """Return the mean time between the stands and an arc at a gateway."""
        times_s = [min(beyond_s[arc], 2 * UNSERVED_S) for beyond_s in self._beyond_s]
        return float(np.average(times_s, weights=list(self._trips.values())))

    def _weights(self, wingspan_m: float, *, by_length: bool = False) -> Floats:
        weights = self.network.weights(wingspan_m, by_length=by_length) * self._apron_reluctance
        weights.reshape(-1, 2)[list(self.area.links)] = math.inf
        return weights

    def outside(self, path: Path) -> Path:
        """Return the part of a stand's path between the sector and the runway."""
        inside = [i for i, arc in enumerate(path) if arc // 2 in self.area.links]
        if not inside:
            return ()
        return path[inside[-1] + 1 :] if self._outbound else path[: inside[0]]

    def _mean_cost_s(self, route: Path) -> float:
        network = self.network
        extra_s = network.arc_s * (network.reluctance * self._apron_reluctance - 1)

        def cost_s(path: Path | None) -> float:
            if path is None:
                return UNSERVED_S
            crossings_s = network.own_crossings_s(self.pair.runway, path) if self._outbound else 0.0
            return network.time_s(path) + float(extra_s[list(path)].sum()) + crossings_s

        costs_s = [cost_s(path_by(network, route, flight)) for flight in self._trips]
        return float(np.average(costs_s, weights=list(self._trips.values())))

    def _shared(self, route: Path, others: list[Path]) -> float:
        """Return the greatest share of its length that it has in common with another."""
        lengths_m = dict(zip(route, self.network.length_m[list(route)].tolist(), strict=True))
        common_m = max(sum(lengths_m.get(arc, 0.0) for arc in other) for other in others)
        return float(common_m / max(sum(lengths_m.values()), 1e-9))
