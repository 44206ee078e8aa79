"""Files that the release wrote open whole. If one of these fails, read README.md."""

import json
import math
import shutil
from datetime import datetime
from pathlib import Path

import pytest

import airside
from tests.release.command_line import attempt, run, set_options
from tests.release.stored import (
    AIRPORTS,
    dotted,
    read_json,
    read_rows,
    read_toml,
    setting,
    settings_of,
    source_of,
)

pytestmark = pytest.mark.usefixtures("desk")

IMPORTED = [f"{name}/scenario" for name in AIRPORTS]
WITH_LISTED_FLIGHTS = ["listed", "hub/calibrated", "x_plane/calibrated"]
FOLDERS = [*IMPORTED, *WITH_LISTED_FLIGHTS, "every_setting"]


def limit(cell):
    return float(cell) if cell else math.inf


def point(row, prefix=""):
    return float(row[f"{prefix}x_m"]), float(row[f"{prefix}y_m"])


def bends(cell):
    """A cell that begins with a minus has an apostrophe before it, for spreadsheets."""
    return tuple(tuple(map(float, xy.split())) for xy in cell.lstrip("'").split(";") if xy)


def fields(record, names):
    return {name: getattr(record, name) for name in names}


def assert_all_alike(records, expected):
    """Each record has the values of its dictionary. It may have more attributes."""
    assert expected
    assert len(records) == len(expected)
    for record, values in zip(records, expected, strict=True):
        assert fields(record, values) == values


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_stored_folder_keeps_every_node_link_runway_stand_and_banned_turn(folder):
    airport = airside.load(folder).airport
    nodes = [
        {"id": row["node"], "xy": point(row), "holding_point": row["holding_point"] == "yes"}
        for row in read_rows(f"{folder}/nodes.csv")
    ]
    links = [
        {
            "id": row["link"],
            "start": row["from"],
            "end": row["to"],
            "length_m": float(row["length_m"]),
            "kind": row["kind"],
            "name": row["name"],
            "two_way": row["two_way"] == "yes",
            "max_wingspan_m": limit(row["max_wingspan_m"]),
            "max_speed_mps": limit(row["max_speed_mps"]),
            "shape": bends(row["shape"]),
        }
        for row in read_rows(f"{folder}/links.csv")
    ]
    runways = [
        {
            "name": row["runway"],
            "start": point(row, "start_"),
            "end": point(row, "end_"),
            "exits": tuple(row["exits"].split()),
            "entries": tuple(row["entries"].split()),
            "displaced_m": float(row["displaced_m"]),
            "holding_m": float(row["holding_m"]),
        }
        for row in read_rows(f"{folder}/runways.csv")
    ]
    stands = [
        {
            "name": row["stand"],
            "node": row["node"],
            "max_wingspan_m": limit(row["max_wingspan_m"]),
            "sector": row["sector"],
        }
        for row in read_rows(f"{folder}/stands.csv")
    ]
    turns_file = Path(folder, "banned_turns.csv")
    turns = read_rows(turns_file) if turns_file.exists() else []

    assert_all_alike(airport.nodes, nodes)
    assert_all_alike(airport.links, links)
    assert_all_alike(airport.runways, runways)
    assert_all_alike(airport.stands, stands)
    assert list(airport.banned_turns) == [(row["from"], row["at"], row["to"]) for row in turns]


def as_held(key, value):
    """A list such as `["A320:3"]` is held as pairs of a name and a weight."""
    weighted = ("traffic.fleet", "traffic.stand_weights", "traffic.replace", "runways.departure_r")
    if not key.startswith(weighted):
        return value
    return [[name, float(weight)] for name, weight in (entry.split(":") for entry in value)]


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_stored_folder_keeps_its_names_and_every_setting(folder):
    scenario = airside.load(folder)
    head = read_toml(f"{folder}/scenario.toml")
    assert head.pop("format") == 1
    assert scenario.name == head.pop("name")
    assert scenario.airport.name == head.pop("airport")
    assert list(scenario.airport.origin or ()) == head.pop("origin", [])
    assert scenario.start == head.pop("start")
    assert scenario.dropped_stands == head.pop("dropped_stands", 0)
    assert scenario.generated == bool(head.pop("generated", None))
    stored = {key: as_held(key, value) for key, value in dotted(head).items()}
    assert stored
    assert {key: setting(scenario.settings, key) for key in stored} == stored


@pytest.mark.parametrize("folder", ["hub/calibrated", "x_plane/calibrated"])
def test_a_calibrated_folder_gains_no_time_on_the_stand_from_later_defaults(folder):
    settings = airside.load(folder).settings
    assert (settings.stands.on_stand_s, settings.stands.parking_s) == (0, 0)
    assert (settings.taxi.acceleration_mps2, settings.taxi.braking_mps2) == (0.5, 1.0)
    assert airside.load(folder, settings={"stands.parking_s": 9}).settings.stands.parking_s == 9


def test_a_folder_that_is_not_calibrated_takes_todays_defaults():
    assert airside.load("hub/scenario").settings.stands == airside.load("hub").settings.stands


def assert_has_the_flights(scenario, table):
    def seconds(cell):
        return (datetime.fromisoformat(cell) - scenario.start).total_seconds() if cell else None

    rows = read_rows(table)
    as_written = ("kind", "stand", "runway", "runway_point", "to_stand", "departure_route", "route")
    flights = [
        {"name": row["flight"], "time_s": seconds(row["time"]), "end_s": seconds(row["end_time"])}
        | {column: row[column] for column in as_written}
        for row in rows
    ]
    assert_all_alike(scenario.flights, flights)
    assert [flight.aircraft.code for flight in scenario.flights] == [r["aircraft"] for r in rows]
    assert not scenario.skipped


@pytest.mark.parametrize("folder", WITH_LISTED_FLIGHTS)
def test_a_stored_folder_keeps_every_listed_flight(folder):
    assert_has_the_flights(airside.load(folder), f"{folder}/flights.csv")


@pytest.mark.parametrize("folder", IMPORTED)
def test_generated_flights_that_were_stored_can_be_flown_as_listed(folder):
    """Unedited, the table is generated again, and a later generator may draw other flights."""
    table = f"{folder}/flights.csv"
    assert len(airside.load(folder).flights) == len(read_rows(table))
    assert_has_the_flights(airside.load(folder, flights=[table]), table)


def test_a_stored_folder_keeps_its_own_aircraft_type():
    [row] = read_rows("listed/aircraft.csv")
    types = {flight.aircraft.code: flight.aircraft for flight in airside.load("listed").flights}
    own = types[row["aircraft"]]
    assert own.wingspan_m == float(row["wingspan_m"])
    assert own.length_m == float(row["length_m"])
    assert own.wake == row["wake"]


@pytest.mark.parametrize("folder", ["listed", "every_setting", "hub/calibrated"])
def test_every_flight_of_a_stored_folder_finishes(folder):
    scenario = airside.load(folder)
    flown = airside.simulate(scenario, jobs=1).to_frame()
    assert sorted(flown["flight"]) == sorted(flight.name for flight in scenario.flights)
    assert (flown["end_s"] > flown["start_s"]).all()


def test_a_stored_folder_is_still_known_to_be_unedited():
    shutil.copytree("listed", "replaced")
    run("import x_plane/scenario --out replaced")
    assert airside.load("replaced").generated


def assert_has_the_routes(route_set, path, *, gateways=True):
    stored = read_json(path)
    sectors = [
        {"name": sector["name"], "stands": tuple(sector["stands"])}
        | ({"gateways": tuple(sector["gateways"])} if gateways else {})
        for sector in stored["sectors"]
    ]
    assert_all_alike(route_set.sectors, sectors)
    assert [route.name for route in route_set.routes] == [r["name"] for r in stored["routes"]]
    assert any(entry["margin_s"] is not None for entry in stored["routes"])
    for route, entry in zip(route_set.routes, stored["routes"], strict=True):
        pair = ("kind", "runway", "sector")
        assert fields(route.pair, pair) == {key: entry[key] for key in pair}
        assert route.pair.point == entry["nodes"][0 if entry["kind"] == "arrival" else -1]
        assert list(route.nodes) == entry["nodes"]
        assert list(route.links) == entry["links"]
        assert list(route.taxiways) == entry["taxiways"]
        assert route.length_m == pytest.approx(entry["length_m"], abs=0.1)
        assert route.share == entry["share"]
        assert route.margin_s == entry["margin_s"]


def test_a_stored_folder_keeps_its_published_routes():
    assert_has_the_routes(airside.load("listed").routes, "listed/routes.json")


@pytest.mark.parametrize("name", AIRPORTS)
def test_stored_routes_open_against_the_source_that_they_were_made_from(name):
    scenario = airside.load(source_of(name), settings=settings_of(name))
    stored = f"{name}/study/routes.json"
    from_json = airside.read_routes(stored, scenario)
    assert_has_the_routes(from_json, stored)
    from_table = airside.read_routes(f"{name}/study/routes.csv", scenario)
    assert_has_the_routes(from_table, stored, gateways=False)  # the table has no such column

    # An id that now names another place would open, and mean another route.
    places = {row["node"]: point(row) for row in read_rows(f"{name}/scenario/nodes.csv")}
    for route in from_json.routes:
        for node in route.nodes:
            assert math.dist(scenario.airport.node[node].xy, places[node]) < 1, node

    flown = airside.simulate(scenario, from_json, jobs=1).to_frame()
    assert len(flown) == len(scenario.flights)
    assert set(flown["route"]) & {route.name for route in from_json.routes}


def plan(name, costs, out):
    Path(out).mkdir(exist_ok=True)
    Path(out, "costs.json").write_text(json.dumps(costs), encoding="utf-8")
    return attempt(f"plan {source_of(name)} {set_options(settings_of(name))} --jobs 1 --out {out}")


@pytest.fixture(scope="module")
def planned(desk):
    """The folder in which `plan` was run on an airport's stored costs, once for each airport."""

    def folder_of(name):
        out = desk / f"planned-{name}"
        if not (out / "routes.json").exists():
            finished = plan(name, read_json(f"{name}/study/costs.json"), out)
            assert finished.status == 0, finished.errors
        return out

    return folder_of


@pytest.mark.parametrize("name", AIRPORTS)
def test_plan_opens_stored_costs_against_the_source_that_they_were_made_from(name, planned):
    stored = read_json(f"{name}/study/costs.json")
    routes = read_json(planned(name) / "routes.json")
    assert routes["routes"]
    assert len(routes["sectors"]) == len(stored["sectors"])
    for sector, as_stored in zip(routes["sectors"], stored["sectors"], strict=True):
        assert {key: sector[key] for key in as_stored} == as_stored


def places_in(value, place=()):
    """The keys that lead to each value of a JSON file. Of a list of values, only to the first."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield from places_in(item, (*place, key))
    elif isinstance(value, list):
        for index, item in enumerate(value):
            if index == 0 or isinstance(item, dict):
                yield from places_in(item, (*place, index))
    else:
        yield place


def kind_of(place):
    """The same for one coefficient of each runway, and for one statistic of each fit."""
    keys = tuple(key for key in place if isinstance(key, str))
    if "fit" in keys and keys[-1] != "points":
        return keys[keys.index("fit") :][:2]
    return keys


def test_plan_reads_every_kind_of_value_in_the_stored_curves():
    """No public record holds the curves, but a value that is passed over could not be refused."""
    path = "osm/study/costs.json"
    places = {kind_of(place): place for place in places_in(read_json(path))}
    assert {"runways", "envelopes", "taxiway", "aprons", "meetings"} < {p[0] for p in places}
    Path("spoilt").mkdir()
    for keys, place in places.items():
        costs = holder = read_json(path)
        for key in place[:-1]:
            holder = holder[key]
        holder[place[-1]] = {"neither a number": "nor a name"}
        Path("spoilt/costs.json").write_text(json.dumps(costs), encoding="utf-8")
        finished = attempt("plan osm/scenario --jobs 1 --out spoilt")
        assert finished.status == 2, place
        assert "costs.json" in finished.errors
        assert keys[-1] in finished.errors


def foreseen_taxi_s(folder):
    estimate = read_json(Path(folder, "planning.json"))["planning"]["estimates"]["fixed"]
    return estimate["taxi_in_s"] + estimate["taxi_out_s"]


@pytest.mark.parametrize(("curves", "key"), [("runways", "scale_s"), ("aprons", "base_s")])
def test_plan_foresees_its_taxi_times_from_the_stored_curves(curves, key, planned):
    costs = read_json("x_plane/study/costs.json")
    for curve in costs[curves]:
        curve[key] += 60
    assert plan("x_plane", costs, f"dearer-{curves}").status == 0
    assert foreseen_taxi_s(f"dearer-{curves}") > foreseen_taxi_s(planned("x_plane")) + 30


def test_plan_refuses_stored_costs_of_another_layout():
    finished = plan("x_plane", read_json("flightgear/study/costs.json"), "another-layout")
    assert finished.status == 2
    assert "costs.json" in finished.errors


def test_an_import_leaves_a_stored_summary_and_its_folder_alone():
    """No command reads what is in a summary. They tell a folder of results by it."""
    shutil.copytree("x_plane/study", "outputs/XPIN")
    run("import x_plane/XPIN.dat")
    assert Path("outputs/XPIN/scenario/scenario.toml").exists()
    for name in ("summary.json", "routes.json"):
        assert Path("outputs/XPIN", name).read_bytes() == Path("x_plane/study", name).read_bytes()
