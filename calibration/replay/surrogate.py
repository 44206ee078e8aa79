"""A quick stand-in for the simulator: each trip alone, and then the queue for take-off.

It knows nothing of aircraft that get in each other's way on the taxiways. It shows the fit where
to start and which way to go, and takes no part in any prediction.
"""

import numpy as np
from scipy.sparse import csc_array, hstack

from calibration.replay.lanes import SharedLanes
from calibration.replay.lone_trips import LoneTrips, Parts
from calibration.replay.parameters import Parameter, Parameters
from calibration.replay.queues import TakeOffQueues
from scenarios.model.network import Floats
from scenarios.settings.root import RunwaySettings, Settings

# All assumed.
DRAWS = 4  # of each flight's pace and times at the stand
NUDGE_S = 8.0  # for a slope; wide enough to smooth over single changes of order in a queue
ROUTE_NUDGE_S = 30.0  # one route's departures are further apart, so its interval binds less often
LANE = "stands.engine_start"  # how the keys of the time in the lane begin


class Surrogate:
    """Taxi times, and their slopes, for the flights of these trips."""

    def __init__(self, trips: LoneTrips, rules: RunwaySettings, seed: int) -> None:
        self.trips = trips
        flights = trips.legs.flights
        self.is_departure = np.array([flight.kind == "departure" for flight in flights])
        self._has_known_ends = np.array(
            [not f.stand_assumed and not f.runway_assumed for f in flights]
        )
        self._queues = TakeOffQueues(flights, rules)
        self._lanes = SharedLanes(trips)
        self._normals = np.random.default_rng(seed).normal(size=(3, DRAWS, len(flights)))

    def drawn_alone_s(self, settings: Settings) -> Floats:
        """Return each flight's time alone, with its random draws: a row for each draw."""
        parts = self.trips.parts(settings)
        stands = settings.stands
        pace, first, second = self._normals
        return np.asarray(
            parts.moving_s * _lognormal(pace, settings.taxi.pace_sd)
            + parts.on_stand_s * _lognormal(first, stands.on_stand_sd)
            + parts.engine_start_s * _lognormal(second, stands.engine_start_sd)
            + parts.parking_s
            + parts.pushback_s
            + parts.runway_s
        )

    def queue_waits_s(self, drawn_alone_s: Floats, rules: RunwaySettings) -> Floats:
        """Return each flight's wait for take-off: a row for each draw."""
        return np.array([self._queues.waits_s(alone_s, rules) for alone_s in drawn_alone_s])

    def taxi_s(self, settings: Settings) -> Floats:
        """Return each flight's taxi time: a row for each draw."""
        alone_s = self.drawn_alone_s(settings)
        return alone_s + self.queue_waits_s(alone_s, settings.runways)

    def slopes(self, parameters: Parameters, settings: Settings, *, blocking: bool) -> csc_array:
        """Return what each flight's taxi time gains by a unit of each parameter's coefficient.

        Whoever reaches a queue later takes a later place in it, so a queue hides no slower trip.
        With `blocking`, time in the lane also delays the flights behind, as in the simulator.
        """
        parts = self.trips.parts(settings)
        drawn_alone_s = self.drawn_alone_s(settings)
        waits_s = self.queue_waits_s(drawn_alone_s, settings.runways).mean(axis=0)
        in_the_way = self._lanes.chances(parts)
        coefficients = parameters.coefficients(settings)

        def queue_slope(index: int, nudge_s: float) -> Floats:
            nudged = coefficients.copy()
            nudged[index] += nudge_s
            rules = parameters.apply(settings, nudged).runways
            nudged_s = self.queue_waits_s(drawn_alone_s, rules).mean(axis=0)
            return np.asarray((nudged_s - waits_s) / nudge_s)

        columns = []
        for index, parameter in enumerate(parameters.all):
            if parameter.queueing:
                is_of_route = parameter.key.startswith("runways.same_route")
                slope = queue_slope(index, ROUTE_NUDGE_S if is_of_route else NUDGE_S)
            else:
                slope = self._trip_slope(parameter, parts)
                if parameter.place:
                    slope = slope * parameters.applies_to(parameter)
                if blocking and parameter.key.startswith(LANE):
                    slope = slope + in_the_way @ slope
            columns.append(csc_array(slope[:, None]))
        return hstack(columns, format="csc") if columns else csc_array((len(waits_s), 0))

    def _trip_slope(self, parameter: Parameter, parts: Parts) -> Floats:
        trips = self.trips
        key = parameter.key
        if parameter.is_pace:
            return self._if_known(parts.moving_s)
        if key in trips.by_slowness_m:
            return self._if_known(trips.by_slowness_m[key]) / parts.pace
        if key == "stands.pushback_mps":
            return self._if_known(trips.pushed_m)
        if key == "runways.crossing_wait_s":
            return self._if_known(trips.crossings)
        if key.startswith("stands.on_stand_extra"):  # which cannot take that time below zero
            return np.asarray(parts.on_stand_s > 0, dtype=float)
        is_parking = key.startswith("stands.parking")
        return np.asarray(~self.is_departure if is_parking else self.is_departure, dtype=float)

    def _if_known(self, values: Floats) -> Floats:
        """Return the values, but their mean for flights whose stand or runway was filled in.

        Such a flight's long path says nothing of its real one, and would pass for a high speed.
        """
        known = values.copy()
        for kind in (self.is_departure, ~self.is_departure):
            unknown = kind & ~self._has_known_ends
            if unknown.any():
                known[unknown] = values[unknown].mean()
        return known


def _lognormal(normals: Floats, sd: float) -> Floats:
    """Return random factors whose mean is one."""
    return np.exp(sd * normals - sd**2 / 2)
