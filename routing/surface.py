"""An airport's routes and cost curves, as a problem for the solver."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from routing.candidates import own_path, path_by
from routing.costs import CostModel, TaxiwayDiagram
from routing.demand import Demand
from routing.frank_wolfe import Floats, Indices, Problem
from routing.incidence import Crossings, incidence_of, opposed
from scenarios.joins import arcs_of
from scenarios.network import Network, Path
from scenarios.routes import Route, RouteSet
from scenarios.scenario import Scenario
from scenarios.trips import tow_factor, unimpeded_s


@dataclass(frozen=True, eq=False)
class Surface:
    """The solver's paths are these routes, each as the mean of its ways to its sector's stands.

    A tow, or a pair that has no standard route, is a path with None for its route. Runway and apron
    delay are left out, as no choice of route changes them.
    """

    problem: Problem
    routes: tuple[Route | None, ...]

    def only(self, paths: Indices) -> Surface:
        return replace(
            self, problem=self.problem.only(paths), routes=tuple(self.routes[i] for i in paths)
        )


def surface_of(scenario: Scenario, routes: RouteSet, demand: Demand, costs: CostModel) -> Surface:
    network, settings = scenario.network, scenario.settings
    crossings = Crossings(network, {pair.runway for pair in demand.trips})
    rows: list[tuple[int, Route | None, float]] = []
    cells: list[tuple[int, int, float]] = []
    paths: dict[Path, int] = {}
    for column, (pair, trips) in enumerate(demand.trips.items()):
        total = sum(trips.values())
        for route in routes.by_pair.get(pair) or (None,):
            arcs, base_s = arcs_of(network, route) if route else (), 0.0
            for flight, weight in trips.items():
                path = (arcs and path_by(network, arcs, flight)) or own_path(network, flight)
                waits_s = costs.crossing.delay_s * crossings.count(path, pair.runway)
                base_s += weight / total * (unimpeded_s(network, settings, flight, path) + waits_s)
                cells.append((len(rows), paths.setdefault(path, len(paths)), weight / total))
            rows.append((column, route, base_s))
    for column, path in enumerate(demand.tows, start=len(demand.trips)):
        cells.append((len(rows), paths.setdefault(path, len(paths)), 1.0))
        rows.append((column, None, network.time_s(path) / tow_factor(settings)))
    row_of, path_of, shares = np.array(cells).reshape(-1, 3).T
    where = row_of.astype(int), path_of.astype(int)
    mix = csr_array((shares, where), shape=(len(rows), len(paths)))
    links = mix @ incidence_of([[arc // 2 for arc in path] for path in paths], network.size // 2)
    taxiways = _Taxiways(network, links, costs.taxiway, costs.window_s)
    problem = Problem(
        incidence=taxiways.incidence,
        pair_of=np.array([column for column, _, _ in rows], dtype=np.intp),
        time=taxiways.delay_s,
        base=np.array([base_s for _, _, base_s in rows]),
        marginal=taxiways.marginal_s,
        capacity=taxiways.capacity,
        meetings=costs.opposing.delay_s(*opposed(network, list(paths), mix), costs.window_s),
    )
    return Surface(problem, tuple(route for _, route, _ in rows))


class _Taxiways:
    """Delay on the links, from the fundamental diagram. Links with equal flows count as one."""

    def __init__(
        self, network: Network, links: csr_array, diagram: TaxiwayDiagram, window_s: float
    ) -> None:
        self._diagram = diagram
        speeds_mps = np.array([network.speed_mps(arc) for arc in range(0, network.size, 2)])
        # By Little's law x·t/τ aircraft are on a link at once, and L·ρjam fit: so x ≤ τ·v·ρjam.
        by_room = speeds_mps * diagram.jam_per_km / 1000
        by_flow = diagram.capacity_per_s * speeds_mps / network.taxi.straight_mps
        capacity = window_s * np.minimum(by_room, by_flow)
        signature = np.random.default_rng(0).uniform(1, 2, links.shape[0]) @ links
        lanes = np.array([link.kind != "stand" for link in network.airport.links])
        used = np.flatnonzero(lanes & (signature > 0))
        keys = np.column_stack([signature[used].round(9), capacity[used]])
        _, first, group = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        self.incidence, self.capacity = links[:, used[first]], capacity[used[first]]
        self._free_s = np.bincount(group.ravel(), network.arc_s[::2][used], len(first))

    def delay_s(self, flows: Floats) -> Floats:
        return np.asarray(self._free_s * (self._diagram.slowing(flows / self.capacity)[0] - 1))

    def marginal_s(self, flows: Floats) -> Floats:
        load = flows / self.capacity
        factor, slope = self._diagram.slowing(load)
        return np.asarray(self._free_s * (factor - 1 + load * slope))
