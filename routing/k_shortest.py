"""The K shortest loopless paths over a network's arcs, with ties.

This is Yen's algorithm, with its searches put off. One tree gives the shortest way on from every
arc, and so a bound on every way of leaving a known path. Most of those are never looked at again,
and most of the rest follow the tree. Only one that would loop needs a search of its own.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from scenarios.network import Floats, Network, Path

Arcs = NDArray[np.int32]

TIE_M = 0.5
TURN_DEG = 30.0  # a smaller change of heading is not counted as a turn
TIES_SEEN = 2  # how many times the cap to look through, for those with the fewest turns
MOST_LOOPS = 100  # turn limits can make all further paths loop
END = -1  # in place of an arc, after a path's last


@dataclass(frozen=True)
class Search:
    """Paths from any arc of `first` to any arc of `last`. Each arc's value is added to the cost."""

    network: Network
    first: Mapping[int, float]
    last: Mapping[int, float]

    def quickest(self, weights: Floats) -> Path | None:
        """The path of least weight, with the time for its turns."""
        costs, before = self._forwards.grow(weights, with_turns=True)
        last = min(self.last, key=lambda arc: costs[arc] + self.last[arc], default=None)
        if last is None or costs[last] + self.last[last] == math.inf:
            return None
        return _branch(before, last)[::-1]

    def shortest(self, lengths_m: Floats, k: int, cap: int) -> list[Path]:
        """The K shortest paths, and those that tie with the Kth, up to `cap` in all.

        Equally long paths come in order of their number of turns.
        """
        cap = max(cap, k)
        ranked: list[tuple[float, int, Path]] = []
        for cost, path in _Yen(self, lengths_m).paths():
            tied = bool(ranked) and cost <= ranked[-1][0] + TIE_M
            if len(ranked) >= (TIES_SEEN * cap if tied else k):
                break
            ranked.append((ranked[-1][0] if tied else cost, turn_count(self.network, path), path))
        return [path for *_, path in sorted(ranked)[:cap]]

    @cached_property
    def _forwards(self) -> "_Rooted":
        return _Rooted(_turns_of(self.network.whole).forwards, self.first)


def turn_count(network: Network, path: Path) -> int:
    return len(_turns_of(network.whole).sharp.intersection(pairwise(path)))


class _Turns(NamedTuple):
    """The legal turns: as matrices of their seconds, and as each arc's list of next arcs."""

    forwards: csr_array
    backwards: csr_array
    onward: list[list[int]]
    heads: list[str]
    sharp: frozenset[tuple[int, int]]


@lru_cache(maxsize=4)
def _turns_of(network: Network) -> _Turns:
    arcs, shape = range(network.size), (network.size, network.size)
    before, after = np.array(list(network.turn_s), dtype=np.int32).reshape(-1, 2).T
    times_s = np.array(list(network.turn_s.values()))
    return _Turns(
        forwards=csr_array((times_s, (before, after)), shape=shape),
        backwards=csr_array((times_s, (after, before)), shape=shape),
        onward=[network.onward(arc) for arc in arcs],
        heads=[network.head(arc) for arc in arcs],
        sharp=frozenset(turn for turn in network.turn_s if network.turn_deg(*turn) >= TURN_DEG),
    )


class _Rooted:
    """The turns, and one more vertex that leads to each root. It is built once for many trees."""

    def __init__(self, turns: csr_array, roots: Mapping[int, float]) -> None:
        self._root = size = turns.shape[0]
        self._extras = np.array(list(roots.values()), dtype=float)
        self._turns_s = turns.data
        arcs = np.concatenate([turns.indices, np.array(list(roots), dtype=np.int32)])
        rows = np.concatenate([turns.indptr, np.array([len(arcs)], dtype=np.int32)])
        self._graph = csr_array((np.ones(len(arcs)), arcs, rows), shape=(size + 1, size + 1))

    def grow(self, weights: Floats, *, with_turns: bool) -> tuple[Floats, Arcs]:
        """Each arc's least cost, its own included, and the next arc towards the roots, or END."""
        costs, count = weights[self._graph.indices], len(self._turns_s)
        costs[count:] += self._extras
        if with_turns:
            costs[:count] += self._turns_s
        self._graph.data = np.maximum(costs, 1e-9)
        least, towards = dijkstra(self._graph, indices=self._root, return_predecessors=True)
        towards[towards == self._root] = END
        return least, towards


def _branch(towards: Arcs, arc: int) -> Path:
    arcs = []
    while arc != END:
        arcs.append(arc)
        arc = towards.item(arc)
    return tuple(arcs)


class _Yen:
    """The heap divides all paths not yet given into classes, each with its own first arcs.

    An entry is a bound on its class's cost, a known path, how many arcs the class shares with that,
    the arc that it takes next, and its best way on from there if that has been searched for.
    """

    def __init__(self, search: Search, lengths_m: Floats) -> None:
        self._search, self._lengths_m = search, lengths_m
        self._turns = _turns_of(search.network.whole)
        self._backwards = _Rooted(self._turns.backwards, search.last)
        left_m, self._after = self._backwards.grow(lengths_m, with_turns=False)
        self._left_m, self._arc_m = left_m.tolist(), lengths_m.tolist()
        self._heap: list[tuple[float, Path, int, int, Path]] = []
        for arc, extra_m in search.first.items():
            self._offer(extra_m + self._left_m[arc], (), 0, arc)

    def paths(self) -> Iterator[tuple[float, Path]]:
        """Loopless paths with their costs, shortest first."""
        loops = 0
        while self._heap and loops < MOST_LOOPS:
            cost, known, shared, arc, searched = heappop(self._heap)
            path = known[:shared] + (searched or _branch(self._after, arc))
            loopless = self._loopless_arcs(path)
            if loopless == len(path):
                yield cost, path
            elif loopless <= shared:
                continue
            elif not searched:
                self._search_on(cost, known, shared, arc)
                continue
            else:  # it goes round a block to make a turn
                loops += 1
            self._divide(path, shared, loopless)

    def _offer(self, cost: float, known: Path, shared: int, arc: int, searched: Path = ()) -> None:
        if cost < math.inf:
            heappush(self._heap, (cost, known, shared, arc, searched))

    def _divide(self, path: Path, shared: int, loopless: int) -> None:
        """Offer every way of leaving a path after the arcs that its class shares."""
        onward, left_m, last = self._turns.onward, self._left_m, self._search.last
        so_far_m = self._search.first[path[0]] + sum(self._arc_m[arc] for arc in path[:shared])
        steps = pairwise((*path, END)[shared : loopless + 1])
        for count, (arc, taken) in enumerate(steps, start=shared + 1):
            so_far_m += self._arc_m[arc]
            for other in onward[arc]:
                if other != taken:
                    self._offer(so_far_m + left_m[other], path, count, other)
            if arc in last and taken != END:
                self._offer(so_far_m + last[arc], path, count, END)

    def _search_on(self, bound: float, known: Path, shared: int, arc: int) -> None:
        """Offer a class again, with its best way on that keeps clear of the nodes behind it."""
        network, weights = self._search.network, self._lengths_m.copy()
        behind = network.nodes((*known[:shared], arc))
        weights[[a for node in behind for a in network.entering.get(node, ())]] = math.inf
        weights[arc] = self._lengths_m[arc]
        left_m, after = self._backwards.grow(weights, with_turns=False)
        if left_m[arc] < math.inf:
            cost = bound - self._left_m[arc] + float(left_m[arc])
            self._offer(cost, known, shared, arc, _branch(after, arc))

    def _loopless_arcs(self, path: Path) -> int:
        """How many arcs a path has before it first comes back to a node."""
        heads = self._turns.heads
        nodes = [heads[path[0] ^ 1], *[heads[arc] for arc in path]]
        if len(set(nodes)) == len(nodes):
            return len(path)
        return next(i for i, node in enumerate(nodes) if node in nodes[:i]) - 1
