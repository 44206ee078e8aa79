"""Who may move: separation, the rule that prevents deadlock, and the right of way.

A *waits on* B when B stands on, or too close to, what is left of A's course. A move is allowed
only if that relation stays free of cycles, so some aircraft waits on nobody and can always go on.
An aircraft in mid-move counts as being where the move ends, since nothing can stop it now.

That alone would let a stream of traffic shut one aircraft out for ever. So a long wait earns
seniority. Whoever has yet to pass the point that a senior waits for may not step into a senior's
way, unless someone as senior needs it to: each aircraft inherits the seniority of all who wait on
it. Those whom the most senior waits on therefore never give way, and giving way cannot deadlock.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

from sim.course import Course
from sim.mesh import Mesh

NOWHERE = -1
_seniority = attrgetter("seniority")


class Occupant:
    """What the ground knows of one aircraft."""

    def __init__(self, size: int, wake: Callable[[], None]) -> None:
        self.size, self.wake = size, wake
        self.course: Course | None = None
        self.reach: dict[int, Sequence[int]] = {}  # by the other aircraft's size
        self.index = self.point = NOWHERE
        self.held: list[int] = []
        self.blocks: list[Occupant] = []  # those who wait on it
        self.watchers: dict[Occupant, None] = {}  # to be woken when it has moved
        self.wanted = NOWHERE  # the point that it was last refused
        self.seniority = math.inf  # lower is more senior


class Refusal(NamedTuple):
    """Who is in the way, and whose moving could change the answer."""

    blocker: Occupant
    watched: Sequence[Occupant]


class Ground:
    """The taxiways and aprons, and everyone on them."""

    def __init__(self, mesh: Mesh, sizes: Iterable[int]) -> None:
        self.sizes = sorted(set(sizes))
        self.occupants: list[Occupant] = []
        self._holder: list[Occupant | None] = [None] * len(mesh.xy)
        self._near = {a: {b: mesh.near(a, b) for b in self.sizes} for a in self.sizes}
        self._giving_way: dict[Occupant, None] = {}

    def claim(self, me: Occupant, course: Course, start: int, end: int) -> Refusal | None:
        """Take the points of a course from `start` to `end`, or say why not.

        The course may differ from the one that the aircraft had, if it passes where it stands.
        """
        points = course.points[start : end + 1]
        point, size = points[-1], me.size
        if blocker := self._in_the_way(me, points[1:] if me.held else points):
            return Refusal(blocker, (blocker,))
        blocks = [x for x in self.occupants if x.reach[size][point] > x.index and x is not me]
        rerouted = course is not me.course or not me.held
        reach = self._reach(me, course) if rerouted else me.reach
        newly = blocks if rerouted else [x for x in blocks if x not in me.blocks]
        if newly and (refusal := self._objection(me, reach, end, newly)):
            return refusal
        me.index, me.point, me.blocks, me.held, me.wanted = end, point, blocks, points, NOWHERE
        for held in points:
            self._holder[held] = me
        if rerouted:
            self._enrol(me, course, reach)
        elif newly:
            _wake(self._giving_way)
        return None

    def arrive(self, me: Occupant) -> None:
        """Finish a move: let go of all but the point reached."""
        for point in me.held:
            self._holder[point] = None
        self._holder[me.point], me.held = me, [me.point]
        if me.watchers:
            _wake(me.watchers)

    def leave(self, me: Occupant) -> None:
        """Park, or start the take-off roll."""
        for point in me.held:
            self._holder[point] = None
        self.occupants.remove(me)
        me.held, me.blocks, me.point = [], [], NOWHERE
        _wake(me.watchers)

    def grant_seniority(self, me: Occupant, course: Course, seniority: float) -> None:
        """Give the right of way, also to an aircraft that is still on its stand or in the air."""
        me.seniority = seniority
        if not me.held:
            self._enrol(me, course, self._reach(me, course))
        _wake(self._giving_way)

    def stand_down(self, me: Occupant) -> None:
        """Give up the right of way, as something other than traffic is now holding the aircraft."""
        if me.seniority == math.inf:
            return
        me.seniority, me.wanted = math.inf, NOWHERE
        if not me.held:
            self.occupants.remove(me)
            me.course = None
            for other in self.occupants:
                if me in other.blocks:
                    other.blocks.remove(me)
        _wake(self._giving_way)

    def _reach(self, me: Occupant, course: Course) -> dict[int, Sequence[int]]:
        return {size: course.reach(me.size, size) for size in self.sizes}

    def _enrol(self, me: Occupant, course: Course, reach: dict[int, Sequence[int]]) -> None:
        if me.course is None:
            self.occupants.append(me)
        me.course, me.reach = course, reach
        for other in self.occupants:
            if me in other.blocks:
                other.blocks.remove(me)
            if other is not me and other.held and reach[other.size][other.point] > me.index:
                other.blocks.append(me)
        _wake(self._giving_way)
        _wake(me.watchers)

    def _in_the_way(self, me: Occupant, points: list[int]) -> Occupant | None:
        holder = self._holder
        for size, near in self._near[me.size].items():
            for point in points:
                for place in near[point]:
                    other = holder[place]
                    if other is not None and other is not me and other.size == size:
                        return other
        return None

    def _objection(
        self, me: Occupant, reach: dict[int, Sequence[int]], end: int, blocked: list[Occupant]
    ) -> Refusal | None:
        """A refusal if blocking these would close a cycle, or keep a senior waiting for longer."""
        via: dict[Occupant, Occupant | None] = {}
        for other in _waiters(me, blocked, via):
            if other.held and reach[other.size][other.point] > end:
                return Refusal(other, _chain(other, via))
        held_up = min(via, key=_seniority)
        if held_up.seniority >= me.seniority:
            return None
        rank = min(map(_seniority, (me, *_waiters(me, me.blocks, {}))))
        if held_up.seniority >= rank:
            return None
        for other in self.occupants:
            waiting = other.seniority < rank and other.wanted != NOWHERE
            if waiting and reach[other.size][other.wanted] >= end:
                self._giving_way[me] = None
                return Refusal(other, [other, *_chain(held_up, via)])
        return None


def _chain(waiter: Occupant, via: dict[Occupant, Occupant | None]) -> list[Occupant]:
    """An aircraft, and those through whom it was found."""
    chain = [waiter]
    while ahead := via[chain[-1]]:
        chain.append(ahead)
    return chain


def _waiters(
    me: Occupant, first: list[Occupant], via: dict[Occupant, Occupant | None]
) -> Iterator[Occupant]:
    """These aircraft and all who wait on them, noting in `via` through whom each was found."""
    via.update(dict.fromkeys(first))
    queue = list(first)
    for occupant in queue:
        yield occupant
        for other in occupant.blocks:
            if other not in via and other is not me:
                via[other] = occupant
                queue.append(other)


def _wake(sleepers: dict[Occupant, None]) -> None:
    for occupant in sleepers:
        occupant.wake()
    sleepers.clear()
