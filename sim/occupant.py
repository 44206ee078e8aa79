"""What the ground knows of one aircraft: where it is, where it is going, and who waits on it."""

from __future__ import annotations

import math
from collections.abc import Sequence

import simpy

from sim.clock import Clock, StepEnd
from sim.course import Course
from sim.outline import Reach

NOWHERE = -1


class Hold:
    """Why an aircraft cannot go yet: refused index `end` of a course, or held until a time.

    `blocker` is in its way, and the moving of anyone in `watched` could change the answer.
    """

    def __init__(
        self,
        blocker: Occupant | None = None,
        watched: Sequence[Occupant] = (),
        course: Course | None = None,
        end: int = 0,
        until_s: float = math.inf,
        closed: bool = False,  # the next link is
    ) -> None:
        self.blocker, self.watched, self.course, self.end = blocker, watched, course, end
        self.until_s, self.closed = until_s, closed

    @staticmethod
    def either(holds: list[Hold]) -> Hold:
        """The first of several holds, made to end when any of them may."""
        if len(holds) == 1:
            return holds[0]
        first = next((hold for hold in holds if hold.blocker), holds[0])
        first.until_s = min(hold.until_s for hold in holds)
        first.watched = [other for hold in holds for other in hold.watched]
        return first


class Occupant:
    """It holds the points of its course from `first` to `index`, and counts as being at `index`.

    While it cruises those lag behind, until someone looks and calls `catch_up`.
    """

    __slots__ = (
        *("env", "number", "size", "pace", "course", "reach", "clear"),
        *("first", "index", "point", "held", "blocks", "watchers", "wanted", "seniority"),
        *("goal", "due_s", "_from_s", "_elapsed_s", "_from_elapsed_s", "_step_end", "_sleep"),
    )

    def __init__(self, env: Clock, number: int, size: int, pace: float) -> None:
        self.env, self.number, self.size, self.pace = env, number, size, pace
        self.course: Course | None = None
        self.reach: list[Reach] = []  # by the other aircraft's size
        self.clear: dict[Occupant, int] = {}  # the index up to which each cannot refuse it a step
        self.first = 0
        self.index = self.point = NOWHERE
        self.held: list[int] = []
        self.blocks: list[Occupant] = []  # those who wait on it
        self.watchers: dict[Occupant, None] = {}  # to be woken when it has moved
        self.wanted = NOWHERE  # the point that it was last refused
        self.seniority = math.inf  # lower is more senior
        self.goal = NOWHERE  # the index at which its process next wakes
        self.due_s = math.inf  # when a cruising aircraft ends the step that it is known to be on
        self._from_s = self._from_elapsed_s = 0.0
        self._elapsed_s: list[float] = []
        self._step_end: StepEnd | None = None
        self._sleep: simpy.Event | None = None

    def set_off(self, course: Course, index: int, time_s: float) -> None:
        """Leave this index at this time, and keep going from then on."""
        self._elapsed_s = course.elapsed_s
        self._from_s, self._from_elapsed_s = time_s, course.elapsed_s[index]

    def time_at_s(self, index: int) -> float:
        return self._from_s + (self._elapsed_s[index] - self._from_elapsed_s) / self.pace

    def head_for(self, goal: int) -> StepEnd:
        """The end of the step just claimed, or of a later one that nothing can refuse it."""
        self.goal = goal
        self.due_s = self.time_at_s(self.index) if goal > self.index else math.inf
        self._step_end = self.env.step_end(self.time_at_s(goal), self.number)
        return self._step_end

    def cut_short(self, goal: int) -> None:
        """End its cruise sooner."""
        was = self._step_end
        assert was
        self.head_for(goal).callbacks, was.callbacks = was.callbacks, []

    def catch_up(self) -> None:
        """Be on the step that it would have reached by now, claiming one at a time."""
        now_s, index, due_s = self.env.now, self.index, self.due_s
        from_s, elapsed_s, before_s = self._from_s, self._elapsed_s, self._from_elapsed_s
        while due_s < now_s or (due_s == now_s and self.env.has_had(self.number)):
            index += 1
            if index == self.goal:
                due_s = math.inf
                break
            due_s = from_s + (elapsed_s[index] - before_s) / self.pace
        self.due_s = due_s
        self.skip_to(index)

    def skip_to(self, index: int) -> None:
        assert self.course
        self.first, self.index = index - 1, index
        self.held = self.course.points[index - 1 : index + 1]
        self.point = point = self.held[1]
        if self.blocks:
            size = self.size
            self.blocks = [x for x in self.blocks if x.reach[size][point] > x.index]

    def wake(self) -> None:
        if self._sleep is not None:
            sleep, self._sleep = self._sleep, None
            sleep.succeed()
