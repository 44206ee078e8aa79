"""The physical settings that a fit moves, as one vector of coefficients.

The regression needs taxi time to be linear in what it moves, so a setting's coefficient is not
always its value. A speed of 10 m/s has the coefficient 0.1 s/m. If runway 27 has a take-off
interval of 100 s where the general one is 90 s, its coefficient is the difference, 10 s.
"""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scenarios.aircraft.shapes import code_letter
from scenarios.aircraft.types import QUICK_LANDING_S
from scenarios.model.airport import Airport
from scenarios.model.flights import Flight, airline
from scenarios.model.local_values import LOCAL_TABLES, Group
from scenarios.model.network import Floats
from scenarios.settings.overrides import value_of, with_value
from scenarios.settings.root import Settings

MIN_LOCAL_FLIGHTS = 12  # for a runway, sector, class or airline to have its own value; assumed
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
    inert_up_to: float = 0.0  # up to this value, it changes nothing
    kind: str = ""  # of the flights that a table bears on, if not both
    place: str = ""  # the entry of the table `key` that it is, if it is not general

    @property
    def is_speed(self) -> bool:
        return self.key.endswith("_mps")

    @property
    def is_pace(self) -> bool:
        return self.key.startswith("pace.")

    @property
    def setting(self) -> str:
        """Its key as `--set` takes it."""
        return f"{self.key}.{self.place}" if self.place else self.key

    def coefficient(self, value: float) -> float:
        """Return the coefficient for a value, before any general value is taken off."""
        if self.is_pace:
            return -math.log(value)
        return 1 / value if self.is_speed else value

    def value(self, coefficient: float) -> float:
        """Return the value for such a coefficient."""
        if self.is_pace:
            return math.exp(-coefficient)
        return 1 / coefficient if self.is_speed else coefficient

    def general_value(self, settings: Settings) -> float:
        """Return what holds where a table has no entry."""
        replaces = LOCAL_TABLES[self.key].replaces
        return value_of(settings, replaces) if replaces else self.value(0.0)

    def value_in(self, settings: Settings) -> float:
        """Return its value under these settings."""
        given = value_of(settings, self.key)
        return float(given.get(self.place, self.general_value(settings)) if self.place else given)

    def at_limit(self, settings: Settings) -> bool:
        """Return whether its value is at the edge of what is plausible."""
        value = self.value_in(settings)
        high = self.high
        if self.key in CAPPED_SPEEDS:
            high = min(high, settings.taxi.straight_mps)
        # No time at all is an ordinary answer for parking, and for an optional wait.
        may_be_none = self.low == 0 and (self.optional or self.key.startswith("stands.parking"))
        return value >= high or (value <= self.low and not may_be_none)


GENERAL_PARAMETERS = (
    Parameter("taxi.straight_mps", "Speed on straight taxiways", low=3, high=20, prior_sd=0.018),
    Parameter("taxi.apron_mps", "Speed on aprons", low=1.5, high=10, prior_sd=0.04),
    Parameter("taxi.turn_mps", "Speed in turns", low=1.5, high=7.5, prior_sd=0.04),
    Parameter(
        "stands.pushback_mps", "Pushback speed", low=0.3, high=2.5, prior_sd=0.4, optional=True
    ),
    Parameter("stands.on_stand_s", "Time on the stand", low=0, high=1200, prior_sd=150),
    Parameter("stands.engine_start_s", "Start-up in the lane", low=0, high=1200, prior_sd=75),
    Parameter("stands.parking_s", "Time to park", low=0, high=300, prior_sd=20),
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
        "runways.same_route_interval_s",
        "Interval on one departure route",
        low=0,
        high=600,
        prior_sd=60,
        optional=True,
        queueing=True,
    ),
    Parameter(
        "runways.lift_off_margin_s",
        "Margin from lift-off to landing",
        low=0,
        high=120,
        prior_sd=20,
        optional=True,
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
        prior_sd=20,
        optional=True,
        queueing=True,
        inert_up_to=QUICK_LANDING_S,
    ),
)
_GENERAL = {parameter.key: parameter for parameter in GENERAL_PARAMETERS}


def _table(key: str, prior_sd: float, kind: str) -> Parameter:
    """Return the model for the entries of a table whose values replace a general one."""
    general = _GENERAL[LOCAL_TABLES[key].replaces]
    return general._replace(key=key, prior_sd=prior_sd, kind=kind)


def _extra(key: str, label: str, prior_sd: float) -> Parameter:
    """Return the model for the entries of a table of seconds that departures take more or less."""
    return Parameter(key, label, low=-600, high=600, prior_sd=prior_sd, kind="departure")


TABLES = (
    Parameter("pace.by_class", "Pace", low=0.5, high=1.5, prior_sd=0.1),
    _extra("stands.on_stand_extra_by_class_s", "Extra time on the stand", prior_sd=60),
    _extra("stands.engine_start_extra_by_class_s", "Extra start-up in the lane", prior_sd=20),
    _table("runways.departure_interval_by_runway_s", prior_sd=30, kind="departure"),
    _table("runways.landing_delay_by_runway_s", prior_sd=40, kind="departure"),
    _table("runways.same_route_interval_by_route_s", prior_sd=60, kind="departure"),
    _table("stands.on_stand_by_sector_s", prior_sd=60, kind="departure"),
    _table("stands.engine_start_by_sector_s", prior_sd=10, kind="departure"),
    _table("stands.parking_by_sector_s", prior_sd=20, kind="arrival"),
    Parameter("pace.by_airline", "Pace", low=0.5, high=1.5, prior_sd=0.1),
    _extra("stands.on_stand_extra_by_airline_s", "Extra time on the stand", prior_sd=60),
)


# The general setting that each other table adds to or multiplies, and so must not if it is kept.
ADJUSTED = {
    "pace.by_class": "taxi.straight_mps",
    "pace.by_airline": "taxi.straight_mps",
    "stands.on_stand_extra_by_class_s": "stands.on_stand_s",
    "stands.on_stand_extra_by_airline_s": "stands.on_stand_s",
    "stands.engine_start_extra_by_class_s": "stands.engine_start_s",
}


class Parameters:
    """The parameters that these flights can tell of, bar the settings in `kept_keys`.

    `all` lists the general ones and then the tables' entries. Every vector of coefficients is in
    that order. Only the flights that are `timed` can earn their sector or airline an entry.
    """

    def __init__(
        self,
        airport: Airport,
        flights: Sequence[Flight],
        timed: NDArray[np.bool_],
        settings: Settings,
        kept_keys: Collection[str],
    ) -> None:
        self._kinds = np.array([flight.kind for flight in flights])
        self._places: dict[Group, NDArray[np.str_]] = {
            "runway": np.array([flight.runway for flight in flights]),
            "sector": np.array([airport.stand[flight.stand].sector for flight in flights]),
            "route": np.array([flight.departure_route for flight in flights]),
            "class": np.array([code_letter(flight.aircraft) for flight in flights]),
            "airline": np.array([airline(flight) for flight in flights]),
        }
        # A stand or a runway that was filled in on loading tells nothing of that place.
        self._tells: dict[Group, NDArray[np.bool_]] = dict.fromkeys(self._places, timed)
        self._tells["runway"] = timed & [not flight.runway_assumed for flight in flights]
        self._tells["sector"] = timed & [not flight.stand_assumed for flight in flights]

        self.all = [parameter for parameter in GENERAL_PARAMETERS if parameter.key not in kept_keys]
        for table in TABLES:
            keys = (table.key, LOCAL_TABLES[table.key].replaces or ADJUSTED[table.key])
            if not any(kept in keys or kept.startswith(f"{table.key}.") for kept in kept_keys):
                settings = with_value(settings, table.key, self._of_other_places(table, settings))
                self.all += self._entries(table)
        self.initial_settings = settings
        self.initial_coefficients = self.coefficients(settings)

    def applies_to(self, entry: Parameter) -> NDArray[np.bool_]:
        """Return which flights a table's entry bears on."""
        places = self._places[LOCAL_TABLES[entry.key].group]
        return np.asarray((places == entry.place) & self._is_of(entry.kind))

    def coefficients(self, settings: Settings) -> Floats:
        """Return each parameter's coefficient under these settings."""
        coefficients = []
        for parameter in self.all:
            value = parameter.value_in(settings)
            if parameter.place:
                general = parameter.coefficient(parameter.general_value(settings))
                coefficients.append(parameter.coefficient(value) - general)
            else:
                coefficients.append(parameter.coefficient(max(value, parameter.inert_up_to)))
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
            given = value_of(self.initial_settings, parameter.key)
            table = tables.setdefault(parameter.key, dict(given))
            general = parameter.general_value(settings)
            value = parameter.value(parameter.coefficient(general) + coefficient)
            value = _rounded(parameter, min(max(value, parameter.low), parameter.high))
            if coefficient and value != general:
                table[parameter.place] = value
        for key, table in tables.items():
            settings = with_value(settings, key, table)
        return settings

    def _is_of(self, kind: str) -> NDArray[np.bool_]:
        return np.asarray(self._kinds == kind) if kind else np.ones(len(self._kinds), dtype=bool)

    def _flights_by_place(self, table: Parameter) -> Counter[str]:
        group = LOCAL_TABLES[table.key].group
        return Counter(self._places[group][self._tells[group] & self._is_of(table.kind)].tolist())

    def _of_other_places(self, table: Parameter, settings: Settings) -> dict[str, float]:
        """Return a table's entries for the places that these flights tell nothing of."""
        flights = self._flights_by_place(table)
        return {k: v for k, v in value_of(settings, table.key).items() if k not in flights}

    def _entries(self, table: Parameter) -> list[Parameter]:
        flights = self._flights_by_place(table)
        if len(flights) < 2:  # the general value is then that of the only place
            return []
        if LOCAL_TABLES[table.key].group == "class":  # the general values are the commonest's
            del flights[max(sorted(flights), key=flights.__getitem__)]
        return [
            table._replace(place=place)
            for place in sorted(flights)
            if place and flights[place] >= MIN_LOCAL_FLIGHTS
        ]

    def _general_value(self, parameter: Parameter, coefficient: float, settings: Settings) -> float:
        value = _rounded(parameter, parameter.value(coefficient))
        if value <= parameter.inert_up_to:
            value = min(value, value_of(self.initial_settings, parameter.key))
        if parameter.key in CAPPED_SPEEDS:
            value = min(value, settings.taxi.straight_mps)
        return value


def _rounded(parameter: Parameter, value: float) -> float:
    return round(float(value), 2 if parameter.is_speed or parameter.is_pace else 0) + 0.0


def _coefficient_range(
    parameter: Parameter, initial: float, settings: Settings
) -> tuple[float, float]:
    least_value = max(parameter.low, parameter.inert_up_to) if parameter.low >= 0 else parameter.low
    ends = np.array([parameter.coefficient(least_value), parameter.coefficient(parameter.high)])
    if parameter.place:
        ends = ends - parameter.coefficient(parameter.general_value(settings))
    low = min(*ends, initial)
    if parameter.key in CAPPED_SPEEDS:
        low = max(low, 1 / settings.taxi.straight_mps)
    return low, max(*ends, initial)
