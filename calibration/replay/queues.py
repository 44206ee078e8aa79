"""The take-off queues alone, first come, first served: the second half of the surrogate.

A departure lifts off once it is ready, the interval and the wake gap behind the last one have
passed, and so has that on its own route. Any landing in between must have left the runway, and the
next must be far enough out.
"""

import math
from collections.abc import Sequence

import numpy as np

from scenarios.aircraft.types import QUICK_LANDING_S
from scenarios.model.flights import Flight
from scenarios.model.network import Floats
from scenarios.model.separation import Separation
from scenarios.settings.root import RunwaySettings


class TakeOffQueues:
    """The queue at each runway that these arrivals and departures use."""

    def __init__(self, flights: Sequence[Flight], rules: RunwaySettings) -> None:
        self._time_s = np.array([flight.time_s for flight in flights])
        self._departures: dict[str, list[int]] = {}  # their indices, by runway
        self._landings_s: dict[str, list[float]] = {}
        for i, flight in enumerate(flights):
            if flight.kind == "departure":
                self._departures.setdefault(flight.runway, []).append(i)
            else:
                self._landings_s.setdefault(flight.runway, []).append(flight.time_s)

        routes = [flight.departure_route for flight in flights]
        self._routes, self._route = np.unique(routes, return_inverse=True)
        types = list(dict.fromkeys(flight.aircraft for flight in flights))
        type_number = {aircraft: i for i, aircraft in enumerate(types)}
        self._type = np.array([type_number[flight.aircraft] for flight in flights])
        gap_s = Separation.of(rules).take_off_gap_s
        self._wake_gap_s = np.array(
            [
                [gap_s(leader, follower, 0.0, further_on=False) for follower in types]
                for leader in types
            ]
        )
        self._mean_roll_s = float(np.mean([f.aircraft.performance.take_off_s for f in flights]))

    def waits_s(self, alone_s: Floats, rules: RunwaySettings) -> Floats:
        """Return each flight's wait for take-off, given what its trip would take alone."""
        waits_s = np.zeros(len(alone_s))
        ready_s = self._time_s + alone_s
        for runway, departures in self._departures.items():
            queue = np.array(departures)[np.argsort(ready_s[departures], kind="stable")]
            follower_types = self._type[queue]
            leader_types = np.roll(follower_types, 1)
            wake_gaps_s = self._wake_gap_s[leader_types, follower_types]
            in_turn = ready_s[queue].tolist(), wake_gaps_s.tolist(), self._route[queue].tolist()
            waits_s[queue] = self._lift_offs_s(runway, rules, *in_turn) - ready_s[queue]
        return waits_s

    def _lift_offs_s(
        self,
        runway: str,
        rules: RunwaySettings,
        ready_s: list[float],
        wake_gaps_s: list[float],
        routes: list[int],
    ) -> list[float]:
        interval_s = rules.departure_interval_on_s(runway)
        landing_delay_s = rules.landing_delay_on_s(runway)
        margin_s = rules.lift_off_margin_s
        # From a landing to the earliest lift-off behind it.
        behind_landing_s = max(rules.landing_occupancy_s, QUICK_LANDING_S) + self._mean_roll_s
        route_gaps_s = [rules.same_route_interval_on_s(r) if r else 0.0 for r in self._routes]
        route_free_s = [-math.inf] * len(route_gaps_s)
        landings_s = iter([*self._landings_s.get(runway, ()), math.inf])
        landing_s = next(landings_s)
        previous_s = -math.inf
        lift_offs_s = []
        for time_s, wake_gap_s, route in zip(ready_s, wake_gaps_s, routes, strict=True):
            due_s = previous_s + interval_s
            lift_off_s = max(time_s, due_s, previous_s + wake_gap_s, route_free_s[route])
            while landing_s < lift_off_s + margin_s:
                due_s = min(due_s, landing_s + interval_s) + landing_delay_s
                lift_off_s = max(lift_off_s, due_s, landing_s + behind_landing_s)
                landing_s = next(landings_s)
            lift_offs_s.append(lift_off_s)
            previous_s = lift_off_s
            route_free_s[route] = lift_off_s + route_gaps_s[route]
        return lift_offs_s
