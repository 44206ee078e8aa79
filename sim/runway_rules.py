"""When a runway allows a landing, take-off or crossing, given what has been cleared before.

Every use is claimed whole, so its length is known when it is cleared, and a strip need only
remember when it will be free. The gaps that flights keep in the air are in `runway_spacing`.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Final, Literal, NamedTuple

from scenarios.model.airport import Airport
from scenarios.model.closures import strip_named
from scenarios.model.flights import Flight
from scenarios.model.runway_pairs import clear_of_m
from scenarios.settings.root import Settings
from sim.restrictions import Restrictions
from sim.runway_spacing import Leader, Spacing

Use = Literal["landing", "take-off", "crossing"]

PASSING_S: Final = 5.0  # for a roll to leave room to line up behind it; assumed
REVERSAL_S: Final = 120.0  # between rolls in opposite directions; assumed


@dataclass(eq=False)
class Request:
    """A wish to roll on the `own` strip, if any, and to cross the rest of `strips`.

    It needs them for `busy_s` from the clearance. For the first `line_up_s` of that, a departure
    may share its strip with whoever went before. The roll takes `roll_s`, between two distances
    along the runway. It is not `ready` while its way is blocked, and then holds nobody up.

    A crossing's `line_up_s` is the time from its holding point to the edge of the pavement.
    """

    use: Use
    flight: Flight
    strips: tuple[str, ...]
    wake: Callable[[], None]
    from_s: float
    own: str = ""
    busy_s: float = 0.0
    line_up_s: float = 0.0
    roll_s: float = 0.0
    roll_m: tuple[float, float] = (0.0, 0.0)
    ready: bool = True
    due_s: float = math.inf
    overtaken: int = 0
    is_in_the_way: bool = False  # its queue holds up an arrival

    @property
    def rank(self) -> tuple[float, bool, float]:
        return self.due_s, self.use != "landing", self.from_s

    @property
    def before_roll_s(self) -> float:
        return self.busy_s - self.roll_s if self.use == "take-off" else 0.0


class Strip(NamedTuple):
    """What a runway's pavement has been cleared for, in either direction."""

    crossed_s: float = -math.inf  # when the last crossing ends
    rolling_s: float = -math.inf  # when the last roll begins
    rolled_s: float = -math.inf  # when it ends, at its exit or at lift-off
    vacated_s: float = -math.inf  # when that aircraft has left the strip
    runway: str = ""  # the direction of that roll
    barred_s: float = -math.inf  # no roll begins before this, because of one on another runway
    landings: tuple[Leader, ...] = ()  # the recent ones, the latest first
    take_offs: tuple[Leader, ...] = ()
    routes_s: Mapping[str, float] = {}  # the last lift-off on each departure route
    lift_off_s: float = -math.inf  # the earliest for the next, given the landings since the last


Strips = Mapping[str, Strip]


class RunwayRules:
    """The rules of an airport's runways. It keeps no state: the tower holds the strips."""

    def __init__(self, airport: Airport, settings: Settings, restrictions: Restrictions) -> None:
        self._rules = settings.runways
        self._restrictions = restrictions
        self._spacing = Spacing(airport, settings)
        self._barred_until_m = _barred_until_m(airport, settings)

    def contest(self, a: Request, b: Request) -> bool:
        """Return whether one's going may hold the other up. Crossings never hold each other up."""
        if a is b or not (a.own or b.own):
            return False
        if a.own in b.strips or b.own in a.strips:
            return True
        if not (a.own and b.own):
            return False
        if b.own in self._barred_until_m[a.flight.runway]:
            return True
        return self._spacing.binds(a.flight, b.flight)

    def start_s(self, request: Request, now_s: float, strips: Strips) -> float:
        """Return the first time that it could be cleared, if nobody else were waiting."""
        start_s = max(now_s, request.from_s)
        if not request.own:
            return max(start_s, self._crossing_s(request, strips))
        start_s = max(start_s, self._pavement_free_s(request, strips))
        start_s = self._spaced_s(request, start_s, strips, foggy=False)
        if not self._restrictions.on_runways:
            return start_s
        return self._unrestricted_s(request, start_s, strips)

    def after(self, request: Request, now_s: float, strips: Strips) -> Strips:
        """Return the strips as they would be if it were cleared now."""
        changed = dict(strips)
        end_s = now_s + request.busy_s
        for name in request.strips:
            if name != request.own and end_s > strips[name].crossed_s:
                changed[name] = strips[name]._replace(crossed_s=end_s)
        if not request.own:
            return changed

        from_m, to_m = request.roll_m
        for name, clear_m in self._barred_until_m[request.flight.runway].items():
            share = min(1.0, max(0.0, clear_m - from_m) / max(to_m - from_m, 1.0))
            if request.use == "take-off":  # it gathers speed evenly
                share = math.sqrt(share)
            passed_s = now_s + request.before_roll_s + share * request.roll_s
            if passed_s > strips[name].barred_s:
                changed[name] = changed[name]._replace(barred_s=passed_s)
        if request.use == "landing":
            changed[request.own] = self._after_landing(request, now_s, strips[request.own])
        else:
            changed[request.own] = self._after_take_off(request, now_s, strips[request.own])
        return changed

    def put_back(self, landing: Request, now_s: float, strips: Strips) -> Strips:
        """Return the strips with the next take-off put back by a landing that was cleared now.

        This is apart from `after`, as no landing waits in the air to spare a departure this delay.
        """
        runway = landing.flight.runway
        delay_s = self._rules.landing_delay_on_s(runway)
        if not delay_s:
            return strips
        strip = strips[landing.own]
        # However many land in a row, the debt is never more than that of one.
        due_s = min(strip.lift_off_s, now_s + self._rules.departure_interval_on_s(runway))
        return {**strips, landing.own: strip._replace(lift_off_s=due_s + delay_s)}

    def _crossing_s(self, request: Request, strips: Strips) -> float:
        """Return when a crossing may set off, so as to reach the pavement after the last roll."""
        start_s = request.from_s + self._rules.crossing_wait_s
        for name in request.strips:
            strip = strips[name]
            start_s = max(start_s, strip.rolled_s - request.line_up_s, strip.rolling_s)
        return start_s

    def _pavement_free_s(self, request: Request, strips: Strips) -> float:
        """Return when nobody is in the way of a roll, or of the taxiing that goes with it."""
        strip = strips[request.own]
        free_s = max(strip.vacated_s, strip.crossed_s) - request.line_up_s
        free_s = max(free_s, strip.rolling_s + PASSING_S, strip.barred_s - request.before_roll_s)
        if strip.runway != request.flight.runway:
            free_s = max(free_s, strip.vacated_s + REVERSAL_S)
        for name in request.strips:
            if name != request.own:
                free_s = max(free_s, strips[name].vacated_s)
        if request.use == "landing":
            # The runway must be seen to be clear while the landing is still on short final.
            free_s = max(free_s, strip.crossed_s + self._rules.crossing_margin_s)
            if strip.take_offs:
                free_s = max(free_s, strip.take_offs[0].time_s + self._rules.lift_off_margin_s)
        return free_s

    def _spaced_s(self, request: Request, start_s: float, strips: Strips, *, foggy: bool) -> float:
        """Return the first clearance from `start_s` on that keeps its gaps in the air."""
        flight = request.flight
        spacing = self._spacing
        lands = request.use == "landing"
        to_air_s = 0.0 if lands else request.busy_s  # from the clearance to threshold or lift-off
        unspaced_s = start_s + to_air_s
        time_s = unspaced_s
        if not lands:
            strip = strips[request.own]
            time_s = max(time_s, strip.lift_off_s)
            if flight.departure_route:
                last_s = strip.routes_s.get(flight.departure_route, -math.inf)
                interval_s = self._rules.same_route_interval_on_s(flight.departure_route)
                time_s = max(time_s, last_s + interval_s)
        for name in spacing.strips_ahead(flight.runway, lands, leader_lands=True):
            time_s = spacing.behind_s(strips[name].landings, flight, request.roll_m, time_s, foggy)
        for name in spacing.strips_ahead(flight.runway, lands, leader_lands=False):
            time_s = spacing.behind_s(strips[name].take_offs, flight, request.roll_m, time_s, foggy)
        # Adding and taking away `to_air_s` must not move a time that needs no change.
        return start_s if time_s == unspaced_s else max(start_s, time_s - to_air_s)

    def _unrestricted_s(self, request: Request, start_s: float, strips: Strips) -> float:
        """Return the first time from `start_s` on that closures, ground stops and fog allow."""
        fog = self._restrictions.low_visibility
        while True:
            later_s = self._restrictions.runway_open_s(
                request.own, start_s, request.busy_s, departure=request.use == "take-off"
            )
            if fog.covers(later_s):
                spaced_s = self._spaced_s(request, later_s, strips, foggy=True)
                later_s = max(later_s, min(spaced_s, fog.next_clear_s(later_s)))
            if later_s == start_s:
                return start_s
            start_s = later_s

    def _after_landing(self, request: Request, now_s: float, strip: Strip) -> Strip:
        occupancy_s = self._rules.landing_occupancy_s
        leader = Leader(now_s, request.flight, request.roll_m)
        return strip._replace(
            rolling_s=now_s,
            rolled_s=now_s + max(request.roll_s, occupancy_s),
            vacated_s=now_s + max(request.busy_s, occupancy_s),
            runway=request.flight.runway,
            landings=self._spacing.with_leader(strip.landings, leader),
        )

    def _after_take_off(self, request: Request, now_s: float, strip: Strip) -> Strip:
        flight = request.flight
        lift_off_s = now_s + request.busy_s
        leader = Leader(lift_off_s, flight, request.roll_m)
        return strip._replace(
            rolling_s=now_s + request.before_roll_s,
            rolled_s=lift_off_s,
            vacated_s=lift_off_s,
            runway=flight.runway,
            take_offs=self._spacing.with_leader(strip.take_offs, leader),
            routes_s={**strip.routes_s, flight.departure_route: lift_off_s},
            lift_off_s=lift_off_s + self._rules.departure_interval_on_s(flight.runway),
        )


def _barred_until_m(airport: Airport, settings: Settings) -> dict[str, dict[str, float]]:
    """Return, for each runway, how far along it a roll must get to free each other strip."""
    names = settings.runways.dependent
    dependent = {strip_named(airport, name, "runways.dependent") for name in names}
    by_runway: dict[str, dict[str, float]] = {}
    for runway in airport.runways:
        own = airport.strip[runway.name]
        until_m: dict[str, float] = {}
        for other in airport.runways:
            strip = airport.strip[other.name]
            if strip == own:
                continue
            both_dependent = own in dependent and strip in dependent
            clear_m = math.inf if both_dependent else clear_of_m(runway, other)
            if clear_m is not None:
                until_m[strip] = clear_m
        by_runway[runway.name] = until_m
    return by_runway
