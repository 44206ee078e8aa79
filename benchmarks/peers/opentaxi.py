"""OpenTaxi on the map of Changi that it comes with, with no drawing and no evaluator."""

import io
import random
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.harness import timed

XY = tuple[float, float]

MOST_STEPS = 10_000  # its own limit


class Way(NamedTuple):
    """An edge of its map. `aeroway` is OpenStreetMap's, and `line` is in metres."""

    start: str
    end: str
    aeroway: str
    name: str
    line: tuple[XY, ...]


class Taxied(NamedTuple):
    nodes: tuple[str, ...]
    length_m: float
    done: bool


def ways() -> list[Way]:
    """One for each two nodes: the map has every edge in both directions."""
    from opentaxi.tools import lonlat_to_utm, parse_linestring

    changi = _map()
    found: dict[frozenset[str], Way] = {}
    for start, end, edge in changi.G.edges(data=True):
        points = lonlat_to_utm(changi.transformer, parse_linestring(edge["geometry"]))
        way = Way(start, end, edge["aeroway"], edge.get("ref", ""), tuple(map(tuple, points)))
        found.setdefault(frozenset((start, end)), way)
    return [way for way in found.values() if way.start != way.end]


def taxi(waves: int, aircraft: int, look_ahead_s: float) -> tuple[list[list[Taxied]], float]:
    """Each wave starts at once from random stands. Loading and route planning are not timed.

    The controller is `Opt_StopGo`, which is quicker than `StopGo`.
    """
    from opentaxi.controller import Opt_StopGo
    from opentaxi.planners import AStarPlanner
    from opentaxi.simulator import Simulation

    changi = _map()
    planner, taxied, cpu_s = AStarPlanner(changi), [], 0.0
    for seed in range(waves):
        random.seed(seed)
        with redirect_stdout(io.StringIO()):
            controller = Opt_StopGo(changi, predict_horizon=look_ahead_s)
            simulation = Simulation(changi, planner, controller, num_agents=aircraft)
        cpu_s += timed(partial(_finish, simulation)).cpu_s
        fleet = simulation.aircrafts.values()
        taxied.append([Taxied(tuple(a.path_nodes), float(a.path_s[-1]), a.done) for a in fleet])
    return taxied, cpu_s


def _finish(simulation: Any) -> None:
    while not simulation.check_all_done() and simulation.timestep < MOST_STEPS:
        simulation.step()


def _map() -> Any:
    import opentaxi
    from opentaxi.airport import AirportMap

    with redirect_stdout(io.StringIO()):
        return AirportMap(Path(opentaxi.__file__).with_name("airport_map") / "changi.graphml")
