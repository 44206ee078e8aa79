"""The K shortest loopless paths over a network's arcs, with ties.

This is Yen's algorithm, with its searches put off. One tree gives the shortest way on from every
arc, and so a bound on every way of leaving a known path. Most of those are never looked at again,
and most of the rest follow the tree. Only one that would loop needs a search of its own.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from heapq import heappop, heappush
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from scenarios.model.network import Floats, Network, Path
from scenarios.model.search import MIN_COST, NO_ARC, Tree

TIE_M = 0.5
TURN_DEG = 30.0  # a smaller change of heading is not counted as a turn
TIES_SEEN = 2  # how many times the cap to look through, for those with the fewest turns
MAX_LOOPS = 100  # turn limits can make all further paths loop
END = NO_ARC  # in place of an arc, after a path's last


@dataclass(frozen=True)
class Search:
    """Paths from any arc of `first` to any arc of `last`. Each arc's value is added to the cost."""

    network: Network
    first: Mapping[int, float]
    last: Mapping[int, float]

    def quickest(self, weights: Floats) -> Path | None:
        """Return the path of least weight, with the time for its turns."""
        roots = {arc: weights[arc] + extra for arc, extra in self.first.items()}
        tree = self.network.turns.tree(weights.clip(min=MIN_COST), roots)
        costs = tree.cost
        last = min(self.last, key=lambda arc: costs[arc] + self.last[arc], default=None)
        if last is None or costs[last] + self.last[last] == math.inf:
            return None
        return tree.to_root(last)[::-1]

    def by_other_arcs(self, weights: Floats) -> Iterator[Path]:
        """Yield, cheapest first, the best loopless path through each arc that none before took."""
        weights = weights.clip(min=MIN_COST)
        turns = self.network.turns
        to_arc = turns.tree(weights, {a: weights[a] + extra for a, extra in self.first.items()})
        roots = {arc: weights[arc] + extra for arc, extra in self.last.items()}
        from_arc = turns.tree(weights, roots, backwards=True)
        arcs = np.flatnonzero(np.isfinite(to_arc.cost + from_arc.cost))
        costs = to_arc.cost[arcs] + from_arc.cost[arcs] - weights[arcs]
        taken: set[int] = set()
        for arc in arcs[costs.argsort(kind="stable")].tolist():
            if arc not in taken:
                path = to_arc.to_root(arc)[::-1] + from_arc.to_root(arc)[1:]
                if len(set(self.network.nodes(path))) > len(path):
                    taken.update(path)
                    yield path

    def shortest(self, lengths_m: Floats, k: int, cap: int) -> list[Path]:
        """Return the K shortest paths, and those that tie with the Kth, up to `cap` in all.

        Equally long paths come in order of their number of turns.
        """
        cap = max(cap, k)
        tie_cost = -math.inf
        ties: list[list[Path]] = []
        for count, (cost, path) in enumerate(_Yen(self, lengths_m).paths()):
            tied = cost <= tie_cost + TIE_M
            wanted = TIES_SEEN * cap if tied else k
            if count >= wanted:
                break
            if not tied:
                tie_cost = cost
                ties.append([])
            ties[-1].append(path)
        for paths in ties:
            if len(paths) > 1:
                paths.sort(key=lambda path: (turn_count(self.network, path), path))
        return list(chain.from_iterable(ties))[:cap]


def turn_count(network: Network, path: Path) -> int:
    return sum(network.turn_deg(a, b) >= TURN_DEG for a, b in pairwise(path))


class _Turns(NamedTuple):
    """What every search of one network shares."""

    onward: list[list[int]]
    heads: list[str]


@lru_cache(maxsize=4)
def _turns_of(network: Network) -> _Turns:
    onward = list(map(network.onward, range(network.size)))
    heads = list(map(network.head, range(network.size)))
    return _Turns(onward, heads)


class _Yen:
    """The heap divides all paths not yet given into classes, each with its own first arcs.

    An entry is a bound on its class's cost, a known path, how many arcs the class shares with that,
    the arc that it takes next, and its best way on from there if that has been searched for.
    """

    def __init__(self, search: Search, lengths_m: Floats) -> None:
        self._search = search
        self._lengths_m = lengths_m
        self._turns = _turns_of(search.network.whole)
        self._tree = self._tree_to_last(lengths_m)
        self._left_m = self._tree.cost.tolist()
        self._arc_m = lengths_m.tolist()
        self._heap: list[tuple[float, Path, int, int, Path]] = []
        for arc, extra_m in search.first.items():
            self._offer(extra_m + self._left_m[arc], (), 0, arc)

    def paths(self) -> Iterator[tuple[float, Path]]:
        """Yield loopless paths with their costs, shortest first."""
        loops = 0
        while self._heap and loops < MAX_LOOPS:
            cost, known, shared, arc, searched = heappop(self._heap)
            path = known[:shared] + (searched or self._tree.to_root(arc))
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
        onward = self._turns.onward
        left_m = self._left_m
        last = self._search.last
        so_far_m = self._search.first[path[0]] + sum(map(self._arc_m.__getitem__, path[:shared]))
        steps = pairwise((*path, END)[shared : loopless + 1])
        for count, (arc, taken) in enumerate(steps, start=shared + 1):
            so_far_m += self._arc_m[arc]
            for other in onward[arc]:
                if other != taken and left_m[other] < math.inf:
                    self._offer(so_far_m + left_m[other], path, count, other)
            if arc in last and taken != END:
                self._offer(so_far_m + last[arc], path, count, END)

    def _search_on(self, bound: float, known: Path, shared: int, arc: int) -> None:
        """Offer a class again, with its best way on that keeps clear of the nodes behind it."""
        entering = self._search.network.entering
        weights = self._lengths_m.copy()
        behind = self._nodes((*known[:shared], arc))
        weights[[a for node in behind for a in entering.get(node, ())]] = math.inf
        weights[arc] = self._lengths_m[arc]
        tree = self._tree_to_last(weights)
        left_m = tree.cost
        if left_m[arc] < math.inf:
            cost = bound - self._left_m[arc] + float(left_m[arc])
            self._offer(cost, known, shared, arc, tree.to_root(arc))

    def _tree_to_last(self, lengths_m: Floats) -> Tree:
        search = self._search
        roots = {arc: lengths_m[arc] + extra_m for arc, extra_m in search.last.items()}
        return search.network.turns.tree(lengths_m, roots, backwards=True, with_turns=False)

    def _loopless_arcs(self, path: Path) -> int:
        """Return how many arcs a path has before it first comes back to a node."""
        nodes = self._nodes(path)
        if len(set(nodes)) == len(nodes):
            return len(path)
        return next(i for i, node in enumerate(nodes) if nodes.index(node) < i) - 1

    def _nodes(self, path: Path) -> list[str]:
        heads = self._turns.heads
        return [heads[arc] for arc in (path[0] ^ 1, *path)]
