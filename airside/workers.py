"""Runs a stage's independent tasks on several cores, with a progress bar."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from joblib import Parallel, cpu_count, delayed
from rich.console import Console
from rich.progress import track

from scenarios.errors import InputError

T = TypeVar("T")
R = TypeVar("R")

USUAL_JOBS = 8  # at most, unless more are asked for: each worker needs about 200 MB


@dataclass(frozen=True)
class Workers:
    """A mapper. The results do not depend on `jobs`."""

    jobs: int | None = None
    progress: bool = False
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.jobs is not None and self.jobs < 1:
            raise InputError(f"--jobs is {self.jobs}. It must be at least 1.")

    def __call__(self, work: Callable[[T], R], items: Sequence[T], label: str, /) -> list[R]:
        jobs = self.jobs or min(cpu_count(), USUAL_JOBS)
        results: Iterable[R] = map(work, items)
        if jobs > 1 and len(items) > 1:
            pool = Parallel(jobs, return_as="generator", max_nbytes=None, batch_size=1)
            results = pool(map(delayed(work), items))
        if self.progress:
            results = track(results, f"{label:<20}", len(items), console=Console(stderr=True))
        return list(results)
