"""The physical settings that a fit moves, as one vector of coefficients.

The regression needs taxi time to be linear in what it moves, so a setting's coefficient is not
always its value. A speed of 10 m/s has the coefficient 0.1 s/m. If runway 27 has a take-off
interval of 100 s where the general one is 90 s, its coefficient is the difference, 10 s.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from scenarios.aircraft.types import QUICK_LANDING_S
from scenarios.model.airport import Airport
from scenarios.model.flights import Flight
from scenarios.model.network import Floats
from scenarios.settings.overrides import changed
from scenarios.settings.root import Settings


class LocalTable(NamedTuple):
    table: str
    what: str


LOCAL_TABLES = {
    "stands.engine_start_s": LocalTable("engine_start_by_sector_s", "sector"),
    "runways.departure_interval_s": LocalTable("departure_interval_by_runway_s", "runway"),
    "runways.landing_delay_s": LocalTable("landing_delay_by_runway_s", "runway"),
}
MIN_LOCAL_FLIGHTS = 20  # departures, for a runway or sector to have a value of its own; assumed
LOCAL_PRIOR_SD_S = 120.0  # assumed
MIN_RANGE = 1e-6  # the solver needs each upper limit to be above the lower
CAPPED_SPEEDS = ("taxi.apron_mps", "taxi.turn_mps")  # never above the speed on straight taxiways


class Parameter(NamedTuple):
    """A setting that may be fitted, with the limits of its value. All the numbers are assumed."""

    key: str
    label: str
    low: float
    high: float
    prior_sd: float  # how far from its initial coefficient it would be no surprise to find it
    optional: bool = False  # it keeps its initial value unless the data clearly show otherwise
    queueing: bool = False  # it acts through the take-off queue
    place: str = ""  # the one runway or sector that it is for, if it is not general
    inert_up_to: float = 0.0  # up to this value, it changes nothing

    @property
    def is_speed(self) -> bool:
        return self.key.endswith("_mps")

    def coefficient(self, value: float) -> float:
        """Return the coefficient for a value: for a speed, seconds a metre."""
        return 1 / value if self.is_speed else value

    def value(self, coefficient: float) -> float:
        """Return the value for a coefficient."""
        return 1 / coefficient if self.is_speed else coefficient

    def at_limit(self, value: float, settings: Settings) -> bool:
        """Return whether a fitted value stopped at the edge of what is plausible."""
        high = self.high
        if self.key in CAPPED_SPEEDS:
            high = min(high, settings.taxi.straight_mps)
        # For an optional wait, no wait at all is an ordinary answer.
        low_is_ordinary = self.optional and self.low == 0 and not self.place
        return value >= high or (value <= self.low and not low_is_ordinary)


GENERAL_PARAMETERS = (
    Parameter("taxi.straight_mps", "Speed on straight taxiways", low=3, high=20, prior_sd=0.04),
    Parameter("taxi.apron_mps", "Speed on aprons", low=1.5, high=10, prior_sd=0.06),
    Parameter("taxi.turn_mps", "Speed in turns", low=1.5, high=7.5, prior_sd=0.06),
    Parameter(
        "stands.pushback_mps", "Pushback speed", low=0.3, high=2.5, prior_sd=0.5, optional=True
    ),
    Parameter("stands.engine_start_s", "Start-up time", low=0, high=1200, prior_sd=150),
    Parameter("stands.parking_s", "Time to park", low=0, high=300, prior_sd=60, optional=True),
    Parameter(
        "runways.crossing_wait_s",
        "Wait to cross a runway",
        low=0,
        high=300,
        prior_sd=90,
        optional=True,
    ),
    Parameter(
        "runways.departure_interval_s",
        "Take-off interval",
        low=40,
        high=300,
        prior_sd=40,
        queueing=True,
    ),
    Parameter(
        "runways.landing_delay_s",
        "Delay to take-offs a landing",
        low=0,
        high=200,
        prior_sd=60,
        optional=True,
        queueing=True,
    ),
    Parameter(
        "runways.landing_occupancy_s",
        "Landing occupancy",
        low=0,
        high=110,
        prior_sd=60,
        optional=True,
        queueing=True,
        inert_up_to=QUICK_LANDING_S,
    ),
)


def value_of(settings: Settings, key: str) -> Any:
    """Return the setting with a key such as `taxi.turn_mps`."""
    section, name = key.split(".")
    return getattr(getattr(settings, section), name)


def with_value(settings: Settings, key: str, value: object) -> Settings:
    """Return the settings with one of them changed."""
    section, name = key.split(".")
    return changed(settings, section, **{name: value})


def local_table_key(key: str) -> str:
    """Return the key of the table that holds a setting's values by runway or sector."""
    section = key.partition(".")[0]
    return f"{section}.{LOCAL_TABLES[key].table}"


class Parameters:
    """The parameters that these flights can tell of, bar the settings in `kept_keys`.

    `all` lists the general ones and then the local ones. Every vector of coefficients is in that
    order.
    """

    def __init__(
        self,
        airport: Airport,
        flights: Sequence[Flight],
        settings: Settings,
        kept_keys: Collection[str],
    ) -> None:
        # Local values bear only on departures, so an arrival's place is blank.
        is_departure = [flight.kind == "departure" for flight in flights]
        runways = [flight.runway for flight in flights]
        sectors = [airport.stand[flight.stand].sector for flight in flights]
        self._places = {
            "runway": np.where(is_departure, runways, ""),
            "sector": np.where(is_departure, sectors, ""),
        }
        general = [parameter for parameter in GENERAL_PARAMETERS if parameter.key not in kept_keys]
        local = []
        for parameter in general:
            if parameter.key not in LOCAL_TABLES:
                continue
            table_key = local_table_key(parameter.key)
            if not any(key.startswith(table_key) for key in kept_keys):
                settings = with_value(settings, table_key, {})
                local += self._local_parameters(parameter)
        self.all = [*general, *local]
        self.initial_settings = settings
        self.initial_coefficients = self.coefficients(settings)

    def applies_to(self, local: Parameter) -> Floats:
        """Return one for each flight that a local parameter bears on, and zero for the others."""
        return np.asarray(self._places[LOCAL_TABLES[local.key].what] == local.place, dtype=float)

    def coefficients(self, settings: Settings) -> Floats:
        """Return each parameter's coefficient under these settings."""
        coefficients = []
        for parameter in self.all:
            general = value_of(settings, parameter.key)
            if parameter.place:
                table = value_of(settings, local_table_key(parameter.key))
                coefficients.append(float(table.get(parameter.place, general) - general))
            else:
                coefficients.append(parameter.coefficient(max(general, parameter.inert_up_to)))
        return np.array(coefficients)

    def limits(self, settings: Settings) -> tuple[Floats, Floats]:
        """Return the least and greatest coefficients, widened to hold the initial ones."""
        ranges = [
            _coefficient_range(parameter, initial, settings)
            for parameter, initial in zip(self.all, self.initial_coefficients, strict=True)
        ]
        low, high = np.array(ranges).reshape(-1, 2).T
        return low, np.maximum(high, low + MIN_RANGE)

    def apply(self, settings: Settings, coefficients: Floats) -> Settings:
        """Return the settings with these coefficients, to a precision that people can read."""
        tables: dict[str, dict[str, float]] = {}
        for parameter, coefficient in zip(self.all, coefficients.tolist(), strict=True):
            if not parameter.place:
                value = self._general_value(parameter, coefficient, settings)
                settings = with_value(settings, parameter.key, value)
                continue
            table = tables.setdefault(local_table_key(parameter.key), {})
            if coefficient:
                value = value_of(settings, parameter.key) + coefficient
                value = min(max(value, parameter.low), parameter.high)
                table[parameter.place] = float(round(value))
        for key, table in tables.items():
            settings = with_value(settings, key, table)
        return settings

    def _local_parameters(self, general: Parameter) -> list[Parameter]:
        places = self._places[LOCAL_TABLES[general.key].what].tolist()
        departures = Counter(place for place in places if place)
        if len(departures) < 2:  # the general value is then that of the only place
            return []
        return [
            general._replace(place=place, optional=True, prior_sd=LOCAL_PRIOR_SD_S)
            for place in sorted(departures)
            if departures[place] >= MIN_LOCAL_FLIGHTS
        ]

    def _general_value(self, parameter: Parameter, coefficient: float, settings: Settings) -> float:
        decimals = 2 if parameter.is_speed else 0
        value = round(parameter.value(coefficient), decimals)
        if value <= parameter.inert_up_to:
            value = min(value, value_of(self.initial_settings, parameter.key))
        if parameter.key in CAPPED_SPEEDS:
            value = min(value, settings.taxi.straight_mps)
        return value


def _coefficient_range(
    parameter: Parameter, initial: float, settings: Settings
) -> tuple[float, float]:
    if parameter.place:
        return -parameter.high, parameter.high
    least_value = max(parameter.low, parameter.inert_up_to)
    ends = (parameter.coefficient(least_value), parameter.coefficient(parameter.high), initial)
    low = min(ends)
    if parameter.key in CAPPED_SPEEDS:
        low = max(low, 1 / settings.taxi.straight_mps)
    return low, max(ends)
