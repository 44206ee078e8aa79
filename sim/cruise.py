"""How far an aircraft can go before anything could refuse it a step, so that one event covers all.

A step can be refused only if it comes too close to another aircraft, or puts the mover in the way
of someone new. Neither can happen outside the others' zones: the points too close to what they
hold or have yet to pass. Nor can it happen while the mover stays in the zone of one who already
waits on it, since the rule against cycles keeps that one off the mover's course.

Zones only shrink, except by a change of course, and only a claim of several points can jump over
a course. After either, the ground asks again for all who are cruising.
"""

from bisect import bisect_left
from collections.abc import Iterable

from sim.occupant import Occupant
from sim.outline import Masks


def clear_until(me: Occupant, others: Iterable[Occupant], limit: int) -> int:
    """The last index, up to `limit`, to which none of these can refuse it a step."""
    rest, size, index = me.rest, me.size, me.index
    ahead, taken = rest[index + 1], 0
    for other in others:
        shared = other.zone[size][other.first] & ahead
        if shared and other is not me:
            if other in me.blocks and not _stands_by(other, me):
                gap = index + 1 + shared.bit_count()
                if shared == ahead ^ rest[gap]:
                    continue
                shared &= rest[_first_of(ahead ^ shared, rest, index + 1)]
            taken |= shared
    return min(limit, _first_of(taken, rest, index + 1) - 1) if taken else limit


def _stands_by(other: Occupant, me: Occupant) -> bool:
    """Whether it still holds a point too close to what is left of my course."""
    if len(other.held) < 2:  # where a move ends, the rule against cycles has seen to that
        return False
    return max(map(me.reach[other.size].__getitem__, other.held)) > me.index


def _first_of(points: int, rest: Masks, start: int) -> int:
    """The index of the first of some points, which all lie from `start` on."""
    if rest[start + 1] & points != points:
        return start
    return bisect_left(rest, True, start + 2, key=lambda later: later & points != points) - 1
