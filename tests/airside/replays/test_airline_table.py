"""A replay of a table shaped like BTS's on-time table: local HHMM, and no stands or runways."""

import json
from datetime import datetime, timedelta
from random import Random
from statistics import median

import pytest

from tests.airside.replays.conftest import (
    ends_by_hour,
    of_kind,
    rows,
    run_replay,
    write_rows,
    written_counts,
)

MINUTE = timedelta(minutes=1)
DAYS = (3, 4, 5, 6)  # of January: the last is predicted
DUE_HOURS = (6, 9, 12, 15, 18, 21, 23.75)  # the last is often late enough to leave after midnight


def clock(moment):
    return f"{moment:%H%M}".replace("0000", "2400")


def on_time_table():
    """Return the rows, and when each flight began and ended its taxi at XAA, by its name."""
    rng = Random(3)
    table = []
    truth = {}
    for day in DAYS:
        for hour in DUE_HOURS:
            for origin, destination in ("XAA", "XBB"), ("XCC", "XAA"):
                due = datetime(2026, 1, day) + timedelta(hours=hour)
                off_block = due + rng.randrange(-3, 30) * MINUTE
                take_off = off_block + rng.randrange(7, 16) * MINUTE
                landing = take_off + 70 * MINUTE
                in_block = landing + rng.randrange(3, 8) * MINUTE
                number = 100 + len(table)
                planned = {
                    "FL_DATE": f"1/{day}/2026 12:00:00 AM",
                    "OP_UNIQUE_CARRIER": "XA",
                    "OP_CARRIER_FL_NUM": number,
                    "ORIGIN": origin,
                    "DEST": destination,
                    "CRS_DEP_TIME": clock(due),
                    "CRS_ARR_TIME": clock(due + 90 * MINUTE),
                }
                actual = {
                    "DEP_TIME": clock(off_block),
                    "TAXI_OUT": f"{(take_off - off_block) / MINUTE:.2f}",
                    "WHEELS_OFF": clock(take_off),
                    "WHEELS_ON": clock(landing),
                    "TAXI_IN": f"{(in_block - landing) / MINUTE:.2f}",
                    "ARR_TIME": clock(in_block),
                }
                if number % 11 == 0:
                    table.append(planned | dict.fromkeys(actual, "") | {"CANCELLED": "1.00"})
                    continue
                table.append(planned | actual | {"CANCELLED": "0.00"})
                truth[f"XA{number}"] = (
                    ("departure", off_block, take_off)
                    if origin == "XAA"
                    else ("arrival", landing, in_block)
                )
    return table, truth


TABLE, TRUTH = on_time_table()
FIRST_PREDICTED = datetime(2026, 1, 6)


@pytest.fixture(scope="module")
def result(inputs, tmp_path_factory):
    folder = tmp_path_factory.mktemp("on_time")
    table = write_rows(folder / "on_time.csv", TABLE)
    flags = "--set", "flights.airport=XAA", "--replications", 1
    return run_replay(inputs, table, folder / "out", *flags)


def test_the_actual_times_at_this_airport_are_replayed_and_scored(result):
    later = {name: trip for name, trip in TRUTH.items() if trip[1] >= FIRST_PREDICTED}
    scored = {}
    for row in rows(result / "errors.csv"):
        begin = datetime.fromisoformat(row["time"])
        end = begin + timedelta(seconds=float(row["observed_s"]))
        scored[row["flight"]] = row["kind"], begin, end
    assert scored == later
    assert len(rows(result / "skipped.csv")) == len(TABLE) - len(TRUTH) == 5


@pytest.mark.parametrize("kind", ["arrival", "departure"])
def test_the_baseline_reads_nothing_into_assumed_stands(result, kind):
    fitted_s = [
        (end - begin).total_seconds()
        for its_kind, begin, end in TRUTH.values()
        if its_kind == kind and begin < FIRST_PREDICTED
    ]
    scored = of_kind(result / "errors.csv", kind)
    assert {float(row["baseline_s"]) for row in scored} == {median(fitted_s)}
    assert {row["assumed"] for row in scored} == {"stand runway"}
    by_runway = [row for row in of_kind(result / "scores.csv", kind) if row["by"] == "runway"]
    assert [row["group"] for row in by_runway] == ["runway assumed"]


def test_the_words_say_that_stands_and_runways_were_assumed(result):
    summary = json.loads((result / "summary.json").read_text())
    assert "with stands and runways assumed" in summary["verdict"]
    assert "The median of all fitted flights" in summary["verdict"]
    assert any("the stand of 51 and the runway of 51" in text for text in summary["warnings"])
    assert summary["replay"]["stands_assumed"] == summary["replay"]["runways_assumed"] == 51
    page = (result / "report.html").read_text(encoding="utf-8")
    assert "had to be assumed" in page
    assert "stands and runways are as observed" not in page
    assert "each stand and runway" not in page


def test_the_calibrated_folder_still_marks_them(result):
    assert {row["assumed"] for row in rows(result / "scenario" / "flights.csv")} == {"stand runway"}


@pytest.mark.parametrize("kind", ["arrival", "departure"])
def test_with_one_replication_the_simulated_throughput_is_that_of_the_predictions(result, kind):
    predicted = ends_by_hour(of_kind(result / "flights.csv", kind), "taxi_s")
    assert written_counts(of_kind(result / "throughput.csv", kind), "simulated") == predicted
