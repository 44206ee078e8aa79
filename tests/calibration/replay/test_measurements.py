from dataclasses import replace

import numpy as np
import pytest

from calibration.replay.measurements import arrival_spacing_nm, landing_occupancy_s, wake_table
from scenarios.aircraft.catalogue import TYPES
from scenarios.settings.root import Settings
from tests.airfields import arrival, departure


def landings(gaps_s):
    return [arrival("A", time_s, "S0") for time_s in np.cumsum(gaps_s)]


def test_landings_that_bunch_give_their_spacing():
    gaps_s = np.maximum(np.random.default_rng(0).exponential(200, 400), 4 * 1852 / 70)
    assert arrival_spacing_nm(landings(gaps_s), Settings().runways) == pytest.approx(4)


def test_sparse_landings_give_no_spacing():
    gaps_s = 100 + np.random.default_rng(0).exponential(1500, 400)
    assert arrival_spacing_nm(landings(gaps_s), Settings().runways) is None


def occupancy_s(behind_s, every_s=601):
    """Of landings that each have a take-off roll begin so long after them."""
    times_s = every_s * np.arange(len(behind_s))
    flights = [make("F", time_s, "S0") for time_s in times_s for make in (arrival, departure)]
    roll_s = flights[1].aircraft.performance.take_off_s
    return landing_occupancy_s(flights, np.repeat(behind_s + roll_s, 2))


def test_take_offs_that_bunch_behind_landings_give_the_occupancy():
    assert occupancy_s(np.maximum(np.random.default_rng(0).uniform(0, 400, 400), 75)) == 75


def test_no_occupancy_is_measured_without_bunching_or_from_times_to_the_minute():
    scattered_s = np.random.default_rng(0).uniform(30, 400, 400)
    assert occupancy_s(scattered_s) is None
    assert occupancy_s(np.maximum(scattered_s, 75), every_s=600) is None


@pytest.mark.parametrize(("miles", "table"), [(5.1, None), (4.1, "recat-eu"), (2.5, None)])
def test_the_wake_table_is_changed_only_for_one_that_the_landings_keep(miles, table):
    """An A320 follows a 777 at 5 NM under ICAO's table, and at 4 under RECAT-EU."""
    flights = []
    for time_s in 1000.5 * np.arange(1, 100):
        flights.append(arrival("H", time_s, "S0", aircraft=TYPES["B77W"]))
        flights.append(arrival("M", time_s + miles * 1852 / 70, "S1"))
    assert wake_table(flights, Settings().runways) == table


def test_landings_on_an_assumed_runway_give_no_spacing():
    gaps_s = np.maximum(np.random.default_rng(0).exponential(200, 400), 4 * 1852 / 70)
    flights = [replace(flight, runway_assumed=True) for flight in landings(gaps_s)]
    assert arrival_spacing_nm(flights, Settings().runways) is None
