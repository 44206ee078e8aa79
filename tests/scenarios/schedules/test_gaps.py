"""What becomes of a row that lacks something, or that cannot be used."""

from collections import Counter

import pytest

from scenarios.errors import InputError
from scenarios.folders.write import write_folder
from scenarios.load import load
from scenarios.model.trips import quickest_path, unimpeded_s
from tests.scenarios.small_field import FLIGHTS, HEADER, edit, said

GOOD = "".join(f"G{i},arrival,2024-03-25 {i + 5:02}:00,B17,01,A320\n" for i in range(18))


def table(*rows):
    return f"{HEADER},aircraft\n" + "".join(f"{row}\n" for row in rows)


BAD = {
    "X,arrival,2024-03-25 08:10,B71,01": 'no stand "B71" at Smallfield. Did you mean "B17"?',
    "X,arrival,2024-03-25 08:10,B17,27": 'no runway "27" at Smallfield. Choose from 01, 02, 19',
    "X,arrival,2024-03-25 08:10,X9,01": 'no route from runway 01 to stand "X9".',
    "X,departure,2024-03-25 08:10,N1,02,B77W": 'no route from stand "N1" to runway 02 is wide',
    "X,tow,2024-03-25 08:10,X9,": "a tow needs a stand and a to_stand with a route",
    "X,ferry,2024-03-25 08:10,B17,01": 'kind "ferry" is not arrival, departure or tow.',
    "X,arrival,#REF!,B17,01": "it has no landing time.",
}


@pytest.mark.parametrize("row", BAD)
def test_a_bad_row_among_many_is_skipped_with_its_reason(read, row):
    scenario = read(table(row) + GOOD)
    (skipped,) = scenario.skipped
    assert (skipped.file[-5:], skipped.row, skipped.flight) == ("f.csv", 2, "X")
    assert skipped.reason.startswith(BAD[row])
    assert len(scenario.flights) == 18
    assert "Skipped 1 of 19 rows" in said(scenario, "flights")


@pytest.mark.parametrize("row", BAD)
def test_a_bad_row_in_a_small_file_stops_with_its_own_message(read, row):
    with pytest.raises(InputError) as error:
        read(table(*GOOD.splitlines()[:3], row))
    assert f"f.csv, row 5: {BAD[row]}" in str(error.value)


def test_a_tenth_of_the_rows_may_be_skipped_and_no_more(read):
    rows = [f"X{i},arrival,2024-03-25 08:10,Z{i},01" for i in range(3)]
    assert len(read(table(*rows[:2]) + GOOD).skipped) == 2
    with pytest.raises(InputError, match=r"(?s)row 2: no stand.*2 more.*3 of 21.*unknown_stands"):
        read(table(*rows) + GOOD)
    assigned = read(table(*rows) + GOOD, unknown_stands="assign")
    assert len(assigned.flights) == 21
    assert '"Z0" (1)' in said(assigned, "flights")


GAPS = table(
    "E,departure,2024-03-25 12:00,,",
    "D,arrival,2024-03-25 11:00,B18,01",
    "C,arrival,2024-03-25 10:00,007,",
    "B,departure,2024-03-25 09:00,-,02",
    "A,arrival,2024-03-25 08:00,gate b-17,1",
)


def filled_in(scenario):
    return {f.name: (f.stand_assumed, f.runway_assumed, f.listed_stand) for f in scenario.flights}


@pytest.mark.parametrize("rule", ["nearest", "assign"])
def test_a_flight_knows_whether_its_table_gave_its_stand_and_runway(read, rule):
    assert filled_in(read(GAPS, unknown_stands=rule)) == {
        "A": (False, False, ""),
        "B": (True, False, ""),
        "C": (False, True, ""),
        "D": (True, False, "B18"),
        "E": (True, True, ""),
    }


def test_a_folder_keeps_what_was_filled_in_until_its_mark_is_deleted(read, tmp_path):
    scenario = read(GAPS, unknown_stands="nearest")
    write_folder(scenario, tmp_path / "out")
    assert filled_in(load(tmp_path / "out")) == filled_in(scenario)
    edit(tmp_path / "out" / "flights.csv", ",stand,B18", ",,B18")
    assert filled_in(load(tmp_path / "out")) == filled_in(scenario) | {"D": (False, False, "")}


def test_cancelled_flights_are_left_out_however_many_they_are(read):
    content = "flight,SOBT,status\nA,0800,Cancelled\nB,0900,CNL\n"
    scenario = read(content + "C,1000,Departed\n")
    assert [flight.name for flight in scenario.flights] == ["C"]
    assert [row.reason for row in scenario.skipped] == ["it was cancelled."] * 2
    with pytest.raises(InputError, match="every flight in it was cancelled"):
        read(content)


def test_a_repeated_row_is_flown_once(read):
    scenario = read(table() + GOOD + GOOD.partition("\n")[0])
    assert [(row.row, row.reason) for row in scenario.skipped] == [(20, "it repeats row 2.")]


def test_a_missing_type_is_the_largest_usual_one_that_fits(read):
    rows = "A,arrival,0800,B17,01,", "B,arrival,0900,N1,01,", "C,arrival,1000,007,01,ZZZZ"
    scenario = read(table(*rows))
    assert [flight.aircraft.code for flight in scenario.flights] == ["A320", "E190", "A320"]
    assert "No aircraft type for 3 flights" in said(scenario, "flights")
    assert '"ZZZZ" (1)' in said(scenario, "flights")


def test_a_folders_own_types_serve_any_flights_table(read):
    assert read(table("A,arrival,0800,B17,01,zepp")).flights[0].aircraft.length_m == 75


def test_an_aircraft_too_large_for_its_stand_keeps_it_and_is_counted(read):
    scenario = read(table("A,arrival,0800,Süd 3,01,B77W"))
    assert scenario.flights[0].stand == "Süd 3"
    assert "over the stand's limit for 1 flight" in said(scenario, "flights")


def test_a_missing_runway_is_the_one_in_use_at_that_time(read):
    rows = [("0800", "01"), ("0805", ""), ("0810", "01"), ("1500", "19"), ("1505", "")]
    scenario = read(table(*(f"F{t},arrival,{t},B17,{runway}" for t, runway in rows)))
    assert [flight.runway for flight in scenario.flights] == ["01", "01", "01", "19", "19"]
    assert "No runway for 2 flights" in said(scenario, "flights")


def test_flights_with_no_runways_share_those_in_use(field, tmp_path):
    (path := tmp_path / "f.csv").write_text(table() + GOOD.replace(",01,", ",,"))
    scenario = load(field, flights=[path], settings={"runways.arrive": "1,2"})
    assert Counter(flight.runway for flight in scenario.flights) == {"01": 9, "02": 9}


def test_missing_stands_are_free_and_large_enough_and_are_left_by_the_same_aircraft(read):
    scenario = read(
        table(
            *("A,arrival,0800,B17,01,A320", "B,arrival,0900,,01,B77W", "C,arrival,0905,,01,A320"),
            *("D,departure,1000,,02,A320", "E,departure,1100,,02,B77W"),
            "F,departure,1200,B17,02,A320",
        )
    )
    stands = [flight.stand for flight in scenario.flights]
    assert stands == ["B17", "007", "Süd 3", "Süd 3", "007", "B17"]
    assert "No stand for 4 flights" in said(scenario, "flights")


def test_a_table_of_times_alone_gives_flights_that_all_have_a_route(read):
    scenario = read("kind,time\n" + "".join(f"{k},{h}00\n" for h in range(6, 22) for k in "AD"))
    assert len({flight.name for flight in scenario.flights}) == 32
    assert all(quickest_path(scenario.network, flight) for flight in scenario.flights)


def test_a_tow_goes_to_the_stand_that_is_named_or_else_to_another(read):
    rows = "A,tow,0800,B17,,007", "B,tow,0900,007,Süd 3,", "C,tow,1000,B17,,"
    named, in_runway_column, given = read("\n".join([f"{HEADER},to_stand", *rows])).flights
    assert (named.to_stand, in_runway_column.to_stand) == ("007", "Süd 3")
    assert given.to_stand in ("007", "Süd 3")
    assert {named.runway, in_runway_column.runway, given.runway} == {""}


def test_off_block_is_worked_back_from_take_off_even_across_midnight(read):
    scenario = read("flight,ATOT,stand,runway\nA,2024-03-25 00:02,B17,02\n")
    flight, network = scenario.flights[0], scenario.network
    trip_s = unimpeded_s(network, scenario.settings, flight, quickest_path(network, flight))
    assert scenario.start.day == 24
    assert flight.time_s + trip_s == pytest.approx(86400 + 120, abs=0.5)
    assert flight.end_s is None


def test_what_is_assigned_does_not_depend_on_the_order_of_the_rows(read):
    head, *rows = FLIGHTS.replace("B17", "").replace(",01,", ",,").splitlines()
    assert read("\n".join([head, *rows])).flights == read("\n".join([head, *rows[::-1]])).flights
