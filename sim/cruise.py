"""How far an aircraft can go before anything could refuse it a step, so that one event covers all.

A step can be refused only if it comes too close to another aircraft, or puts the mover in the way
of someone new. Neither can happen outside the others' zones: the points too close to what they
hold or have yet to pass. Nor can it happen while the mover stays in the zone of one who already
waits on it, since the rule against cycles keeps that one off the mover's course.

Zones only shrink, except by a change of course, and only a claim of several points can jump over
a course. So an answer holds until one of the two does either, and a search goes on from the last.
"""

from sim.occupant import NOWHERE, Occupant


def clear_until(me: Occupant, others: list[Occupant], limit: int) -> int:
    """The last index, up to `limit`, to which none of these can refuse it a step."""
    assert me.course
    points, index, clear = me.course.points, me.index, me.clear
    for other in others:
        if (at := clear.get(other, NOWHERE)) >= limit or other is me:
            continue
        reach, first = other.reach[me.size], other.first
        if at <= index:
            at = index
            if other in me.blocks and not _stands_by(other, me):
                while at < me.course.last and reach[points[at + 1]] >= first:
                    at += 1
        while at < limit and reach[points[at + 1]] < first:
            at += 1
        clear[other] = at
        if at == index:
            return at
        limit = min(limit, at)
    return limit


def _stands_by(other: Occupant, me: Occupant) -> bool:
    """Whether it still holds a point too close to what is left of my course."""
    if len(other.held) < 2:  # where a move ends, the rule against cycles has seen to that
        return False
    reach = me.reach[other.size]
    return any(reach[point] > me.index for point in other.held)
