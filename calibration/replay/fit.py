"""The fit: finding the settings and routes under which simulated taxi times match the observed.

It goes from cheap to dear. The surrogate, a quick stand-in for the simulator, finds roughly where
the settings lie and which ways flights take, and shows which days and flights nothing could
explain. Rounds of real simulation then correct all that. Each round is one step of the `search`.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from calibration.replay import first_guess, measurements, screening
from calibration.replay.inference import Belief
from calibration.replay.parameters import Parameter, Parameters
from calibration.replay.runs import Replayer
from calibration.replay.search import Search
from calibration.replay.spreads import MAX_SD
from calibration.replay.todays_routes import TodaysRoutes
from calibration.replay.uncertainty import Uncertainty
from calibration.replay.ways import Journey
from scenarios.mapper import Mapper
from scenarios.model.network import Floats, Path
from scenarios.model.scenario import Scenario
from scenarios.settings.overrides import value_of, with_value
from scenarios.settings.root import Settings
from scenarios.units import DAY_S

# All the numbers here are assumed.
MAX_FLIGHTS = 24_000  # of a longer table, evenly spaced days are taken
FLIGHTS_PER_ROUND = 6_000  # a shorter table is simulated several times in each round
MAX_REPLICATIONS = 6  # in a round
STEPS_ON_PLAIN_FLOW = 2  # with the surrogate
STEPS_WITH_WAYS = 2
# For each round of simulation: how many earlier rounds it also learns from, and whether routes may
# still change. The last rounds average out the simulator's random draws.
ROUNDS = ((0, True), (1, True), (1, True), (1, True), (2, False), (3, False))


@dataclass(frozen=True)
class Fit:
    """What a fit found. A flight is known by its index among the scenario's flights."""

    replayer: Replayer  # under the fitted settings, and on today's routes
    uncertainties: Mapping[Parameter, Uncertainty]  # of each parameter that was fitted
    measured_keys: tuple[str, ...]  # further settings, which the data gave with no regression
    beliefs: Mapping[Journey, Belief]  # of each way that was inferred from taxi times
    used_flights: tuple[int, ...]
    paths: tuple[Path, ...]  # the likeliest of each of those
    absurd_flights: Mapping[int, str]  # why each was set aside
    disrupted_days: Mapping[int, str]  # likewise, by the day's number from the scenario's start


class Fitter:
    """Fits to the taxi times `observed_s`, which are by the flight's index.

    The settings in `kept_keys` are not fitted, nor are the scenario's own routes.
    """

    def __init__(
        self,
        replayer: Replayer,
        observed_s: Mapping[int, float],
        kept_keys: Collection[str],
        seed: int,
    ) -> None:
        scenario = replayer.scenario
        self._replayer = replayer
        self._kept_keys = kept_keys
        self._seed = seed
        self._measured_keys: list[str] = []

        # Each array here has one value for each of these flights.
        self._indices = _flights_on_fitted_days(scenario, sorted(observed_s))
        self._flights = [scenario.flights[i] for i in self._indices]
        self._is_departure = np.array([flight.kind == "departure" for flight in self._flights])
        self._observed_s = np.array([observed_s.get(i, np.nan) for i in self._indices])
        self._day = np.array([flight.time_s // DAY_S for flight in self._flights], dtype=np.intp)
        self._is_used = ~np.isnan(self._observed_s)

        self._absurd_flights: dict[int, str] = {}
        self._disrupted_days: dict[int, str] = {}

    def fit(self, mapper: Mapper) -> Fit:
        """Return the fitted settings and routes, and what was set aside on the way to them."""
        search = self._begin()
        self._set_aside_days(search.routes.trips.parts(search.settings).total_s)
        search.settings = first_guess.with_queue_settings(
            search.surrogate, self._used_s, search.settings, self._kept_keys
        )
        self._fit_surrogate(search, STEPS_ON_PLAIN_FLOW, reroute=False)

        # With the queues modelled, a busy day no longer looks like a disrupted one.
        expected_s = np.median(search.surrogate.taxi_s(search.settings), axis=0)
        self._set_aside_days(expected_s)
        self._set_aside_flights(expected_s, search)
        search.routes.offer_ways(search.settings, self._is_used)
        self._fit_surrogate(search, STEPS_WITH_WAYS, reroute=True)
        self._fit_simulator(search, mapper)

        uncertainties = search.conclude()
        settings = self._with_arrival_spacing(search.settings)
        trips = search.routes.trips
        initial = search.parameters.initial_settings
        spreads = [key for key in MAX_SD if value_of(settings, key) != value_of(initial, key)]
        measured_keys = ("taxi.exit", *spreads, *self._measured_keys)
        return Fit(
            replayer=replace(self._replayer.under(settings), routes=search.routes.route_set()),
            uncertainties={search.parameters.all[i]: uncertainties[i] for i in search.moved},
            measured_keys=tuple(key for key in measured_keys if key not in self._kept_keys),
            beliefs=search.routes.beliefs,
            used_flights=tuple(np.array(self._indices)[self._is_used].tolist()),
            paths=tuple(trips.paths[n] for n in trips.legs.likeliest_numbers[self._is_used]),
            absurd_flights={self._indices[i]: why for i, why in self._absurd_flights.items()},
            disrupted_days=self._disrupted_days,
        )

    @property
    def _used_s(self) -> Floats:
        """The observed times, but NaN for those that are set aside."""
        return np.where(self._is_used, self._observed_s, np.nan)

    def _begin(self) -> Search:
        """Return a search that begins with what can be measured or tried, on the plain flow."""
        scenario = self._replayer.scenario
        settings = scenario.settings
        if "taxi.exit" not in self._kept_keys:
            settings = first_guess.with_exit_rule(self._replayer, self._flights, self._observed_s)
        wake = measurements.wake_table(self._flights, settings.runways)
        settings = self._with_measured(settings, "runways.wake", wake)
        # Taxi times hardly tell occupancy from a landing's delay, so it is measured if it can be.
        occupancy_s = measurements.landing_occupancy_s(self._flights, self._observed_s)
        settings = self._with_measured(settings, "runways.landing_occupancy_s", occupancy_s)

        not_searched = [*self._kept_keys, *self._measured_keys]
        parameters = Parameters(
            scenario.airport, self._flights, self._is_used, settings, not_searched
        )
        routes = TodaysRoutes(self._replayer.under(settings), self._flights)
        rounding_s = measurements.rounding_s(self._flights, self._observed_s)
        return Search(parameters, routes, rounding_s, self._kept_keys, self._seed)

    def _set_aside_days(self, expected_s: Floats) -> None:
        """Judge every day afresh, so that one set aside earlier may come back."""
        self._disrupted_days = screening.disrupted_days(
            self._observed_s, expected_s, self._day, self._is_departure
        )
        on_disrupted_day = np.isin(self._day, list(self._disrupted_days))
        self._is_used = ~np.isnan(self._observed_s) & ~on_disrupted_day

    def _set_aside_flights(self, expected_s: Floats, search: Search) -> None:
        trips = search.routes.trips
        stands = self._replayer.scenario.airport.stand
        sectors = [stands[flight.stand].sector for flight in self._flights]
        alone_s = trips.parts(search.settings).total_s
        reasons = screening.absurd_flights(self._used_s, expected_s, trips.length_m)
        reasons |= screening.filled_in_times(self._flights, self._used_s, alone_s, sectors)
        if len(reasons) < self._is_used.sum() / 2:  # or else the model is at fault, not the rows
            self._absurd_flights = reasons
            self._is_used[list(reasons)] = False

    def _fit_surrogate(self, search: Search, steps: int, *, reroute: bool) -> None:
        for _ in range(steps):
            search.forget()
            errors_s = self._used_s - search.surrogate.taxi_s(search.settings)
            search.step(errors_s, simulated=False, reroute=reroute)

    def _fit_simulator(self, search: Search, mapper: Mapper) -> None:
        wanted = np.array(self._indices)[self._is_used].tolist()
        replications = min(math.ceil(FLIGHTS_PER_ROUND / len(wanted)), MAX_REPLICATIONS)
        for number, (earlier_rounds, reroute) in enumerate(ROUNDS, start=1):
            seeds = [f"{self._seed}/fit/{number}/{i}" for i in range(replications)]
            label = f"Fit, round {number} of {len(ROUNDS)}"
            routes = search.routes.route_set()
            replayer = replace(self._replayer.under(search.settings), routes=routes)
            errors_s = np.tile(self._used_s, (replications, 1))
            errors_s[:, self._is_used] -= replayer.taxi_s(wanted, seeds, mapper, label)
            search.forget(keep=earlier_rounds * replications)
            search.step(errors_s, simulated=True, reroute=reroute)

    def _with_arrival_spacing(self, settings: Settings) -> Settings:
        on_usual_days = [
            flight for flight in self._flights if flight.time_s // DAY_S not in self._disrupted_days
        ]
        spacing_nm = measurements.arrival_spacing_nm(on_usual_days, settings.runways)
        return self._with_measured(settings, "runways.arrival_spacing_nm", spacing_nm)

    def _with_measured(self, settings: Settings, key: str, value: float | str | None) -> Settings:
        """Return the settings with a measurement, if there is one and the user has set no value."""
        if value is None or key in self._kept_keys:
            return settings
        self._measured_keys.append(key)
        return with_value(settings, key, value)


def _flights_on_fitted_days(scenario: Scenario, observed: Sequence[int]) -> list[int]:
    """Return the indices of all arrivals and departures on the days that are fitted."""
    flights = scenario.flights[: observed[-1] + 1]
    days = sorted({flights[i].time_s // DAY_S for i in observed})
    affordable_days = MAX_FLIGHTS * len(days) // len(observed)
    count = max(1, min(len(days), affordable_days))
    fitted_days = {days[round(at)] for at in np.linspace(0, len(days) - 1, count).tolist()}
    return [
        i
        for i, flight in enumerate(flights)
        if flight.kind != "tow" and flight.time_s // DAY_S in fitted_days
    ]
