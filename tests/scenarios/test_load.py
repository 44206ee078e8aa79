"""Which source, settings, runways and traffic a scenario ends up with."""

import subprocess
import sys

import pytest

from scenarios.aircraft.catalogue import find_type
from scenarios.errors import InputError
from scenarios.load import load
from scenarios.model.trips import quickest_path
from scenarios.source import safe_name
from tests.scenarios.small_field import FLIGHTS, edit, make_folder, said, write


@pytest.fixture
def folder(tmp_path):
    return make_folder(tmp_path / "small")


@pytest.fixture
def timetabled(folder):
    write(folder / "flights.csv", FLIGHTS)
    return folder


def runways(scenario):
    """Those in the settings, which the flights must keep to."""
    use = scenario.settings.runways
    for flight in scenario.flights:
        assert flight.runway in (use.arrive if flight.kind == "arrival" else use.depart)
        assert quickest_path(scenario.network, flight)
    return use.arrive, use.depart


def test_a_source_may_be_a_folder_or_its_head_file(folder):
    assert load(folder / "scenario.toml") == load(str(folder))


def test_a_bundled_name_is_not_hidden_by_a_folder_of_results(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "hub").mkdir()
    assert load("hub").flights


def test_a_source_that_is_not_there_gets_a_hint(folder):
    with pytest.raises(InputError, match=r'no such file or folder. Did you mean "zsnj"'):
        load("zsjn")
    with pytest.raises(InputError, match=r"has no scenario\.toml"):
        load(folder.parent)
    with pytest.raises(InputError, match='holds Smallfield, not "KORD"'):
        load(folder, airport="KORD")
    with pytest.raises(InputError, match=r"absent\.csv: cannot be read"):
        load(folder, flights=[folder / "absent.csv"])


@pytest.mark.parametrize(
    ("name", "safe"), [("../a b/c", "a-b-c"), ("..", "airport"), ("NUL", "_NUL"), ("南京", "南京")]
)
def test_a_name_is_safe_for_a_folder(name, safe):
    assert safe_name(name) == safe


def test_overrides_beat_the_folder_which_beats_the_defaults(folder):
    assert load(folder).settings.taxi.straight_mps == 9.5
    taxi = load(folder, settings={"taxi.straight_mps": "8", "taxi": {"turn_mps": 4}}).settings.taxi
    assert (taxi.straight_mps, taxi.turn_mps, taxi.apron_mps) == (8, 4, 6.5)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("taxi.strait_mps", "8", 'Did you mean "taxi.straight_mps"'),
        ("straight_mps", "8", 'Did you mean "taxi.straight_mps"'),
        ("taxi", "8", "is a section"),
        ("taxi.straight_mps", "fast", 'taxi.straight_mps cannot be "fast"'),
        ("taxi.straight_mps", "nan", 'cannot be "nan"'),
        ("flights.timezone", "Europe/Pariss", 'Did you mean "Europe/Paris"'),
        ("runways.depart", "27", r'--depart \(runways.depart\): no runway "27"'),
        ("traffic.scale", "0.001", "--scale"),
    ],
)
def test_a_bad_override_is_refused(timetabled, key, value, message):
    with pytest.raises(InputError, match=message):
        load(timetabled, settings={key: value})


def test_runways_are_the_users_else_the_files_else_chosen(folder):
    asked = load(folder, settings={"runways.arrive": "2", "runways.depart": 1})
    assert runways(asked) == (("02",), ("01",))
    assert "Landing on 02, taking off from 01 (as asked)" in said(asked, "runways")
    assert runways(load(folder)) == (("01",), ("02",))
    assert "as scenario.toml has it" in said(load(folder), "runways")
    edit(folder / "scenario.toml", 'arrive = ["01"]\ndepart = ["02"]', "")
    assert all(runways(load(folder)))
    assert "chosen for" in said(load(folder), "runways")


def test_flights_move_to_the_runways_asked_for_and_go_the_same_way(timetabled):
    scenario = load(timetabled, settings={"runways.arrive": "19"})
    assert runways(scenario) == (("19",), ("20",))
    assert "7 of the flights" in said(scenario, "runways")
    assert {flight.end_s for flight in scenario.flights} == {None}


def test_a_flights_table_brings_its_own_runways(folder, tmp_path):
    table = write(tmp_path / "f.csv", FLIGHTS.replace(",01,", ",20,").replace(",02,", ",19,"))
    assert runways(load(folder, flights=[table])) == (("20",), ("19",))


def test_a_runway_that_leads_to_no_stand_cannot_be_used(folder):
    edit(folder / "runways.csv", "w0,w1", ",w1")
    with pytest.raises(InputError, match=r"no route from runway 19 to any stand. Choose from 01"):
        load(folder, settings={"runways.arrive": "19"})


def test_traffic_is_the_table_else_the_rate_else_the_folders_own(timetabled, tmp_path):
    rate = {"traffic.rate": 4, "traffic.hours": 3}
    table = write(tmp_path / "f.csv", "\n".join(FLIGHTS.splitlines()[:3]))
    listed = load(timetabled, flights=[table], settings=rate)
    assert len(listed.flights) == 2
    assert "--rate and --hours are not used" in said(listed, "traffic")
    generated = load(timetabled, settings=rate)
    assert (len(generated.flights), generated.generated) == (12, True)
    assert (len(load(timetabled).flights), load(timetabled).generated) == (7, False)


def test_traffic_that_nobody_asked_for_is_labelled_as_assumed(folder):
    scenario = load(folder)
    assert scenario.generated
    assert "The rate is assumed" in said(scenario, "traffic")


def test_scale_applies_to_listed_and_to_generated_traffic(timetabled):
    assert len(load(timetabled, settings={"traffic.scale": 2}).flights) == 14
    rate = {"traffic.rate": 2, "traffic.hours": 3, "traffic.scale": 2}
    assert len(load(timetabled, settings=rate).flights) == 12


@pytest.mark.parametrize("code", ["B738", "b738", "738", "738.0", "73H", "737-800", "B738/M"])
def test_a_type_is_found_by_its_icao_code_iata_code_or_model(code):
    assert find_type(code).code == "B738"


def test_a_folder_loads_without_the_heavy_libraries(timetabled):
    heavy = "{'pandas', 'pyproj', 'shapely', 'python_calamine'}"
    code = (
        f"import sys, scenarios.load as m; m.load(sys.argv[1]); print({heavy} & {{*sys.modules}})"
    )
    done = subprocess.run([sys.executable, "-c", code, timetabled], capture_output=True, text=True)
    assert done.stdout.strip() == "set()"
