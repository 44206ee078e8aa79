"""Running cases on the same days and the same luck, and never running one twice."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from airside.comparison import COMPARED_FLIGHTS, DAYS_A_SEED, REPLICATIONS, unseen_run
from airside.measures import Means, mean_of_runs, means_of
from airside.sweep.cases import Case
from airside.sweep.store import FOLDER, Outcome, case_digest, read_outcome, write_outcome
from airside.sweep.variants import blamed_on
from scenarios.mapper import Mapper
from scenarios.scenario import Scenario


class Result(NamedTuple):
    """A case, and its outcome in each replication."""

    case: Case
    outcomes: tuple[Outcome, ...]

    @property
    def name(self) -> str:
        return self.case.variant.name

    @property
    def means(self) -> Means:
        return mean_of_runs([outcome.means for outcome in self.outcomes])

    def values(self, measure: str) -> list[float | None]:
        return [outcome.means[measure] for outcome in self.outcomes]


class Runner:
    """`made` counts the runs that it has made, and `found` those that an earlier sweep left."""

    def __init__(self, folder: Path, seed: int, mapper: Mapper) -> None:
        self.seed, self.mapper, self._folder = seed, mapper, folder / FOLDER
        self.made = self.found = 0
        self._known: dict[Path, Outcome] = {}

    def results(self, cases: Sequence[Case], replications: int, label: str) -> list[Result]:
        days = [self.seed * DAYS_A_SEED + i for i in range(replications)]
        files = [
            [self._folder / f"{digest}-{day}.json" for day in days]
            for digest in map(case_digest, cases)
        ]
        missing: dict[Path, tuple[Case, int, Path]] = {}
        for case, own in zip(cases, files, strict=True):
            for day, file in zip(days, own, strict=True):
                if not self._has(file):
                    missing.setdefault(file, (case, day, file))
        if missing:
            made = self.mapper(_run, list(missing.values()), label)
            self._known |= zip(missing, made, strict=True)
            self.made += len(made)
        return [
            Result(case, tuple(self._known[file] for file in own))
            for case, own in zip(cases, files, strict=True)
        ]

    def _has(self, file: Path) -> bool:
        if file not in self._known and (outcome := read_outcome(file)):
            self._known[file] = outcome
            self.found += 1
        return file in self._known


def replications_of(base: Scenario, most: int = REPLICATIONS[1]) -> int:
    """As asked, or else fewer for a longer schedule."""
    affordable = COMPARED_FLIGHTS // len(base.flights)
    return base.settings.study.replications or max(REPLICATIONS[0], min(most, affordable))


def _run(task: tuple[Case, int, Path]) -> Outcome:
    """The worker stores its own run, so that none is lost while an earlier one is awaited."""
    case, day, file = task
    with blamed_on(case.variant):
        # The luck of `compare`, so that both commands give the base the same figures.
        flights = unseen_run(case.scenario, case.routes, day).flights
    outcome = Outcome(means_of(flights), dict(Counter(record.route for record in flights)))
    write_outcome(file, outcome)
    return outcome
