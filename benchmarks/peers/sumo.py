"""SUMO, with aircraft as long, slow cars on a road network that is the airport's taxiways."""

import subprocess
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import NamedTuple
from xml.etree.ElementTree import Element, ElementTree, SubElement, parse

from benchmarks.harness import run_command
from benchmarks.peers.row import Side

XY = tuple[float, float]
Tag = tuple[str, Mapping[str, object]]

# Its default step of 1 s, with no output and no checks of the files. Nobody is teleported.
OPTIONS = (
    *("--no-step-log", "--no-warnings", "--xml-validation", "never"),
    *("--time-to-teleport", "-1", "--collision.action", "none"),
)


class Edge(NamedTuple):
    tail: str
    head: str
    line: Sequence[XY]
    length_m: float
    speed_mps: float


class Trip(NamedTuple):
    start_s: float
    edges: tuple[int, ...]


class Driven(NamedTuple):
    length_m: float
    time_s: float


def drive(
    edges: Mapping[int, Edge],
    trips: Sequence[Trip],
    vehicle: Mapping[str, float],
    folder: Path,
    repeats: int,
) -> tuple[Side, list[Driven]]:
    """The time is that of a run, less that of one that only loads the network and the routes."""
    routes = {trip.edges: "" for trip in trips}
    routes = {route: f"r{i}" for i, route in enumerate(routes)}
    known: list[Tag] = [("vType", {"id": "aircraft", "sigma": 0, **vehicle})]
    known += [("route", {"id": n, "edges": " ".join(map(str, r))}) for r, n in routes.items()]
    vehicles = (
        ("vehicle", {"id": i, "type": "aircraft", "route": routes[route], "depart": f"{at_s:.0f}"})
        for i, (at_s, route) in enumerate(sorted(trips))
    )
    loading: list[str | Path] = [_program("sumo"), *OPTIONS, "-n", _net(edges, routes, folder)]
    loading += ["-a", _write(folder / "routes.add.xml", "additional", known)]
    running = [*loading, "-r", _write(folder / "flights.rou.xml", "routes", vehicles)]
    runs = [run_command(running) for _ in range(repeats)]
    start_up_s = median(run_command([*loading, "--end", "0"]).cpu_s for _ in range(repeats))
    # Once more for the answers, so that writing them is not timed.
    run_command([*running, "--tripinfo-output", folder / "trips.xml"])
    driven = [
        Driven(float(trip.attrib["routeLength"]), float(trip.attrib["duration"]))
        for trip in parse(folder / "trips.xml").iter("tripinfo")
    ]
    cpu_s = median(run.cpu_s for run in runs) - start_up_s
    return Side(cpu_s, max(run.peak_mb for run in runs)), driven


def _net(edges: Mapping[int, Edge], routes: Iterable[Sequence[int]], folder: Path) -> Path:
    """Junctions have no lanes of their own. That keeps the lengths ours, and is quicker."""
    places = {e.tail: e.line[0] for e in edges.values()}
    places |= {e.head: e.line[-1] for e in edges.values()}
    number = {node: i for i, node in enumerate(places)}
    nodes = (("node", {"id": number[n], "x": x, "y": y}) for n, (x, y) in places.items())
    lanes = (
        (
            "edge",
            {"id": i, "from": number[e.tail], "to": number[e.head], "speed": e.speed_mps}
            | {"length": e.length_m, "shape": " ".join(f"{x},{y}" for x, y in e.line)},
        )
        for i, e in edges.items()
    )
    turns = sorted({turn for route in routes for turn in pairwise(route)})
    joins = (("connection", {"from": a, "to": b}) for a, b in turns)
    command: list[str | Path] = [_program("netconvert"), "--xml-validation", "never"]
    command += ["--no-internal-links", "-o", net := folder / "airport.net.xml"]
    command += ["-n", _write(folder / "airport.nod.xml", "nodes", nodes)]
    command += ["-e", _write(folder / "airport.edg.xml", "edges", lanes)]
    command += ["-x", _write(folder / "airport.con.xml", "connections", joins)]
    subprocess.run(command, check=True, capture_output=True)
    return net


def _program(name: str) -> Path:
    """The program itself, without the Python script that the wheel puts in front of it."""
    import sumo

    return Path(sumo.SUMO_HOME, "bin", name)


def _write(path: Path, root: str, tags: Iterable[Tag]) -> Path:
    top = Element(root)
    for name, values in tags:
        SubElement(top, name, {key: str(value) for key, value in values.items()})
    ElementTree(top).write(path)
    return path
