"""Who may use a runway next.

Every landing, take-off and crossing is claimed whole, so its length is known when it is cleared,
and a strip need only remember when it will be free. Landings go first. But a request that has been
passed over is due, and due requests go in turn, so a busy mixed runway alternates. Anyone may use a
gap that costs those ahead nothing.
"""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from scenarios.aircraft import AircraftType
from scenarios.separation import landing_gap_s, take_off_gap_s
from scenarios.settings import RunwaySettings

Use = Literal["landing", "take-off", "crossing"]

PASSING_S = 5.0  # for a roll to leave room to line up behind it; assumed
REVERSAL_S = 120.0  # between rolls in opposite directions; assumed


@dataclass(eq=False)
class Request:
    """A wish to roll on the `own` strip, if any, and to cross the rest of `strips`.

    It needs them for `busy_s` from the clearance. For the first `line_up_s` of that, a departure
    may share its strip with whoever went before. It is not `ready` while its way is blocked on the
    ground, and then holds nobody up.
    """

    use: Use
    strips: tuple[str, ...]
    aircraft: AircraftType
    wake: Callable[[], None]
    from_s: float
    busy_s: float
    runway: str = ""
    own: str = ""
    line_up_s: float = 0.0
    ready: bool = True
    due_s: float = math.inf

    @property
    def rank(self) -> tuple[float, bool, float]:
        return self.due_s, self.use != "landing", self.from_s

    def contests(self, other: "Request") -> bool:
        """Whether the two cannot go at once. Crossings can."""
        return other is not self and (self.own in other.strips or other.own in self.strips)


@dataclass
class Strip:
    crossed_s: float = -math.inf  # when the last crossing ends
    rolled_s: float = -math.inf  # when the last roll ends
    rolling_s: float = -math.inf  # when it began
    runway: str = ""  # in which direction
    landing: tuple[float, AircraftType] | None = None  # the last, at the threshold
    take_off: tuple[float, AircraftType] | None = None  # the last, at lift-off


class Tower:
    """The runways, and the requests for them."""

    def __init__(self, rules: RunwaySettings) -> None:
        self._rules = rules
        self._strips: dict[str, Strip] = defaultdict(Strip)
        self._requests: list[Request] = []

    def ask(self, request: Request) -> None:
        self._requests.append(request)

    def withdraw(self, request: Request) -> None:
        self._requests.remove(request)
        self._wake_rivals(request)

    def stand_by(self, request: Request) -> None:
        """Let others go first while this aircraft's way is blocked."""
        if request.ready:
            request.ready = False
            self._wake_rivals(request)

    def earliest_s(self, request: Request, now_s: float) -> float:
        """When it can be cleared; infinite if another must go first, whose going will wake it."""
        start_s = max(now_s, self._free_s(request))
        for other in self._requests:
            if other.ready and other.rank < request.rank and request.contests(other):
                needed_s = max(now_s, self._free_s(other)) + other.line_up_s
                if other.use == request.use or start_s + request.busy_s > needed_s:
                    return math.inf
        return start_s

    def clear(self, request: Request, now_s: float) -> None:
        end_s = now_s + request.busy_s
        for name in request.strips:
            strip = self._strips[name]
            if name != request.own:
                strip.crossed_s = max(strip.crossed_s, end_s)
                continue
            strip.rolled_s, strip.runway = end_s, request.runway
            if request.use == "landing":
                strip.rolling_s, strip.landing = now_s, (now_s, request.aircraft)
            else:
                strip.rolling_s = end_s - request.aircraft.performance.take_off_s
                strip.take_off = end_s, request.aircraft
        for other in self._requests:
            if other.from_s <= now_s and request.contests(other):
                other.due_s = min(other.due_s, now_s)
        self.withdraw(request)

    def _free_s(self, request: Request) -> float:
        """When the strips and the separations allow it, whoever else is waiting."""
        times_s = [request.from_s]
        times_s += [self._strips[name].rolled_s for name in request.strips if name != request.own]
        if request.own:
            strip = self._strips[request.own]
            times_s.append(max(strip.rolled_s, strip.crossed_s) - request.line_up_s)
            times_s.append(strip.rolling_s + PASSING_S)
            if strip.runway != request.runway:
                times_s.append(strip.rolled_s + REVERSAL_S)
            if request.use == "landing" and strip.landing:
                last_s, leader = strip.landing
                times_s.append(last_s + landing_gap_s(leader, request.aircraft, self._rules))
            if request.use == "take-off" and strip.take_off:
                last_s, leader = strip.take_off
                gap_s = take_off_gap_s(leader, request.aircraft, self._rules)
                times_s.append(last_s + gap_s - request.busy_s)
        return max(times_s)

    def _wake_rivals(self, request: Request) -> None:
        for other in self._requests:
            if other.ready and not set(other.strips).isdisjoint(request.strips):
                other.wake()
