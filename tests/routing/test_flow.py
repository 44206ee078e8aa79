"""The plain flow, on two parallel taxiways between a runway and one apron."""

from dataclasses import replace

import numpy as np

from calibration.sectors import find_sectors
from routing.paths.candidates import RouteFinder
from routing.paths.demand import demand_of
from routing.paths.flow import Flow, plain_flow
from routing.paths.route_sets import areas_of
from tests.airfields import arrival, departure, scenario, single_lane


def nodes_by_kind(flights):
    case = scenario(single_lane(bypass=True), flights)
    network = case.network
    sectors = find_sectors(case)
    areas = areas_of(case, sectors)
    demand = demand_of(network, case.settings, [case.flights], sectors, 900)
    finders = [RouteFinder(network, p, trips, areas[p.sector]) for p, trips in demand.trips.items()]
    paths = plain_flow(Flow(network, case.flights), finders)
    return {pair.kind: set(network.nodes(path)) for pair, path in paths.items()}


def test_departures_keep_the_quicker_taxiway_and_arrivals_take_the_other():
    flights = [make("F", 100 * i, "S0") for i in range(10) for make in (arrival, departure)]
    nodes = nodes_by_kind(flights)
    assert {"south", "north"} <= nodes["departure"] and "b1" not in nodes["departure"]
    assert "b1" in nodes["arrival"] and "south" not in nodes["arrival"]


def test_traffic_at_other_times_opposes_nothing():
    case = scenario(single_lane(), [arrival("A", 0, "S0"), departure("D", 9000, "S0")])
    together = [replace(flight, time_s=0) for flight in case.flights]
    pair = next(
        iter(demand_of(case.network, case.settings, [together[1:]], find_sectors(case), 900).trips)
    )
    arc = 2 * case.network.link_index["south_north"]
    factors = []
    for flights in case.flights, together:
        flow = Flow(case.network, flights)
        flow.add(pair, (arc,), 1)
        factors.append(flow.factors(("arrival", "09")))
    assert (factors[0] == 1).all()
    assert np.flatnonzero(factors[1] > 1).tolist() == [arc ^ 1]
