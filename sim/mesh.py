"""The network cut into points, and which of them are too close to hold two aircraft."""

import math
from bisect import bisect_left
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from scenarios.aircraft import CODE_LETTER_SPAN_M, AircraftType
from scenarios.geometry import XY, between, heading_deg, line_length_m, turn_deg
from scenarios.network import Network

# Steps average about 40 m. Two aircraft whose steps' ends are all the least separation of 45 m
# apart then come no closer than sqrt(45² - 46² / 2) = 31 m on the way.
LONGEST_STEP_M = 46.0

SIZE_SPANS_M = tuple(CODE_LETTER_SPAN_M[letter] for letter in "CDEF")


def size_class(aircraft: AircraftType) -> int:
    """0 for code letters A to C, then 1, 2 and 3 for D, E and F."""
    return min(bisect_left(SIZE_SPANS_M, aircraft.wingspan_m), len(SIZE_SPANS_M) - 1)


class Step(NamedTuple):
    """A point on an arc, with the share of the arc that leads to it and the bend at it."""

    point: int
    share: float
    bend_deg: float


class Mesh:
    """Points at every node and bend, at the edge of each runway strip, and evenly in between."""

    def __init__(self, network: Network) -> None:
        self.network = network
        airport, taxi = network.airport, network.taxi
        self.xy: list[XY] = []
        self.strips: list[tuple[str, ...]] = []
        self.point = {node.id: self._add(node.xy) for node in airport.nodes}
        self.holding_points = {self.point[node.id] for node in airport.nodes if node.holding_point}
        self._lines = [self._cut(2 * i) for i in range(len(airport.links))]
        self.clearance_m = [
            [max(taxi.separation_m, (a + b) / 2 + taxi.wingtip_m) for b in SIZE_SPANS_M]
            for a in SIZE_SPANS_M
        ]
        self._index = KDTree(np.array(self.xy))
        self._near: dict[float, list[list[int]]] = {}

    def near(self, size: int, other_size: int) -> list[list[int]]:
        """For each point, where one aircraft cannot be while the other is on it."""
        clearance_m = self.clearance_m[size][other_size]
        if clearance_m not in self._near:
            found = self._index.query_ball_point(self.xy, clearance_m - 1e-6, return_sorted=True)
            self._near[clearance_m] = list(found)
        return self._near[clearance_m]

    def steps(self, arc: int) -> list[Step]:
        """The points of an arc after its tail."""
        points = self._lines[arc // 2][:: -1 if arc % 2 else 1]
        line = [self.xy[point] for point in points]
        total_m = line_length_m(line)
        if total_m == 0:
            return [Step(points[-1], 1.0, 0.0)]
        headings = [heading_deg(a, b) for a, b in pairwise(line)]
        bends = [*(turn_deg(a, b) for a, b in pairwise(headings)), 0.0]
        return [
            Step(point, math.dist(a, b) / total_m, bend)
            for point, (a, b), bend in zip(points[1:], pairwise(line), bends, strict=True)
        ]

    def _add(self, xy: XY) -> int:
        self.xy.append(xy)
        self.strips.append(self._strips_at(xy))
        return len(self.xy) - 1

    def _strips_at(self, xy: XY) -> tuple[str, ...]:
        airport = self.network.airport
        return tuple(sorted({airport.strip[r.name] for r in airport.runways if r.protects(xy)}))

    def _cut(self, arc: int) -> list[int]:
        corners = self.network.line(arc)
        line = [corners[0]]
        for start, end in pairwise(corners):
            count = math.ceil(math.dist(start, end) / LONGEST_STEP_M)
            for i in range(1, count + 1):
                here = between(start, end, i / count)
                line += [*self._strip_edge(line[-1], here), here]
        inside = [line[0]]
        for xy in line[1:-1]:
            if min(math.dist(xy, inside[-1]), math.dist(xy, line[-1])) > 0.01:
                inside.append(xy)
        tail, head = self.point[self.network.tail(arc)], self.point[self.network.head(arc)]
        return [tail, *map(self._add, inside[1:]), head]

    def _strip_edge(self, a: XY, b: XY) -> list[XY]:
        """The last clear place between two points, if just one of them is on a runway strip."""
        if bool(self._strips_at(a)) == bool(self._strips_at(b)):
            return []
        on, clear = (a, b) if self._strips_at(a) else (b, a)
        for _ in range(8):
            middle = between(on, clear, 0.5)
            on, clear = (middle, clear) if self._strips_at(middle) else (on, middle)
        return [clear]
