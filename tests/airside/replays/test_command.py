import json
import statistics
from datetime import datetime

import pytest

from scenarios.load import load
from tests.airfields import ON_STAND_S
from tests.airside.replays.conftest import HIDDEN, UNTIL, rows, run_replay, write_rows


@pytest.fixture(scope="module")
def summary(out):
    return json.loads((out / "summary.json").read_text())


@pytest.fixture(scope="module")
def table(inputs):
    return rows(inputs / "observed.csv")


def is_later(row):
    return row["time"][:10] > UNTIL


def taxi_s(row):
    start, end = (datetime.fromisoformat(row[column]) for column in ("time", "end_time"))
    return (end - start).total_seconds()


@pytest.mark.parametrize("key", ["taxi.straight_mps", "runways.departure_interval_s"])
def test_a_hidden_setting_is_recovered_despite_the_faults(summary, key):
    assert summary["replay"]["fitted_settings"][key] == pytest.approx(HIDDEN[key], rel=0.1)


def test_the_whole_start_up_is_recovered_and_most_of_it_is_found_in_the_lane(summary):
    fitted = summary["replay"]["fitted_settings"]
    lane_s = fitted["stands.engine_start_s"]
    true_s = ON_STAND_S + HIDDEN["stands.engine_start_s"]
    assert fitted["stands.on_stand_s"] + lane_s == pytest.approx(true_s, rel=0.1)
    assert lane_s > 2 / 3 * true_s


def test_settings_that_taxi_times_cannot_part_are_named(out, summary):
    """Every pushback here is as long as the next, so its speed is one with the time on stand."""
    settings = {row["setting"]: row for row in rows(out / "settings.csv")}
    assert "stands.pushback_mps" in settings["stands.on_stand_s"]["confounded_with"].split()
    assert float(settings["stands.on_stand_s"]["standard_error"]) > 20
    assert any("time on the stand and pushback speed" in text for text in summary["warnings"])


def test_blanking_the_later_end_times_changes_no_prediction(inputs, out, table, tmp_path):
    blank = [row | {"end_time": ""} if is_later(row) else row for row in table]
    again = run_replay(inputs, write_rows(tmp_path / "blank.csv", blank), tmp_path / "out")
    for name in "flights.csv", "settings.csv", "scenario/flights.csv", "scenario/routes.json":
        assert (again / name).read_bytes() == (out / name).read_bytes()
    assert json.loads((again / "summary.json").read_text())["replay"]["scored"] == 0


def test_every_later_flight_and_every_one_without_an_end_time_is_predicted(out, table):
    wanted = [row["flight"] for row in table if is_later(row) or not row["end_time"]]
    assert [row["flight"] for row in rows(out / "flights.csv")] == wanted
    assert "A1-2-5" in wanted


def test_a_prediction_is_the_sum_of_its_parts(out):
    parts = "unimpeded_s", "apron_delay_s", "conflict_delay_s", "runway_delay_s"
    for row in rows(out / "flights.csv"):
        assert float(row["taxi_s"]) == pytest.approx(sum(float(row[part]) for part in parts))


def test_only_later_flights_with_a_believable_time_are_scored(out, table):
    later = {row["flight"] for row in table if is_later(row)}
    assert {row["flight"] for row in rows(out / "errors.csv")} == later - {"D5-2-5", "D6-0-0"}


@pytest.mark.parametrize(("kind", "name"), [("arrival", "taxi_in"), ("departure", "taxi_out")])
def test_the_score_is_that_of_the_predictions_as_written(out, table, summary, kind, name):
    predicted_s = {row["flight"]: float(row["taxi_s"]) for row in rows(out / "flights.csv")}
    timed = [r for r in table if r["kind"] == kind and r["end_time"] and 60 <= taxi_s(r) <= 3600]
    errors_s = [predicted_s[row["flight"]] - taxi_s(row) for row in timed if is_later(row)]
    medians_s = {
        stand: statistics.median(
            taxi_s(r) for r in timed if r["stand"] == stand and not is_later(r)
        )
        for stand in {row["stand"] for row in timed}
    }
    misses_s = [abs(medians_s[row["stand"]] - taxi_s(row)) for row in timed if is_later(row)]
    score = summary["scores"][name]
    assert score["mae_s"] == pytest.approx(statistics.fmean(map(abs, errors_s)), abs=0.1)
    assert score["bias_s"] == pytest.approx(statistics.fmean(errors_s), abs=0.1)
    assert score["spread_s"] == pytest.approx(statistics.pstdev(errors_s), abs=0.1)
    assert score["baseline_mae_s"] == pytest.approx(statistics.fmean(misses_s), abs=0.1)
    for by in "by_runway", "by_hour", "by_day":
        assert sum(group["flights"] for group in score[by].values()) == len(errors_s)


def test_the_simulator_beats_the_median_where_there_are_queues(summary):
    score = summary["scores"]["taxi_out"]
    assert score["mae_s"] < 0.6 * score["baseline_mae_s"]


def test_the_disrupted_day_and_the_absurd_rows_are_named(out):
    aside = {r["flight"] or r["time"]: r for r in rows(out / "set_aside.csv")}
    assert set(aside) == {"2026-01-03", "A0-1-3", "D1-1-3", "A1-2-5", "A3-0-0", "D6-0-0"}
    assert "min longer" in aside["2026-01-03"]["reason"]
    assert "explain only" in aside["A0-1-3"]["reason"]
    assert (aside["D1-1-3"]["left_out_of"], aside["D6-0-0"]["left_out_of"]) == ("fit", "score")


def test_the_summary_has_the_fixed_keys(summary, table):
    assert summary["format"] == 1
    assert summary["flights"]["read"] == summary["flights"]["completed"] == len(table)
    assert summary["strategies"]["fixed"]["taxi_out_s"] > summary["strategies"]["fixed"]["taxi_s"]


def test_both_take_off_rates_level_off_at_the_hidden_interval(out):
    for source in "observed", "simulated":
        own = [row for row in rows(out / "take_off_rate.csv") if row["source"] == source]
        most = max(float(row["take_offs_per_hour"]) for row in own)
        assert 0.7 < most * HIDDEN["runways.departure_interval_s"] / 3600 < 1.1


def test_the_report_shows_the_score_the_plots_and_the_disrupted_day(out, summary):
    page = (out / "report.html").read_text(encoding="utf-8")
    for words in summary["verdict"], "flight by flight", "Take-off rate", "Set aside 2026-01-03":
        assert words in page


def test_the_calibrated_folder_has_the_fitted_settings_and_one_usual_day(out, summary):
    calibrated = load(out / "scenario")
    assert calibrated.settings.model_dump(mode="json")["taxi"] == summary["settings"]["taxi"]
    assert len(calibrated.flights) == 112
    assert calibrated.start == datetime(2026, 1, 5)


def test_a_study_takes_the_calibrated_folder_as_it_is(airside, out, summary, tmp_path):
    quick = "study.trial_flights=1", "study.rounds=1", "study.experiments=4"
    words = [word for setting in quick for word in ("--set", setting)]
    assert airside("study", out / "scenario", *words, "--replications", 2, "--out", "s")[0] == 0
    studied = json.loads((tmp_path / "s" / "summary.json").read_text())["strategies"]["fixed"]
    assert studied["taxi_in_s"] == pytest.approx(summary["scores"]["taxi_in"]["observed_s"], 0.1)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--fit-until", "14/02/2014"], "is not a date like 2014-02-14"),
        (["--fit-until", "2025-12-31"], "leaves nothing to fit"),
        (["--fit-until", "2026-01-05T12:00Z"], "has a time zone"),
        (["--replications", "0"], "--replications"),
        (["--scale", "2"], "as they were observed"),
    ],
)
def test_a_bad_option_is_named(airside, inputs, words, message):
    status, _, error = airside(
        "replay", inputs / "field", "--flights", inputs / "observed.csv", *words
    )
    assert status == 2
    assert message in " ".join(error.split())


def test_flights_without_any_end_time_cannot_be_fitted(airside, inputs):
    status, _, error = airside("replay", inputs / "field")
    assert status == 2
    assert "end_time" in error


def test_the_results_never_replace_the_observed_flights(airside, inputs, table, tmp_path):
    file = write_rows(tmp_path / "errors.csv", table)
    status, _, error = airside("replay", inputs / "field", "--flights", file, "--out", tmp_path)
    assert status == 2
    assert "is an input" in " ".join(error.split())
    assert rows(file) == table
