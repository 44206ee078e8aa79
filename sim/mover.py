"""Moving along a course and waiting to, with each second of delay put to its cause."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Generator
from typing import Any, Literal, NamedTuple

import simpy

from scenarios.geometry import XY
from scenarios.settings import TaxiSettings
from sim.course import Course
from sim.ground import Ground, Occupant, Refusal
from sim.records import Phase, TrackPoint

Process = Generator[simpy.Event, Any, None]
Cause = Literal["apron", "conflict", "crossing", "take-off"]
Use = tuple[Cause, tuple[str, ...]]  # a crossing or take-off, and of which runways

# All who earn seniority within this many patiences are equals. A single lane is then worked in
# convoys, where strict turns would reverse it for every aircraft. Assumed.
ROUND = 5


class Hold(NamedTuple):
    """Why an aircraft cannot go yet: refused its next point on a course, or held until a time."""

    refusal: Refusal | None = None
    course: Course | None = None
    end: int = 0
    until_s: float = math.inf
    closed: bool = False  # the next link is

    @staticmethod
    def either(holds: list[Hold]) -> Hold:
        """The first of several holds, made to end when any of them may."""
        until_s = min(hold.until_s for hold in holds)
        refused = [hold for hold in holds if hold.refusal]
        if not (refused and (first := refused[0].refusal)):
            return holds[0]._replace(until_s=until_s)
        watched = [other for hold in refused if hold.refusal for other in hold.refusal.watched]
        return refused[0]._replace(refusal=Refusal(first.blocker, watched), until_s=until_s)


class Mover(Occupant):
    """Anything that taxis. `pace` multiplies its speeds."""

    def __init__(
        self,
        env: simpy.Environment,
        ground: Ground,
        taxi: TaxiSettings,
        name: str,
        size: int,
        pace: float,
        *,
        tracked: bool,
    ) -> None:
        super().__init__(size, self._wake)
        self.env, self.ground, self.taxi, self.name, self.pace = env, ground, taxi, name, pace
        self.track: list[TrackPoint] | None = [] if tracked else None
        self.unimpeded_s = 0.0
        self.delay_s: dict[Cause, float] = defaultdict(float)
        self.stops = 0
        self.waits: list[tuple[float, int, Cause, float, bool, Mover | None]] = []  # as in Wait
        self.starting = False  # pushing back or starting engines
        self.uses: list[Use] = []  # of runways, still to come
        self.queue: Use | None = None  # the one of those that it is queueing for
        self.cause: Cause | None = None  # of the present wait
        self.blocker: Mover | None = None
        self._stop_s = taxi.straight_mps / taxi.braking_mps2
        self._waiting_since_s = math.inf
        self._resume_mps = self._held_up_s = 0.0
        self._sleep: simpy.Event | None = None
        self._alarm_s = -math.inf

    def step(self, course: Course) -> Process:
        """Go on to the next point, unless diverted first."""
        start = self.index
        restart_s = 0.0
        if self.try_claim(course, start, start + 1):
            restart_s = yield from self.wait_or_divert(
                lambda: self.try_claim(course, start, start + 1)
            )
            if self.course is not course:
                return
        moving_s = (course.elapsed_s[start + 1] - course.elapsed_s[start]) / self.pace
        self.unimpeded_s += moving_s
        yield self.env.timeout(moving_s + restart_s)
        self.ground.arrive(self)
        if self.track is not None:
            self.mark(course.mesh.xy[self.point], "taxi")

    def cover(self, course: Course, start: int, total_s: float, phase: Phase) -> Process:
        """Go over all the points just claimed, from `start`, without stopping."""
        first_s, last_s = course.elapsed_s[start], course.elapsed_s[self.index]
        for i in range(start, self.index + 1) if self.track is not None else ():
            share = (course.elapsed_s[i] - first_s) / (last_s - first_s or 1.0)
            self.mark(course.mesh.xy[course.points[i]], phase, total_s * share)
        yield self.env.timeout(total_s)
        self.ground.arrive(self)

    def try_claim(self, course: Course, start: int, end: int) -> Hold | None:
        refusal = self.ground.claim(self, course, start, end)
        return Hold(refusal, course, end) if refusal else None

    def divert(self) -> bool:
        """Change to another course, if there is reason to and it is safe."""
        return False

    def wait_or_divert(
        self, attempt: Callable[[], Hold | None], give_up: Callable[[], None] = lambda: None
    ) -> Generator[simpy.Event, Any, float]:
        """As `wait`, but a change of course also ends it, and then `give_up` is called."""
        course = self.course
        restart_s = yield from self.wait(lambda: None if self.divert() else attempt())
        if self.course and self.course is not course:
            give_up()
            yield self.env.timeout(restart_s)
            self.mark(self.course.mesh.xy[self.point], "taxi")
        return restart_s

    def wait(self, attempt: Callable[[], Hold | None]) -> Generator[simpy.Event, Any, float]:
        """Try until the attempt succeeds. Returns the time that getting going again will cost."""
        env, on_surface, here, since_s = self.env, bool(self.held), self.point, self.env.now
        if on_surface and self.course:
            self._waiting_since_s = env.now
            self._resume_mps = self.course.speed_mps[self.index] * self.pace
        waits_s: dict[Cause, float] = defaultdict(float)
        behind_s: dict[Mover | None, float] = defaultdict(float)
        while hold := attempt():
            asleep_s = env.now
            sleep = self._sleep = env.event()
            self._prepare(hold, waits_s.get("take-off", 0.0))
            cause = self.cause = self._cause(hold)
            yield sleep
            if cause == "conflict":  # whoever is ahead may have joined a queue meanwhile
                cause = self._cause(hold)
            waits_s[cause] += env.now - asleep_s
            behind_s[self.blocker] += env.now - asleep_s
            if hold.refusal and cause != "take-off":
                self._held_up_s += env.now - asleep_s
        self.blocker = max(behind_s, key=behind_s.__getitem__, default=None)
        restart_s = self._account(waits_s, since_s, here) if on_surface else 0.0
        if on_surface and waits_s and self.course:
            self.mark(self.course.mesh.xy[here], "taxi")
        if self._held_up_s < self.taxi.patience_s - 1e-6:
            self.seniority = math.inf  # a wait in the take-off queue earns only one move
        self._waiting_since_s, self.cause, self.blocker = math.inf, None, None
        return restart_s

    def restart_s(self) -> float:
        """What speeding up again will cost.

        A wait shorter than the braking time is only a slowing down. A longer one is a stop, and
        its braking is over within the wait.
        """
        if self.env.now - self._waiting_since_s < self._stop_s - 1e-6:
            return 0.0
        return self._resume_mps / (2 * self.taxi.acceleration_mps2)

    def mark(self, xy: XY, phase: Phase, ahead_s: float = 0.0) -> None:
        if self.track is not None:
            time_s = self.env.now + ahead_s
            if self.track and time_s - self.track[-1].time_s < 1e-6:
                self.track.pop()
            self.track.append(TrackPoint(self.name, time_s, *xy, phase))

    def _prepare(self, hold: Hold, queued_s: float) -> None:
        """Arrange to be woken when the answer may have changed."""
        now_s, patience_s = self.env.now, self.taxi.patience_s
        if not (hold.refusal and hold.course):
            if hold.closed or now_s + ROUND * patience_s < hold.until_s < math.inf:
                self.ground.stand_down(self)
            stopped_s = self._waiting_since_s + self._stop_s  # from then on, going takes longer
            self._set_alarm(min(hold.until_s, stopped_s if stopped_s > now_s + 1e-6 else math.inf))
            return
        self._set_alarm(hold.until_s)
        self.wanted = hold.course.points[hold.end]
        if self.seniority == math.inf:
            left_s = min(patience_s - self._held_up_s, 2 * patience_s - queued_s)
            if left_s > 1e-6:
                self._set_alarm(now_s + left_s)
            else:
                self.ground.grant_seniority(self, hold.course, now_s // (ROUND * patience_s))
        elif not self.held and hold.course is not self.course:
            # Whoever blocks its new course must inherit its seniority, not give way to it.
            self.ground.grant_seniority(self, hold.course, self.seniority)
        for other in hold.refusal.watched:
            other.watchers[self] = None

    def _cause(self, hold: Hold) -> Cause:
        blocker = hold.refusal.blocker if hold.refusal else None
        self.blocker = blocker if isinstance(blocker, Mover) else None
        ahead = self.blocker
        queue = ahead.queue if ahead else None if hold.closed else next(iter(self.uses), None)
        if queue in self.uses:
            self.queue = queue
            return queue[0]
        if ahead and (ahead.starting or ahead.cause == "apron"):
            return "apron"
        return "conflict"

    def _account(self, waits_s: dict[Cause, float], since_s: float, point: int) -> float:
        restart_s = self.restart_s()
        main = max(waits_s, key=waits_s.__getitem__, default=None)
        for cause, wait_s in waits_s.items():
            delay_s = wait_s + (restart_s if cause == main else 0.0)
            stop = bool(restart_s) and cause == main != "take-off"
            self.delay_s[cause] += delay_s
            self.stops += stop
            self.waits.append((since_s, point, cause, delay_s, stop, self.blocker))
        return restart_s

    def _set_alarm(self, time_s: float) -> None:
        if time_s < math.inf and not self.env.now < self._alarm_s <= time_s:
            self._alarm_s = time_s
            self.env.timeout(time_s - self.env.now).callbacks.append(self._ring)

    def _ring(self, _: simpy.Event) -> None:
        self._alarm_s = -math.inf
        self._wake()

    def _wake(self) -> None:
        if self._sleep is not None:
            sleep, self._sleep = self._sleep, None
            sleep.succeed()
