"""SimPy's environment, with steps that end at an exact time and in a fixed order."""

from heapq import heappush

import simpy
from simpy.events import EventPriority

_STEPS = -(2**40)  # a priority that puts steps before all else that happens at their instant


class StepEnd(simpy.Event):
    """Steps that end at one instant do so in `turn`, however long ago each was scheduled."""

    _ok, _value = True, None

    def __init__(self, env: simpy.Environment, turn: int) -> None:
        self.env, self.turn, self.callbacks = env, turn, []


class Clock(simpy.Environment):
    __slots__ = ("_now",)

    def step_end(self, time_s: float, turn: int) -> StepEnd:
        """Unlike a timeout's, its time does not depend on when it is set, even by rounding."""
        event, priority = StepEnd(self, turn), EventPriority(_STEPS + turn)
        heappush(self._queue, (time_s, priority, next(self._eid), event))
        return event

    def has_had(self, turn: int) -> bool:
        """Whether a step that ends at this instant, in this turn, is over."""
        resumed_by = self.active_process and self.active_process.target
        return not isinstance(resumed_by, StepEnd) or turn < resumed_by.turn


# The time is read a hundred times a flight, and a slot is ten times as quick as a property.
Clock.now = vars(Clock)["_now"]  # type: ignore[method-assign]
