"""The state of a fit between its runs, and how their errors move it on.

The errors of earlier runs are kept. When a setting or a route changes, each is shifted by what the
surrogate says that the change does. So the last step is taken on several runs at once.
"""

from collections.abc import Collection

import numpy as np
from scipy.sparse import csc_array

from calibration.replay.loss import Loss
from calibration.replay.parameters import MIN_RANGE, Parameters
from calibration.replay.regression import NormalEquations, Residuals
from calibration.replay.spreads import Sample, matched_spreads
from calibration.replay.surrogate import Surrogate
from calibration.replay.todays_routes import TodaysRoutes
from calibration.replay.uncertainty import Uncertainty, uncertainties
from scenarios.model.local_values import LOCAL_TABLES
from scenarios.model.network import Floats
from scenarios.settings.root import Settings

# All assumed.
MAX_SPEED_STEP = 0.2  # as a share of its time a metre, for which its slope holds
MAX_QUEUE_STEP_S = 25.0  # a queue grows so steeply that a slope holds no further
BLOCK_S = 7200.0  # flights in one such block of time have correlated errors


class Search:
    """The present `settings` and `routes`, and the `surrogate` on those routes.

    `moved` are the indices of the parameters that the last step was free to move.
    """

    def __init__(
        self,
        parameters: Parameters,
        routes: TodaysRoutes,
        rounding_s: Floats,
        kept_keys: Collection[str],
        seed: int,
    ) -> None:
        self.parameters = parameters
        self.settings = parameters.initial_settings
        self.routes = routes
        self.moved: list[int] = []
        self._rounding_s = rounding_s
        self._kept_keys = kept_keys
        self._seed = seed
        self._is_speed = np.array([p.key.startswith("taxi.") for p in parameters.all], dtype=bool)
        self._surrogate = Surrogate(routes.trips, self.settings.runways, seed)
        flights = routes.trips.legs.flights
        _, self._block = np.unique([f.time_s // BLOCK_S for f in flights], return_inverse=True)
        self._errors_s = np.zeros((0, len(flights)))
        self._runs: list[Settings] = []  # under which each row of the errors arose
        self._slopes = csc_array((len(flights), len(parameters.all)))

    @property
    def surrogate(self) -> Surrogate:
        """That of the present routes."""
        if self._surrogate.trips is not self.routes.trips:
            self._surrogate = Surrogate(self.routes.trips, self.settings.runways, self._seed)
        return self._surrogate

    def forget(self, keep: int = 0) -> None:
        """Drop the errors of all but so many of the latest runs."""
        first = max(0, len(self._runs) - keep)
        self._errors_s = self._errors_s[first:]
        self._runs = self._runs[first:]

    def step(self, errors_s: Floats, *, simulated: bool, reroute: bool) -> None:
        """Learn from the errors of runs under the present settings: a row a run, NaN if unused.

        Simulated runs that may not `reroute` leave the speeds alone too, as the routes were chosen
        to suit those.
        """
        self._errors_s = np.vstack([self._errors_s, errors_s])
        self._runs += [self.settings] * len(errors_s)
        self._slopes = self.surrogate.slopes(self.parameters, self.settings, blocking=simulated)
        limits = self._limits(0.0 if simulated and not reroute else MAX_SPEED_STEP)
        self._regress(*limits)
        if reroute:
            self._choose_ways(settled=False)
            self._regress(*limits)
        if len(self._runs) > 1:
            parts = self.routes.trips.parts(self.settings)
            sample = Sample(
                self._errors_s, self._runs, parts, self.surrogate.is_departure, self._rounding_s
            )
            self.settings = matched_spreads(sample, self.settings, self._kept_keys)
        self.routes.follow_speeds(self.settings)

    def conclude(self) -> list[Uncertainty]:
        """Weigh the ways that were chosen, and return how sure each parameter is."""
        self._choose_ways(settled=True)
        return uncertainties(self._residuals(), self.parameters)

    def _residuals(self) -> Residuals:
        coefficients = self.parameters.coefficients(self.settings)
        is_departure = self._surrogate.is_departure
        return Residuals(
            self._errors_s,
            self._slopes,
            coefficients,
            is_departure,
            self._block,
            *self.routes.journeys(),
        )

    def _limits(self, speed_step: float) -> tuple[Floats, Floats]:
        """Return what is plausible, and for speeds and the queue also within one step's reach."""
        low, high = self.parameters.limits(self.settings)
        present = self.parameters.coefficients(self.settings).clip(low, high)
        reach = np.array([MAX_QUEUE_STEP_S if p.queueing else np.inf for p in self.parameters.all])
        reach = np.where(self._is_speed, speed_step * present + MIN_RANGE, reach)
        return np.maximum(low, present - reach), np.minimum(high, present + reach)

    def _regress(self, low: Floats, high: Floats) -> None:
        """Settle the speeds first, and warily: a few wrong routes could otherwise drag them."""
        residuals = self._residuals()
        equations = NormalEquations(residuals, self.parameters)
        wary, _ = equations.with_journey_offsets().solve(low, high)
        low = np.where(self._is_speed, wary, low)
        high = np.where(self._is_speed, wary + MIN_RANGE, high)
        best, self.moved = equations.solve(low, high)
        self.settings = self.parameters.apply(self.settings, best)
        change = self.parameters.coefficients(self.settings) - residuals.coefficients
        self._errors_s = self._errors_s - self._slopes @ change

    def _choose_ways(self, *, settled: bool) -> None:
        """Routes have the first claim on an apron's error, so its own times are taken back."""
        parameters = self.parameters
        is_of_sector = [
            bool(p.place) and LOCAL_TABLES[p.key].group == "sector" for p in parameters.all
        ]
        of_sectors_s = self._slopes @ (parameters.coefficients(self.settings) * is_of_sector)
        loss = Loss(self._errors_s, self._surrogate.is_departure)
        before_s = self.routes.trips.parts(self.settings).total_s
        self.routes.choose(self.settings, self._errors_s + of_sectors_s, loss, settled=settled)
        after_s = self.routes.trips.parts(self.settings).total_s
        self._errors_s = self._errors_s - (after_s - before_s)
