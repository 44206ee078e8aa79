"""Which stands an aircraft can use, from and to each runway."""

import math
from bisect import bisect_left

import numpy as np
from scipy.sparse.csgraph import dijkstra

from scenarios.network import Network


class Reach:
    """Answers with one search for each runway and size, where paths would take one a stand."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self._limits_m = sorted({*network.max_wingspan_m.tolist(), math.inf})
        self._joined: dict[tuple[str, str, str, float], frozenset[str]] = {}
        self._usable: dict[tuple[str, str, str, float], frozenset[str]] = {}

    def stands(self, kind: str, runway: str, wingspan_m: float, point: str = "") -> frozenset[str]:
        """The stands that are large enough, and have a legal path from or to the runway."""
        key = kind, runway, point, wingspan_m
        if key not in self._usable:
            limit_m = self._limits_m[bisect_left(self._limits_m, wingspan_m)]
            search = kind, runway, point, limit_m
            if search not in self._joined:
                self._joined[search] = self._search(*search)
            stand = self.network.airport.stand
            self._usable[key] = frozenset(
                name for name in self._joined[search] if stand[name].max_wingspan_m >= wingspan_m
            )
        return self._usable[key]

    def _search(self, kind: str, runway: str, point: str, wingspan_m: float) -> frozenset[str]:
        network, strip = self.network, self.network.airport.runway[runway]
        weights = network.weights(wingspan_m)
        graph = network.graph(weights)
        if kind == "arrival":
            nodes, at_stand = [point] if point else strip.exits, network.entering
            arcs = [arc for node in nodes for arc in network.exit_arcs(runway, node)]
        else:
            nodes, at_stand, graph = [point] if point else strip.entries, network.leaving, graph.T
            arcs = [arc for node in nodes for arc in network.entering.get(node, ())]
        if not (arcs := [arc for arc in arcs if weights[arc] < math.inf]):
            return frozenset()
        reached = np.isfinite(dijkstra(graph, indices=arcs, min_only=True)).tolist()
        return frozenset(
            stand.name
            for stand in network.airport.stands
            if any(reached[arc] for arc in at_stand.get(stand.node, ()))
        )
