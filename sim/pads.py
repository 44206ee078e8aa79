"""Places on the de-icing pads. A pad is a node, so it treats one aircraft at a time by itself."""

from collections import Counter
from collections.abc import Generator, Sequence
from typing import Any

import simpy


class Pads:
    def __init__(self, env: simpy.Environment, queue: int) -> None:
        self._env, self._places = env, 1 + queue
        self._booked: Counter[str] = Counter()
        self._waiting: list[tuple[Sequence[str], simpy.Event]] = []

    def book(self, pads: Sequence[str]) -> Generator[simpy.Event, Any, str]:
        """A place on the first of the least busy of these pads. Waits its turn for one."""
        pad = min(pads, key=self._booked.__getitem__)
        if self._booked[pad] < self._places:
            self._booked[pad] += 1
            return pad
        self._waiting.append((pads, turn := self._env.event()))
        return str((yield turn))

    def release(self, pad: str) -> None:
        if first := next((entry for entry in self._waiting if pad in entry[0]), None):
            self._waiting.remove(first)
            first[1].succeed(pad)
        else:
            self._booked[pad] -= 1
