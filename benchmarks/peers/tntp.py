"""Road networks in the format of Transportation Networks for Research."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


class Roads(NamedTuple):
    """Nodes up to `zones` have trips. Those below `first_through` carry no through traffic."""

    links: list[tuple[int, int]]
    capacity: Floats
    free_time: Floats
    b: Floats
    power: Floats
    zones: int
    first_through: int
    trips: dict[tuple[int, int], float]

    def time(self, flows: Floats) -> Floats:
        return self.free_time * (1 + self.b * (flows / self.capacity) ** self.power)


class Found(NamedTuple):
    """The total time at an optimum, and its relative gap in marginal cost."""

    total: float
    gap: float


def read_roads(folder: Path, name: str) -> Roads:
    text = (folder / f"{name}_net.tntp").read_text()
    head = dict(re.findall(r"<([A-Z ]+)>[ \t]*(\S+)", text))
    rows = np.array([line.split()[:7] for line in re.findall(r"^\s*\d.*", text, re.M)], float)
    _, _, capacity, _, free_time, b, power = rows.T
    trips = {
        (int(block.split()[0]), int(end)): float(amount)
        for block in (folder / f"{name}_trips.tntp").read_text().split("Origin")[1:]
        for end, amount in re.findall(r"(\d+)\s*:\s*([\d.]+)", block)
    }
    links = [(tail, head) for tail, head in rows[:, :2].astype(int).tolist()]
    zones, first_through = int(head["NUMBER OF ZONES"]), int(head["FIRST THRU NODE"])
    return Roads(links, capacity, free_time, b, power, zones, first_through, trips)
