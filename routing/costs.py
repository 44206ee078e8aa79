"""The cost curves, as fitted to the simulator. Counts are flights in one time window.

Beyond the range that it was fitted over, each curve goes on along its tangent.
"""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from routing.frank_wolfe import Floats
from scenarios.routes import Sector

Amount = Annotated[float, Field(ge=0, allow_inf_nan=False)]
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]
Rate = Annotated[float, Field(ge=0, le=10)]


@dataclass(frozen=True)
class Fit:
    """What a curve was fitted to, and how well.

    Each point is a mean over the samples at one level of demand, and `r` correlates the curve with
    those means. `r_samples` correlates it with the single samples, which scatter far more. Either
    is None where nothing varied. `range` has the least and greatest sample of each variable.
    """

    columns: tuple[str, ...]
    points: tuple[tuple[float, ...], ...]
    range: dict[str, tuple[float, float]]
    samples: int
    r: float | None
    r_samples: float | None

    def column(self, name: str) -> Floats:
        return np.array([point[self.columns.index(name)] for point in self.points])


@dataclass(frozen=True)
class RunwayCurve:
    """Mean delay of one kind of flight: `scale_s · exp(per_arrival · a + per_departure · d)`.

    Arrivals wait in the air and departures at the holding point. On a segregated runway one of the
    two rates is zero. `capacity` is the throughput when this kind alone saturates the runway.
    """

    runway: str
    kind: Literal["arrival", "departure"]
    scale_s: Amount
    per_arrival: Rate
    per_departure: Rate
    max_delay_s: Amount  # the top of the range
    capacity: Amount
    fit: Fit

    def delay_s(self, arrivals: Floats, departures: Floats) -> Floats:
        power = self.per_arrival * arrivals + self.per_departure * departures
        top = np.log(max(self.max_delay_s / self.scale_s, 1.0)) if self.scale_s else 0.0
        within = np.minimum(power, top)
        return np.asarray(self.scale_s * np.exp(within) * (1 + power - within))


@dataclass(frozen=True)
class Envelope:
    """A mixed runway's capacity: the convex hull of its throughputs, as (arrivals, departures)."""

    runway: str
    corners: Annotated[tuple[tuple[Amount, Amount], ...], Field(min_length=2)]
    points: tuple[tuple[float, float], ...]

    def holds(self, arrivals: Floats, departures: Floats) -> Floats:
        """1 where the demand is inside the envelope, and 0 where it is not."""
        a, d = np.array(self.corners).T
        return 1.0 * (departures <= np.interp(arrivals, a, d, right=-1.0))


@dataclass(frozen=True)
class TaxiwayDiagram:
    """The two-phase fundamental diagram of a straight taxiway.

    Speed falls evenly from `free_mps` to `critical_mps` at the critical density. From there, flow
    falls evenly to nothing at the jam density.
    """

    free_mps: Positive
    critical_mps: Positive
    critical_per_km: Positive
    jam_per_km: Positive
    fit: Fit

    @property
    def capacity_per_s(self) -> float:
        return self.critical_mps * self.critical_per_km / 1000

    def flow_per_s(self, density_per_km: Floats) -> Floats:
        ends = [0.0, self.critical_per_km]
        free = density_per_km / 1000 * np.interp(density_per_km, ends, self._speeds)
        jam = [self.critical_per_km, self.jam_per_km]
        congested = np.interp(density_per_km, jam, [self.capacity_per_s, 0.0])
        return np.where(density_per_km <= self.critical_per_km, free, congested)

    def slowing(self, load: Floats) -> tuple[Floats, Floats]:
        """Free-flow time is multiplied by this at a share of capacity; and the slope of that."""
        ratio = float(np.clip(self.critical_mps / self.free_mps, 0.55, 1.0))
        bend, within = 4 * ratio * (1 - ratio), np.minimum(load, 1.0)
        root = np.sqrt(1 - bend * within)  # from q = ρ·v, solved for v
        slope = bend / (root * (1 + root) ** 2)
        return 2 / (1 + root) + slope * (load - within), slope

    @property
    def _speeds(self) -> list[float]:
        return [self.free_mps, self.critical_mps]


@dataclass(frozen=True)
class ApronCurve:
    """Mean apron delay with x flights active in a sector, n = x − 1 of them others.

    It is `linear_s · n + square_s · n²`. `unimpeded_s` is the mean taxi time between a stand and
    the through taxiways, from the layout.
    """

    sector: str
    unimpeded_s: Amount
    linear_s: Amount
    square_s: Amount
    max_flights: Amount
    fit: Fit

    def delay_s(self, flights: Floats) -> Floats:
        others = np.maximum(flights - 1, 0.0)
        within = np.minimum(others, max(self.max_flights - 1, 0.0))
        return self.linear_s * others + self.square_s * within * (2 * others - within)


@dataclass(frozen=True)
class OpposingTerm:
    """The conflict delay that two flights of one window cost each other.

    If they use T seconds of taxiway head-on, in n stretches, it is
    `(square · T² / n + linear_s · T + stretch_s2 · n) / window`: the chance of meeting grows with a
    stretch's length, and so does the wait. `background_s` is added for any two, whatever their
    routes, and stands for merging and following.
    """

    square: Amount
    linear_s: Amount
    stretch_s2: Amount
    background_s: Amount
    fit: Fit

    def delay_s(self, shared_s: Floats, stretches: Floats, window_s: float) -> Floats:
        total = self.square * shared_s / np.maximum(stretches, 1e-9) + self.linear_s
        return (total * shared_s + self.stretch_s2 * stretches) / window_s


@dataclass(frozen=True)
class CrossingTerm:
    """The mean wait to cross a runway in use, and how many crossings it is the mean of."""

    delay_s: Amount
    samples: int


@dataclass(frozen=True)
class CostModel:
    """The content of `costs.json`. `layout` identifies the airport and rules that it is for."""

    airport: str
    layout: str
    window_s: Positive
    sectors: tuple[Sector, ...]
    runways: tuple[RunwayCurve, ...]
    envelopes: tuple[Envelope, ...]
    taxiway: TaxiwayDiagram
    aprons: tuple[ApronCurve, ...]
    opposing: OpposingTerm
    crossing: CrossingTerm
