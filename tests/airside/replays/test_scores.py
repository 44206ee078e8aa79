"""Each figure of the score is worked out again from the tables that a replay writes."""

import json
import math
from dataclasses import replace
from statistics import fmean

import pytest

import airside
from airside.replays.baseline import Baseline
from calibration.replay.runs import Replayer
from tests.airfields import arrival
from tests.airside.replays.conftest import ends_by_hour, of_kind, rows, write_rows, written_counts

KINDS = [("arrival", "taxi_in", "in_blocks"), ("departure", "taxi_out", "take_offs")]


def read_summary(folder):
    return json.loads((folder / "summary.json").read_text())


@pytest.fixture
def first_bank(inputs):
    return [row for row in rows(inputs / "observed.csv") if row["flight"][1:4] == "0-0"]


def replayed(inputs, table, folder, replications):
    scenario = airside.load(inputs / "field", flights=[write_rows(folder / "some.csv", table)])
    return airside.replay(scenario, replications=replications, jobs=1)


@pytest.mark.parametrize(("kind", "name"), [each[:2] for each in KINDS])
def test_the_shares_are_those_of_the_flights_as_written(out, kind, name):
    columns = "observed_s", "taxi_s", "baseline_s", "low_s", "high_s"
    table = [[float(row[c]) for c in columns] for row in of_kind(out / "errors.csv", kind)]
    expected = {"within_range": fmean(low <= seen <= high for seen, _, _, low, high in table)}
    for minutes in 2, 3, 5:
        for prefix, column in ("", 1), ("baseline_", 2):
            hits = [abs(row[column] - row[0]) <= 60 * minutes for row in table]
            expected[f"{prefix}within_{minutes}_min"] = fmean(hits)
    (written,) = [row for row in of_kind(out / "scores.csv", kind) if row["by"] == "all"]
    for key, share in expected.items():
        assert read_summary(out)["scores"][name][key] == pytest.approx(share)
        assert float(written[key]) == pytest.approx(share, abs=0.001)


def test_about_four_in_five_observed_times_are_in_their_range(out):
    table = rows(out / "errors.csv")
    hits = [float(r["low_s"]) <= float(r["observed_s"]) <= float(r["high_s"]) for r in table]
    assert 0.7 < fmean(hits) < 0.9


def test_both_tables_give_a_flight_the_same_range_around_its_prediction(out):
    predicted = {row["flight"]: row for row in rows(out / "flights.csv")}
    for row in rows(out / "errors.csv"):
        assert float(row["low_s"]) <= float(row["taxi_s"]) <= float(row["high_s"])
        for column in "low_s", "high_s":
            assert row[column] == predicted[row["flight"]][column]


def test_the_range_of_fifteen_runs_leaves_out_a_tenth_of_sixteen_gaps_at_each_end(
    inputs, first_bank, tmp_path, monkeypatch
):
    runs_by_count = {}
    replicate = Replayer.replicate

    def replicate_and_keep(*arguments):
        runs = replicate(*arguments)
        runs_by_count[len(runs)] = runs
        return runs

    monkeypatch.setattr(Replayer, "replicate", replicate_and_keep)
    last = replayed(inputs, first_bank, tmp_path, 15).to_frame().iloc[-1]
    taxi_s = sorted(run[-1].taxi_s for run in runs_by_count[15])
    assert last.low_s == pytest.approx(0.4 * taxi_s[0] + 0.6 * taxi_s[1])
    assert last.high_s == pytest.approx(0.4 * taxi_s[-1] + 0.6 * taxi_s[-2])


@pytest.mark.parametrize(("replications", "warned"), [(8, True), (9, False)])
def test_too_few_replications_for_a_range_earn_a_warning(
    inputs, first_bank, tmp_path, replications, warned
):
    result = replayed(inputs, first_bank, tmp_path, replications)
    assert any("hold 78% of taxi times" in text for text in result.warnings) == warned
    assert any("low_s" in text for text in result.warnings) == warned
    assert list(result.to_frame().columns[-3:]) == ["time", "low_s", "high_s"]


@pytest.mark.parametrize(("kind", "name"), [each[::2] for each in KINDS])
def test_the_throughput_counts_the_scored_flights_by_the_hour_of_their_end(out, kind, name):
    flights = of_kind(out / "errors.csv", kind)
    hours = of_kind(out / "throughput.csv", kind)
    assert written_counts(hours, "observed") == ends_by_hour(flights, "observed_s")
    assert written_counts(hours, "baseline") == ends_by_hour(flights, "baseline_s")
    assert written_counts(hours, "simulated").total() == len(flights)

    busiest = math.ceil(len(hours) / 10)
    expected = {"hours": len(hours), "busiest_hours": busiest}
    for prefix, column in ("", "simulated"), ("baseline_", "baseline"):
        misses = [abs(int(row[column]) - int(row["observed"])) for row in hours]
        expected[f"{prefix}mae_per_hour"] = fmean(misses)
    for column in "observed", "simulated", "baseline":
        counts = sorted((int(row[column]) for row in hours), reverse=True)
        expected[f"busiest_{column}_per_hour"] = fmean(counts[:busiest])
    assert read_summary(out)["throughput"][name] == pytest.approx(expected)


def test_landings_that_the_runway_cannot_take_wait_in_the_air_with_a_warning(
    inputs, out, first_bank, tmp_path
):
    crowd = [
        {**first_bank[0], "flight": f"X{i}", "stand": f"S{i}", "end_time": ""}
        | {"time": f"2026-01-01T12:00:{10 * i:02}"}
        for i in range(6)
    ]
    result = replayed(inputs, first_bank + crowd, tmp_path, 1)
    result.save(tmp_path / "out")
    wait_s = fmean(float(row["air_wait_s"]) for row in rows(tmp_path / "out" / "flights.csv"))
    summary = read_summary(tmp_path / "out")
    assert summary["replay"]["air_wait_s"] == pytest.approx(wait_s, abs=0.001)
    assert any(f"wait {wait_s:.1f} s in the air" in text for text in summary["warnings"])
    assert f"{wait_s:.1f} s" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert read_summary(out)["replay"]["air_wait_s"] < 5
    assert not any("in the air" in text for text in read_summary(out)["warnings"])


def test_the_baseline_goes_by_what_the_table_gave():
    def landing(taxi_s, stand, runway="09", **more):
        return arrival("A", 0, stand, runway, end_s=taxi_s, **more)

    replaced = landing(400, "S1", stand_assumed=True, listed_stand="S99")
    invented = landing(500, "S1", stand_assumed=True)
    fitted = [landing(100, "S1"), landing(200, "S2"), landing(900, "S1", "27"), replaced, invented]
    baseline = Baseline(fitted, split_s=1)
    assert baseline.taxi_s(fitted[0]) == 100
    assert baseline.taxi_s(replaced) == 400
    assert baseline.taxi_s(invented) == 300  # all on runway 09
    assert baseline.taxi_s(replace(fitted[0], runway_assumed=True)) == 500  # those really on S1
    assert baseline.taxi_s(replace(invented, runway_assumed=True)) == 400  # all five
    assert baseline.taxi_s(replace(invented, kind="departure")) is None
    assert baseline.goes_by(fitted) == ["stand", "runway"]
    assert baseline.goes_by([invented]) == ["runway"]
