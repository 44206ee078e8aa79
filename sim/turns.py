"""First come, first served."""

from collections import deque

import simpy


class Turns:
    """As SimPy's `Resource`, but with no event unless someone has to wait."""

    def __init__(self, env: simpy.Environment, places: int = 1) -> None:
        self._env, self._free = env, places
        self._waiting: deque[simpy.Event] = deque()

    def take(self) -> simpy.Event | None:
        """Take a place, or join the queue and get the event that gives one."""
        if self._free:
            self._free -= 1
            return None
        self._waiting.append(turn := self._env.event())
        return turn

    def release(self) -> None:
        if self._waiting:
            self._waiting.popleft().succeed()
        else:
            self._free += 1
