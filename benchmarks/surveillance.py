"""How many routes the matcher recovers from the simulator's own tracks, made sparse and noisy.

python -m benchmarks.surveillance [SEED]
"""

import sys
import tempfile
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import numpy as np

from calibration.surveillance.routes import StandardParts
from scenarios.files.write import write_csv
from scenarios.load import load
from scenarios.model.routes import RouteSet
from scenarios.model.scenario import Scenario
from scenarios.surveillance.survey import survey
from sim.records import Run
from sim.simulation import simulate

INTERVAL_S, NOISE_M = 15.0, 10.0
ON_STAND_S = 60.0  # that a transponder stays on before off-block and after in-block
SEED = 7  # the matcher's constants were chosen on seed 1


class Recovery(NamedTuple):
    """Shares of all the flights simulated, and errors over those that were matched."""

    flights: int
    route: float  # the same kind, runway and sector, and the same links between those two
    exact: float  # and on to the very stand
    taxi_error_s: float


def write_sampled(
    run: Run, file: Path, seed: int, on_stand_s: float, interval_s: float = INTERVAL_S
) -> None:
    """Each flight is named by its index, and sampled from a random moment on."""
    rng = np.random.default_rng(seed)

    def rows() -> Iterator[dict[str, object]]:
        for index, (record, track) in enumerate(zip(run.flights, run.tracks, strict=True)):
            if not track:
                continue
            times_s, *axes = np.array([point[1:4] for point in track]).T
            first_s = times_s[0] - on_stand_s * (record.kind != "arrival")
            last_s = times_s[-1] + on_stand_s * (record.kind != "departure")
            ticks_s = np.arange(first_s + rng.uniform(0, interval_s), last_s, interval_s)
            xy = [
                np.interp(ticks_s, times_s, a) + rng.normal(0, NOISE_M, len(ticks_s)) for a in axes
            ]
            for time_s, x_m, y_m in np.column_stack([ticks_s, *xy]).round(1).tolist():
                yield {"flight": index, "time_s": time_s, "x_m": x_m, "y_m": y_m}

    write_csv(file, rows(), ("flight", "time_s", "x_m", "y_m"))


def recovery(scenario: Scenario, run: Run, file: Path) -> Recovery:
    found = survey(file, scenario.network, scenario.settings, scenario.start)
    names = [trip.track.name for trip in found.trips]
    standard = StandardParts(scenario)
    routes, exact, errors_s = 0, 0, []
    for trip in found.trips:
        record, path = run.flights[int(trip.track.name)], run.paths[int(trip.track.name)]
        if (trip.kind, trip.runway) != (record.kind, record.runway):
            continue
        if names.count(trip.track.name) > 1:
            continue
        exact += trip.route == path
        if trip.route:
            ways = (trip.stand, trip.route), (record.stand, path)
            routes += len({standard.of(*way, outbound=trip.kind != "arrival") for way in ways}) == 1
        if trip.end_s is not None:
            seen_s = record.taxi_s - _standing_s(run, int(trip.track.name))
            errors_s.append(abs(trip.end_s - trip.time_s - seen_s))
    count = sum(map(bool, run.tracks))
    return Recovery(count, routes / count, exact / count, fmean(errors_s))


def _standing_s(run: Run, index: int) -> float:
    """Return the part of a taxi time that is spent at rest on the stand, which no position shows.

    It follows a departure's off-block, and comes before an arrival's in-block.
    """
    record = run.flights[index]
    points = [point[1:4] for point in run.tracks[index]]
    block_s = record.start_s
    if record.kind == "arrival":
        points.reverse()
        block_s = record.end_s
    standing = list(takewhile(lambda point: point[1:] == points[0][1:], points))
    return float(abs(standing[-1][0] - block_s))


def main(seed: int) -> None:
    from benchmarks.harness import data_folder, print_head, print_row

    data, day = data_folder(), {"traffic.rate": 50, "traffic.hours": 6, "traffic.seed": seed}
    airports = {
        "`zsnj`": load("zsnj", settings=day),
        "`hub`": load("hub", settings=day),
        "Manchester": load(data / "manchester/one-day_GM.txt", settings=day),
        "Kennedy": load(data / "xplane/KJFK.dat", settings=day),
        "Zurich": load(data / "osm/LSZH.json.gz", settings=day),
        "Orly": load(data / "orly/layout.json.gz", settings=day),
    }
    print_head("Airport", "Flights", "Route", "To the stand", "If seen parked", "Taxi time error")
    for name, scenario in airports.items():
        run = simulate(scenario, RouteSet((), ()), seed, tracks=True)
        results = []
        for on_stand_s in (0.0, ON_STAND_S):
            with tempfile.TemporaryDirectory() as folder:
                write_sampled(run, file := Path(folder, "tracks.csv"), seed, on_stand_s)
                results.append(recovery(scenario, run, file))
        bare, parked = results
        shares = (f"{share:.1%}" for share in (bare.route, bare.exact, parked.exact))
        print_row(name, bare.flights, *shares, f"{bare.taxi_error_s:.0f} s")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else SEED)
