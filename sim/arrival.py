"""An arrival: find a stand, land, vacate, taxi in, park."""

from dataclasses import replace

from scenarios.geometry import between
from scenarios.trips import exits_beyond, landing_roll_s, runway_points
from sim.aircraft import Aircraft
from sim.controller import Plan
from sim.course import Course
from sim.mover import Hold, Process
from sim.tower import Request

IN_VIEW_S = 240.0  # how long before landing the controllers know of it; assumed


class Arrival(Aircraft):
    def trip(self) -> Process:
        yield from self.approach()
        asked_s = self.env.now
        stand = yield from self.find_stand("stand")
        self.flight, self.stand_wait_s = replace(self.flight, stand=stand), self.env.now - asked_s
        yield from self.land()
        assert self.course
        yield from self.taxi_to(self.course, self.course.last)
        self.leave_surface()
        yield from self.park(stand)

    def approach(self) -> Process:
        """Come into view, so that the runway is kept free and routes allow for this flight."""
        field, flight = self.field, self.flight
        yield from self.until(flight.time_s - IN_VIEW_S)
        course = field.controller.options(flight, self._exits(1.0)[0])[0].course
        roll_s = self._roll_s(course)
        field.controller.in_view[self] = lambda: Plan(
            course, 0, max(self.env.now, flight.time_s) + roll_s, self.usual_pace, self.size
        )
        notice = self._request()
        self._aim(notice, course)
        field.tower.ask(notice)
        yield from self.until(flight.time_s)
        field.tower.withdraw(notice)

    def land(self) -> Process:
        field, env = self.field, self.env
        asked_s, request = env.now, self._request()
        with field.final[request.own].request() as turn:
            if not turn.triggered:
                yield turn
            field.tower.ask(request)
            yield from self.wait(lambda: self._try_landing(request))
        assert self.course
        course, runway = self.course, field.airport.runway[self.flight.runway]
        roll_s = self._roll_s(course)
        self.start_s, self.air_wait_s = env.now, env.now - asked_s
        self.unimpeded_s += request.busy_s
        self.ready_s = env.now + request.busy_s
        field.controller.in_view[self] = self.plan
        self.mark(between(runway.start, runway.end, runway.displaced_m / runway.length_m), "runway")
        yield env.timeout(roll_s)
        yield from self.cover(course, 0, request.busy_s - roll_s, "taxi")

    def _try_landing(self, request: Request) -> Hold | None:
        """Take the first exit that it can make, or the one after if that is blocked."""
        field, now_s = self.field, self.env.now
        points = self._exits(self.luck.landing)[:2]
        self._aim(request, field.controller.options(self.flight, points[0])[0].course)
        if (earliest_s := field.tower.earliest_s(request, now_s)) > now_s + 1e-6:
            request.ready = True
            return Hold(until_s=earliest_s)
        holds = []
        for point in points:
            options = field.controller.options(self.flight, point)
            for route, course in self.ranked(options, lambda c: now_s + self._roll_s(c)):
                self._aim(request, course)
                hold = self.try_runway(request, course, 0, course.passages[0].end)
                if not hold:
                    self.route, self.runway_point = route, point
                    return None
                holds.append(hold)
        return Hold.either(holds)

    def _exits(self, luck: float) -> list[str]:
        network, flight = self.field.network, self.flight
        needed_m = flight.aircraft.performance.landing_m * luck
        return exits_beyond(network, flight.runway, runway_points(network, flight), needed_m)

    def _roll_s(self, course: Course) -> float:
        flight = self.flight
        return landing_roll_s(self.field.network, flight.runway, course.path[0], flight.aircraft)

    def _request(self) -> Request:
        flight = self.flight
        own = self.field.airport.strip[flight.runway]
        return Request(
            "landing", (own,), flight.aircraft, self.wake, flight.time_s, 0.0, flight.runway, own
        )

    def _aim(self, request: Request, course: Course) -> None:
        """Make the request one for vacating by this course."""
        end, strips = course.passages[0]
        request.strips = tuple(sorted({request.own, *strips}))
        request.busy_s = self._roll_s(course) + self.moving_s(course, 0, end)
