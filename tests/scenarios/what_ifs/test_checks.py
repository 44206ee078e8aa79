import pytest

from scenarios.errors import InputError
from scenarios.load import load
from tests.airfields import departure
from tests.scenarios.small_field import said

LEAVES = [departure("D", 3600, "S2", "09R")]


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("closures.taxiways.Q", "all day", 'closures.taxiways: no taxiway or link "Q"'),
        ("closures.stands.S9", "08:00-09:00", 'closures.stands: no stand "S9"'),
        ("closures.runways.18", "08:00-09:00", 'closures.runways: no runway "18"'),
        ("runway_change.arrive", "18", 'runway_change.arrive: no runway "18"'),
        ("runway_change.during", "08:00-09:00", "name its runways"),
        ("runways.dependent", "09L,18", 'runways.dependent: no runway "18"'),
        ("runways.dependent", "09L,27R", "Name two or more"),
        ("runways.wake_arrival_nm", "H-X=5", "H-X"),
        ("runways.wake_categories", "B7377=H", 'no aircraft type "B7377"'),
        ("runways.intersections", "Q", 'no taxiway or node "Q"'),
        ("runways.intersections", "P", "does not lie on or meet a runway"),
        ("runways.departure_routes", "N:0", "give names and weights"),
        ("deicing.pads", "q", 'deicing.pads: no node "q"'),
        ("deicing.pads", "sm", "too near runway 09R"),
        ("deicing.pads", "S0", 'no open way leads on from node "S0"'),
        ("layout.nodes.m", "5,5", 'has a node "m"'),
        ("layout.nodes.n", "500,600", 'no link leads to "n"'),
        ("layout.nodes.n", "500", "layout.nodes.n cannot be"),
        ("layout.links.Z", "m,q", 'layout.links.Z: no node "q"'),
        ("layout.links.Z", "m", "two or more nodes"),
        ("layout.one_way.A", "north", "does not run north or back"),
        ("layout.one_way.A", "up", "is not a direction"),
        ("layout.one_way.A", "m,p0", 'no node "p0" on it'),
        ("layout.max_speed_mps.Q", "5", 'no taxiway or link "Q"'),
        ("layout.max_wingspan_m.A", "wide", "layout.max_wingspan_m.A cannot be"),
        ("layout.stand_wingspan_m.Q*", "36", "no stand"),
        ("layout.stand_wingspan_m.*", "20", "no stand for the A320"),
        ("traffic.replace.A3200", "B738", 'no aircraft type "A3200"'),
        ("traffic.replace.A320", "B7388", 'no aircraft type "B7388"'),
        ("traffic.replace.A320", "B738:30", "add up to 1 at most"),
    ],
)
def test_a_what_if_that_cannot_be_used_is_refused_on_loading(what_if, key, value, message):
    with pytest.raises(InputError, match=message):
        what_if(LEAVES, {key: value})


def test_a_pad_must_be_reached_by_an_open_way(what_if):
    settings = {"deicing.during": "all day", "deicing.pads": "x", "layout.nodes.x": "400,300"}
    assert "pad x serves runway 09R" in said(what_if(LEAVES, settings), "what-ifs")
    with pytest.raises(InputError, match='no open way leads from a stand to node "x"'):
        what_if(LEAVES, settings | {"closures.taxiways.A": "all day"})


def test_a_what_if_with_no_period_says_that_it_is_off(what_if):
    case = what_if(LEAVES, {"deicing.trucks": 2})
    assert "no effect until deicing.during" in said(case, "what-ifs")


@pytest.mark.parametrize("closed", [{}, {"closures.stands.1*": "all day"}])
def test_all_of_manchesters_tows_load(data, real, closed):
    file = "manchester/six-days_GM.txt"
    case = load(data / file, settings=closed) if closed else real(file)
    assert sum(flight.kind == "tow" for flight in case.flights) == 284
    assert not case.skipped
    used = {stand for flight in case.flights for stand in (flight.stand, flight.to_stand)}
    assert used.isdisjoint(case.closures.stands)
