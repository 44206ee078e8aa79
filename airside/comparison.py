"""Fixed routes against multi-path routes, on the same unseen days and the same luck."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from statistics import fmean, stdev
from typing import TYPE_CHECKING, NamedTuple

from scipy.special import stdtrit

from airside.measures import MEASURES, Means, means_of
from airside.periods import WHOLE_DAY, Period, periods_of
from scenarios.mapper import Mapper
from scenarios.routes import RouteSet
from scenarios.scenario import Scenario
from scenarios.traffic.days import another_day
from sim.records import Run
from sim.simulation import simulate

if TYPE_CHECKING:
    import pandas as pd

STRATEGIES = ("fixed", "mpstr")
REPLICATIONS = (4, 20)  # the least and the most, unless a number is asked for
COMPARED_FLIGHTS = 40_000  # for each strategy, which sets the number between those
DAYS_A_SEED = 10_000


class Difference(NamedTuple):
    """`mpstr` minus `fixed`, with its paired 95% interval. One replication gives no interval."""

    period: str
    measure: str
    fixed: float
    mpstr: float
    difference: float
    low: float | None
    high: float | None
    change_pct: float | None

    @property
    def clear(self) -> bool:
        """Whether the interval is clear of zero."""
        return self.low is not None and self.high is not None and self.low * self.high > 0


class Outcome(NamedTuple):
    """One run, or the counts of several together."""

    means: dict[str, Means]  # by period
    routes: Counter[str]  # flights
    arcs: Counter[tuple[str, int]]  # flights, by their kind and the arc


@dataclass(frozen=True)
class Comparison:
    """The differences between two route sets, for each period and measure."""

    rows: tuple[Difference, ...] = field(repr=False)
    replications: int
    periods: tuple[Period, ...] = field(repr=False)
    route_use: Mapping[str, Counter[str]] = field(repr=False)
    arc_use: Mapping[str, Counter[tuple[str, int]]] = field(repr=False)

    @property
    def whole_day(self) -> dict[str, Difference]:
        return {row.measure: row for row in self.rows if row.period == WHOLE_DAY}

    def to_frame(self) -> pd.DataFrame:
        """One row for each period and measure."""
        import pandas as pd

        return pd.DataFrame(self.rows)


def compare_routes(
    scenario: Scenario, fixed: RouteSet, mpstr: RouteSet, seed: int, mapper: Mapper
) -> Comparison:
    affordable = COMPARED_FLIGHTS // len(scenario.flights)
    count = scenario.settings.study.replications or sorted([*REPLICATIONS, affordable])[1]
    periods = periods_of(scenario.flights)
    # The same routes on the same luck give the same run, which need not be made twice.
    sets = [fixed] if same_routes(fixed, mpstr) else [fixed, mpstr]
    tasks = [(routes, seed * DAYS_A_SEED + day) for day in range(count) for routes in sets]
    done = mapper(partial(_run, scenario, periods), tasks, "Comparison")
    runs = dict(
        zip(STRATEGIES, (done[:: len(sets)], done[len(sets) - 1 :: len(sets)]), strict=True)
    )
    return Comparison(
        rows=tuple(_differences(periods, runs["fixed"], runs["mpstr"])),
        replications=count,
        periods=periods,
        route_use={name: sum((r.routes for r in own), Counter()) for name, own in runs.items()},
        arc_use={name: sum((r.arcs for r in own), Counter()) for name, own in runs.items()},
    )


def same_routes(a: RouteSet, b: RouteSet) -> bool:
    def content(routes: RouteSet) -> object:
        ways = {pair: [(r.name, r.links, r.margin_s) for r in own] for pair, own in routes.by_pair.items()}
        return routes.sector_of, ways, routes.playbook

    return content(a) == content(b)


def paired(period: str, measure: str, values: Sequence[tuple[float, float]]) -> Difference:
    """From each replication's value under `fixed` and under `mpstr`, by Student's t."""
    fixed, mpstr = (fmean(column) for column in zip(*values, strict=True))
    changes = [after - before for before, after in values]
    change, count = fmean(changes), len(changes)
    low = high = None
    if count > 1:
        half = float(stdtrit(count - 1, 0.975)) * stdev(changes) / math.sqrt(count)
        low, high = change - half, change + half
    percent = 100 * change / fixed if fixed else None
    return Difference(period, measure, fixed, mpstr, change, low, high, percent)


def unseen_run(scenario: Scenario, routes: RouteSet, day: int) -> Run:
    """A run on a day, and with luck, that planning never had."""
    return simulate(another_day(scenario, day), routes, f"comparison {day}")


def _run(scenario: Scenario, periods: Sequence[Period], task: tuple[RouteSet, int]) -> Outcome:
    routes, day = task
    run = unseen_run(scenario, routes, day)
    trips = zip(run.flights, run.paths, strict=True)
    return Outcome(
        {
            period.name: means_of(
                [r for r in run.flights if period.start_s <= r.scheduled_s < period.end_s]
            )
            for period in periods
        },
        Counter(record.route for record in run.flights),
        Counter((record.kind, arc) for record, path in trips for arc in path),
    )


def _differences(
    periods: Sequence[Period], fixed: Sequence[Outcome], mpstr: Sequence[Outcome]
) -> Iterator[Difference]:
    for period in periods:
        for measure in MEASURES:
            both = (
                (a.means[period.name][measure], b.means[period.name][measure])
                for a, b in zip(fixed, mpstr, strict=True)
            )
            if values := [(a, b) for a, b in both if a is not None and b is not None]:
                yield paired(period.name, measure, values)
