"""Which stands are taken, and where an aircraft goes when its own is."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Generator, Mapping, Sequence
from typing import Any

import simpy

from scenarios.scenario import Scenario
from scenarios.traffic.turnarounds import parks_on


class Stands:
    """A stand is taken from the moment that it is given to a flight until pushback begins.

    In a replay none is ever taken: each flight is known to have used its own.
    """

    def __init__(
        self, env: simpy.Environment, scenario: Scenario, sector_of: Mapping[str, str]
    ) -> None:
        self._env, self._airport = env, scenario.airport
        self._max_wait_s = scenario.settings.stands.max_wait_s
        self._sector_of = sector_of
        closures = scenario.closures
        self._closed = list(dict.fromkeys([*closures.links.values(), *closures.stands.values()]))
        self._taken_until_s: dict[str, float] = {}  # as scheduled
        self._freed = env.event()
        self.replaying = False
        self._wanted_s: dict[str, list[float]] = defaultdict(list)
        for flight in sorted(scenario.flights, key=lambda flight: flight.time_s):
            self._wanted_s[parks_on(flight) or flight.stand].append(flight.time_s)

    def take(self, stand: str, until_s: float) -> bool:
        """Take this stand if it is free."""
        if self.replaying:
            return True
        if stand in self._taken_until_s:
            return False
        self._taken_until_s[stand] = until_s
        return True

    def free(self, stand: str) -> None:
        if self.replaying:
            return
        del self._taken_until_s[stand]
        freed, self._freed = self._freed, self._env.event()
        freed.succeed()

    def find(
        self,
        planned: str,
        until_s: float,
        suits: Callable[[str], bool],
        is_open: Callable[[str], bool] | None = None,
        last_resort: str = "",
    ) -> Generator[simpy.Event, Any, str]:
        """Take the planned stand, or another in its sector, waiting a while if one is due free.

        After that any stand will do. With none free at all, wait on, or settle for `last_resort`.
        """
        env, names = self._env, list(self._airport.stand)
        deadline_s = env.now + self._max_wait_s

        def usable(stand: str) -> bool:
            return suits(stand) and (not is_open or is_open(stand))

        while (is_open and not is_open(planned)) or not self.take(planned, until_s):
            home = self._sector_of.get(planned)
            sector = [name for name in names if self._sector_of.get(name) == home]
            stand = self._best(sector, planned, until_s, usable)
            hopeful = env.now < deadline_s and any(
                self._taken_until_s.get(name, math.inf) <= deadline_s and usable(name)
                for name in sector
            )
            if not stand and not hopeful:
                stand = self._best(names, planned, until_s, usable)
            if stand:
                self.take(stand, until_s)
                return stand
            if last_resort and env.now >= deadline_s:
                return last_resort
            left_s = deadline_s - env.now + 1e-6 if env.now < deadline_s else math.inf
            if is_open:  # a closed stand or way can only be had once some closure has ended
                ends_s = (when.end_s(env.now, math.inf) for when in self._closed if not when.always)
                left_s = min(left_s, min(ends_s, default=math.inf) - env.now)
            yield self._freed | env.timeout(left_s) if left_s < math.inf else self._freed
        return planned

    def _best(
        self, names: Sequence[str], planned: str, until_s: float, suits: Callable[[str], bool]
    ) -> str:
        """The free stand that no other flight wants for longest, and of those the nearest."""
        airport = self._airport
        home = airport.node[airport.stand[planned].node].xy

        def rank(name: str) -> tuple[float, float]:
            wanted_s = self._wanted_s[name]
            i = bisect_right(wanted_s, self._env.now)
            next_s = min(wanted_s[i], until_s) if i < len(wanted_s) else until_s
            return -next_s, math.dist(home, airport.node[airport.stand[name].node].xy)

        free = sorted((name for name in names if name not in self._taken_until_s), key=rank)
        return next(filter(suits, free), "")
