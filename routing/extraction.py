"""From assigned flows to the few routes worth publishing.

Each round assigns the traffic, then drops each pair's least useful routes, until all that are left
earn their place. A route is judged by its share, and by what its removal would cost in the windows
that use it.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from routing.assignment import Assignment, assign, batches
from routing.frank_wolfe import Floats, Indices, Problem
from routing.surface import Surface
from scenarios.routes import Route
from scenarios.study_settings import StudySettings

IN_USE = 0.05  # flights in a window
LEAST_FLIGHTS = 5.0  # a route used by fewer in all is an accident of the schedule


@dataclass(frozen=True, eq=False)
class Worth:
    """For each path, its flights and what it saves over the next best of its pair.

    The saving is a share of its own flights' time, and of all taxi time in the windows that use it.
    """

    flights: Floats
    saved_s: Floats
    own_gain: Floats
    window_gain: Floats


def extract(
    surface: Surface,
    demand: csr_array,
    assignment: Assignment,
    steady: Indices,
    rules: StudySettings,
) -> tuple[Surface, Assignment, tuple[Route, ...]]:
    """What is left of the problem, its assignment, and its routes with each first choice first.

    A pair's first choice is its `steady` path, which is always kept.
    """
    while True:
        problem, worth = surface.problem, worth_of(surface.problem, assignment)
        shares = worth.flights / np.maximum(demand.sum(axis=0)[problem.pair_of], 1e-9)
        earned = (worth.flights >= LEAST_FLIGHTS) & (
            (worth.window_gain >= rules.min_gain)
            | ((shares >= rules.min_share) & (worth.own_gain >= rules.min_gain))
        )
        kept: list[int] = []
        for pair, first in enumerate(steady.tolist()):
            others = [p for p in np.flatnonzero(problem.pair_of == pair).tolist() if p != first]
            used = [p for p in others if worth.flights[p] >= IN_USE]
            used.sort(key=lambda p: (not earned[p], -worth.saved_s[p]))
            if len(used) >= rules.max_routes or not earned[used].all():
                used = used[: len(used) - max(1, (len(used) - rules.max_routes) // 2)]
            kept += [first, *used]
        if len(kept) == len(surface.routes):
            break
        surface = surface.only(np.array(kept))
        steady = surface.problem.first_of_pair
        assignment = assign(surface.problem, demand, [steady])
    shares[steady] += 1 - np.add.reduceat(shares, problem.first_of_pair)  # a pair with no flights
    routes = [(surface.routes[p], round(float(np.clip(shares[p], 0, 1)), 4)) for p in kept]
    return surface, assignment, tuple(replace(r, share=share) for r, share in routes if r)


def worth_of(problem: Problem, assignment: Assignment) -> Worth:
    pair_of, first = problem.pair_of, problem.first_of_pair
    saved_s, own_s, windows_s = np.zeros((3, len(pair_of)))
    for batch in batches(len(assignment.totals), len(pair_of)):
        flows = assignment.flows[batch].toarray()
        costs = problem.path_marginals(flows)
        cheapest = problem.cheapest(costs)
        is_best = cheapest[:, pair_of] == np.arange(len(pair_of))
        best = np.take_along_axis(costs, cheapest, axis=1)[:, pair_of]
        second = np.minimum.reduceat(np.where(is_best, 1e9, costs), first, axis=1)[:, pair_of]
        saved_s += (flows * np.maximum(np.where(is_best, second, best) - costs, 0.0)).sum(axis=0)
        own_s += (flows * costs).sum(axis=0)
        windows_s += assignment.totals[batch] @ (flows >= IN_USE)
    return Worth(
        flights=assignment.flows.sum(axis=0),
        saved_s=saved_s,
        own_gain=saved_s / np.maximum(own_s, 1e-9),
        window_gain=np.where(windows_s > 0, saved_s / np.maximum(windows_s, 1e-9), 0.0),
    )
