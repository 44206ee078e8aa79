"""A path as an aircraft meets it: steps from point to point, and runways to be claimed whole."""

import math
from array import array
from bisect import bisect_left, bisect_right
from functools import lru_cache, partial
from itertools import accumulate, chain, groupby
from operator import itemgetter
from typing import NamedTuple

from scenarios.geometry import along_and_across_m
from scenarios.network import Network, Path
from scenarios.trips import lead_in
from sim.mesh import LONGEST_STEP_M, SIZE_SPANS_M, Mesh

CORNER_CUT_M = 3.0  # how far a step may stray from the centre line
HOLDING_POINT_M = 200.0  # how far before a strip a marked holding point still guards it


class Passage(NamedTuple):
    """A stretch over runway strips, from a point where one may wait to the next such point."""

    end: int
    strips: tuple[str, ...]


class Course:
    """The points of one path, the time from each to the next, and what lies on the way.

    Pushback ends at index `pushed`. `passages` is keyed by the index where each begins. Times are
    for an aircraft at the usual pace. No step passes over a point of the mesh that is in `stops`.
    """

    def __init__(self, mesh: Mesh, path: Path, kind: str, stops: tuple[int, ...] = ()) -> None:
        self.mesh, self.path = mesh, path
        network = mesh.network
        self.length_m = float(network.length_m[list(path)].sum())
        pushed_arcs = () if kind == "arrival" else lead_in(network, path)
        self.pushback_m = float(network.length_m[list(pushed_arcs)].sum())

        points, times_s, speeds_mps, self._nodes = _walk(mesh, path)
        pushed = self._nodes[len(pushed_arcs)]
        passages = _passages(mesh, points, pushed, kind)
        needed = {pushed, *passages, *(p.end for p in passages.values())}
        needed |= {i for i, point in enumerate(points) if point in stops}
        self._kept = kept = _thinned(mesh, points, needed)
        index = {old: new for new, old in enumerate(kept)}

        self.points = [points[i] for i in kept]
        self.last = len(kept) - 1
        self.elapsed_s = [times_s[i] for i in kept]
        self.speed_mps = [speeds_mps[i] for i in kept]
        self.pushed = index[pushed]
        self.passages = {index[i]: p._replace(end=index[p.end]) for i, p in passages.items()}
        self.pick = itemgetter(*self.points)  # its points' values, from those of the whole mesh
        self._reach: dict[float, array[int]] = {}

    def around(self, place: int) -> tuple[int, int]:
        """The last index before an arc of the path, and the first after it."""
        tail, head = self._nodes[place : place + 2]
        return bisect_right(self._kept, tail) - 1, bisect_left(self._kept, head)

    def begun(self, index: int) -> Path:
        """The arcs that an aircraft at this index has entered."""
        return self.path[: max(1, bisect_left(self._nodes, self._kept[index]))]

    def index_in(self, other: "Course", index: int) -> int:
        """The same place on another course that begins alike and stops there."""
        return bisect_left(other._kept, self._kept[index])

    def may_wait_at(self, index: int) -> bool:
        within = (start < index < passage.end for start, passage in self.passages.items())
        return self.pushed <= index < self.last and not any(within)

    def reach(self, size: int, other_size: int) -> "array[int]":
        """For each point of the mesh, the last index too close to an aircraft there, or -1."""
        clearance_m = self.mesh.clearance_m[size][other_size]
        if clearance_m not in self._reach:
            near = self.mesh.near(size, other_size)
            last = array("h", [-1]) * len(near)
            for i, point in enumerate(self.points):
                for other in near[point]:
                    last[other] = i
            self._reach[clearance_m] = last
        return self._reach[clearance_m]


class Courses:
    """One airport's mesh, and the courses over it that have been used lately."""

    def __init__(self, network: Network) -> None:
        self.mesh = mesh = Mesh(network)
        # A course holds two bytes for each point and size of aircraft: keep about 200 MB of them.
        room = int(2e8 / (2 * len(SIZE_SPANS_M) * len(mesh.xy) + 15_000))
        self.along = lru_cache(maxsize=room)(partial(Course, mesh))


@lru_cache(maxsize=2)
def courses_of(network: Network) -> Courses:
    return Courses(network)


def _walk(mesh: Mesh, path: Path) -> tuple[list[int], list[float], list[float], list[int]]:
    """Every point of the path, the time to it and the speed there, and which are its nodes."""
    network = mesh.network
    points, steps_s = [mesh.point[network.tail(path[0])]], [0.0]
    speeds_mps, nodes = [network.speed_mps(path[0])], [0]
    for count, arc in enumerate(path):
        turn_s = network.turn_s.get((path[count - 1], arc), 0.0) if count else 0.0
        speed_mps = network.speed_mps(arc)
        for step in mesh.steps(arc):
            points.append(step.point)
            steps_s.append(step.share * network.link(arc).length_m / speed_mps + turn_s)
            speeds_mps.append(speed_mps)
            turn_s = network.bend_s(arc, step.bend_deg)
        nodes.append(len(points) - 1)
    return points, list(accumulate(steps_s)), speeds_mps, nodes


def _passages(mesh: Mesh, points: list[int], pushed: int, kind: str) -> dict[int, Passage]:
    last = len(points) - 1
    on_strip = [i > pushed and bool(mesh.strips[point]) for i, point in enumerate(points)]
    on_strip[0], on_strip[last] = kind == "arrival", kind == "departure"
    passages: dict[int, Passage] = {}
    earliest = pushed
    for protected, group in groupby(range(len(points)), on_strip.__getitem__):
        if protected:
            run = list(group)
            strips = sorted({*chain.from_iterable(mesh.strips[points[i]] for i in run)})
            start = _holding_index(mesh, points, max(run[0] - 1, earliest), earliest)
            earliest = min(run[-1] + 1, last)
            passages[start] = Passage(earliest, tuple(strips))
    return passages


def _holding_index(mesh: Mesh, points: list[int], edge: int, earliest: int) -> int:
    """The marked holding point that guards a strip, or else the edge of the strip."""
    back_m = 0.0
    for i in range(edge, earliest, -1):
        if points[i] in mesh.holding_points:
            return i
        back_m += math.dist(mesh.xy[points[i]], mesh.xy[points[i - 1]])
        if back_m > HOLDING_POINT_M:
            break
    return edge


def _thinned(mesh: Mesh, points: list[int], needed: set[int]) -> list[int]:
    """The indices left when short steps in a straight line are taken as one."""
    line = [mesh.xy[point] for point in points]
    kept = [0]
    for i in range(1, len(line) - 1):
        start, end = line[kept[-1]], line[i + 1]
        chord_m = math.dist(start, end)
        if i in needed or chord_m > LONGEST_STEP_M + 1e-6:
            kept.append(i)
            continue
        offsets = (along_and_across_m(xy, start, end) for xy in line[kept[-1] + 1 : i + 1])
        if any(
            abs(across) > CORNER_CUT_M or not 0 <= along <= chord_m for along, across in offsets
        ):
            kept.append(i)
    return [*kept, len(line) - 1]
