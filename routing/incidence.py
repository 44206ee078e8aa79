"""Paths as sparse matrices, and where they meet each other and the runways."""

from collections.abc import Collection, Sequence
from itertools import chain, pairwise

import numpy as np
import shapely
from scipy.sparse import csr_array, diags_array

from routing.frank_wolfe import Floats
from scenarios.network import Network, Path


def incidence_of(paths: Sequence[Sequence[int]], columns: int) -> csr_array:
    """A row for each path, counting its uses of each column."""
    rows = np.repeat(np.arange(len(paths)), [len(path) for path in paths])
    cells = np.fromiter(chain.from_iterable(paths), dtype=np.intp, count=len(rows))
    return csr_array((np.ones(len(rows)), (rows, cells)), shape=(len(paths), columns))


def opposed(
    network: Network, paths: Sequence[Path], mix: csr_array | None = None
) -> tuple[Floats, Floats]:
    """For every two paths, the seconds of taxiway that they use head-on, and in how many stretches.

    With `mix`, the result is for its rows, each a weighted mean of the paths.
    """
    turn_index = {turn: i for i, turn in enumerate(network.turn_s)}
    none = len(turn_index)
    turns = incidence_of([[turn_index[t] for t in pairwise(path)] for path in paths], none + 1)
    arcs = incidence_of(paths, network.size)
    if mix is not None:
        arcs, turns = mix @ arcs, mix @ turns
    # A lead-in is used by one stand's flights, which cannot meet on it.
    lane = np.array([network.link(arc).kind != "stand" for arc in range(network.size)])
    back = [
        turn_index.get((b ^ 1, a ^ 1), none) if lane[a] & lane[b] else none for a, b in turn_index
    ]
    against = arcs[:, np.arange(network.size) ^ 1].T
    shared_s = (arcs @ diags_array(network.arc_s * lane) @ against).toarray()
    stretches = (arcs @ diags_array(1.0 * lane) @ against).toarray()
    stretches -= (turns @ turns[:, [*back, none]].T).toarray()  # each shared turn joins two arcs
    return shared_s, np.maximum(stretches, 0.0, out=stretches)


class Crossings:
    """Counts a path's crossings of the runways in use."""

    def __init__(self, network: Network, runways: Collection[str]) -> None:
        airport = network.airport
        self._strip = airport.strip
        lines = [shapely.LineString(airport.line(link)) for link in airport.links]
        self._touching: dict[str, set[int]] = {}
        for runway in map(airport.runway.__getitem__, runways):
            centre = shapely.LineString([runway.start, runway.end])
            near = np.flatnonzero(shapely.distance(lines, centre) < runway.holding_m / 2)
            self._touching[airport.strip[runway.name]] = {
                2 * int(link) + way for link in near for way in (0, 1)
            }

    def places(self, path: Path, runway: str) -> list[int]:
        """The index at which each begins. Leaving or entering the flight's own runway is none."""
        found: list[int] = []
        for strip, arcs in self._touching.items():
            if not arcs.isdisjoint(path):
                steps = enumerate(pairwise((-1, *path)))
                visits = [i for i, (before, arc) in steps if arc in arcs and before not in arcs]
                own = strip == self._strip.get(runway)
                found += (visits[:-1] if visits[0] else visits[1:]) if own else visits
        return found

    def count(self, path: Path, runway: str) -> int:
        return len(self.places(path, runway))
