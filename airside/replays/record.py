"""All that a replay found, as plain data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from airside.replays.fitted import FittedSetting
from airside.replays.scores import Score, ScoredFlight, TakeOffRate
from airside.replays.set_aside import SetAside
from airside.replays.throughput import HourlyCount
from calibration.replay.fit import Fit
from calibration.replay.runs import Prediction
from calibration.replay.split import Split
from scenarios.model.scenario import Scenario


@dataclass(frozen=True)
class ReplayRecord:
    """A fit, its predictions and their score. A flight's index is that in `observed`."""

    observed: Scenario  # as it was loaded
    calibrated: Scenario  # the fitted settings, with the busiest fitted day as its traffic
    seed: int
    replications: int
    fit_until: date | None  # as the user gave it
    split: Split
    fit: Fit
    settings: Sequence[FittedSetting]
    set_aside: Sequence[SetAside]
    predictions: Mapping[int, Prediction]  # by the flight's index
    earlier_taxi_s: Sequence[float]  # one run's taxi times, for the flights before the split
    scored: Sequence[ScoredFlight]
    scores: Sequence[Score]
    take_off_rates: Sequence[TakeOffRate]
    throughput: Sequence[HourlyCount]

    @property
    def held_out(self) -> bool:
        """Whether the score is of flights that the fit never saw."""
        return self.observed.flights[-1].time_s >= self.split.from_s

    @property
    def overall_scores(self) -> list[Score]:
        """The score of all taxi-in, and that of all taxi-out, where there is any."""
        return [score for score in self.scores if score.by == "all"]

    @property
    def disrupted_days(self) -> dict[str, str]:
        """Why each day was set aside, by its ISO date."""
        return {row.time: row.reason for row in self.set_aside if row.what == "day"}
