"""Changi's real flights: fit four days, and predict the fifth. The manual gives the whole test."""

from dataclasses import replace

import pytest

import airside
from scenarios.units import DAY_S

FIRST_DAY = 4  # 18 June 2024, counted from the table's first midnight
DAYS = 5


@pytest.fixture(scope="module")
def result(data):
    folder = data / "changi"
    scenario = airside.load(
        folder / "layout.graphml.gz",
        flights=[folder / "arrivals.csv.gz", folder / "departures.csv.gz"],
        settings={"flights.starts_from_ends": False},
    )
    flights = tuple(f for f in scenario.flights if 0 <= f.time_s // DAY_S - FIRST_DAY < DAYS)
    return airside.replay(replace(scenario, flights=flights), "2024-06-21", replications=9, jobs=1)


@pytest.fixture(scope="module")
def scores(result):
    return result.scores_frame().query("by == 'all'").set_index("kind")


def test_taxi_in_is_as_good_as_the_median_for_each_gate_and_runway(scores):
    """Four days are too few to beat it, as it also predicts the filled-in times."""
    score = scores.loc["arrival"]
    assert score.flights > 450
    assert score.mae_s < min(78, 1.05 * score.baseline_mae_s)


def test_taxi_out_is_clearly_better_than_that_median(scores):
    score = scores.loc["departure"]
    assert score.flights > 450
    assert score.mae_s < min(175, 0.95 * score.baseline_mae_s)


def test_about_four_in_five_times_lie_in_their_range(scores):
    assert scores.within_range.between(0.7, 0.9).all()  # one day's flights err together


def test_no_setting_stops_at_a_limit(result):
    assert not result.settings_frame().at_limit.any()


def test_landings_that_happened_hardly_wait_in_the_air(result):
    assert result.to_frame().query("kind == 'arrival'").air_wait_s.mean() < 5


def test_the_stock_in_block_times_of_the_cargo_stands_are_noticed(result):
    assert any("look filled in" in warning for warning in result.warnings)
