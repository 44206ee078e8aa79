"""Flights are simulated over hidden routes and settings, which a replay must find again."""

import json
from dataclasses import replace
from itertools import product
from random import Random

import pytest

import airside
from airside.evaluation.verdict import describe_fixed
from airside.planning.stages import Stages
from benchmarks.recovery.hidden import observed, with_values
from calibration.sectors import find_sectors
from scenarios.aircraft.catalogue import TYPES
from scenarios.mapper import in_turn
from scenarios.model.joins import route_along
from scenarios.model.routes import ODPair, RouteSet
from scenarios.route_files.routes_json import trace
from scenarios.units import DAY_S
from tests.airfields import RUNWAY_09, airport, arrival, departure, scenario
from tests.airside.replays.conftest import rows

PIERS = "ABCD"
SPINE = [pier + side for pier in PIERS for side in ("e", "", "w")]
SPREADS = {"taxi.pace_sd": 0.1, "stands.engine_start_sd": 0.2}
DETOURED = {("arrival", "B"): "near", ("arrival", "D"): "far", ("departure", "C"): "near"}
HIDDEN = {
    "pace.by_airline": {"SLO": 0.8},
    "stands.on_stand_extra_by_class_s": {"E": 100.0},
    "runways.same_route_interval_by_route_s": {"EAST": 300.0},
}


def four_piers():
    """Each pier is reached from a one-way spine directly, or by a `near` or a `far` loop.

    The near loop takes about 40 s longer, and the far one 90 s.
    """
    places = {"exit": (2000, 0), "in": (2000, 300), "entry": (0, 0)}
    places |= {"out": (-2600, 300), "back": (-2600, 0)}
    chains = [">".join(["exit", "in", *SPINE, "out", "back", "entry"])]
    stands = {}
    for i, pier in enumerate(PIERS):
        x = 1500 - 1100 * i
        own = {"e": (x + 40, 300), "": (x, 300), "w": (x - 40, 300), "g": (x, 900)}
        own |= {"near": (x + 350, 600), "far": (x - 700, 600), "l": (x, 1000), "m": (x, 1300)}
        places |= {pier + name: xy for name, xy in own.items()}
        chains += [f"{pier}-{pier}g-{pier}l-{pier}m"]
        chains += [f"{pier}e-{pier}near-{pier}g", f"{pier}w-{pier}far-{pier}g"]
        stands[f"{pier}1"] = f"{pier}l", (x - 70, 1000)
        stands[f"{pier}2"] = f"{pier}m", (x - 70, 1300)
    field = airport(places, " ".join(chains), [RUNWAY_09], stands)
    return replace(field, stands=tuple(replace(s, sector=s.name[0]) for s in field.stands))


def timetable():
    """Six aircraft come one by one, and leave within a quarter of an hour."""
    rng = Random(0)
    for from_s in range(0, 3 * int(DAY_S), 7200):
        stands = rng.sample([pier + number for pier in PIERS for number in "12"], 6)
        for i, stand in enumerate(stands):
            name = rng.choice(["AAA", "BBB", "CCC", "SLO"]) + str(from_s + i)
            aircraft = TYPES[rng.choice(["A320", "A320", "B789"])]
            sid = rng.choice(["EAST", "WEST", "NORTH"])
            yield arrival(name, from_s + 300 * i, stand, aircraft=aircraft)
            leaves_s = from_s + 4000 + rng.randrange(900)
            yield departure(name, leaves_s, stand, aircraft=aircraft, departure_route=sid)


def route(case, kind, pier, loop=""):
    junction = SPINE.index(pier + {"": "", "near": "e", "far": "w"}[loop])
    to_pier = [pier + loop, f"{pier}g"] if loop else [f"{pier}g"]
    if kind == "arrival":
        point, nodes = "exit", ["exit", "in", *SPINE[: junction + 1], *to_pier]
    else:
        point, nodes = "entry", [*to_pier[::-1], *SPINE[junction:], "out", "back", "entry"]
    pair = ODPair(kind, "09", point, pier)
    return route_along(case.network, f"{kind} {pier}", pair, trace(case.network, nodes))


def hidden_routes(case):
    journeys = product(("arrival", "departure"), PIERS)
    routes = tuple(route(case, *journey, DETOURED.get(journey, "")) for journey in journeys)
    return RouteSet(find_sectors(case), routes)


def loops(routes):
    """Return the loop that each journey takes, if it takes one."""
    return {
        (route.pair.kind, route.pair.sector): node[1:]
        for route in routes.routes
        for node in route.nodes
        if node[1:] in ("near", "far")
    }


@pytest.fixture(scope="module")
def seen():
    case = scenario(four_piers(), timetable(), SPREADS)
    return observed(case, with_values(case.settings, HIDDEN), "hidden", hidden_routes(case))


def replayed(case):
    return airside.replay(case, "2026-01-03T18:00", replications=1, jobs=1)


@pytest.fixture(scope="module")
def result(seen):
    return replayed(seen)


@pytest.fixture(scope="module")
def out(result, tmp_path_factory):
    folder = tmp_path_factory.mktemp("inferred")
    result.save(folder)
    return folder


def test_the_hidden_routes_are_recovered(result):
    assert loops(result.scenario.routes) == DETOURED


def test_the_hidden_pace_time_on_the_stand_and_spacing_are_recovered(result):
    settings = result.scenario.settings
    paces = settings.pace.by_airline
    assert paces["SLO"] / paces.get("AAA", 1) == pytest.approx(0.8, abs=0.04)
    stands = settings.stands
    extra_s = stands.on_stand_extra_by_class_s["E"] + stands.engine_start_extra_by_class_s.get(
        "E", 0
    )
    assert extra_s == pytest.approx(100, abs=30)
    assert settings.runways.same_route_interval_on_s("EAST") == pytest.approx(300, abs=45)
    assert settings.runways.same_route_interval_on_s("WEST") < 180


def test_the_folder_marks_each_route_as_inferred_and_says_how_sure_it_is(out, result):
    stored = json.loads((out / "scenario" / "routes.json").read_text())["routes"]
    assert len(stored) == 8
    assert all(route["inferred"] and 0 < route["confidence"] <= 1 for route in stored)
    assert airside.load(out / "scenario").routes == result.scenario.routes
    listed = {(row["kind"], row["sector"]): row for row in rows(out / "inferred_routes.csv")}
    assert float(listed["arrival", "D"]["longer_s"]) > 60
    assert listed["arrival", "D"]["plain_flow"] == "False"


def test_the_one_way_spine_is_reported_with_its_heading(out):
    spine = max(rows(out / "directions.csv"), key=lambda row: int(row["flights"]))
    assert spine["one_way_share"] == "1.0"
    assert "west" in {row["heading"] for row in rows(out / "directions.csv")}


def test_a_study_is_judged_against_the_inferred_routes_and_says_so(result):
    assert Stages(result.scenario, 0, in_turn).fixed.routes == result.scenario.routes.routes
    assert "inferred" in describe_fixed(result.scenario)


def test_published_routes_are_kept_even_if_the_times_speak_against_them(seen):
    published = route(seen, "arrival", "A", "far")
    few = replace(
        seen, flights=seen.flights[:120], routes=RouteSet(find_sectors(seen), (published,))
    )
    routes = replayed(few).scenario.routes
    assert routes.by_pair[published.pair] == (published,)
    assert all(route.confidence is not None for route in routes.routes if route != published)


def test_a_route_that_the_flights_list_becomes_todays_without_inference(seen):
    def listed(flight):
        is_to_a = flight.kind == "arrival" and flight.stand[0] == "A"
        return replace(flight, route="exit in Ae A Aw Afar Ag") if is_to_a else flight

    routes = replayed(replace(seen, flights=tuple(map(listed, seen.flights[:120])))).scenario.routes
    (route,) = routes.by_pair["arrival", "09", "exit", "A"]
    assert "Afar" in route.nodes
    assert route.confidence is None


def test_with_no_stands_in_the_table_no_route_or_sector_is_fitted(seen):
    flights = tuple(replace(flight, stand_assumed=True) for flight in seen.flights[:240])
    calibrated = replayed(replace(seen, flights=flights)).scenario
    assert {route.confidence for route in calibrated.routes.routes} == {0}
    assert "plain flow" in describe_fixed(calibrated)
    assert not calibrated.settings.stands.on_stand_by_sector_s
    assert calibrated.settings.pace.by_airline["SLO"] < 0.95


def test_a_route_that_a_plan_may_keep_is_no_longer_marked_as_inferred(result):
    candidates = Stages(result.scenario, 0, in_turn).candidates
    assert {route.confidence for route in candidates.routes} == {None}


def test_flights_of_a_kind_that_only_the_later_days_have_get_the_plain_flow(seen):
    flights = tuple(f for f in seen.flights[:240] if f.kind == "arrival" or f.time_s > DAY_S)
    result = airside.replay(replace(seen, flights=flights), "2026-01-01", replications=1, jobs=1)
    assert "direct" not in set(result.to_frame().route)
    assert "stands.on_stand_s" not in set(result.settings_frame().setting)


def test_a_second_replay_keeps_what_its_flights_tell_nothing_of(result):
    first = result.scenario
    arrivals = tuple(flight for flight in first.flights if flight.kind == "arrival")
    second = replayed(replace(first, flights=arrivals)).scenario
    assert second.settings.runways == first.settings.runways
    assert loops(second.routes)["departure", "C"] == "near"


def test_a_gain_from_undoing_inferred_detours_earns_a_warning(result):
    calibrated = result.scenario
    settings = with_values(calibrated.settings, {"study.replications": 2, "study.experiments": 4})
    case = replace(calibrated, flights=calibrated.flights[:36], settings=settings)
    quickest = Stages(replace(case, routes=None), 0, in_turn).fixed
    warnings = airside.compare(case, quickest, jobs=1).warnings
    assert any("which a replay inferred with a mean confidence" in text for text in warnings)
