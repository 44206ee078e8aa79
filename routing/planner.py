"""From candidates and cost curves to a published route set."""

from dataclasses import dataclass

import numpy as np

from routing.assignment import GAP, assign
from routing.costs import CostModel
from routing.demand import Demand
from routing.estimate import Estimate, estimate
from routing.extraction import extract
from routing.starts import steady_paths
from routing.surface import surface_of
from scenarios.routes import RouteSet
from scenarios.scenario import Scenario


@dataclass(frozen=True)
class Planning:
    """How the assignment over all candidates went, and what the cost curves expect of each set."""

    windows: int
    candidates: int
    gap: float
    windows_not_converged: int
    windows_over_capacity: int
    gap_history: tuple[float, ...]
    estimates: dict[str, Estimate]


def plan_routes(
    scenario: Scenario,
    fixed: RouteSet,
    candidates: RouteSet,
    demand: Demand,
    costs: CostModel,
    seed: int,
) -> tuple[RouteSet, Planning]:
    """The multi-path standard taxi routes. The candidates include the fixed routes."""
    surface, counts = surface_of(scenario, candidates, demand, costs), demand.counts
    problem, steady = surface.problem, steady_paths(surface.problem, counts, seed)
    optimum = assign(problem, counts, [steady, problem.first_of_pair])
    kept, assignment, routes = extract(surface, counts, optimum, steady, scenario.settings.study)
    known = {None, *fixed.routes}
    today = problem.only(np.flatnonzero([route in known for route in surface.routes]))
    return RouteSet(candidates.sectors, routes), Planning(
        windows=counts.shape[0],
        candidates=len(candidates.routes),
        gap=optimum.gap,
        windows_not_converged=int((optimum.gaps > GAP).sum()),
        windows_over_capacity=optimum.windows_over_capacity,
        gap_history=optimum.history,
        estimates={
            "fixed": estimate(today, assign(today, counts, [today.first_of_pair]), demand, costs),
            "mpstr": estimate(kept.problem, assignment, demand, costs),
        },
    )
