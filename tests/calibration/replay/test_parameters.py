from dataclasses import replace

import numpy as np
import pytest

from calibration.replay.parameters import Parameters
from scenarios.aircraft.catalogue import TYPES
from scenarios.settings.overrides import with_value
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
