"""A week of generated flights, "observed" under hidden settings, with faults put in."""

import csv
import sys
from collections import Counter
from dataclasses import replace
from datetime import datetime, timedelta
from random import Random

import pytest

from airside.cli import main
from benchmarks.recovery.hidden import observed, with_values
from scenarios.folders.write import write_flights, write_folder
from scenarios.units import DAY_S
from tests.airfields import arrival, departure, loop, scenario

STANDS, DAYS, BANKS = 14, 7, 4
SPREADS = {"taxi.pace_sd": 0.1, "stands.engine_start_sd": 0.25}
HIDDEN = {
    "taxi.straight_mps": 7.5,
    "stands.engine_start_s": 170.0,
    "runways.departure_interval_s": 115.0,
}
UNTIL = "2026-01-05"


def timetable():
    """Each bank lands over an hour. The first few leave one by one, and the rest in a rush.

    A rush in any order queues behind its pushbacks, which shows their time in the lane. Every other
    one begins nearest the runway and queues there, which shows the take-off interval.
    """
    rng = Random(1)
    for day in range(DAYS):
        for bank in range(BANKS):
            from_s = day * DAY_S + (6 + 4 * bank) * 3600
            stands = rng.sample(range(STANDS), STANDS)
            if bank % 2:
                stands[6:] = sorted(stands[6:], reverse=True)
            for i, stand in enumerate(stands):
                name, leaves_s = f"{day}-{bank}-{i}", 2400 + 500 * i if i < 6 else 5500 + 45 * i
                yield arrival(f"A{name}", from_s + 250 * i + rng.randrange(100), f"S{stand}")
                yield departure(f"D{name}", from_s + leaves_s + rng.randrange(40), f"S{stand}")


def spoilt(flight):
    """3 January is de-iced. Four flights on other days have a wrong end time, or none."""
    if flight.name.startswith("D2-"):
        return replace(flight, end_s=flight.end_s + 900)
    taxi_s = {"A0-1-3": 3300, "D1-1-3": 5 * 3600, "A3-0-0": 0, "D6-0-0": 7200}.get(flight.name)
    if flight.name in ("A1-2-5", "D5-2-5"):
        return replace(flight, end_s=None)
    return flight if taxi_s is None else replace(flight, end_s=flight.time_s + taxi_s)


def rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def of_kind(path, kind):
    return [row for row in rows(path) if row["kind"] == kind]


def ends_by_hour(table, column):
    ends = (datetime.fromisoformat(r["time"]) + timedelta(seconds=float(r[column])) for r in table)
    return Counter(f"{end:%Y-%m-%dT%H}:00:00" for end in ends)


def written_counts(table, column):
    return +Counter({row["hour"]: int(row[column]) for row in table})


def write_rows(path, table):
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(table[0]))
        writer.writeheader()
        writer.writerows(table)
    return path


def run_replay(inputs, table, out, *more):
    words = ["replay", inputs / "field", "--flights", table, "--fit-until", UNTIL, "--out", out]
    with pytest.MonkeyPatch.context() as patch, pytest.raises(SystemExit) as stop:
        patch.setattr(sys, "argv", ["airside", *map(str, [*words, *more]), "--jobs", "1"])
        main()
    assert stop.value.code == 0
    return out


@pytest.fixture(scope="session")
def inputs(tmp_path_factory):
    """A folder with the airport in `field`, and the flights in `observed.csv`."""
    folder = tmp_path_factory.mktemp("replay")
    week = scenario(loop(STANDS), timetable(), SPREADS)
    week = observed(week, with_values(week.settings, HIDDEN), "hidden")
    write_folder(replace(week, flights=()), folder / "field")
    write_flights(replace(week, flights=tuple(map(spoilt, week.flights))), folder / "observed.csv")
    return folder


@pytest.fixture(scope="session")
def out(inputs):
    return run_replay(inputs, inputs / "observed.csv", inputs / "out")
