"""The fundamental diagram, from a straight taxiway with random inflow and a random bottleneck."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.optimize import least_squares

from calibration.levels import fit_record
from routing.costs import Fit, TaxiwayDiagram
from scenarios.flights import Flight
from scenarios.mapper import Mapper
from scenarios.network import Floats
from scenarios.settings import Settings
from sim.corridor import LENGTH_M, run_corridor
from sim.records import TrackPoint

RUNS = 24
AIRCRAFT = 60  # in each run
STRETCH_M = (0.45 * LENGTH_M, 0.85 * LENGTH_M)  # where flow and density are measured
PERIODS = 3.0  # free-flow passages of the stretch, to one sample


def fit_taxiway(
    settings: Settings, flights: Sequence[Flight], seed: int, mapper: Mapper
) -> TaxiwayDiagram:
    """The diagram for the mix of aircraft in these flights."""
    picks = np.random.default_rng(seed).integers(len(flights), size=200)
    work = partial(_experiment, settings, [flights[i] for i in picks], seed)
    density, flow = np.concatenate(mapper(work, range(RUNS), "Taxiway experiments")).T
    speed_mps, top = settings.taxi.straight_mps, density.max()

    def diagram(values: Floats) -> TaxiwayDiagram:
        free, ratio, critical, beyond = values.tolist()
        return TaxiwayDiagram(free, free * ratio, critical, critical + beyond, _UNFITTED)

    tries = [
        least_squares(
            lambda values: (diagram(values).flow_per_s(density) - flow) / flow.max(),
            [speed_mps, 0.9, share * top, (1 - share) * top],
            bounds=([0.1 * speed_mps, 0.55, 0.01 * top, 0.01 * top], [3 * speed_mps, 1, top, 3 * top]),
        )
        for share in (0.3, 0.5, 0.7)
    ]
    best = diagram(min(tries, key=lambda result: result.cost).x)
    step = top / 30
    levels = {"density_per_km": (density // step + 0.5) * step}
    fitted = best.flow_per_s(density) * 3600
    return replace(
        best, fit=fit_record(levels, {"flow_per_h": flow * 3600}, fitted, np.ones(len(flow)))
    )


_UNFITTED = Fit((), (), {}, 0, None, None)


def _experiment(settings: Settings, fleet: list[Flight], seed: int, number: int) -> Floats:
    """Even runs have an open end and a rising inflow. Odd ones are full, behind a slower gate."""
    rng, share = np.random.default_rng([seed, number]), (number + 1) / RUNS
    closest_s = 2 * settings.taxi.separation_m / settings.taxi.straight_mps
    inflow_s, gate_s = (closest_s, closest_s / share) if number % 2 else (closest_s / share, 0.0)
    times_s = rng.exponential(inflow_s, AIRCRAFT).cumsum()
    flights = [replace(fleet[rng.integers(len(fleet))], time_s=t) for t in times_s.tolist()]
    tracks = run_corridor(settings, flights, gate_s, f"{seed}/{number}")
    return _edie(tracks, PERIODS * (STRETCH_M[1] - STRETCH_M[0]) / settings.taxi.straight_mps)


def _edie(tracks: list[list[TrackPoint]], period_s: float) -> Floats:
    """Density and flow in each period, by Edie's definitions, once the stretch has filled.

    Density is the time spent in a region of space and time over its area; flow is the distance.
    """
    paths = [np.array([(point.time_s, point.x_m) for point in track]).T for track in tracks]
    passages_s = np.array([np.interp(STRETCH_M, x_m, times_s) for times_s, x_m in paths])
    first_s, last_s = passages_s[len(paths) // 8, 1], passages_s[-1, 0]
    edges_s = np.linspace(first_s, last_s, max(2, min(9, round((last_s - first_s) / period_s))))
    spent_s = np.diff(np.clip(edges_s, *passages_s.T[:, :, None])).sum(axis=0)
    covered_m = sum(np.diff(np.clip(np.interp(edges_s, *path), *STRETCH_M)) for path in paths)
    area = np.diff(edges_s) * (STRETCH_M[1] - STRETCH_M[0])
    return np.column_stack([1000 * spent_s / area, covered_m / area])
