"""networkx's `shortest_simple_paths`, on the plain graph of nodes."""

from collections.abc import Mapping, Sequence
from itertools import islice

import networkx as nx

from benchmarks.harness import Timed, timed

Ends = tuple[str, str]


def k_shortest_m(
    lengths_m: Mapping[Ends, float], pairs: Sequence[Ends], k: int, repeats: int
) -> Timed[list[list[float]]]:
    """The lengths of each pair's paths. Building the graph and measuring them is not timed."""
    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_weighted_edges_from((*ends, length_m) for ends, length_m in lengths_m.items())
    found, cpu_s = timed(
        lambda: [list(islice(nx.shortest_simple_paths(graph, *e, "weight"), k)) for e in pairs],
        repeats,
    )
    return Timed([[nx.path_weight(graph, p, "weight") for p in paths] for paths in found], cpu_s)
