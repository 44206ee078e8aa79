import pytest

import airside
from tests.airside.replays.conftest import rows, write_rows


@pytest.fixture
def replay(inputs, tmp_path):
    """Replays the first day's first bank, or these rows, from Python."""
    first = [row for row in rows(inputs / "observed.csv") if row["flight"][1:4] == "0-0"]

    def run(edit=lambda table: table, until=None, settings=None, **more):
        file = write_rows(tmp_path / "some.csv", edit(first))
        scenario = airside.load(inputs / "field", flights=[file], settings=settings)
        return airside.replay(scenario, until, **{"replications": 3, "jobs": 1} | more)

    return run


def test_without_a_date_the_last_third_is_predicted(replay):
    result = replay()
    assert len(result.to_frame()) == 10
    assert "never saw" in result.verdict
    assert any("too few" in warning for warning in result.warnings)


def test_without_a_date_the_flights_after_the_last_end_time_are_predicted(replay):
    result = replay(lambda table: table[:22] + [row | {"end_time": ""} for row in table[22:]])
    assert len(result.to_frame()) == 6
    assert result.scores_frame().empty


def test_a_score_of_the_fitted_flights_is_not_passed_off_as_a_test(replay):
    result = replay(until="2026-01-01")
    assert len(result.to_frame()) == 28
    assert "that it was fitted to" in result.verdict
    assert any("not a test" in warning for warning in result.warnings)


def test_a_setting_that_the_user_gives_is_kept(replay):
    result = replay(settings={"taxi.straight_mps": 12})
    assert result.scenario.settings.taxi.straight_mps == 12
    assert "taxi.straight_mps" not in set(result.settings_frame().setting)


@pytest.mark.parametrize("kind", ["arrival", "departure"])
def test_a_table_of_one_kind_is_fitted_and_reported(replay, kind, tmp_path):
    result = replay(lambda table: [row for row in table if row["kind"] == kind])
    result.save(tmp_path / "out")
    assert {row["kind"] for row in rows(tmp_path / "out" / "scores.csv")} == {kind}


def test_an_unusable_route_is_named_and_its_flight_still_predicted(replay):
    result = replay(lambda table: [*table[:-1], table[-1] | {"route": "Z9 Z8"}])
    name = result.to_frame().flight.iloc[-1]
    assert any(name in warning and "standard route" in warning for warning in result.warnings)


def test_the_seed_alone_settles_the_predictions(replay):
    first, again, other = (replay(seed=seed).to_frame() for seed in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)
