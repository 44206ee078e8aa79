"""Who may move: separation, the rule that prevents deadlock, and the right of way.

A *waits on* B when B stands on, or too close to, what is left of A's course. A move is allowed
only if that relation stays free of cycles, so some aircraft waits on nobody and can always go on.
An aircraft in mid-move counts as being where the move ends, since nothing can stop it now.

That alone would let a stream of traffic shut one aircraft out for ever. So a long wait earns
seniority. Whoever has yet to pass the point that a senior waits for may not step into a senior's
way, unless someone as senior needs it to: each aircraft inherits the seniority of all who wait on
it. Those whom the most senior waits on therefore never give way, and giving way cannot deadlock.
"""

import math
from collections.abc import Iterable
from itertools import filterfalse
from operator import attrgetter

from sim.clock import Clock, StepEnd
from sim.course import Course
from sim.cruise import clear_until
from sim.mesh import SIZES, Mesh
from sim.occupant import NOWHERE, Hold, Occupant
from sim.outline import Reach

Via = dict[Occupant, Occupant | None]  # aircraft, and through whom each was found
_seniority = attrgetter("seniority")


class Ground:
    """The taxiways and aprons, and everyone on them. If `stepwise`, nobody cruises."""

    def __init__(
        self, env: Clock, mesh: Mesh, sizes: Iterable[int], *, stepwise: bool = False
    ) -> None:
        self._env, self._stepwise = env, stepwise
        self.occupants: list[Occupant] = []
        present = set(sizes) or {0}
        # Lists by size have a place for each, and an absent size borrows that of another.
        stand_ins = [
            size if size in present else min(present) for size in SIZES[: max(present) + 1]
        ]
        self._clearances = [[mesh.clearance(a, b) for b in stand_ins] for a in stand_ins]
        self._near = [[clearance.near for clearance in row] for row in self._clearances]
        self._giving_way: dict[Occupant, float] = {}  # and the rank with which each could go
        self._cruising: dict[Occupant, None] = {}

    def claim(self, me: Occupant, course: Course, start: int, end: int) -> Hold | None:
        """Take the points of a course from `start` to `end`, or say why not.

        The course may differ from the one that the aircraft had, if it passes where it stands.
        """
        self._catch_up()
        points = course.points[start : end + 1]
        point, size = points[-1], me.size
        rerouted = course is not me.course or not me.held
        unusual = rerouted or end > start + 1
        if unusual and (blocker := self._in_the_way(me, points[1:] if me.held else points)):
            return Hold(blocker, (blocker,), course, end)
        blocks, around = [], [each[point] for each in self._near[size]]
        for other in self.occupants:
            last = other.reach[size][point]
            if last >= other.first and other is not me:
                if _touches(around[other.size], other.held):
                    return Hold(other, (other,), course, end)
                if last > other.index:
                    blocks.append(other)
        reach = self._reach(me, course) if rerouted else me.reach
        newly = blocks
        if not rerouted:
            newly = [] if blocks == me.blocks else [x for x in blocks if x not in me.blocks]
        if newly and (hold := self._objection(me, reach, end, newly)):
            hold.course, hold.end = course, end
            return hold
        me.first, me.index, me.point, me.held = start, end, point, points
        me.blocks, me.wanted = blocks, NOWHERE
        if rerouted:
            self._enrol(me, course, reach)
        if self._giving_way:
            self._giving_way.pop(me, None)
            if newly or rerouted:
                self._pass_on_rank(me)
        if unusual:
            self._warn_of(me)
        return None

    def go(self, me: Occupant, limit: int) -> StepEnd:
        """Make the step just claimed, and any more up to `limit` that nothing can refuse."""
        assert me.course
        goal = me.index
        if me.course.outline.loops_until <= goal < limit and not (me.watchers or self._stepwise):
            goal = clear_until(me, self.occupants, limit)
            if goal > me.index:
                self._cruising[me] = None
        return me.head_for(goal)

    def arrive(self, me: Occupant) -> None:
        """Finish a move: let go of all but the point reached."""
        if me in self._cruising:
            del self._cruising[me]
            me.due_s = math.inf
            me.skip_to(me.goal)
        me.first, me.held = me.index, [me.point]
        if me.watchers:
            _wake(me.watchers)

    def watch(self, me: Occupant, others: Iterable[Occupant]) -> None:
        """Be woken when any of these ends a move."""
        for other in others:
            other.watchers[me] = None
            if other.due_s < math.inf:
                other.cut_short(other.index)

    def leave(self, me: Occupant) -> None:
        """Park, or start the take-off roll."""
        self.occupants.remove(me)
        me.held, me.blocks, me.point, me.clear = [], [], NOWHERE, {}
        _wake(me.watchers)

    def grant_seniority(self, me: Occupant, course: Course, seniority: float) -> None:
        """Give the right of way, also to an aircraft that is still on its stand or in the air."""
        me.seniority = seniority
        if not me.held:
            self._enrol(me, course, self._reach(me, course))
            self._warn_of(me)
        self._catch_up()
        self._pass_on_rank(me)

    def stand_down(self, me: Occupant) -> None:
        """Give up the right of way, as something other than traffic is now holding the aircraft."""
        if me.seniority == math.inf:
            return
        me.seniority, me.wanted = math.inf, NOWHERE
        if not me.held:
            self._strike_off(me)
        _wake(me.watchers)

    def _catch_up(self) -> None:
        now_s = self._env.now
        for other in self._cruising:
            if other.due_s <= now_s:
                other.catch_up()

    def _pass_on_rank(self, me: Occupant) -> None:
        """Wake those who need no longer give way, as they have inherited this aircraft's rank."""
        rank = _rank(me)
        for other, needed in list(self._giving_way.items()):
            if rank <= needed and _rank(other) <= needed:
                del self._giving_way[other]
                other.wake()

    def _reach(self, me: Occupant, course: Course) -> list[Reach]:
        return [course.outline.reach(clearance) for clearance in self._clearances[me.size]]

    def _enrol(self, me: Occupant, course: Course, reach: list[Reach]) -> None:
        if me.course:
            self._strike_off(me)
        for other in self.occupants:
            if other.held and reach[other.size][other.point] > me.index:
                other.blocks.append(me)
        self.occupants.append(me)
        me.course, me.reach = course, reach
        _wake(me.watchers)

    def _strike_off(self, me: Occupant) -> None:
        self.occupants.remove(me)
        me.course = None
        for other in self.occupants:
            if me in other.blocks:
                other.blocks.remove(me)

    def _warn_of(self, me: Occupant) -> None:
        """End each cruise before it can meet an aircraft that has a new course or place."""
        me.clear.clear()
        for other in self.occupants:
            other.clear.pop(me, None)
        for other in self._cruising:
            if other.due_s < math.inf:
                goal = clear_until(other, [me], other.goal)
                if goal < other.goal:
                    other.cut_short(goal)

    def _in_the_way(self, me: Occupant, points: list[int]) -> Occupant | None:
        for other in self.occupants:
            if other.held and other is not me:
                reach, near = other.reach[me.size], self._near[me.size][other.size]
                for point in points:
                    if reach[point] >= other.first and _touches(near[point], other.held):
                        return other
        return None

    def _objection(
        self, me: Occupant, reach: list[Reach], end: int, blocked: list[Occupant]
    ) -> Hold | None:
        """A refusal if blocking these would close a cycle, or keep a senior waiting for longer."""
        via: Via = dict.fromkeys(blocked)
        queue = blocked.copy()
        for other in queue:
            if other.held and reach[other.size][other.point] > end:
                return Hold(other, _chain(other, via))
            for waiter in filterfalse(via.__contains__, other.blocks):
                if waiter is not me:
                    via[waiter] = other
                    queue.append(waiter)
        held_up = min(queue, key=_seniority)
        if held_up.seniority >= me.seniority:
            return None
        rank = _rank(me)
        if held_up.seniority >= rank:
            return None
        for other in self.occupants:
            waiting = other.seniority < rank and other.wanted != NOWHERE
            if waiting and reach[other.size][other.wanted] >= end:
                needed = max(held_up.seniority, other.seniority)
                self._giving_way[me] = max(needed, self._giving_way.get(me, needed))
                return Hold(other, [other, *_chain(held_up, via)])
        return None


def _touches(near: frozenset[int], held: list[int]) -> bool:
    return not near.isdisjoint(held)


def _chain(waiter: Occupant, via: Via) -> list[Occupant]:
    """An aircraft, and those through whom it was found."""
    chain = [waiter]
    while ahead := via[chain[-1]]:
        chain.append(ahead)
    return chain


def _rank(me: Occupant) -> float:
    """The best seniority of an aircraft and all who wait on it, however indirectly."""
    rank = me.seniority
    if me.blocks:
        found, queue = {me}, [me]
        for other in queue:
            rank = min(rank, other.seniority)
            for waiter in other.blocks:
                if waiter not in found:
                    found.add(waiter)
                    queue.append(waiter)
    return rank


def _wake(sleepers: dict[Occupant, None]) -> None:
    for occupant in sleepers:
        occupant.wake()
    sleepers.clear()
