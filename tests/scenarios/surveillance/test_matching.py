import random
from dataclasses import replace

import pytest

from tests.scenarios.surveillance.recordings import (
    ARRIVAL,
    ARRIVAL_S,
    BY_BYPASS,
    DEPARTURE,
    DEPARTURE_S,
    FIELD,
    LANDING,
    PUSHBACK,
    START_S,
    TAKE_OFF,
    TO_RUNWAY,
    TO_S2,
    TO_SOUTH,
    WAY_IN,
    WAY_OUT,
    driven,
    nodes,
    surveyed,
)

RECEIVERS = pytest.mark.parametrize(
    ("interval_s", "noise_m", "slack_s"), [(1, 0, 3), (1, 10, 20), (5, 3, 8), (15, 10, 25)]
)


@RECEIVERS
def test_an_arrival_has_its_runway_stand_route_and_times(tmp_path, interval_s, noise_m, slack_s):
    found = surveyed(tmp_path, driven(ARRIVAL, interval_s=interval_s, noise_m=noise_m))
    (trip,) = found.trips
    assert (trip.kind, trip.runway, trip.runway_point, trip.stand) == (
        "arrival",
        "09",
        "exit",
        "S2",
    )
    assert nodes(found, trip.route) == WAY_IN
    assert trip.time_s - START_S == pytest.approx(36_000, abs=2)
    assert trip.end_s - trip.time_s == pytest.approx(ARRIVAL_S, abs=slack_s)
    assert (trip.stops, trip.remarks) == ((), ())


@RECEIVERS
def test_a_pushback_is_no_part_of_the_route_and_no_stop(tmp_path, interval_s, noise_m, slack_s):
    found = surveyed(tmp_path, driven(DEPARTURE, interval_s=interval_s, noise_m=noise_m))
    (trip,) = found.trips
    assert (trip.kind, trip.stand, nodes(found, trip.route)) == ("departure", "S2", WAY_OUT)
    assert trip.time_s - START_S == pytest.approx(36_060, abs=slack_s)
    assert trip.end_s - trip.time_s == pytest.approx(DEPARTURE_S, abs=slack_s)
    assert trip.stops == ()


@RECEIVERS
def test_a_stop_has_its_place_and_length(tmp_path, interval_s, noise_m, slack_s):
    legs = [*LANDING, *TO_SOUTH, (1000, 800, 10), 120, *TO_S2]
    (trip,) = surveyed(tmp_path, driven(legs, interval_s=interval_s, noise_m=noise_m)).trips
    (stop,) = trip.stops
    assert stop.along_m == pytest.approx(1800, abs=15)
    assert stop.duration_s == pytest.approx(120, abs=slack_s + 8)


def test_one_flight_on_a_longer_way_is_not_drawn_to_the_usual_one(tmp_path):
    usual = [row for i in range(12) for row in driven(ARRIVAL, f"U{i}", 600.0 * i, 15, 10)]
    found = surveyed(tmp_path, usual + driven([*LANDING, *BY_BYPASS], "ODD", 9000, 15, 10))
    assert "b0 b1 north" in nodes(found, found.trips[-1].route)


def test_an_aircraft_may_go_against_a_one_way_mark_but_its_route_is_then_not_legal(tmp_path):
    links = [replace(k, two_way=False) if k.id == "south_north" else k for k in FIELD.links]
    found = surveyed(tmp_path, driven(DEPARTURE), replace(FIELD, links=tuple(links)))
    (trip,) = found.trips
    assert (nodes(found, trip.path), trip.route) == (WAY_OUT, ())
    assert trip.remarks == ("it went against one-way link south_north",)


def test_disorder_repeats_stale_positions_and_outliers_change_nothing(tmp_path):
    rows = driven(ARRIVAL)
    rows = [(*row[:2], *rows[i - i % 7][2:]) for i, row in enumerate(rows)]
    for index, (x_m, y_m) in {
        100: (1200, 900),
        180: (-900, 2000),
        181: (2500, 5),
        0: (1, 1e7),
    }.items():
        rows[index] = (*rows[index][:2], x_m, y_m)
    rows += rows[::3]
    random.Random(1).shuffle(rows)
    found = surveyed(tmp_path, rows)
    (trip,) = found.trips
    assert (nodes(found, trip.route), trip.stops, found.unmatched) == (WAY_IN, (), ())
    assert trip.end_s - trip.time_s == pytest.approx(ARRIVAL_S, abs=10)


@pytest.mark.parametrize("stay_s", [200, 2400])
def test_one_callsign_lands_turns_round_flies_a_circuit_and_lands_again(tmp_path, stay_s):
    circuit = [(6000, 0, 90), (6000, 900, 90), (-5000, 900, 90), (-5000, 0, 80), (0, 0, 70)]
    legs = [(-4000, 0), (0, 0, 70), *ARRIVAL[1:], stay_s, *DEPARTURE[1:], *circuit, *ARRIVAL[1:]]
    found = surveyed(tmp_path, driven(legs, interval_s=4, noise_m=2))
    assert [nodes(found, trip.route) for trip in found.trips] == [WAY_IN, WAY_OUT, WAY_IN]
    taxi_s = [trip.end_s - trip.time_s for trip in found.trips]
    assert taxi_s == pytest.approx([ARRIVAL_S, DEPARTURE_S, ARRIVAL_S], abs=12)


def test_one_callsign_on_two_days_is_two_trips(tmp_path):
    found = surveyed(tmp_path, driven(DEPARTURE) + driven(DEPARTURE, at_s=36_000 + 86_400))
    assert [trip.kind for trip in found.trips] == ["departure"] * 2


def test_a_rejected_take_off_is_no_take_off(tmp_path):
    legs = [*PUSHBACK, *TO_RUNWAY, (200, 0, 15), (900, 0, 40), (2000, 0, 12), *TO_SOUTH]
    (trip,) = surveyed(tmp_path, driven([*legs, *TO_RUNWAY[1:], *TAKE_OFF])).trips
    assert (trip.kind, trip.route) == ("departure", ())
    assert trip.end_s - trip.time_s > DEPARTURE_S + 300


def test_a_move_between_stands_is_a_tow(tmp_path):
    legs = [(940, 1850), 30, (1000, 1850, 1.5), (1000, 1500, 4), (940, 1500, 2), 30]
    (trip,) = surveyed(tmp_path, driven(legs)).trips
    assert (trip.kind, trip.stand, trip.to_stand) == ("tow", "S5", "S0")


@pytest.mark.parametrize(
    ("legs", "kind", "stand", "remark"),
    [
        ([*LANDING, *TO_SOUTH, (1000, 700, 10)], "arrival", "", "ends away from any stand"),
        ([(1000, 1420), *TO_RUNWAY, *TAKE_OFF], "departure", "S0", "begins 100 m from the stand"),
        ([*PUSHBACK, *TO_RUNWAY[:2], (0, 110, 10), 30], "departure", "S2", "from the runway"),
        ([(2000, 150), *TO_SOUTH, *TO_S2], "arrival", "S2", "from the runway"),
    ],
)
def test_a_track_that_is_short_of_an_end_has_no_taxi_time(tmp_path, legs, kind, stand, remark):
    (trip,) = surveyed(tmp_path, driven(legs)).trips
    assert (trip.kind, trip.runway, trip.stand, trip.end_s) == (kind, "09", stand, None)
    assert remark in trip.remarks[0]


@pytest.mark.parametrize(("gap_s", "way"), [(30, WAY_IN), (120, "")])
def test_a_short_gap_is_bridged_and_a_long_one_leaves_no_route(tmp_path, gap_s, way):
    rows = driven(ARRIVAL)
    found = surveyed(tmp_path, rows[:150] + rows[150 + gap_s :])
    (trip,) = found.trips
    assert nodes(found, trip.route) == way
    assert trip.end_s - trip.time_s == pytest.approx(ARRIVAL_S, abs=3)


@pytest.mark.parametrize(
    ("legs", "reason"),
    [
        ([(940, 1640), 900], "goes nowhere"),
        ([(-900, 800), (3900, 900, 120)], "in the air"),
        ([(300, 600), (700, 1400, 8), (300, 1500, 8)], "vehicle"),
        ([(1000, 500), (1000, 1200, 8)], "vehicle"),
        ([*LANDING, (2000, 300, 10), (1500, 1100, 10), (1000, 1500, 10), *TO_S2], "lack a taxiway"),
        ([(0, 0), (1000, 0, 65), (1500, 0, 30), (1800, 0, 10)], "runway only"),
    ],
)
def test_a_track_that_is_no_trip_is_listed_with_its_reason(tmp_path, legs, reason):
    found = surveyed(tmp_path, driven(legs, "ODD") + driven(ARRIVAL))
    ((track, why),) = found.unmatched
    assert (track.name, len(found.trips)) == ("ODD", 1)
    assert reason in why
