"""Rolls keep out of closures and ground stops, take turns, and are far enough apart."""

import math
from collections.abc import Iterator
from functools import cache
from itertools import compress
from typing import NamedTuple

import numpy as np

from airside.checker.log import Log
from airside.checker.steps import on_axes
from airside.checker.violation import ROUNDING_M, ROUNDING_S, Rule, Violation
from scenarios.aircraft.types import AircraftType
from scenarios.model.airport import Runway
from scenarios.model.closures import strip_named
from scenarios.model.separation import CONVERGING_M, EARLY_LIFT_OFF_M, Separation
from scenarios.model.trips import TOUCHDOWN_M
from scenarios.settings.periods import During, during
from scenarios.units import METRES_PER_NM

PARALLEL_DEG = 15.0  # ICAO Annex 14, 1.1: near-parallel runways
FURTHER_ON_M = 150.0  # two take-offs that begin nearer than this are from one place


class Roll(NamedTuple):
    """`cleared_s` is the earliest that it can have been cleared: it has not stopped since."""

    flight: int
    from_s: float
    until_s: float
    start: complex
    end: complex
    cleared_s: float
    landing: bool
    runway: str
    aircraft: AircraftType
    departure_route: str

    @property
    def air_s(self) -> float:
        """When it crosses the threshold, or lifts off."""
        return self.from_s if self.landing else self.until_s


def check_runways(log: Log) -> Iterator[Violation]:
    rolls = _rolls(log)
    rules = _Rules(log)
    reach_s = rules.longest_gap_s(rolls)
    recent: list[Roll] = []
    for roll in rolls:
        yield from rules.untimely(roll)
        recent = [other for other in recent if other.until_s + reach_s > roll.from_s]
        for leader in recent:
            if leader.flight != roll.flight:
                yield from rules.too_soon(leader, roll)
                yield from rules.short_margin(leader, roll)
                yield from rules.short_diagonal(leader, roll)
                yield from rules.in_crossing_wake(leader, roll)
        recent.append(roll)


def _rolls(log: Log) -> list[Roll]:
    moving_s = np.full(len(log.labels), -np.inf)
    stops = log.steps.only(log.steps.still)
    np.maximum.at(moving_s, stops.flight, stops.until_s)
    rolls = []
    for i, from_s, until_s, start, end in zip(
        *(column.tolist() for column in log.rolls), strict=True
    ):
        flight = log.scenario.flights[i]
        record = log.records[i]
        landing = flight.kind == "arrival"
        cleared_s = from_s if landing else max(record.start_s, float(moving_s[i]))
        roll = Roll(
            flight=i,
            from_s=from_s,
            until_s=until_s,
            start=start,
            end=end,
            cleared_s=cleared_s,
            landing=landing,
            runway=record.runway,
            aircraft=flight.aircraft,
            departure_route=flight.departure_route,
        )
        rolls.append(roll)
    return rolls


class _Rules:
    def __init__(self, log: Log) -> None:
        scenario = log.scenario
        settings = log.scenario.settings
        self._log = log
        self._airport = scenario.airport
        self._usual = settings.runways
        self._floors = [
            (rules.arrival_spacing_nm, rules.departure_interval_s)
            for rules in (settings.runways, settings.low_visibility)
        ]
        self._separation = Separation.of(settings.runways)
        self._closed = scenario.closures.strips
        self._fog = during(settings.low_visibility.during, scenario.start)
        self._ground_stop = during(settings.ground_stop.during, scenario.start)
        self._dependent = {
            strip_named(self._airport, name, "runways.dependent") for name in self._usual.dependent
        }
        self._crossing = cache(self._crossing_of)
        self._lines_meet = cache(self._lines_meet_at)
        self._apart_m = cache(self._parallels_apart_m)
        self._along_m = cache(self._distance_along_m)

    def longest_gap_s(self, rolls: list[Roll]) -> float:
        types = {roll.aircraft for roll in rolls}
        min_nm, min_s = map(max, *self._floors)
        min_nm = max(min_nm, self._usual.diagonal_spacing_nm)
        min_s = max(min_s, self._usual.lift_off_margin_s)
        by_runway_s = self._usual.departure_interval_by_runway_s.values()
        by_route_s = self._usual.same_route_interval_by_route_s.values()
        min_s = max(min_s, self._usual.same_route_interval_s, *by_runway_s, *by_route_s)
        gaps_s = (
            max(
                self._separation.landing_gap_s(a, b, min_nm),
                self._separation.take_off_gap_s(a, b, min_s, further_on=True),
            )
            for a in types
            for b in types
        )
        return max(gaps_s, default=0.0)

    def untimely(self, roll: Roll) -> Iterator[Violation]:
        period = roll.from_s + ROUNDING_S, roll.until_s - ROUNDING_S
        where = [roll.flight], roll.from_s, roll.start
        if self._closed.get(self._airport.strip[roll.runway], During()).overlaps(*period):
            text = f"it rolls on runway {roll.runway}, which is closed"
            yield self._log.violation("closure", *where, text)
        if not roll.landing and self._ground_stop.overlaps(*period):
            yield self._log.violation("ground stop", *where, "it takes off in a ground stop")

    def too_soon(self, leader: Roll, roll: Roll) -> Iterator[Violation]:
        """Of two at the same instant, either may have been the first."""
        where = (leader.flight, roll.flight), roll.from_s, roll.start
        why = self._in_the_way(leader, roll) if roll.from_s < leader.until_s - ROUNDING_S else ""
        if why and (roll.from_s > leader.from_s + ROUNDING_S or self._in_the_way(roll, leader)):
            text = f"the second begins its roll on {roll.runway} while the first {why}"
            yield self._log.violation("runway occupied", *where, text)
        if leader.landing != roll.landing or not self._share_wake(leader.runway, roll.runway):
            return
        gap_s = roll.from_s - leader.from_s if roll.landing else roll.until_s - leader.until_s
        orders = (leader, roll), (roll, leader)  # on parallels, the later roll may lift off first
        possible = gap_s > -ROUNDING_S, gap_s < ROUNDING_S
        needed_s = min(self._gap_s(*order) for order in compress(orders, possible))
        if abs(gap_s) < needed_s - ROUNDING_S:
            text = f"{'landings' if roll.landing else 'lift-offs'} on {leader.runway} and "
            text += f"{roll.runway} are {abs(gap_s):.1f} s apart, and need {needed_s:.1f} s"
            yield self._log.violation("runway separation", *where, text)

    def short_margin(self, leader: Roll, roll: Roll) -> Iterator[Violation]:
        """Yield a landing that crosses the threshold too soon after a lift-off from its strip."""
        if leader.landing or not roll.landing or not self._same_strip(leader.runway, roll.runway):
            return
        gap_s = roll.from_s - leader.until_s
        needed_s = self._usual.lift_off_margin_s
        if -ROUNDING_S <= gap_s < needed_s - ROUNDING_S:  # any sooner, the runway is occupied
            what = f"a lift-off and a landing on {roll.runway}"
            yield self._too_close("runway margin", leader, roll, what, needed_s)

    def short_diagonal(self, leader: Roll, roll: Roll) -> Iterator[Violation]:
        """Yield a landing that is too near to one on a dependent parallel approach."""
        if not (leader.landing and roll.landing) or self._share_wake(leader.runway, roll.runway):
            return
        apart_m = self._apart_m(leader.runway, roll.runway)
        if apart_m >= self._usual.independent_parallel_m:
            return
        diagonal_m = self._usual.diagonal_spacing_nm * METRES_PER_NM
        behind_m = math.sqrt(max(diagonal_m**2 - apart_m**2, 0.0))
        needed_s = behind_m / roll.aircraft.performance.approach_mps
        if roll.air_s - leader.air_s < needed_s - ROUNDING_S:
            what = f"dependent approaches to {leader.runway} and {roll.runway}"
            yield self._too_close("runway separation", leader, roll, what, needed_s)

    def in_crossing_wake(self, one: Roll, other: Roll) -> Iterator[Violation]:
        """Yield a flight that crosses another's path in the air before its wake has gone."""
        if self._same_strip(one.runway, other.runway):
            return
        place = self._lines_meet(one.runway, other.runway)
        if place is None or not (self._flies_over(one, place) and self._flies_over(other, place)):
            return
        leader, roll = sorted((one, other), key=lambda each: each.air_s)
        gap_s = roll.air_s - leader.air_s
        needed_s = self._separation.crossing_gap_s(leader.aircraft, roll.aircraft)
        if gap_s < ROUNDING_S:  # either may have been the first
            needed_s = min(
                needed_s, self._separation.crossing_gap_s(roll.aircraft, leader.aircraft)
            )
        if gap_s < needed_s - ROUNDING_S:
            what = f"crossing flight paths of {leader.runway} and {roll.runway}"
            yield self._too_close("runway separation", leader, roll, what, needed_s)

    def _too_close(
        self, rule: Rule, leader: Roll, roll: Roll, what: str, needed_s: float
    ) -> Violation:
        text = f"{what} are {roll.air_s - leader.air_s:.1f} s apart, and need {needed_s:.1f} s"
        return self._log.violation(
            rule, (leader.flight, roll.flight), roll.from_s, roll.start, text
        )

    def _flies_over(self, roll: Roll, place: complex) -> bool:
        """Whether it is in the air at a place on its runway's line, near enough to count."""
        runway = self._airport.runway[roll.runway]
        place_m = self._along_m(roll.runway, place)
        start_m = self._along_m(roll.runway, roll.start)
        if roll.landing:
            from_m = -CONVERGING_M
            to_m = start_m + TOUCHDOWN_M
        else:
            from_m = max(start_m, self._along_m(roll.runway, roll.end) - EARLY_LIFT_OFF_M)
            to_m = runway.length_m + CONVERGING_M
        return from_m + ROUNDING_M < place_m < to_m - ROUNDING_M

    def _in_the_way(self, leader: Roll, roll: Roll) -> str:
        """Why a roll that has not ended bars another, if it does."""
        strips = {self._airport.strip[leader.runway], self._airport.strip[roll.runway]}
        if len(strips) == 1 or strips <= self._dependent:
            return f"is rolling on {leader.runway}"
        crossing = self._crossing(leader.runway, roll.runway)
        if crossing is None or leader.end == leader.start:
            return ""
        share = ((crossing - leader.start) / (leader.end - leader.start)).real
        if self._log.records[leader.flight].kind == "departure" and share > 0:
            share = math.sqrt(share)  # of its time, as it gathers speed evenly
        passed_s = leader.from_s + share * (leader.until_s - leader.from_s)
        early = roll.from_s < passed_s - ROUNDING_S
        return f"has yet to pass the intersection on {leader.runway}" if early else ""

    def _gap_s(self, leader: Roll, roll: Roll) -> float:
        """Where the tracks leave open whether it was cleared in low visibility, the lesser."""
        from_s = roll.cleared_s - ROUNDING_S
        until_s = roll.from_s + ROUNDING_S
        clear = self._fog.next_clear_s(from_s) <= until_s
        foggy = self._fog.overlaps(from_s, until_s)
        usual = self._usual.arrival_spacing_nm, self._usual.departure_interval_on_s(roll.runway)
        floors = list(compress((usual, self._floors[1]), (clear, foggy)))
        pair = leader.aircraft, roll.aircraft
        if roll.landing:
            return self._separation.landing_gap_s(*pair, min(nm for nm, _ in floors))
        min_s = min(interval_s for _, interval_s in floors)
        same_runway = leader.runway == roll.runway
        if same_runway and roll.departure_route and roll.departure_route == leader.departure_route:
            min_s = max(min_s, self._usual.same_route_interval_on_s(roll.departure_route))
        leader_m = self._along_m(roll.runway, leader.start)
        follower_m = self._along_m(roll.runway, roll.start)
        further_on = same_runway and follower_m > leader_m + FURTHER_ON_M
        return self._separation.take_off_gap_s(*pair, min_s, further_on=further_on)

    def _same_strip(self, first: str, second: str) -> bool:
        return self._airport.strip[first] == self._airport.strip[second]

    def _share_wake(self, first: str, second: str) -> bool:
        """Whether two runways are one strip, or close parallels used in one direction."""
        close = self._apart_m(first, second) < self._usual.close_parallel_m
        return close or self._same_strip(first, second)

    def _parallels_apart_m(self, first: str, second: str) -> float:
        """The distance across two runways, which is infinite unless they point the same way."""
        start, end = self._ends(self._airport.runway[first], second)
        parallel = abs(np.angle(end - start, deg=True)) < PARALLEL_DEG
        return min(abs(start.imag), abs(end.imag)) if parallel else math.inf

    def _crossing_of(self, first: str, second: str) -> complex | None:
        """Where the centre lines of two runways meet, if they do."""
        place = self._lines_meet_at(first, second)
        if place is None:
            return None
        for name in (first, second):
            length_m = self._airport.runway[name].length_m
            if not -ROUNDING_M <= self._along_m(name, place) <= length_m + ROUNDING_M:
                return None
        return place

    def _lines_meet_at(self, first: str, second: str) -> complex | None:
        """Where the centre lines of two runways meet if they are extended."""
        runway = self._airport.runway[first]
        start, end = self._ends(runway, second)
        if start.imag == end.imag:
            return None
        along_m = (start + (end - start) * start.imag / (start.imag - end.imag)).real
        origin = complex(*runway.start)
        return origin + (complex(*runway.end) - origin) * along_m / runway.length_m

    def _distance_along_m(self, runway: str, place: complex) -> float:
        return float(on_axes(self._airport.runway[runway], np.array([place]))[0].real)

    def _ends(self, runway: Runway, other: str) -> list[complex]:
        """The ends of another runway, on this one's axes."""
        ends = self._airport.runway[other].start, self._airport.runway[other].end
        return [complex(end) for end in on_axes(runway, np.array([complex(*xy) for xy in ends]))]
