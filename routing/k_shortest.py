"""Yen's K shortest loopless paths over a network's arcs, with ties."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra, yen

from scenarios.network import Floats, Network, Path

TIE_M = 0.5
TURN_DEG = 30.0  # a smaller change of heading is not counted as a turn
TIES_SEEN = 2  # how many times the cap to look through, for those with the fewest turns
MOST_SPURRED = 100  # turn limits can make all further paths loop


@dataclass(frozen=True)
class Search:
    """Paths from any arc of `first` to any arc of `last`. Each arc's value is added to the cost."""

    network: Network
    first: Mapping[int, float]
    last: Mapping[int, float]

    def quickest(self, weights: Floats) -> Path | None:
        """The path of least weight, with the time for its turns."""
        return self._best(weights, with_turns=True)

    def shortest(self, lengths_m: Floats, k: int, cap: int) -> list[Path]:
        """The K shortest paths, and those that tie with the Kth, up to `cap` in all.

        Equally long paths come in order of their number of turns.
        """
        cap = max(cap, k)
        ranked: list[tuple[float, int, Path]] = []
        for cost, path in self._in_order(lengths_m, k + 1):
            tied = bool(ranked) and cost <= ranked[-1][0] + TIE_M
            if len(ranked) >= (TIES_SEEN * cap if tied else k):
                break
            ranked.append((ranked[-1][0] if tied else cost, turn_count(self.network, path), path))
        return [path for *_, path in sorted(ranked)[:cap]]

    def _in_order(self, lengths_m: Floats, asked: int) -> Iterator[tuple[float, Path]]:
        """Loopless paths, shortest first.

        SciPy's search is quick, but over arcs it may pass a node twice. Once such paths crowd out
        the others, the search goes on without it.
        """
        graph, source = self._graph(lengths_m, with_turns=False), self.network.size
        seen: set[Path] = set()
        while True:
            costs, trees = yen(graph, source, source + 1, asked, return_predecessors=True)
            for cost, path in zip(costs.tolist(), map(self._path, trees), strict=True):
                if path not in seen and self._loopless(path):
                    seen.add(path)
                    yield cost, path
            if len(costs) < asked:
                return
            if len(seen) < asked / 3:
                break
            asked *= 2
        yield from (found for found in self._by_spurs(lengths_m) if found[1] not in seen)

    def _by_spurs(self, lengths_m: Floats) -> Iterator[tuple[float, Path]]:
        """Yen's algorithm, with the nodes of each root closed to its spur."""
        network = self.network
        heap: list[tuple[float, Path, int]] = []
        taken: list[Path] = []

        def branch(root: Path) -> None:
            used = {path[len(root)] for path in taken if path[: len(root)] == root != path}
            first = dict.fromkeys(network.onward(root[-1]), 0.0) if root else self.first
            weights = lengths_m.copy()
            for node in network.nodes(root) if root else ():
                weights[network.entering.get(node, [])] = np.inf
            search = Search(network, {a: m for a, m in first.items() if a not in used}, self.last)
            if spur := search._best(weights, with_turns=False):
                path = root + spur
                cost = self.first[path[0]] + lengths_m[list(path)].sum() + self.last[path[-1]]
                heappush(heap, (float(cost), path, len(root)))

        branch(())
        while heap and len(taken) < MOST_SPURRED:
            cost, path, fork = heappop(heap)
            if path not in taken:
                taken.append(path)
                if self._loopless(path):
                    yield cost, path
                for count in range(fork, len(path)):
                    if not count or self._loopless(path[:count]):
                        branch(path[:count])

    def _best(self, weights: Floats, *, with_turns: bool) -> Path | None:
        graph = self._graph(weights, with_turns=with_turns)
        cost, before = dijkstra(graph, indices=self.network.size, return_predecessors=True)
        return self._path(before) if cost[-1] < np.inf else None

    def _graph(self, weights: Floats, *, with_turns: bool) -> csr_array:
        """The network, with a vertex before all first arcs and one after all last arcs."""
        size = self.network.size
        inner = self.network.graph(weights, with_turns=with_turns).tocoo()
        edges = [(size, arc, extra + weights[arc]) for arc, extra in self.first.items()]
        edges += [(arc, size + 1, extra) for arc, extra in self.last.items()]
        tails, heads, costs = np.array([e for e in edges if e[2] < np.inf]).reshape(-1, 3).T
        rows = np.concatenate([inner.row, tails]).astype(np.int32)
        columns = np.concatenate([inner.col, heads]).astype(np.int32)
        data = np.concatenate([inner.data, np.maximum(costs, 1e-9)])
        return csr_array((data, (rows, columns)), shape=(size + 2, size + 2))

    def _path(self, before: Floats) -> Path:
        source = self.network.size
        arcs = [int(before[source + 1])]
        while (arc := int(before[arcs[-1]])) != source:
            arcs.append(arc)
        return tuple(arcs[::-1])

    def _loopless(self, path: Path) -> bool:
        nodes = self.network.nodes(path)
        return len(set(nodes)) == len(nodes)


def turn_count(network: Network, path: Path) -> int:
    return sum(network.turn_deg(a, b) >= TURN_DEG for a, b in pairwise(path))
