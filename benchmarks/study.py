"""Time and memory of whole studies on two cores, against their budgets.

    python benchmarks/study.py

Manchester is included if AIRSIDE_DATA names the folder of test data. Each time is also given as a
multiple of a million bare SimPy timeouts in the same run, which compares across machines.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil
import simpy

BUDGET_MB = 1000


def yardstick_s() -> float:
    def ticks(env: simpy.Environment) -> Iterator[simpy.Event]:
        for _ in range(1_000_000):
            yield env.timeout(1)

    env, began = simpy.Environment(), time.perf_counter()
    env.process(event for event in ticks(env))
    env.run()
    return time.perf_counter() - began


def study(source: str) -> tuple[float, float]:
    """Seconds, and the peak megabytes of the command and its workers together."""
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "airside", "study", source, "--jobs", "2", "--out", out]
        began, peak = time.perf_counter(), 0
        process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.2)
        if process.returncode:
            sys.exit(f"The study of {source} failed.")
        return time.perf_counter() - began, peak / 1e6


def main() -> None:
    cases = {"Nanjing": ("zsnj", 60)}
    if data := os.environ.get("AIRSIDE_DATA"):
        cases["Manchester"] = str(Path(data, "manchester", "one-day_GM.txt")), 180
    unit_s = yardstick_s()
    print(f"A million SimPy timeouts take {unit_s:.2f} s.")
    for name, (source, budget_s) in cases.items():
        time_s, megabytes = study(source)
        print(
            f"{name}: {time_s:.0f} s ({time_s / unit_s:.0f} times that; {time_s / budget_s:.2f} of "
            f"its budget), {megabytes:.0f} MB ({megabytes / BUDGET_MB:.2f} of its budget)"
        )


if __name__ == "__main__":
    main()
