"""What the benchmarks share: the test data, and the time and memory that a job takes."""

import os
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from typing import Generic, NamedTuple, TypeVar

import psutil

from sim import compiled

T = TypeVar("T")

SAMPLE_S = 0.05  # between readings of memory
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class Timed(NamedTuple, Generic[T]):
    value: T
    cpu_s: float


class Usage(NamedTuple):
    """Of a command. The memory is the resident size of it and all its workers together."""

    wall_s: float
    cpu_s: float
    peak_mb: float


def data_folder() -> Path:
    """The folder of other people's data, which is not part of the project."""
    folder = Path(os.environ.get("AIRSIDE_DATA", ""))
    if not (folder / "manchester").is_dir():
        sys.exit("Set AIRSIDE_DATA to the folder of test data.")
    return folder


def machine() -> str:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return (
        f"{next(names, platform.processor())}, {os.cpu_count()} cores, {platform.system()}, "
        f"Python {platform.python_version()}, {'' if compiled.in_use() else 'not '}compiled"
    )


def timed(job: Callable[[], T], repeats: int = 1) -> Timed[T]:
    """The job's last result, and the median of its processor times."""
    times_s = []
    for _ in range(repeats):
        began_s = time.process_time()
        value = job()
        times_s.append(time.process_time() - began_s)
    return Timed(value, median(times_s))


def in_fresh_process(job: Callable[[], T]) -> tuple[T, float]:
    """The job's result, and the peak megabytes of a process that did nothing else."""
    os.environ.update(ONE_THREAD)
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        process = psutil.Process(pool.submit(os.getpid).result())
        future = pool.submit(job)
        peak_mb = _peak_mb(process, future.done)
        return future.result(), peak_mb


def run_command(command: Sequence[str | Path]) -> Usage:
    """Stops the benchmark, with the command's output, if that fails."""
    with tempfile.TemporaryFile("w+") as output:
        before, began_s = os.times(), time.perf_counter()
        process = psutil.Popen(command, stdout=output, stderr=subprocess.STDOUT)
        peak_mb = _peak_mb(process, lambda: process.poll() is not None)
        after, wall_s = os.times(), time.perf_counter() - began_s
        if process.returncode:
            output.seek(0)
            sys.exit(f"{' '.join(map(str, command))} failed:\n{output.read()}")
    return Usage(wall_s, sum(after[2:4]) - sum(before[2:4]), peak_mb)


def print_row(*cells: object) -> None:
    """A row of a Markdown table."""
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_head(*titles: str) -> None:
    print_row(*titles)
    print("|---" * len(titles) + "|")


def _peak_mb(process: psutil.Process, done: Callable[[], bool]) -> float:
    peak_bytes, finished = 0, False
    while not finished:
        time.sleep(SAMPLE_S)
        finished = done()
        with suppress(psutil.Error):  # one of them has just ended
            family = [process, *process.children(recursive=True)]
            peak_bytes = max(peak_bytes, sum(member.memory_info().rss for member in family))
    return peak_bytes / 1e6
