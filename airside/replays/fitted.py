"""The settings that a fit gave, beside those that it began with."""

from collections.abc import Iterator
from typing import NamedTuple

from calibration.replay.fit import Fit
from calibration.replay.parameters import Parameter
from calibration.replay.spreads import MAX_SD
from scenarios.model.local_values import LOCAL_TABLES
from scenarios.settings.overrides import value_of
from scenarios.settings.root import Settings

MEASURED_LABELS = {
    "taxi.exit": "Exit taken",
    "taxi.pace_sd": "Spread of pace",
    "stands.on_stand_sd": "Spread of time on the stand",
    "stands.engine_start_sd": "Spread of start-up",
    "runways.wake": "Wake table",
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
    confounded_with: str = ""  # the settings that can make up for it, with spaces between them

    @property
    def is_general(self) -> bool:
        """Whether it holds everywhere, and is not one entry of a table."""
        return self.setting.count(".") == 1


def fitted_settings(before: Settings, fit: Fit) -> list[FittedSetting]:
    """Return the general values, and then the entries of each table."""
    rows = [_fitted(parameter, before, fit) for parameter in fit.uncertainties]
    rows += _measured(before, fit)
    return sorted(rows, key=lambda row: not row.is_general)


def _fitted(parameter: Parameter, before: Settings, fit: Fit) -> FittedSetting:
    after = fit.replayer.scenario.settings
    value = parameter.value_in(after)
    standard_error, confounded_with = fit.uncertainties[parameter]
    if parameter.is_speed:
        standard_error *= value**2  # from seconds a metre to metres a second
    elif parameter.is_pace:
        standard_error *= value  # from its logarithm
    meaning = parameter.label
    if parameter.place:
        meaning += f", {LOCAL_TABLES[parameter.key].group} {parameter.place}"
    return FittedSetting(
        setting=parameter.setting,
        meaning=meaning,
        was=parameter.value_in(before),
        fitted=value,
        standard_error=standard_error,
        at_limit=parameter.at_limit(after),
        confounded_with=" ".join(other.key for other in confounded_with),
    )


def _measured(before: Settings, fit: Fit) -> Iterator[FittedSetting]:
    for key in fit.measured_keys:
        value = value_of(fit.replayer.scenario.settings, key)
        yield FittedSetting(
            setting=key,
            meaning=MEASURED_LABELS[key],
            was=value_of(before, key),
            fitted=value,
            standard_error=None,
            at_limit=key in MAX_SD and value >= MAX_SD[key],
        )
