"""The fixed routes of a scenario, and the candidates that planning chooses from."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from routing.paths.aprons import Aprons, Area
from routing.paths.candidates import RouteFinder, direct_path
from routing.paths.demand import Demand, Trips
from scenarios.mapper import Mapper, in_turn
from scenarios.model.joins import arcs_of, route_along
from scenarios.model.network import Floats, Network, Path
from scenarios.model.routes import ODPair, Route, RouteSet, Sector
from scenarios.model.scenario import Scenario
from scenarios.model.taxiway_names import taxiways_of


def fixed_routes(scenario: Scenario, sectors: Sequence[Sector], demand: Demand) -> RouteSet:
    """Return the published routes, and the quickest route for each pair that has none."""
    network = scenario.network
    published = scenario.routes or RouteSet((), ())
    areas = areas_of(scenario, sectors)
    routes = list(published.routes)
    taken = {route.name for route in routes}
    for pair, trips in demand.trips.items():
        if pair in published.by_pair:
            continue
        path = RouteFinder(network, pair, trips, areas[pair.sector]).quickest()
        if path:
            routes.append(route_along(network, fresh_name(network, pair, taken), pair, path))
    return RouteSet(tuple(sectors), tuple(routes))


def candidate_routes(
    scenario: Scenario,
    fixed: RouteSet,
    demand: Demand,
    mapper: Mapper = in_turn,
    closed: Sequence[frozenset[int]] = (),
) -> RouteSet:
    """Return each pair's fixed routes, its other candidates, and its way round each closure."""
    network = scenario.network
    areas = areas_of(scenario, fixed.sectors)
    tasks = []
    for sector in fixed.sectors:
        pairs = {pair: trips for pair, trips in demand.trips.items() if pair.sector == sector.name}
        tasks.append((areas[sector.name], pairs))
    opposed = _opposed(network, fixed, demand)
    closures = [links for links in closed if links]
    search = partial(_search, replace(scenario, flights=()), opposed, closures)
    found: dict[ODPair, list[Path]] = {}
    for of_sector in mapper(search, tasks, "Routes"):
        found |= of_sector

    routes: list[Route] = []
    taken = {route.name for route in fixed.routes}
    for pair in demand.trips:
        fixed_for_pair = fixed.by_pair.get(pair, ())
        routes += fixed_for_pair
        known = [arcs_of(network, route) for route in fixed_for_pair]
        for path in found[pair]:
            if path not in known:
                routes.append(route_along(network, fresh_name(network, pair, taken), pair, path))
    return RouteSet(fixed.sectors, tuple(routes))


def _opposed(network: Network, fixed: RouteSet, demand: Demand) -> Floats:
    """Return the traffic that takes each arc the other way, as a share of the busiest."""
    opposed = np.zeros(network.size)
    for pair, trips in demand.trips.items():
        for route in fixed.by_pair.get(pair, ())[:1]:
            opposed[np.array(arcs_of(network, route)) ^ 1] += sum(trips.values())
    opposed /= max(opposed.max(), 1e-9)
    return opposed


def _search(
    scenario: Scenario,
    opposed: Floats,
    closed: Sequence[frozenset[int]],
    group: tuple[Area, dict[ODPair, Trips]],
) -> dict[ODPair, list[Path]]:
    area, pairs = group
    network = scenario.network
    open_networks = [
        network.without(links | scenario.closures.links_shut_for_good) for links in closed
    ]
    found = {}
    for pair, trips in pairs.items():
        paths = RouteFinder(network, pair, trips, area).candidates(scenario.settings.study, opposed)
        for open_network in open_networks:
            reachable = {trip: n for trip, n in trips.items() if direct_path(open_network, trip)}
            if reachable:
                paths += filter(None, [RouteFinder(open_network, pair, reachable, area).quickest()])
        found[pair] = list(dict.fromkeys(paths))
    return found


def areas_of(scenario: Scenario, sectors: Sequence[Sector]) -> dict[str, Area]:
    """Return the links and gateways of each sector, by its name."""
    aprons = Aprons(scenario.network, scenario.flights)
    return {sector.name: aprons.area(sector.stands) for sector in sectors}


def fresh_name(network: Network, pair: ODPair, taken: set[str]) -> str:
    """Return a name that is not yet `taken`, and take it.

    `A-07-D3-4-2` is the second route for arrivals from runway 07, by exit D3, to sector 4.
    """
    point = taxiways_of(network).point_name(pair)
    stem = "-".join((pair.kind[0].upper(), pair.runway, point, pair.sector))
    number = 1
    while f"{stem}-{number}" in taken:
        number += 1
    taken.add(name := f"{stem}-{number}")
    return name
