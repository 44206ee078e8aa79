"""The settings that a fit gave, beside those that it began with."""

from collections.abc import Iterator
from typing import NamedTuple

from calibration.replay.fit import MAX_SD, Fit
from calibration.replay.parameters import (
    GENERAL_PARAMETERS,
    LOCAL_TABLES,
    local_table_key,
    value_of,
)
from scenarios.settings.root import Settings

MEASURED_LABELS = {
    "taxi.exit": "Exit taken",
    "taxi.pace_sd": "Spread of pace",
    "stands.engine_start_sd": "Spread of start-up",
    "runways.arrival_spacing_nm": "Landing spacing",
    "runways.landing_occupancy_s": "Landing occupancy",
}


class FittedSetting(NamedTuple):
    """A row of `settings.csv`."""

    setting: str  # as `--set` takes it
    meaning: str
    was: float | str
    fitted: float | str
    standard_error: float | None
    at_limit: bool

    @property
    def is_general(self) -> bool:
        """Whether it holds everywhere, and not only for one runway or sector."""
        return self.setting.count(".") == 1


def fitted_settings(before: Settings, fit: Fit) -> list[FittedSetting]:
    """Return the general values, then those of single runways, then those of single sectors."""
    after = fit.replayer.scenario.settings
    return [
        *_general(fit, before, after),
        *_measured(fit, before, after),
        *_local(fit, before, after),
    ]


def _general(fit: Fit, before: Settings, after: Settings) -> Iterator[FittedSetting]:
    for parameter in GENERAL_PARAMETERS:
        if parameter not in fit.standard_errors:
            continue
        value = value_of(after, parameter.key)
        standard_error = fit.standard_errors[parameter]
        if parameter.is_speed:
            standard_error *= value**2  # from seconds a metre to metres a second
        yield FittedSetting(
            setting=parameter.key,
            meaning=parameter.label,
            was=value_of(before, parameter.key),
            fitted=value,
            standard_error=standard_error,
            at_limit=parameter.at_limit(value, after),
        )


def _measured(fit: Fit, before: Settings, after: Settings) -> Iterator[FittedSetting]:
    for key in fit.measured_keys:
        value = value_of(after, key)
        yield FittedSetting(
            setting=key,
            meaning=MEASURED_LABELS[key],
            was=value_of(before, key),
            fitted=value,
            standard_error=None,
            at_limit=key in MAX_SD and value >= MAX_SD[key],
        )


def _local(fit: Fit, before: Settings, after: Settings) -> Iterator[FittedSetting]:
    local = [parameter for parameter in fit.standard_errors if parameter.place]
    for parameter in sorted(local, key=lambda parameter: LOCAL_TABLES[parameter.key].what):
        key = parameter.key
        place = parameter.place
        value = _value_at(after, key, place)
        yield FittedSetting(
            setting=f"{local_table_key(key)}.{place}",
            meaning=f"{parameter.label}, {LOCAL_TABLES[key].what} {place}",
            was=_value_at(before, key, place),
            fitted=value,
            standard_error=fit.standard_errors[parameter],
            at_limit=parameter.at_limit(value, after),
        )


def _value_at(settings: Settings, key: str, place: str) -> float:
    by_place: dict[str, float] = value_of(settings, local_table_key(key))
    general: float = value_of(settings, key)
    return by_place.get(place, general)
