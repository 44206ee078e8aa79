import numpy as np

from calibration.replay.screening import absurd_flights, disrupted_days, filled_in_times
from tests.airfields import arrival

DAYS = np.repeat(np.arange(7), 100)
IS_DEPARTURE, EXPECTED_S = np.ones(700, dtype=bool), np.full(700, 600.0)
USUAL_S = EXPECTED_S + np.random.default_rng(0).normal(0, 100, 700)


def test_no_ordinary_day_is_set_aside():
    assert disrupted_days(USUAL_S, EXPECTED_S, DAYS, IS_DEPARTURE) == {}


def test_a_few_bad_hours_set_their_day_aside():
    taxi_s = USUAL_S + 1200 * (np.arange(700) < 35)
    assert list(disrupted_days(taxi_s, EXPECTED_S, DAYS, IS_DEPARTURE)) == [0]


def test_a_day_that_its_traffic_explains_is_kept():
    busy_s = 900 * (DAYS == 3)
    assert disrupted_days(USUAL_S + busy_s, EXPECTED_S + busy_s, DAYS, IS_DEPARTURE) == {}


def test_an_impossibly_quick_trip_and_an_unexplained_long_one_are_absurd():
    taxi_s = np.array([60.0, 600, 1500, 3000, np.nan])
    assert list(absurd_flights(taxi_s, EXPECTED_S[:5], np.full(5, 4000.0))) == [0, 3]


def test_a_time_that_a_sectors_flights_share_however_far_they_go_is_filled_in():
    """Pier B's flights all take about five minutes too, but they should."""
    rng = np.random.default_rng(0)
    sectors = ["cargo"] * 40 + ["small"] * 4 + ["A"] * 40 + ["B"] * 40
    alone_s = np.concatenate([[200, 600] * 20, [500] * 4, [200, 600] * 20, [280] * 40])
    taxi_s = alone_s + rng.normal(0, 10, len(alone_s))
    taxi_s[4:44] = 300 - rng.integers(0, 60, 40)
    reasons = filled_in_times([arrival("A", 0, "S0")] * len(sectors), taxi_s, alone_s, sectors)
    assert sorted(reasons) == list(range(4, 44))
    assert "5 min" in reasons[4]
