"""Settings that no slope leads to, and that a fit therefore settles first by trying each."""

from collections.abc import Collection, Sequence
from itertools import product
from typing import get_args

import numpy as np

from calibration.replay.lone_trips import Legs, measured, path_of
from calibration.replay.measurements import MIN_FLIGHTS
from calibration.replay.runs import Replayer
from calibration.replay.surrogate import Surrogate
from scenarios.model.flights import Flight
from scenarios.model.network import Floats
from scenarios.settings.overrides import with_value
from scenarios.settings.root import ExitRule, Settings

# All assumed.
MAX_EXIT_ERROR_SHARE = 0.98  # another rule for exits must cut the taxi-in error to this share
LINE_REWEIGHTINGS = 10
QUEUE_GRID_S = {
    "runways.departure_interval_s": (50, 65, 80, 95, 110, 125, 150, 180),
    "runways.landing_delay_s": (0, 30, 60, 90, 120),
}


def with_exit_rule(replayer: Replayer, flights: Sequence[Flight], observed_s: Floats) -> Settings:
    """Return the settings with the rule for runway exits that best explains taxi-in."""
    settings = replayer.scenario.settings
    telling = [
        i
        for i, flight in enumerate(flights)
        if flight.kind == "arrival" and not np.isnan(observed_s[i])
        if not flight.stand_assumed and not flight.runway_assumed
    ]
    if len(telling) < MIN_FLIGHTS:
        return settings

    def taxi_in_error_s(rule: str) -> float:
        tried = replayer.under(with_value(settings, "taxi.exit", rule))
        network = tried.scenario.network
        legs = Legs(tried, [flights[i] for i in telling])
        paths = [path_of(network, leg, {}) for leg in legs.all]
        roll_s, _, taxi_s, _ = (legs.chances @ measured(network, legs.all, paths)).T
        error_s = _error_of_line_s(taxi_s, observed_s[telling] - roll_s)
        return error_s * MAX_EXIT_ERROR_SHARE if rule == settings.taxi.exit else error_s

    return with_value(settings, "taxi.exit", min(get_args(ExitRule), key=taxi_in_error_s))


def with_queue_settings(
    surrogate: Surrogate, observed_s: Floats, settings: Settings, kept_keys: Collection[str]
) -> Settings:
    """Return the best settings on a coarse grid: a runway with no queue shows no slope."""
    axes_s = {key: values for key, values in QUEUE_GRID_S.items() if key not in kept_keys}
    departures = surrogate.is_departure & ~np.isnan(observed_s)
    if departures.sum() < MIN_FLIGHTS or not axes_s:
        return settings
    alone_s = surrogate.drawn_alone_s(settings)[:2]  # two draws suffice for so coarse a grid
    grid = [settings]
    for key, values_s in axes_s.items():
        grid = [with_value(each, key, float(value)) for each, value in product(grid, values_s)]

    def taxi_out_scatter_s(candidate: Settings) -> float:
        waits_s = surrogate.queue_waits_s(alone_s, candidate.runways)
        errors_s = (observed_s - (alone_s + waits_s).mean(axis=0))[departures]
        return float(np.abs(errors_s - np.median(errors_s)).mean())

    return min([settings, *grid], key=taxi_out_scatter_s)


def _error_of_line_s(x_s: Floats, y_s: Floats) -> float:
    """Return the mean absolute error of the straight line that makes it least."""
    terms = np.column_stack([np.ones(len(x_s)), x_s])
    sizes_s = np.ones(len(x_s))
    for _ in range(LINE_REWEIGHTINGS):
        weights = 1 / np.sqrt(np.maximum(sizes_s, 1.0))
        line, *_ = np.linalg.lstsq(terms * weights[:, None], y_s * weights, rcond=None)
        sizes_s = np.abs(y_s - terms @ line)
    return float(sizes_s.mean())
