"""How much flights differ by chance, in pace and in start-up.

The spreads are right when an observed time is as far from a simulated one as two simulated ones
are from each other. Taxi-in shows the spread of pace, and taxi-out then that of start-up.
"""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from calibration.replay.lone_trips import Parts
from scenarios.model.network import Floats
from scenarios.settings.overrides import value_of, with_value
from scenarios.settings.root import Settings

# All assumed.
MAX_SD = {"taxi.pace_sd": 0.3, "stands.on_stand_sd": 1.0, "stands.engine_start_sd": 1.0}
MIN_FLIGHTS = 50
MIN_PART_S = 10.0  # a part of the trip that is shorter shows no spread
QUANTILE = 0.9  # a width is measured between this and its opposite, as a prediction's range is


class Sample(NamedTuple):
    """Two or more runs of some flights."""

    errors_s: Floats  # observed less simulated: a row for each run, and NaN if it is not used
    settings: Sequence[Settings]  # of each run
    parts: Parts
    is_departure: NDArray[np.bool_]
    rounding_s: Floats  # the standard deviation that each observed time has from its rounding


def matched_spreads(sample: Sample, settings: Settings, kept_keys: Collection[str]) -> Settings:
    """Return the settings with spreads under which runs vary as the observed times do."""
    is_used = ~np.isnan(sample.errors_s[0])
    # Taxi times cannot tell which part of a start-up varies, so both get one spread.
    pace, *start_up = MAX_SD
    for kind, keys in ((~sample.is_departure, [pace]), (sample.is_departure, start_up)):
        free_keys = [key for key in keys if key not in kept_keys]
        settings = _matched(sample, is_used & kind, settings, free_keys)
    return settings


def _matched(
    sample: Sample, flights: NDArray[np.bool_], settings: Settings, keys: Sequence[str]
) -> Settings:
    """Return the settings with the one spread for these keys that suits these flights."""
    if flights.sum() < MIN_FLIGHTS:
        return settings
    parts = sample.parts
    varying_s = (parts.moving_s, parts.on_stand_s, parts.engine_start_s)
    usual_s = {key: each[flights].mean() for key, each in zip(MAX_SD, varying_s, strict=True)}
    free_s = math.hypot(*(usual_s[key] for key in keys))
    if free_s < MIN_PART_S:
        return settings

    def variance(of: Settings, among: Collection[str]) -> float:
        return math.hypot(*(usual_s[key] * value_of(of, key) for key in among)) ** 2

    errors_s = sample.errors_s[:, flights]
    between_runs_s = errors_s - np.roll(errors_s, 1, axis=0)
    lacking = _width_s(errors_s) ** 2 - _width_s(between_runs_s) ** 2
    lacking -= np.mean(sample.rounding_s[flights] ** 2)
    wanted = np.mean([variance(run, MAX_SD) for run in sample.settings]) + lacking
    of_others = variance(settings, [key for key in MAX_SD if key not in keys])
    sd = math.sqrt(max(0.0, wanted - of_others)) / free_s
    for key in keys:
        settings = with_value(settings, key, round(min(sd, MAX_SD[key]), 3))
    return settings


def _width_s(values_s: Floats) -> float:
    """Return the standard deviation of the normal distribution that has the same middle range."""
    low_s, high_s = np.quantile(values_s, [1 - QUANTILE, QUANTILE])
    return float((high_s - low_s) / (2 * ndtri(QUANTILE)))
