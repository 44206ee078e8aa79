"""Aprons are no through routes."""

from dataclasses import replace

import pytest

from airside.planning.stages import Stages
from scenarios.mapper import in_turn
from scenarios.model.airport import Runway
from scenarios.model.trips import quickest_path
from sim.simulation import simulate
from tests.airfields import RUNWAY_09, airport, arrival, departure, scenario


def field(round_y):
    """From the east, the way west is 600 m through the apron w-m-e, or round by y = `round_y`.

    Stand OWN is on that apron, and stand FAR is east of it.
    """
    places = {"exit": (2000, 0), "in": (2000, 300), "out": (0, 300), "entry": (0, 0)}
    places |= {"far": (1600, 300), "east": (1400, 300), "west": (600, 300)}
    places |= {"e": (1300, 300), "m": (1200, 300), "w": (700, 300)}
    places |= {"ne": (1400, round_y), "nw": (600, round_y)}
    chains = "exit>in>far>east-e-m-w-west>out>entry east-ne-nw-west"
    stands = {"OWN": ("m", (1200, 230)), "FAR": ("far", (1600, 230))}
    plain = airport(places, chains, [RUNWAY_09], stands)
    links = (replace(k, kind="apron") if k.id in ("e_m", "m_w") else k for k in plain.links)
    return replace(plain, links=tuple(links))


def way_out(stand, round_y):
    network = scenario(field(round_y), []).network
    return network.nodes(quickest_path(network, departure("D", 0, stand)))


def test_a_flight_goes_round_another_apron_though_the_way_through_is_quicker():
    # From east to west is 120 s through the apron, and 160 s and four turns round it.
    assert "nw" in way_out("FAR", round_y=700)


def test_a_flight_goes_through_another_apron_where_the_way_round_is_unreasonable():
    # The apron's 100 s count for 300 s, and the way round takes 420 s.
    assert "m" in way_out("FAR", round_y=2000)


def test_a_flight_takes_the_whole_length_of_its_own_apron():
    assert way_out("OWN", round_y=400) == ("OWN", "m", "w", "west", "out", "entry")


def test_no_candidate_cuts_through_another_sectors_apron():
    plain = field(round_y=700)
    sectors = replace(plain, stands=tuple(replace(s, sector=s.name) for s in plain.stands))
    flights = [arrival("A", 0, "OWN"), departure("D", 0, "FAR"), departure("E", 4000, "OWN")]
    routes = Stages(scenario(sectors, flights), 0, in_turn).candidates.routes
    from_far = [r for r in routes if (r.pair.kind, r.pair.sector) == ("departure", "FAR")]
    assert {"m" in route.nodes for route in from_far} == {False}


@pytest.mark.parametrize(("apron_m", "crosses"), [(300, False), (900, True)])
def test_a_departure_crosses_its_own_runway_only_to_go_round_a_long_apron(apron_m, crosses):
    # The way by the far side is 48 s longer. 300 m of apron add 126 s, and 900 m add 378 s.
    places = {"far": (1600, 300), "east": (1400, 300), "out": (0, 300), "entry": (0, 0)}
    places |= {"e": (1200, 300), "w": (1200 - apron_m, 300)}
    places |= {"over": (1400, -300), "back": (0, -300)}
    runway = Runway("09", (0, 0), (3000, 0), entries=("entry",))
    chains = "far>east>e>w>out>entry east>over>back>entry"
    plain = airport(places, chains, [runway], {"FAR": ("far", (1600, 370))})
    links = (replace(link, kind="apron") if link.id == "e_w" else link for link in plain.links)
    case = scenario(replace(plain, links=tuple(links)), [departure("D", 0, "FAR")])
    quickest = quickest_path(case.network, case.flights[0])
    assert ("over" in case.network.nodes(quickest)) == crosses
    assert list(simulate(case, Stages(case, 0, in_turn).fixed, 0).paths) == [quickest]
