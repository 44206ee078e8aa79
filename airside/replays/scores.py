"""How far predicted taxi times are from observed ones.

Each error stands beside that of a baseline that needs no simulator: the median taxi time that the
fitted days had for the same stand and runway. A simulator is worth having where it beats that.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

import numpy as np

from airside.evaluation.measures import mean
from airside.replays.baseline import Baseline
from calibration.replay.runs import Prediction
from calibration.replay.screening import usable_taxi_times_s, why_unusable
from calibration.replay.split import datetime_at
from scenarios.model.flights import assumed_words
from scenarios.model.network import Floats
from scenarios.model.scenario import Scenario

MINUTE_S = 60
HOUR_S = 3600
# For the take-off rate. All assumed.
SAMPLE_S = 300.0  # how often the aircraft that are taxiing out are counted
WINDOW_S = 900.0  # for how long after that take-offs are counted
MIN_SAMPLES = 5


class ScoredFlight(NamedTuple):
    """A row of `errors.csv`."""

    flight: str
    kind: str
    time: datetime
    stand: str
    runway: str
    observed_s: float
    taxi_s: float  # predicted
    baseline_s: float | None  # the fitted days' median for its stand and runway
    low_s: float  # the 10th percentile of its replications
    high_s: float  # and the 90th
    assumed: str  # which of its stand and runway were filled in on loading


class Score(NamedTuple):
    """A row of `scores.csv`. An error is the predicted taxi time less the observed one."""

    kind: str
    by: str  # one of the GROUPINGS
    group: str
    flights: int
    observed_s: float
    simulated_s: float
    mae_s: float  # the mean absolute error
    bias_s: float  # the mean error
    spread_s: float  # the errors' standard deviation
    baseline_mae_s: float | None
    baseline_bias_s: float | None
    baseline_spread_s: float | None
    # The rest are shares of the flights, from 0 to 1.
    within_2_min: float  # whose error is no more than that, either way
    within_3_min: float
    within_5_min: float
    baseline_within_2_min: float | None
    baseline_within_3_min: float | None
    baseline_within_5_min: float | None
    within_range: float  # whose observed time is from `low_s` to `high_s`


class TakeOffRate(NamedTuple):
    """A row of `take_off_rate.csv`: the rate that followed whenever so many were taxiing out."""

    source: str  # "observed" or "simulated"
    taxiing_out: int
    samples: int
    take_offs_per_hour: float


GROUPINGS: dict[str, Callable[[ScoredFlight], str]] = {
    "all": lambda _: "",
    "runway": lambda row: "runway assumed" if "runway" in row.assumed else row.runway,
    "hour": lambda row: f"{row.time:%H}",
    "day": lambda row: str(row.time.date()),
}


def scored_flights(
    scenario: Scenario, predictions: Mapping[int, Prediction], split_s: float
) -> list[ScoredFlight]:
    """Return the predicted flights with a believable taxi time. The fit ended at `split_s`."""
    observed_s = usable_taxi_times_s(scenario.flights)
    baseline = Baseline(scenario.flights, split_s)
    rows = []
    for i, prediction in predictions.items():
        if i not in observed_s:
            continue
        flight = scenario.flights[i]
        rows.append(
            ScoredFlight(
                flight=flight.name,
                kind=flight.kind,
                time=datetime_at(scenario, flight.time_s),
                stand=flight.stand,
                runway=flight.runway,
                observed_s=observed_s[i],
                taxi_s=prediction.record.taxi_s,
                baseline_s=baseline.taxi_s(flight),
                low_s=prediction.low_s,
                high_s=prediction.high_s,
                assumed=assumed_words(flight),
            )
        )
    return rows


def scores_by_group(rows: Sequence[ScoredFlight]) -> list[Score]:
    """Return the scores of arrivals and of departures: in all, and by runway, hour and day."""
    scores = []
    for by, group_of in GROUPINGS.items():
        groups = defaultdict(list)
        for row in rows:
            groups[row.kind, group_of(row)].append(row)
        scores += [_score(kind, by, group, groups[kind, group]) for kind, group in sorted(groups)]
    return scores


def share_within(errors_s: Floats, minutes: float) -> float:
    """Return the share of these errors that are no more than so many minutes, either way."""
    return float(np.mean(np.abs(errors_s) <= minutes * MINUTE_S))


def mean_air_wait_s(predictions: Mapping[int, Prediction]) -> float | None:
    """Return how long the predicted landings wait in the air, or None if there are none.

    They did land at their times, so any wait is a fault of the simulated runway.
    """
    records = (prediction.record for prediction in predictions.values())
    return mean(record.air_wait_s for record in records if record.kind == "arrival")


def take_off_rates(scenario: Scenario, predictions: Mapping[int, Prediction]) -> list[TakeOffRate]:
    """Return how the take-off rate rises with the aircraft taxiing out, observed and simulated.

    Only departures with a believable time count. The simulated ones are from a single run.
    """
    departures_s = []
    for i, prediction in predictions.items():
        flight = scenario.flights[i]
        if flight.kind == "departure" and not why_unusable(flight):
            departures_s.append((flight.time_s, flight.end_s, prediction.first_end_s))
    if not departures_s:
        return []
    off_blocks_s, observed_s, simulated_s = np.sort(np.array(departures_s), axis=0).T
    return [
        *_rates("observed", off_blocks_s, observed_s),
        *_rates("simulated", off_blocks_s, simulated_s),
    ]


def _rates(source: str, off_blocks_s: Floats, take_offs_s: Floats) -> list[TakeOffRate]:
    # Only hours with traffic are sampled, so that one stray date does not fill the memory.
    hours = off_blocks_s // HOUR_S
    hours_s = np.unique([hours, hours + 1]) * HOUR_S
    times_s = (hours_s[:, None] + np.arange(0, HOUR_S, SAMPLE_S)).ravel()
    times_s = times_s[times_s + WINDOW_S <= off_blocks_s[-1]]

    airborne = np.searchsorted(take_offs_s, times_s, "right")
    taxiing_out = np.searchsorted(off_blocks_s, times_s, "right") - airborne
    take_offs = np.searchsorted(take_offs_s, times_s + WINDOW_S, "right") - airborne
    counts, samples_of_each = np.unique(taxiing_out, return_counts=True)
    rates = []
    for count, samples in zip(counts, samples_of_each, strict=True):
        if samples >= MIN_SAMPLES:
            per_hour = float(take_offs[taxiing_out == count].mean()) * HOUR_S / WINDOW_S
            rates.append(TakeOffRate(source, int(count), int(samples), per_hour))
    return rates


def _score(kind: str, by: str, group: str, rows: Sequence[ScoredFlight]) -> Score:
    times_s = [(row.observed_s, row.taxi_s, row.baseline_s, row.low_s, row.high_s) for row in rows]
    observed_s, simulated_s, baseline_s, low_s, high_s = np.array(times_s, dtype=float).T
    errors_s = simulated_s - observed_s
    baseline_errors_s = baseline_s - observed_s
    has_baseline = not np.isnan(baseline_s).any()

    def of_baseline(value: float) -> float | None:
        return float(value) if has_baseline else None

    return Score(
        kind=kind,
        by=by,
        group=group,
        flights=len(rows),
        observed_s=float(observed_s.mean()),
        simulated_s=float(simulated_s.mean()),
        mae_s=float(np.abs(errors_s).mean()),
        bias_s=float(errors_s.mean()),
        spread_s=float(errors_s.std()),
        baseline_mae_s=of_baseline(np.abs(baseline_errors_s).mean()),
        baseline_bias_s=of_baseline(baseline_errors_s.mean()),
        baseline_spread_s=of_baseline(baseline_errors_s.std()),
        within_2_min=share_within(errors_s, 2),
        within_3_min=share_within(errors_s, 3),
        within_5_min=share_within(errors_s, 5),
        baseline_within_2_min=of_baseline(share_within(baseline_errors_s, 2)),
        baseline_within_3_min=of_baseline(share_within(baseline_errors_s, 3)),
        baseline_within_5_min=of_baseline(share_within(baseline_errors_s, 5)),
        within_range=float(np.mean((low_s <= observed_s) & (observed_s <= high_s))),
    )
