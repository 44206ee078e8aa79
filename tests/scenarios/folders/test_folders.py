"""Scenario folders: what is checked on loading, and that writing one loses nothing."""

import csv
import math
import re
import tomllib
from dataclasses import replace

import openpyxl
import pytest

from scenarios.aircraft.types import AircraftType
from scenarios.errors import InputError
from scenarios.folders.write import write_folder
from scenarios.load import load
from scenarios.model.airport import Link, Node, Runway, Stand
from tests.scenarios.small_field import (
    FILES,
    FLIGHTS,
    edit,
    make_folder,
    said,
    without_notes,
    write,
)


@pytest.fixture
def folder(tmp_path):
    return make_folder(tmp_path / "small")


def copied(scenario, tmp_path):
    write_folder(scenario, tmp_path / "copy")
    return tmp_path / "copy"


def test_a_folder_is_read_as_written(folder):
    scenario = load(folder)
    airport = scenario.airport
    assert (scenario.name, airport.name) == ("small", "Smallfield")
    assert airport.node["south"] == Node("south", 600, 0, holding_point=True)
    shape = (610, 300), (610.5, 600)
    link = Link("5", "south", "a", 1000.25, "taxiway", "Süd", True, math.inf, 8.5, shape)
    assert airport.links[4] == link
    assert airport.runway["01"] == Runway("01", (0, 0), (0, 3000), ("w1",), ("w0",), 150.5)
    assert airport.stand["007"] == Stand("007", "pb", 65, "Pier")
    assert airport.banned_turns[0] == ("w0", "south", "e0")
    assert 'no link leads to "X9"' in said(scenario, "stands")


def test_a_blank_length_is_measured_and_a_stale_one_is_pointed_out(folder):
    edit(folder / "links.csv", "6,a,b,200", "6,a,b,")
    edit(folder / "links.csv", "7,b,c,200", "7,b,c,2000")
    scenario = load(folder)
    assert scenario.airport.links[5].length_m == 200
    assert "row 8: length_m is 2000, but it is drawn 200 m" in said(scenario, "lengths")


FAULTS = [
    ("links.csv", "6,a,b,200", "6,a,b,-200", "row 7: length_m must be at least 0, not -200"),
    ("links.csv", "6,a,b,200", "6,a,b,NaN", 'row 7: length_m must be a number, not "NaN"'),
    ("links.csv", "6,a,b,200", "6,a,b,1e12", "row 7: length_m must be at most 20,000"),
    ("links.csv", "6,a,b", "6,a,nroth", 'row 7: no node "nroth".*Did you mean "north"'),
    ("links.csv", "6,a,b", "5,a,b", 'row 7: link "5" is in row 6 too'),
    ("links.csv", "apron", "aporn", 'row 7: kind cannot be "aporn". Did you mean "apron"'),
    ("links.csv", "8.5", "0", "row 6: max_speed_mps must be at least 0.1"),
    ("links.csv", "610 300", "610", "row 6: shape must list points"),
    ("links.csv", "610 300", "nan 300", "row 6: it is drawn nan m long"),
    ("links.csv", "two_way", "two_wya", 'headed "two_wya". Did you mean "two_way"'),
    ("links.csv", "A,yes", "A,maybe", "row 2: two_way cannot be .* Write yes or no"),
    ("nodes.csv", "a,600,1000", "a,,1000", "row 7: x_m is blank"),
    ("nodes.csv", "b,600", "a,600", 'row 8: node "a" is in row 7 too'),
    ("nodes.csv", "y_m", "northing", 'no column "y_m"'),
    ("nodes.csv", FILES["nodes.csv"], "", "the file is empty"),
    ("runways.csv", "01,0,0,0,3000", "01,0,0,0,0", "row 2: runway 01 is 0 m long"),
    ("runways.csv", "w1,w0", "w1 e1,w0", 'row 2: exits lists node "e1", 1,200 m from the runway'),
    ("runways.csv", "150.5", "3500", "row 2: displaced_m must be at most 3,000"),
    ("stands.csv", "B17,pa", "B17,pz", 'row 2: no node "pz"'),
    ("stands.csv", "N1,", "B17,", 'row 5: stand "B17" is in row 2 too'),
    ("banned_turns.csv", "w0,south", "w0,sotuh", 'row 2: no node "sotuh"'),
    ("aircraft.csv", "75,L", "75,X", 'row 2: wake cannot be "X"'),
    ("scenario.toml", "format = 1", "format = 2", "has format 2.*Upgrade"),
    ("scenario.toml", "format = 1", "", "format = 1"),
    ("scenario.toml", "name =", "nmae =", 'Did you mean "name"'),
    ("scenario.toml", "straight_mps", "strait_mps", 'Did you mean "taxi.straight_mps"'),
    ("scenario.toml", "[taxi]", "[taxy]", 'Did you mean "taxi"'),
    ("scenario.toml", "9.5", "-9.5", "taxi.straight_mps cannot be -9.5"),
    ("scenario.toml", "9.5", "9,5", "not valid TOML.*line 10"),
    ("scenario.toml", '["01"]', '["27"]', 'runways.arrive: no runway "27"'),
    ("scenario.toml", "[taxi]", "a." * 5000 + "b = 1", "too deeply nested"),
    ("scenario.toml", "9.5", "[" * 5000, "too deeply nested"),
]


@pytest.mark.parametrize(("file", "old", "new", "message"), FAULTS, ids=[f[3] for f in FAULTS])
def test_a_fault_is_reported_with_its_file_and_row(folder, file, old, new, message):
    edit(folder / file, old, new)
    with pytest.raises(InputError, match=f"{re.escape(file)}.*{message}"):
        load(folder)


def test_a_missing_misnamed_or_doubled_table_is_reported(folder):
    write(folder / "flight.csv", FLIGHTS)
    with pytest.raises(InputError, match=r"has flight\.csv and no flights\.csv"):
        load(folder)
    write(folder / "stands.xlsx", "")
    with pytest.raises(InputError, match=r"has both stands\.csv and stands\.xlsx"):
        load(folder)
    (folder / "links.csv").unlink()
    with pytest.raises(InputError, match=r"has no links\.csv"):
        load(folder)


def test_a_spare_table_is_not_taken_for_a_misnamed_one(folder):
    write(folder / "flights2.csv", FLIGHTS)
    assert load(folder).generated


def test_tables_saved_by_a_german_spreadsheet_give_the_same_airport(folder):
    before = load(folder).airport
    for name in ("nodes.csv", "links.csv", "runways.csv", "stands.csv"):
        head, *rows = csv.reader(FILES[name].splitlines())
        with (folder / name).open("w", encoding="cp1252", newline="") as file:
            body = [[c if " " in c else c.replace(".", ",") for c in row] for row in rows]
            csv.writer(file, delimiter=";").writerows([["Tabelle 1"], map(str.upper, head), *body])
    assert load(folder).airport == before


def test_a_table_may_be_a_workbook(folder):
    before, book = load(folder).airport, openpyxl.Workbook()
    for row in csv.reader(FILES["nodes.csv"].splitlines()):
        book.active.append([float(c) if re.fullmatch(r"[-\d.]+", c) else c for c in row])
    book.save(folder / "Nodes.xlsx")
    (folder / "nodes.csv").unlink()
    assert load(folder).airport == before


def test_a_runway_that_lost_its_zero_in_a_spreadsheet_gets_it_back(folder):
    before = load(folder)
    edit(folder / "runways.csv", "\n01,", "\n1,")
    assert load(folder) == before


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"traffic.scale": 1.5},
        {"flights.columns.take_off": "time"},
        {"traffic.rate": 4, "traffic.scale": 2, "traffic.fleet": "E190:2,A320:1"},
        {"runways.arrive": "20", "flights.timezone": "Asia/Kolkata", "flights.day_starts": "4:00"},
    ],
)
def test_a_written_folder_loads_as_the_same_scenario(folder, tmp_path, settings):
    write(folder / "flights.csv", FLIGHTS.replace("AB101", "=1+1").replace("B77W", "BIG"))
    scenario = load(folder, settings=settings)
    assert without_notes(load(copied(scenario, tmp_path))) == without_notes(scenario)


@pytest.mark.parametrize("name", ["# 5", "-", "NA", "Total", "=A1", 'say "hi", ok', "m", "1.0"])
def test_an_odd_name_outlasts_writing_and_reading(folder, tmp_path, name):
    scenario = load(folder, flights=[write(tmp_path / "f.csv", FLIGHTS)])
    stands = (replace(scenario.airport.stands[0], name=name), *scenario.airport.stands[1:])
    flight = replace(
        scenario.flights[0], stand=name, aircraft=AircraftType("A320", 20, 20, "L", 45, 700)
    )
    airport = replace(scenario.airport, stands=stands)
    odd = replace(scenario, airport=airport, flights=(flight, scenario.flights[1]))
    assert without_notes(load(copied(odd, tmp_path))) == without_notes(odd)


def test_generated_traffic_stays_generated_until_its_table_is_edited(folder, tmp_path):
    scenario = load(folder, settings={"traffic.rate": 3, "traffic.scale": 2})
    table = copied(scenario, tmp_path) / "flights.csv"
    head, *rows = table.read_text("utf-8").replace(",01,", ",1,").replace(",", ";").splitlines()
    write(table, "\r\n".join([head, *rows[::-1]]), "cp1252")
    assert without_notes(load(table.parent)) == without_notes(scenario)
    write(table, "\n".join([head, *rows[1:]]))
    edited = load(table.parent)
    assert not edited.generated
    assert set(edited.flights) == set(scenario.flights[1:])


def test_writing_never_overwrites_a_persons_edits(folder, tmp_path):
    scenario = load(folder)
    copy = copied(scenario, tmp_path)
    write_folder(replace(scenario, name="again"), copy)
    edit(copy / "stands.csv", "B17", "B18")
    with pytest.raises(InputError, match=r"stands\.csv: is there already, and has been edited"):
        write_folder(scenario, copy)
    assert load(copy).name == "again"


@pytest.mark.parametrize("file", ["manchester/one-day_GM.txt", "xplane/HUEN.dat"])
def test_an_imported_layout_loads_as_the_same_scenario(real, tmp_path, file):
    scenario = real(file)
    assert without_notes(load(copied(scenario, tmp_path))) == without_notes(scenario)


@pytest.mark.parametrize("section", ["taxi", "stands", "runways"])
def test_only_a_calibrated_folder_stores_the_values_that_are_defaults(folder, tmp_path, section):
    def stored(scenario):
        head = (copied(scenario, tmp_path) / "scenario.toml").read_text(encoding="utf-8")
        return set(tomllib.loads(head).get(section, ()))

    calibrated = load(folder, settings={"replay.fitted_to": "a week"})
    values = getattr(calibrated.settings, section).model_dump(exclude_none=True)
    assert stored(load(folder)) < set(values)
    assert stored(calibrated) == set(values)
    assert load(tmp_path / "copy").settings == calibrated.settings
