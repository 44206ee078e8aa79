"""When each stand is taken."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable

BUFFER_S = 300.0  # between one aircraft's off-block and the next one's landing; assumed


class Bookings:
    """Each stand's busy spells, as one sorted list of times: from, until, from, until."""

    def __init__(self) -> None:
        self._times_s: dict[str, list[float]] = defaultdict(list)

    def first_free(self, stands: Iterable[str], from_s: float, until_s: float) -> str | None:
        """The first of these stands that is free throughout, with time to spare at each end."""
        from_s, until_s = from_s - BUFFER_S, until_s + BUFFER_S
        for stand in stands:
            times_s = self._times_s[stand]
            index = bisect_right(times_s, from_s)
            if index % 2 == 0 and (index == len(times_s) or times_s[index] >= until_s):
                return stand
        return None

    def book(self, stand: str, from_s: float, until_s: float) -> None:
        """Mark a stand as taken. Spells that overlap become one."""
        times_s = self._times_s[stand]
        first, last = bisect_left(times_s, from_s), bisect_right(times_s, until_s)
        times_s[first:last] = [from_s] * (1 - first % 2) + [until_s] * (1 - last % 2)
