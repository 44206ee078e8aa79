"""Yen's K shortest loopless paths over a network's arcs, with ties."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra, yen

from scenarios.network import Floats, Network, Path

TIE_M = 0.5
TURN_DEG = 30.0  # a smaller change of heading is not counted as a turn
PATIENCE = 4  # how many times the cap to look through, for ties and for paths without loops


@dataclass(frozen=True)
class Search:
    """Paths from any arc of `first` to any arc of `last`. Each arc's value is added to the cost."""

    network: Network
    first: Mapping[int, float]
    last: Mapping[int, float]

    def quickest(self, weights: Floats) -> Path | None:
        """The path of least weight, with the time for its turns."""
        graph = self._graph(weights, with_turns=True)
        cost, before = dijkstra(graph, indices=self.network.size, return_predecessors=True)
        return self._path(before) if cost[-1] < np.inf else None

    def shortest(self, lengths_m: Floats, k: int, cap: int) -> list[Path]:
        """The K shortest paths, and those that tie with the Kth, up to `cap` in all.

        Equally long paths come in order of their number of turns.
        """
        graph, source = self._graph(lengths_m, with_turns=False), self.network.size
        asked, cap = k + 1, max(cap, k)
        while True:
            costs, trees = yen(graph, source, source + 1, asked, return_predecessors=True)
            every = dict(zip(map(self._path, trees), costs.tolist(), strict=True))
            found = [(cost, path) for path, cost in every.items() if self._loopless(path)]
            limit_m = found[k - 1][0] + TIE_M if len(found) >= k else np.inf
            if len(costs) < asked or costs[-1] > limit_m or asked >= PATIENCE * cap:
                break
            asked *= 2
        ranked, tied_m = [], -np.inf
        for cost, path in found:
            tied_m = tied_m if cost <= tied_m + TIE_M else cost
            if cost <= limit_m:
                ranked.append((tied_m, turn_count(self.network, path), path))
        return [path for *_, path in sorted(ranked)[:cap]]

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
