"""Take-offs and in-blocks in each clock hour: observed, simulated, and by the baseline.

Landing and off-block times are a replay's inputs, and most of an hour's count follows from them.
So the count that the baseline's taxi times give stands beside the simulator's.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import datetime
from statistics import fmean
from typing import NamedTuple

from airside.replays.baseline import Baseline
from calibration.replay.runs import Prediction
from calibration.replay.screening import usable_taxi_times_s
from calibration.replay.split import datetime_at
from scenarios.model.scenario import Scenario

BUSIEST_SHARE = 0.1  # of the hours with traffic; assumed


class HourlyCount(NamedTuple):
    """A row of `throughput.csv`: the arrivals' in-blocks, or the departures' take-offs."""

    kind: str
    hour: datetime  # its beginning
    observed: int
    simulated: int
    baseline: int | None


class ThroughputScore(NamedTuple):
    """How far the hourly counts of one kind of flight are from the observed ones."""

    kind: str
    hours: int
    mae_per_hour: float
    baseline_mae_per_hour: float | None
    # Each count is averaged over its own busiest hours. The observed ones would favour the
    # observed count, as they include those that were busy by chance.
    busiest_hours: int
    busiest_observed_per_hour: float
    busiest_simulated_per_hour: float
    busiest_baseline_per_hour: float | None


def hourly_counts(
    scenario: Scenario, predictions: Mapping[int, Prediction], split_s: float
) -> list[HourlyCount]:
    """Return how many of the scored flights ended in each hour. The simulated are of one run.

    An hour in which none ended, by any of the three counts, is left out.
    """
    baseline = Baseline(scenario.flights, split_s)
    observed_s = usable_taxi_times_s(scenario.flights)

    def hour_of(time_s: float) -> datetime:
        return datetime_at(scenario, time_s).replace(minute=0, second=0, microsecond=0)

    observed: Counter[tuple[str, datetime]] = Counter()
    simulated: Counter[tuple[str, datetime]] = Counter()
    by_baseline: Counter[tuple[str, datetime]] = Counter()
    for i in predictions.keys() & observed_s.keys():
        flight = scenario.flights[i]
        observed[flight.kind, hour_of(flight.time_s + observed_s[i])] += 1
        simulated[flight.kind, hour_of(predictions[i].first_end_s)] += 1
        baseline_s = baseline.taxi_s(flight)
        if baseline_s is not None:
            by_baseline[flight.kind, hour_of(flight.time_s + baseline_s)] += 1

    kinds_with_baseline = {kind for kind, _ in by_baseline}
    return [
        HourlyCount(
            kind=kind,
            hour=hour,
            observed=observed[kind, hour],
            simulated=simulated[kind, hour],
            baseline=by_baseline[kind, hour] if kind in kinds_with_baseline else None,
        )
        for kind, hour in sorted(observed | simulated | by_baseline)
    ]


def throughput_scores(counts: Sequence[HourlyCount]) -> list[ThroughputScore]:
    """Return the score of the in-blocks, and that of the take-offs, where there are any."""
    kinds = sorted({row.kind for row in counts})
    return [_score(kind, [row for row in counts if row.kind == kind]) for kind in kinds]


def _score(kind: str, rows: Sequence[HourlyCount]) -> ThroughputScore:
    observed = [row.observed for row in rows]
    simulated = [row.simulated for row in rows]
    baseline = [row.baseline for row in rows if row.baseline is not None]
    busiest_hours = math.ceil(BUSIEST_SHARE * len(rows))

    def mae(counts: Sequence[int]) -> float:
        return fmean(abs(count - truth) for count, truth in zip(counts, observed, strict=True))

    def busiest(counts: Sequence[int]) -> float:
        return fmean(sorted(counts)[-busiest_hours:])

    return ThroughputScore(
        kind=kind,
        hours=len(rows),
        mae_per_hour=mae(simulated),
        baseline_mae_per_hour=mae(baseline) if baseline else None,
        busiest_hours=busiest_hours,
        busiest_observed_per_hour=busiest(observed),
        busiest_simulated_per_hour=busiest(simulated),
        busiest_baseline_per_hour=busiest(baseline) if baseline else None,
    )
