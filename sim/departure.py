"""Flights that begin on a stand: departures and tows."""

from collections.abc import Sequence
from dataclasses import replace

from scenarios.geometry import between
from scenarios.trips import quickest_path, runway_points
from sim.aircraft import Aircraft
from sim.controller import Option
from sim.course import Course
from sim.mover import Hold, Process
from sim.tower import Request

# A departure lines up behind the one before only by a short way onto the start of the runway.
LINE_UP_BEHIND_M = 400.0  # assumed


class Outbound(Aircraft):
    """`on_stand_s` is when it appears on its stand, if no flight of the day brings it."""

    on_stand_s = 0.0

    def board(self) -> Process:
        """Be on a stand, and wait until it is time and the aircraft has been turned round."""
        field, flight = self.field, self.flight
        if self.inbound:
            yield from self.until(flight.time_s)
            stand = yield self.inbound.parked
            assert self.inbound.end_s is not None
            if self.inbound.flight.kind == "arrival":
                yield from self.until(self.inbound.end_s + field.settings.stands.min_turnaround_s)
        else:
            yield from self.until(self.on_stand_s)
            there = field.stands.take(flight.stand, flight.time_s)
            yield from self.until(flight.time_s)
            stand = flight.stand if there else (yield from self.find_stand("stand"))
        self.flight = replace(flight, stand=stand)

    def push_back(self, options: Sequence[Option], engine_start_s: float) -> Process:
        """Push back and start engines, which blocks the lane. The time given is the usual one."""
        field, env = self.field, self.env

        def pushback_s(course: Course) -> float:
            return course.pushback_m / field.settings.stands.pushback_mps

        def ready_s(course: Course) -> float:
            return env.now + pushback_s(course) + engine_start_s

        yield from self.wait(lambda: self.try_routes(self.ranked(options, ready_s)))
        assert self.course
        course = self.course
        field.stands.free(self.flight.stand)
        field.controller.in_view[self] = self.plan
        self.start_s, self.ready_s, self.starting = env.now, ready_s(course), True
        yield from self.cover(course, 0, pushback_s(course), "pushback")
        yield env.timeout(engine_start_s * self.luck.engine_start)
        self.unimpeded_s += env.now - self.start_s
        self.ready_s, self.starting = env.now, False
        self.mark(course.mesh.xy[self.point], "taxi")

    def try_routes(self, options: Sequence[Option]) -> Hold | None:
        """Take the first of these routes that can be had, up to the end of pushback."""
        holds = []
        for route, course in options:
            start = course.pushed if self.held else 0
            if not (hold := self.try_claim(course, start, course.pushed)):
                self.route = route
                return None
            holds.append(hold)
        return Hold.either(holds)


class Departure(Outbound):
    def trip(self) -> Process:
        field = self.field
        yield from self.board()
        self.runway_point = runway_points(field.network, self.flight)[0]
        options = field.controller.options(self.flight, self.runway_point)
        yield from self.push_back(options, field.settings.stands.engine_start_s)
        course = self.taxi_clearance(options)
        yield from self.taxi_to(course, max(course.passages))
        yield from self.line_up(course)
        yield from self.take_off()

    def taxi_clearance(self, options: Sequence[Option]) -> Course:
        """Settle the route, now that the traffic has moved on. The one it has is always safe."""
        assert self.course
        from_here = [o for o in options if o.course.points[o.course.pushed] == self.point]
        if len(from_here) > 1:
            self.try_routes(self.ranked(from_here, lambda _: self.env.now))
        return self.course

    def line_up(self, course: Course) -> Process:
        """Hold short until it can taxi onto the runway and roll without stopping."""
        field, flight, start = self.field, self.flight, self.index
        runway, own = field.airport.runway[flight.runway], field.airport.strip[flight.runway]
        here, entry = (course.mesh.xy[course.points[i]] for i in (start, course.last))
        may_overlap = max(abs(runway.along_m(xy)) for xy in (here, entry)) < LINE_UP_BEHIND_M
        moving_s = self.moving_s(course, start, course.last) + field.settings.runways.line_up_s
        strips = tuple(sorted({own, *course.passages[start].strips}))
        request = Request(
            "take-off", strips, flight.aircraft, self.wake, self.env.now, 0.0, runway.name, own
        )
        field.tower.ask(request)

        def attempt() -> Hold | None:
            line_up_s = moving_s + self.restart_s()
            request.line_up_s = line_up_s if may_overlap else 0.0
            request.busy_s = line_up_s + flight.aircraft.performance.take_off_s
            return self.try_runway(request, course, start, course.last)

        restart_s = yield from self.wait(attempt)
        self.queue = self.uses[-1]  # whoever it now holds up is waiting for the runway
        self.unimpeded_s += moving_s
        yield from self.cover(course, start, moving_s + restart_s, "taxi")

    def take_off(self) -> Process:
        runway = self.field.airport.runway[self.flight.runway]
        entry = self.field.airport.node[self.runway_point].xy
        performance = self.flight.aircraft.performance
        self.leave_surface()
        self.mark(entry, "runway")
        yield self.env.timeout(performance.take_off_s)
        share = min(1.0, (runway.along_m(entry) + performance.take_off_m) / runway.length_m)
        self.mark(between(runway.start, runway.end, share), "runway")
        self.unimpeded_s += performance.take_off_s
        self.end_s = self.env.now


class Tow(Outbound):
    def trip(self) -> Process:
        field, self.route = self.field, "tow"
        yield from self.board()
        here = target = self.flight.stand
        if self.flight.to_stand != here:
            target = yield from self.find_stand("to_stand", last_resort=here)
        self.flight = replace(self.flight, to_stand=target)
        self.start_s = self.env.now
        if target != here:  # else it is there already, or there is nowhere to tow it to
            path = quickest_path(field.network, self.flight)
            assert path
            course = field.courses.along(path, "tow")
            yield from self.push_back([Option("tow", course)], engine_start_s=0.0)
            yield from self.taxi_to(course, course.last)
            self.leave_surface()
        yield from self.park(target)
