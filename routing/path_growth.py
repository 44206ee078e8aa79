"""The system optimum of any directed network, with paths added as they become the cheapest."""

from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from routing.frank_wolfe import Floats, LinkCost, Problem, solve
from routing.incidence import incidence_of
from scenarios.errors import InputError

Ends = tuple[Hashable, Hashable]
Links = tuple[int, ...]

ITERATIONS_A_ROUND = 25


@dataclass(frozen=True, eq=False)
class Optimum:
    """`gap` is relative, and measured against every path of the network, known or not."""

    total: float
    gap: float
    path_flows: dict[Ends, dict[Links, float]]
    link_flows: Floats


def system_optimum(
    links: Sequence[Ends],
    time: LinkCost,
    demand: Mapping[Ends, float],
    *,
    no_through: Collection[Hashable] = (),
    gap: float = 1e-4,
    rounds: int = 400,
) -> Optimum:
    """Assign the demand to links, each a tail and a head, whose times are `time(flows)`.

    No path passes through a node in `no_through`. Raises InputError if a pair has no path.
    """
    trips = {ends: amount for ends, amount in demand.items() if amount > 0 and ends[0] != ends[1]}
    amounts = np.array([list(trips.values())])
    known: dict[Ends, dict[Links, float]] = {ends: {} for ends in trips}
    problem = _problem(known, len(links), time)
    x = np.zeros((1, len(links)))
    for count in range(rounds + 1):
        marginals = problem.link_marginals(x)[0]
        least = 0.0
        for ends, cost, path in _cheapest_paths(links, marginals, list(trips), no_through):
            known[ends].setdefault(path, 0.0 if count else trips[ends])
            least += cost * trips[ends]
        reached = 1 - least / float(marginals @ x[0]) if count else 1.0
        if reached <= gap or count == rounds:
            break
        problem = _problem(known, len(links), time)
        start = np.array([[flow for paths in known.values() for flow in paths.values()]])
        flows = solve(problem, amounts, start, gap=gap / 2, iterations=ITERATIONS_A_ROUND).flows
        each = iter(flows[0].tolist())
        known = {ends: {path: next(each) for path in paths} for ends, paths in known.items()}
        x = problem.link_flows(flows)
    return Optimum(float((x * time(x)).sum()), reached, known, x[0])


def _problem(known: dict[Ends, dict[Links, float]], link_count: int, time: LinkCost) -> Problem:
    paths = [path for paths in known.values() for path in paths]
    pair_of = np.repeat(np.arange(len(known)), [len(paths) for paths in known.values()])
    return Problem(incidence_of(paths, link_count), pair_of, time, np.zeros(len(paths)))


def _cheapest_paths(
    links: Sequence[Ends], costs: Floats, pairs: list[Ends], no_through: Collection[Hashable]
) -> Iterator[tuple[Ends, float, Links]]:
    vertices: dict[tuple[Hashable, bool], int] = {}

    def vertex(node: Hashable, *, entered: bool) -> int:
        """A node that cannot be passed through is two vertices: one to leave, one to enter."""
        return vertices.setdefault((node, entered and node in no_through), len(vertices))

    # Only the cheapest of parallel links is offered: a sparse matrix would add them up.
    best: dict[tuple[int, int], int] = {}
    for i in np.argsort(costs, kind="stable").tolist():
        best.setdefault((vertex(links[i][0], entered=False), vertex(links[i][1], entered=True)), i)
    ends = [(vertex(a, entered=False), vertex(b, entered=True)) for a, b in pairs]
    cells = np.maximum(costs[list(best.values())], 1e-12), np.array(list(best), dtype=np.int32).T
    graph = csr_array((cells[0], tuple(cells[1])), shape=(len(vertices), len(vertices)))
    origins = list(dict.fromkeys(origin for origin, _ in ends))
    distances, before = dijkstra(graph, indices=origins, return_predecessors=True)
    trees = dict(zip(origins, zip(distances.tolist(), before.tolist(), strict=True), strict=True))
    for pair, (origin, here) in zip(pairs, ends, strict=True):
        distance, previous = trees[origin]
        if (cost := distance[here]) == np.inf:
            raise InputError(f"There is no path from {pair[0]} to {pair[1]}.")
        path = []
        while here != origin:
            path.append(best[previous[here], here])
            here = previous[here]
        yield pair, cost, tuple(path[::-1])
