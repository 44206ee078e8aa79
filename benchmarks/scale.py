"""Whole commands and long runs, each against its budget on two cores.

Run `python -m benchmarks.scale` on a machine that is doing nothing else. It fails if a figure is
over its budget.
"""

import argparse
import math
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks import stages
from benchmarks.harness import (
    data_folder,
    in_fresh_process,
    machine,
    print_head,
    print_row,
    run_command,
)

AIRSIDE = (sys.executable, "-m", "airside")
MINUTE_S = 75.0  # "about a minute"
OHARE_DAY = 2500  # movements; assumed
NORMAL_RATE, OVERLOAD_RATE = 120, 400  # movements an hour at O'Hare
REPLICATIONS = 16


class Figure(NamedTuple):
    what: str
    value: float
    unit: str
    most: float = math.inf
    least: float = 0.0


def _command(
    what: str, *words: str | Path, most_s: float = math.inf, most_mb: float = math.inf
) -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as out:
        usage = run_command([*AIRSIDE, *words, "--jobs", "2", "--out", out])
    yield Figure(f"{what}: time", usage.wall_s, " s", most_s)
    yield Figure(f"{what}: processor time", usage.cpu_s, " s")
    yield Figure(f"{what}: memory", usage.peak_mb, " MB", most_mb)


def start_up() -> Iterator[Figure]:
    wall_s = min(run_command([*AIRSIDE, "--help"]).wall_s for _ in range(3))
    yield Figure("airside --help", wall_s, " s", 1.0)


def study() -> Iterator[Figure]:
    yield from _command("Default study", "study", "zsnj", most_s=MINUTE_S, most_mb=1000)


def manchester() -> Iterator[Figure]:
    day = data_folder() / "manchester" / "one-day_GM.txt"
    yield from _command("Study of a Manchester day", "study", day, most_s=180, most_mb=1000)


def ohare() -> Iterator[Figure]:
    day = data_folder() / "xplane" / "KORD.dat", "--set", f"traffic.movements={OHARE_DAY}"
    yield from _command("Study of an O'Hare day", "study", *day, most_s=600, most_mb=2000)


def year_simulated() -> Iterator[Figure]:
    words = "simulate", "zsnj", "--days", "365"
    yield from _command("A year simulated", *words, most_s=MINUTE_S, most_mb=1000)


def year_assigned() -> Iterator[Figure]:
    year, peak_mb = in_fresh_process(partial(stages.assigned, stages.nanjing_costs(), 365))
    yield Figure("A year generated and loaded: processor time", year.load_s, " s")
    what = f"A year assigned ({year.windows:,} windows with traffic, gap {year.gap:.0e})"
    yield Figure(f"{what}: processor time", year.assign_s, " s", MINUTE_S)
    yield Figure("A year assigned: memory", peak_mb, " MB", 1000)


def year_studied() -> Iterator[Figure]:
    yield from _command("Study of a year", "study", "zsnj", "--days", "365", most_mb=1000)


def growth() -> Iterator[Figure]:
    few, many = (stages.simulated("zsnj", {"traffic.days": days}) for days in (6, 60))
    what = f"{many.flights:,} flights against {few.flights:,}: processor time"
    yield Figure(what, many.cpu_s / few.cpu_s, "×", 12)


def tracks() -> Iterator[Figure]:
    words = "simulate", "zsnj", "--days", "30"
    for what, flags in (("30 days", ()), ("30 days with --tracks", ("--tracks",))):
        yield from _command(what, *words, *flags, most_mb=1000)


def overload() -> Iterator[Figure]:
    layout, costs_ms = data_folder() / "xplane" / "KORD.dat", []
    for rate in (NORMAL_RATE, OVERLOAD_RATE):
        run = stages.simulated(layout, {"traffic.rate": rate, "traffic.hours": 4})
        costs_ms.append(1000 * run.cpu_s / run.flights)
        yield Figure(f"O'Hare at {rate} an hour: processor time a flight", costs_ms[-1], " ms")
    yield Figure("Overload against normal load", costs_ms[1] / costs_ms[0], "×", 3)


def workers() -> Iterator[Figure]:
    replicate, times_s = stages.replications(days=10, count=REPLICATIONS), []
    for jobs in (1, 2):
        began_s = time.perf_counter()
        replicate(jobs)
        times_s.append(time.perf_counter() - began_s)
        yield Figure(f"{REPLICATIONS} replications of ten days, --jobs {jobs}", times_s[-1], " s")
    yield Figure("Two workers against one", times_s[0] / times_s[1], "×", least=1.7)


CASES: dict[str, Callable[[], Iterator[Figure]]] = {
    case.__name__.replace("_", "-"): case
    for case in (
        *(start_up, study, manchester, ohare, year_simulated, year_assigned, year_studied),
        *(growth, tracks, overload, workers),
    )
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.scale", description=__doc__)
    parser.add_argument("--only", action="append", choices=CASES, help="may be repeated")
    names, missed = parser.parse_args().only or list(CASES), False
    print(f"{machine()}. A million SimPy timeouts take {stages.yardstick_s():.2f} s.\n")
    print_head("Figure", "Measured", "Budget")
    for figure in (figure for name in names for figure in CASES[name]()):
        _, value, unit, most, least = figure
        budget = f"at least {least:g}{unit}" if least else f"{most:,g}{unit}" * (most < math.inf)
        over = not least <= value <= most
        shown = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
        print_row(figure.what, shown + unit, budget + ": missed" * over)
        missed |= over
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
