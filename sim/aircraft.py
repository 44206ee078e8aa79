"""What arrivals, departures and tows have in common: luck, taxiing, runways and stands."""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from dataclasses import replace
from random import Random
from typing import Any, NamedTuple

import simpy

from scenarios.flights import Flight
from scenarios.settings import Settings
from scenarios.trips import quickest_path, tow_factor
from sim.airfield import Airfield
from sim.controller import Option, Plan
from sim.course import Course
from sim.mesh import size_class
from sim.mover import Hold, Mover, Process
from sim.records import FlightRecord
from sim.tower import Request


class Luck(NamedTuple):
    """One flight's draws, as factors on the usual values."""

    pace: float
    engine_start: float
    landing: float

    @classmethod
    def draw(cls, key: str, settings: Settings) -> Luck:
        """The same key gives the same luck, whatever else is simulated. Each time has mean 1."""
        stream = Random(key)
        spreads = (
            settings.taxi.pace_sd,
            settings.stands.engine_start_sd,
            settings.runways.landing_sd,
        )
        slowness, start, landing = (stream.lognormvariate(-(sd**2) / 2, sd) for sd in spreads)
        return cls(1 / slowness, start, landing)


class Aircraft(Mover):
    """One flight. `inbound` and `onward` are the flights of the same airframe around it."""

    def __init__(self, field: Airfield, flight: Flight, luck: Luck, *, tracked: bool) -> None:
        settings = field.settings
        towed = flight.kind == "tow"
        self.usual_pace = tow_factor(settings) if towed else flight.aircraft.performance.taxi_factor
        size, pace = size_class(flight.aircraft), self.usual_pace * luck.pace
        super().__init__(
            field.env, field.ground, settings.taxi, flight.name, size, pace, tracked=tracked
        )
        self.field, self.luck = field, luck
        self.planned = self.flight = flight  # `flight` follows a change of stand
        self.inbound: Aircraft | None = None
        self.onward: Aircraft | None = None
        self.parked = self.env.event()  # its value is the stand
        self.route = self.runway_point = ""
        self.start_s = self.ready_s = flight.time_s
        self.end_s: float | None = None
        self.air_wait_s = self.stand_wait_s = 0.0

    def trip(self) -> Process:
        raise NotImplementedError

    def until(self, time_s: float) -> Process:
        if time_s > self.env.now:
            yield self.env.timeout(time_s - self.env.now)

    def plan(self) -> Plan:
        """What the controller can tell of it."""
        assert self.course
        time_s = max(self.env.now, self.ready_s)
        return Plan(self.course, self.index, time_s, self.usual_pace, self.size)

    def ranked(self, options: Sequence[Option], when_s: Callable[[Course], float]) -> list[Option]:
        """The controller's order of preference, given when each course could be begun."""
        plans = [
            Plan(course, course.pushed, when_s(course), self.usual_pace, self.size)
            for _, course in options
        ]
        return self.field.controller.ranked(self, options, plans)

    def taxi_to(self, course: Course, end: int) -> Process:
        """Taxi to an index of the course, crossing any runways on the way."""
        crossings = {i: p.strips for i, p in course.passages.items() if self.index <= i < end}
        self.uses = [("crossing", strips) for strips in crossings.values()]
        if self.flight.kind == "departure":
            self.uses.append(("take-off", (self.flight.runway,)))
        for start in crossings:
            yield from self._follow(course, start)
            yield from self._cross(course)
        yield from self._follow(course, end)

    def try_runway(self, request: Request, course: Course, start: int, end: int) -> Hold | None:
        """Take the runway and the points of a passage over it together, or neither."""
        tower, now_s = self.field.tower, self.env.now
        if (earliest_s := tower.earliest_s(request, now_s)) > now_s + 1e-6:
            request.ready = True
            return Hold(until_s=earliest_s)
        if hold := self.try_claim(course, start, end):
            tower.stand_by(request)
            return hold
        tower.clear(request, now_s)
        return None

    def moving_s(self, course: Course, start: int, end: int) -> float:
        return (course.elapsed_s[end] - course.elapsed_s[start]) / self.pace

    def find_stand(
        self, field_name: str, last_resort: str = ""
    ) -> Generator[simpy.Event, Any, str]:
        """Take the stand in that field of the flight, or another that suits this airframe."""
        network, flight, onward = self.field.network, self.flight, self.onward

        def suits(stand: str) -> bool:
            trips = [replace(flight, **{field_name: stand})]  # type: ignore[arg-type]
            trips += [replace(onward.flight, stand=stand)] if onward and parking else []
            fits = network.airport.stand[stand].max_wingspan_m >= flight.aircraft.wingspan_m
            return fits and all(quickest_path(network, trip) for trip in trips)

        parking = flight.kind == "arrival" or field_name == "to_stand"
        until_s = self.env.now
        if parking:
            until_s = (
                onward.flight.time_s if onward else until_s + self.field.settings.stands.dwell_s
            )
        planned = getattr(flight, field_name)
        return (yield from self.field.stands.find(planned, until_s, suits, last_resort))

    def park(self, stand: str) -> Process:
        """Hand the stand on to the next flight of this airframe, or keep it for a while."""
        self.end_s = self.env.now
        self.parked.succeed(stand)
        if not self.onward:
            yield self.env.timeout(self.field.settings.stands.dwell_s)
            self.field.stands.free(stand)

    def leave_surface(self) -> None:
        self.ground.leave(self)
        del self.field.controller.in_view[self]

    def record(self) -> FlightRecord:
        assert self.end_s is not None
        flight, delay_s = self.flight, self.delay_s
        return FlightRecord(
            flight=flight.name,
            kind=flight.kind,
            stand=flight.stand,
            runway=flight.runway,
            route=self.route,
            taxi_s=self.end_s - self.start_s,
            unimpeded_s=self.unimpeded_s,
            apron_delay_s=delay_s["apron"],
            conflict_delay_s=delay_s["conflict"],
            runway_delay_s=delay_s["take-off"] + delay_s["crossing"],
            stops=self.stops,
            crossing_delay_s=delay_s["crossing"],
            air_wait_s=self.air_wait_s,
            gate_wait_s=0.0 if flight.kind == "arrival" else self.start_s - flight.time_s,
            stand_wait_s=self.stand_wait_s,
            stand_changed=flight != self.planned,
            aircraft=flight.aircraft.code,
            sector=self.field.routes.sector_of.get(flight.stand, ""),
            runway_point=self.runway_point,
            length_m=self.course.length_m if self.course else 0.0,
            scheduled_s=flight.time_s,
            start_s=self.start_s,
            end_s=self.end_s,
            to_stand=flight.to_stand,
            departure_route=flight.departure_route,
            metering_hold_s=0.0,
            deicing_s=0.0,
            diverted=False,
            fuel_kg=0.0,
            co2_kg=0.0,
            instructions=0,
        )

    def _follow(self, course: Course, end: int) -> Process:
        while self.index < end:
            yield from self.step(course)

    def _cross(self, course: Course) -> Process:
        start = self.index
        end, strips = course.passages[start]
        moving_s = self.moving_s(course, start, end)
        request = Request("crossing", strips, self.flight.aircraft, self.wake, self.env.now, 0.0)
        self.field.tower.ask(request)

        def attempt() -> Hold | None:
            request.busy_s = moving_s + self.restart_s()
            return self.try_runway(request, course, start, end)

        yield from self.wait(attempt)
        self.unimpeded_s += moving_s
        yield from self.cover(course, start, request.busy_s, "taxi")
        self.uses, self.queue = self.uses[1:], None
