from dataclasses import replace

import numpy as np
import pytest

from calibration.replay.parameters import TABLES, Parameters
from scenarios.aircraft.catalogue import TYPES
from scenarios.settings.overrides import Layer, layered, with_value
from scenarios.settings.root import Settings
from tests.airfields import arrival, departure, loop

FIELD = replace(loop(), stands=tuple(replace(s, sector=s.name) for s in loop().stands))
FLIGHTS = [departure("SIA1", 0, "S0", aircraft=TYPES["B77W"])] * 15
FLIGHTS += [departure("TGW1", 0, "S1")] * 20 + [departure("QFA1", 0, "S2")] * 3


def parameters_of(flights, kept_keys=()):
    return Parameters(FIELD, flights, np.ones(len(flights), dtype=bool), Settings(), kept_keys)


def entries(parameters, table):
    return [parameter.place for parameter in parameters.all if parameter.key == table]


def test_aprons_and_turns_are_never_fitted_quicker_than_straight_taxiways():
    parameters = parameters_of([arrival("A", 0, "S0")])
    slow = with_value(Settings(), "taxi.straight_mps", 4.0)
    taxi = parameters.apply(slow, parameters.coefficients(slow)).taxi
    assert taxi.apron_mps == taxi.turn_mps == 4


def test_only_a_group_with_enough_flights_gets_an_entry_and_the_commonest_class_none():
    parameters = parameters_of(FLIGHTS)
    assert entries(parameters, "pace.by_airline") == ["SIA", "TGW"]
    assert entries(parameters, "stands.on_stand_by_sector_s") == ["S0", "S1"]
    assert entries(parameters, "stands.parking_by_sector_s") == []
    assert entries(parameters, "pace.by_class") == ["E"]


def test_an_assumed_stand_earns_its_sector_no_entry():
    parameters = parameters_of([replace(flight, stand_assumed=True) for flight in FLIGHTS])
    assert entries(parameters, "stands.on_stand_by_sector_s") == []
    assert entries(parameters, "pace.by_airline") == ["SIA", "TGW"]


@pytest.mark.parametrize(
    "kept", ["stands.on_stand_s", "stands.on_stand_by_sector_s", "stands.on_stand_by_sector_s.S0"]
)
def test_a_value_that_the_user_gave_is_not_overruled_by_sector(kept):
    parameters = parameters_of(FLIGHTS, [kept])
    assert entries(parameters, "stands.on_stand_by_sector_s") == []


def test_coefficients_come_back_from_the_settings_that_they_make():
    parameters = parameters_of(FLIGHTS)
    changes = {"pace.by_airline.SIA": np.log(1.25), "stands.on_stand_by_sector_s.S1": 40}
    wanted = parameters.initial_coefficients + [changes.get(p.setting, 0) for p in parameters.all]
    settings = parameters.apply(Settings(), wanted)
    assert settings.pace.by_airline == {"SIA": 0.8}
    assert settings.stands.on_stand_by_sector_s == {"S1": Settings().stands.on_stand_s + 40}
    assert parameters.coefficients(settings) == pytest.approx(wanted)


def test_a_speed_that_the_user_gave_is_not_undone_by_paces():
    assert not any(p.is_pace for p in parameters_of(FLIGHTS, ["taxi.straight_mps"]).all)


def test_entries_that_these_flights_tell_nothing_of_are_kept():
    given = with_value(Settings(), "pace.by_airline", {"SIA": 0.9, "KLM": 1.2})
    parameters = Parameters(FIELD, FLIGHTS, np.ones(len(FLIGHTS), dtype=bool), given, ())
    fitted = parameters.apply(given, parameters.initial_coefficients)
    assert fitted.pace.by_airline == {"KLM": 1.2}


@pytest.mark.parametrize(
    ("key", "value", "at_limit"),
    [
        ("taxi.apron_mps", 10, True),
        ("taxi.apron_mps", 9.9, False),
        ("stands.on_stand_s", 0, True),
        ("stands.parking_s", 0, False),
        ("runways.landing_delay_s", 0, False),
    ],
)
def test_a_value_at_its_bound_is_at_a_limit_unless_none_is_ordinary(key, value, at_limit):
    (parameter,) = (p for p in parameters_of(FLIGHTS).all if p.key == key)
    assert parameter.at_limit(with_value(Settings(), key, value)) == at_limit


def test_an_entry_whose_name_has_a_dot_can_be_set_by_its_key():
    entry = TABLES[0]._replace(key="runways.same_route_interval_by_route_s", place="ANITO 1.A")
    assert entry.value_in(layered([Layer({entry.setting: 200})])) == 200
