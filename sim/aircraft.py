"""One flight's aircraft: its position, its motion, its log of waits and its phase."""

from __future__ import annotations

import math
from collections.abc import Generator, Mapping
from enum import Enum
from typing import Any

import simpy

from scenarios.aircraft.shapes import size_class
from scenarios.model.flights import Flight
from scenarios.model.usual import usual_pace
from scenarios.settings.root import Settings
from sim.alarm import Alarm
from sim.course import NOWHERE, Course
from sim.draws import Draws
from sim.motion import Motion
from sim.position import Position
from sim.runway_rules import Request
from sim.stay import Stay
from sim.wait_log import WaitLog

Process = Generator[simpy.Event, Any, None]


class Phase(Enum):
    WAITING = "in the air, or on its stand"
    SERVICING = "pushing back, starting engines, de-icing or docking, where it blocks the lane"
    TAXIING = "taxiing"
    DONE = "parked, or taking off"


class Aircraft:
    """The state of one flight. Its trip is a process in `arrival` or `departure`.

    Attributes
    ----------
    planned, flight
        The flight as scheduled, and as it is after any change of stand or runway.
    inbound, onward
        The same airframe's flights before and after this one.
    stay
        The stand that it is leaving, or going to.
    expected
        For an arrival that has yet to land, the course that the controller expects it to take.
    ready_s
        When it is expected to begin taxiing.
    pad, hold_index
        The de-icing pad that it has yet to stop at, and where it is to wait for its stand.
    request, queue
        What it has asked of the tower, and the use of a runway that it is queueing for.
    held_up_s, standing_since_s
        Its time held up by traffic in all, and when it last moved or was rerouted.
    weighed
        What each route on offer was foreseen to cost.
    """

    def __init__(
        self, env: simpy.Environment, settings: Settings, flight: Flight, number: int, draws: Draws
    ) -> None:
        self.planned = flight
        self.flight = flight
        self.number = number
        self.draws = draws
        self.span_m: float = flight.aircraft.wingspan_m
        self.nose_m: float = flight.aircraft.length_m / 2  # ahead of its position
        self.usual_pace: float = usual_pace(settings, flight)

        self.phase = Phase.WAITING
        self.alarm = Alarm(env)
        self.position = Position(number, size_class(flight.aircraft), self.alarm)
        self.motion = Motion(settings.taxi, self.usual_pace * draws.pace, self.position.times_s)
        self.log = WaitLog(number)

        self.inbound: Aircraft | None = None
        self.onward: Flight | None = None
        self.parked = env.event()
        self.stay: Stay | None = None

        self.expected: Course | None = None
        self.taxied: Course | None = None  # kept after it has left the surface
        self.route = ""
        self.runway_point = ""
        self.pad = ""
        self.hold_index = NOWHERE
        self.request: Request | None = None
        self.queue: tuple[str, ...] = ()
        self.needs_holding_point = flight.kind == "departure"
        self.weighed: Mapping[str, float] = {}
        self.trips_s: dict[Flight, float] = {}

        self.ready_s = flight.time_s
        self.start_s = flight.time_s
        self.end_s = math.inf
        self.unimpeded_s = 0.0  # that is not spent taxiing
        self.held_up_s = 0.0
        self.standing_since_s = math.inf
        self.next_reroute_s = -math.inf
        self.diverted_s = -math.inf
        self.air_wait_s = 0.0
        self.stand_wait_s = 0.0
        self.metering_hold_s = 0.0
        self.deicing_s = 0.0
        self.crossings = 0
        self.diversions = 0
        self.reroutes = 0
        self.nonstandard = 0

    @property
    def course(self) -> Course:
        """The course that it is on."""
        course = self.position.course
        assert course is not None
        return course
