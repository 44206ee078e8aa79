"""What each setting that a replay fits does on the airfield."""

from dataclasses import replace

import numpy as np
import pytest

from sim.simulation import simulate
from tests.airfields import NO_ROUTES, RUNWAY_09, airport, arrival, departure, loop, scenario

QUEUE = [departure(f"D{i}", i, f"S{11 - i}") for i in range(8)]
NO_START = {"stands.engine_start_s": 0}
NAMES = ("SIA1", "sia 22", "U2301", "D5")


def run(flights, settings=(), field=None):
    return simulate(scenario(field or loop(), flights, settings), NO_ROUTES, 0).flights


def lift_offs_s(flights, settings):
    return sorted(r.end_s for r in run(flights, NO_START | settings) if r.kind == "departure")


def test_parking_adds_its_time_to_taxi_in():
    (quick,), (slow,) = (run([arrival("A", 0, "S3")], {"stands.parking_s": s}) for s in (0, 40))
    assert slow.taxi_s == pytest.approx(quick.taxi_s + 40) == slow.unimpeded_s


def test_a_sector_may_have_its_own_start_up_time():
    field = in_own_sectors()
    flights = [departure("D", 0, "S0"), departure("E", 9000, "S1")]
    own = {"stands.engine_start_by_sector_s": {"S1": 300}}
    usual_s, own_s = ([r.taxi_s for r in run(flights, rules, field)] for rules in ({}, own))
    assert np.subtract(own_s, usual_s) == pytest.approx([0, 210])


def test_a_runway_may_have_its_own_take_off_interval():
    times_s = lift_offs_s(QUEUE, {"runways.departure_interval_by_runway_s": {"09": 130}})
    assert np.diff(times_s) == pytest.approx([130] * 7)


def test_a_landing_puts_back_the_take_off_queue_by_the_landing_delay():
    rules = {"runways.departure_interval_s": 200, "runways.landing_delay_s": 60}
    alone_s = lift_offs_s(QUEUE, rules)
    mixed_s = lift_offs_s([*QUEUE, arrival("A", alone_s[2] + 40, "S0")], rules)
    assert np.subtract(mixed_s, alone_s) == pytest.approx([0] * 3 + [60] * 5)


def test_a_landing_keeps_the_runway_for_its_least_occupancy():
    rules = {"runways.landing_occupancy_s": 110}
    first, second = run([arrival("A", 0, "S5"), arrival("B", 85, "S0")], rules)
    assert second.start_s - first.start_s == pytest.approx(110)


def both_sides():
    """The first exit turns south, and then crosses the runway. The stand is to the north."""
    places = {"south": (1700, 0), "s": (1700, -200), "s2": (1500, -200), "over": (1500, 0)}
    places |= {"north": (2900, 0), "n": (2900, 200), "lane": (1500, 200), "entry": (0, 0)}
    runway = replace(RUNWAY_09, exits=("south", "north"))
    chains = "south>s>s2>over>lane north>n>lane>entry"
    return airport(places, chains, [runway], {"S": ("lane", (1500, 260))})


def test_the_shortest_exit_is_on_the_side_of_the_stand():
    rules = {"taxi.exit": "first"}, {"taxi.exit": "shortest"}
    exits = [run([arrival("A", 0, "S")], each, both_sides())[0].runway_point for each in rules]
    assert exits == ["south", "north"]


def test_even_an_empty_runway_is_crossed_only_after_the_crossing_wait():
    (record,) = run(
        [arrival("A", 0, "S")], {"runways.crossing_wait_s": 100, "taxi.exit": "first"}, both_sides()
    )
    assert 100 <= record.crossing_delay_s < 120


def in_own_sectors():
    field = loop()
    return replace(field, stands=tuple(replace(s, sector=s.name) for s in field.stands))


def added_s(flights, settings, before=()):
    """Return what the settings add to each flight's taxi time, which is all unimpeded."""
    field = in_own_sectors()
    first, second = run(flights, before, field), run(flights, dict(before) | settings, field)
    assert [r.taxi_s for r in second] == pytest.approx([r.unimpeded_s for r in second])
    return [b.taxi_s - a.taxi_s for a, b in zip(first, second, strict=True)]


def test_time_on_the_stand_is_the_sectors_own_plus_the_class_and_the_airline():
    flights = [departure(name, 9000 * i, f"S{i % 2}") for i, name in enumerate(NAMES)]
    tables = {
        "stands.on_stand_by_sector_s": {"S1": 200},
        "stands.on_stand_extra_by_class_s": {"C": 10, "E": 500},
        "stands.on_stand_extra_by_airline_s": {"SIA": 40, "U2": -900},
    }
    assert added_s(flights, tables, {"stands.on_stand_s": 50}) == pytest.approx([50, 200, -50, 160])


def test_a_class_may_take_longer_to_start_and_a_sector_to_park():
    flights = [departure("D", 0, "S0"), arrival("A", 9000, "S1"), arrival("B", 18000, "S2")]
    tables = {
        "stands.engine_start_extra_by_class_s": {"C": 25},
        "stands.parking_by_sector_s": {"S1": 70},
    }
    assert added_s(flights, tables, {"stands.parking_s": 10}) == pytest.approx([25, 60, 0])


def test_the_paces_of_a_class_and_an_airline_multiply():
    flights = [arrival(name, 9000 * i, "S5") for i, name in enumerate(("SIA1", "QFA1"))]
    both_s, class_s = added_s(
        flights, {"pace.by_class": {"C": 0.5}, "pace.by_airline": {"SIA": 0.5}}
    )
    assert class_s > 100
    assert both_s == pytest.approx(3 * class_s)


def test_the_time_on_the_stand_varies_about_its_usual_value():
    flights = [departure(f"D{i}", 3000 * i, "S0") for i in range(300)]
    spread = {"stands.on_stand_sd": 0.4}
    times_s = 100 + np.array(added_s(flights, spread, {"stands.on_stand_s": 100}))
    assert times_s.mean() == pytest.approx(100, rel=0.08)
    assert np.log(times_s).std() == pytest.approx(0.4, rel=0.12)


@pytest.mark.parametrize(("route", "gap_s"), [("EAST", 240), ("WEST", 120)])
def test_a_departure_route_may_have_its_own_spacing(route, gap_s):
    queue = [replace(flight, departure_route=route) for flight in QUEUE]
    times_s = lift_offs_s(queue, {"runways.same_route_interval_by_route_s": {"EAST": 240}})
    assert np.diff(times_s) == pytest.approx([gap_s] * 7)
