"""System-optimal assignment by path-based Frank–Wolfe, for many time windows at once.

Flows are arrays with a row for each window. The objective, for path flows f and link flows x, is

    Σ f·base + Σ x·t(x) + ½ fᵀ·meetings·f

It is convex if x·t(x) is and there are no meetings. With meetings the result is a local optimum.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
LinkCost = Callable[[Floats], Floats]

BISECTIONS = 30
CAPACITY_ROUNDS = 12
CAPACITY_SLACK = 0.005  # the share by which a link may be over its capacity


@dataclass(frozen=True, eq=False)
class Problem:
    """Paths, and what it costs to use them.

    `incidence` has a row for each path and a column for each link. `pair_of` is each path's origin
    and destination, numbered from 0 in order. `time` gives each link's time from its flow; it is
    differentiated numerically unless `marginal`, t + x·dt/dx, is given. `meetings` is the symmetric
    cost of one flight on each of two paths.
    """

    incidence: csr_array
    pair_of: Indices
    time: LinkCost
    base: Floats
    marginal: LinkCost | None = None
    capacity: Floats | None = None
    meetings: Floats | None = None

    def only(self, paths: Indices) -> Problem:
        """The same with fewer paths. Each pair must keep one."""
        return replace(
            self,
            incidence=self.incidence[paths],
            pair_of=self.pair_of[paths],
            base=self.base[paths],
            meetings=None if self.meetings is None else self.meetings[np.ix_(paths, paths)],
        )

    @cached_property
    def first_of_pair(self) -> Indices:
        return np.flatnonzero(np.diff(self.pair_of, prepend=-1))

    def link_flows(self, flows: Floats) -> Floats:
        return np.asarray(flows @ self.incidence)

    def link_marginals(self, x: Floats) -> Floats:
        if self.marginal:
            return self.marginal(x)
        step = 1e-5 * (1 + x)
        low, high = np.maximum(x - step, 0.0), x + step
        return self.time(x) + x * (self.time(high) - self.time(low)) / (high - low)

    def met(self, flows: Floats) -> Floats:
        """What one more flight on each path would add in meetings."""
        if self.meetings is None:
            return np.zeros_like(flows)
        return np.asarray(csr_array(flows) @ self.meetings)

    def path_times(self, flows: Floats) -> Floats:
        """The time of a flight on each path, with half of each meeting."""
        along = self.time(self.link_flows(flows)) @ self.incidence.T
        return np.asarray(self.base + along + self.met(flows) / 2)

    def path_marginals(self, flows: Floats) -> Floats:
        """What one more flight on each path would add to the total."""
        along = self.link_marginals(self.link_flows(flows)) @ self.incidence.T
        return np.asarray(self.base + along + self.met(flows))

    def cheapest(self, costs: Floats) -> Indices:
        """Each pair's cheapest path in each window; the first of equals."""
        least = np.minimum.reduceat(costs, self.first_of_pair, axis=1)
        count = len(self.pair_of)
        index = np.where(costs <= least[:, self.pair_of], np.arange(count), count)
        return np.minimum.reduceat(index, self.first_of_pair, axis=1)

    def loaded(self, demand: Floats, paths: Indices) -> Floats:
        """All of each pair's demand on the one path given for it."""
        flows = np.zeros((len(demand), len(self.pair_of)))
        np.put_along_axis(flows, np.broadcast_to(paths, demand.shape), demand, axis=1)
        return flows


@dataclass(frozen=True, eq=False)
class Solution:
    """For each window: path flows, total time, relative gap, and whether its demand fits.

    `history` is the gap of all windows together, at each iteration.
    """

    flows: Floats
    totals: Floats
    gaps: Floats
    fits: NDArray[np.bool_]
    history: tuple[float, ...]


def solve(
    problem: Problem,
    demand: Floats,
    start: Floats | None = None,
    *,
    gap: float = 1e-4,
    iterations: int = 500,
) -> Solution:
    """Meet the demand, a row of pairs for each window, at the least total time.

    Capacity is enforced by an augmented Lagrangian. Where the demand cannot fit, it is still all
    assigned, with the excess spread as thinly as it can be, and `fits` is false.
    """
    if start is None:
        empty = np.zeros((1, len(problem.pair_of)))
        start = problem.loaded(demand, problem.cheapest(problem.path_marginals(empty)))
    flows, gaps = start.copy(), np.zeros(len(demand))
    history = _descend(problem, demand, flows, gaps, None, gap, iterations)
    over = _excess(problem, flows) > CAPACITY_SLACK
    for window in np.flatnonzero(over):
        row = slice(window, window + 1)
        over[window] = not _fit(problem, demand[row], flows[row], gaps[row], gap, iterations)
    totals = (flows * problem.path_times(flows)).sum(axis=1)
    return Solution(flows, totals, gaps, ~over, tuple(history))


def _excess(problem: Problem, flows: Floats) -> Floats:
    if problem.capacity is None:
        return np.zeros(len(flows))
    return np.asarray((problem.link_flows(flows) / problem.capacity).max(axis=1, initial=0) - 1)


def _fit(
    problem: Problem, demand: Floats, flows: Floats, gaps: Floats, gap: float, iterations: int
) -> bool:
    """Price one window's overloaded links until they are within capacity, if they can be."""
    capacity = problem.capacity
    assert capacity is not None
    typical = float((flows * problem.path_marginals(flows)).sum() / demand.sum()) or 1.0
    limit = np.where(np.isfinite(capacity), capacity, 2 * demand.sum())
    stiffness, prices = typical / limit, np.zeros_like(limit)

    def toll(x: Floats) -> Floats:
        return np.maximum(0.0, prices + stiffness * (x - limit))

    for _ in range(CAPACITY_ROUNDS):
        _descend(problem, demand, flows, gaps, toll, gap, iterations)
        before, prices = prices, toll(problem.link_flows(flows))[0]
        if (np.abs(prices - before) <= CAPACITY_SLACK * stiffness * limit).all():
            return True
        stiffness *= 1.5
    return bool(_excess(problem, flows)[0] <= CAPACITY_SLACK)


def _descend(
    problem: Problem,
    demand: Floats,
    flows: Floats,
    gaps: Floats,
    toll: LinkCost | None,
    gap: float,
    iterations: int,
) -> list[float]:
    """Improve `flows` in place, and leave each window's relative gap in `gaps`."""

    def marginals(x: Floats) -> Floats:
        return problem.link_marginals(x) + (toll(x) if toll else 0.0)

    x, met = problem.link_flows(flows), problem.met(flows)
    scale = np.ones(len(flows))
    active = np.arange(len(flows))
    history: list[float] = []
    for count in range(iterations + 1):
        costs = problem.base + met[active] + marginals(x[active]) @ problem.incidence.T
        target = problem.loaded(demand[active], problem.cheapest(costs))
        move = target - flows[active]
        scale[active] = np.maximum((costs * flows[active]).sum(axis=1), 1e-12)
        gaps[active] = np.maximum(-(costs * move).sum(axis=1), 0.0) / scale[active]
        history.append(float(np.average(gaps, weights=scale)) if len(flows) else 0.0)
        going = gaps[active] > gap
        active, target, move = active[going], target[going], move[going]
        if not len(active) or count == iterations:
            break
        if count % 2:
            move = _from_dearest(problem, flows[active], costs[going])
            target = flows[active] + move
        dx, dmet = problem.link_flows(move), problem.met(target) - met[active]
        constant = ((problem.base + met[active]) * move).sum(axis=1)
        step = _step(marginals, x[active], dx, constant, (dmet * move).sum(axis=1))[:, None]
        flows[active] += step * move
        x[active] = np.maximum(x[active] + step * dx, 0.0)
        met[active] += step * dmet
    return history


def _from_dearest(problem: Problem, flows: Floats, costs: Floats) -> Floats:
    """A move from each pair's dearest used path to its cheapest, larger the more it saves.

    Every other step is this one. The plain step takes a share from all paths alike, and so needs
    thousands of iterations to empty one.
    """
    dearest = problem.cheapest(np.where(flows > 1e-9, -costs, np.inf))
    cheapest = problem.cheapest(costs)
    excess = np.take_along_axis(costs, dearest, 1) - np.take_along_axis(costs, cheapest, 1)
    amounts = np.take_along_axis(flows, dearest, 1)
    excess[amounts <= 1e-9] = 0.0
    amounts *= excess / np.maximum(excess.max(axis=1, keepdims=True), 1e-300)
    return problem.loaded(amounts, cheapest) - problem.loaded(amounts, dearest)


def _step(marginals: LinkCost, x: Floats, dx: Floats, constant: Floats, linear: Floats) -> Floats:
    """For each window, the step at which the total stops falling, by bisection."""

    def slope(step: Floats, rows: Indices) -> Floats:
        along = marginals(np.maximum(x[rows] + step[:, None] * dx[rows], 0.0)) * dx[rows]
        return np.asarray(constant[rows] + step * linear[rows] + along.sum(axis=1))

    steps = np.ones(len(x))
    rows = np.flatnonzero(slope(steps, np.arange(len(x))) > 0)
    low, high = np.zeros(len(rows)), np.ones(len(rows))
    for _ in range(BISECTIONS):
        if (high - low <= 0.01 * high).all():
            break
        middle = (low + high) / 2
        rising = slope(middle, rows) > 0
        low, high = np.where(rising, low, middle), np.where(rising, middle, high)
    steps[rows] = (low + high) / 2  # never zero, so the search cannot stall
    return steps
