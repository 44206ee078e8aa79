"""AequilibraE's bi-conjugate Frank–Wolfe on one core, with no project, skims or progress bars."""

import os
import warnings
from typing import Any

import numpy as np

from benchmarks.harness import Timed, timed
from benchmarks.peers.tntp import Found, Roads

MOST_ITERATIONS = 20_000


def optimum(roads: Roads, gap: float, repeats: int) -> Timed[Found]:
    """Building its graph and its matrix is not timed."""
    os.environ["AEQ_SHOW_PROGRESS"] = "FALSE"
    warnings.simplefilter("ignore")
    fresh = [_assignment(roads, gap) for _ in range(repeats)]
    done, unsolved = fresh[-1], iter(fresh)
    cpu_s = timed(lambda: next(unsolved).execute(log_specification=False), repeats).cpu_s
    flows = done.results().sort_index()["PCE_tot"].to_numpy()
    return Timed(Found(float(flows @ roads.time(flows)), float(done.assignment.rgap)), cpu_s)


def _assignment(roads: Roads, gap: float) -> Any:
    from aequilibrae.paths import TrafficAssignment, TrafficClass

    assignment = TrafficAssignment()
    assignment.set_classes([TrafficClass("all", _graph(roads), _matrix(roads))])
    assignment.set_vdf("BPR")
    assignment.set_vdf_parameters({"alpha": "b", "beta": "power"})
    assignment.set_capacity_field("capacity")
    assignment.set_time_field("free_time")
    assignment.set_cores(1)  # before the algorithm, or that keeps a thread spinning on every core
    assignment.set_algorithm("bfw")
    assignment.max_iter, assignment.rgap_target = MOST_ITERATIONS, gap
    return assignment


def _graph(roads: Roads) -> Any:
    import pandas as pd
    from aequilibrae.paths import Graph

    graph = Graph()
    graph.network = pd.DataFrame(roads.links, columns=["a_node", "b_node"]).assign(
        link_id=np.arange(len(roads.links)) + 1,
        direction=1,
        capacity=roads.capacity,
        free_time=roads.free_time,
        power=roads.power,
        b=roads.b * (roads.power + 1),  # marginal cost, whose equilibrium is the system optimum
    )
    graph.prepare_graph(np.arange(roads.zones) + 1)
    graph.set_graph("free_time")
    graph.set_blocked_centroid_flows(roads.first_through > 1)
    return graph


def _matrix(roads: Roads) -> Any:
    from aequilibrae.matrix import AequilibraeMatrix

    matrix = AequilibraeMatrix()
    matrix.create_empty(zones=roads.zones, matrix_names=["trips"], memory_only=True)
    matrix.index[:], matrix.matrices[:] = np.arange(roads.zones) + 1, 0.0
    for (origin, destination), amount in roads.trips.items():
        matrix.matrices[origin - 1, destination - 1, 0] = amount
    matrix.computational_view(["trips"])
    return matrix
