"""Whether the model is timid: backlog at O'Hare, and the worst waits at Manchester.

Run `python -m benchmarks.congestion`.
"""

from pathlib import Path

import airside
from benchmarks.harness import data_folder

SEEDS = range(4)


def planned(source: Path, settings: dict[str, object]) -> tuple[airside.Scenario, airside.RouteSet]:
    scenario = airside.load(source, settings=settings | {"study.replications": 1})
    return scenario, airside.study(scenario).routes


def main() -> None:
    data = data_folder()
    ohare = planned(data / "xplane" / "KORD.dat", {"traffic.rate": 120, "traffic.hours": 6})
    for seed in SEEDS:
        flights = airside.simulate(*ohare, seed=seed).to_frame()
        delays_s = flights.end_s - flights.scheduled_s - flights.unimpeded_s
        hourly = delays_s.groupby(flights.scheduled_s // 3600).mean().round().tolist()
        print(f"O'Hare, seed {seed}: mean total delay in each hour {hourly} s")
    manchester = planned(data / "manchester" / "six-days_GM.txt", {})
    for seed in SEEDS:
        flights = airside.simulate(*manchester, seed=seed).to_frame()
        tows = ((flights.kind == "tow") & (flights.length_m > 0)).sum()
        worst_s = flights.conflict_delay_s.max()
        print(f"Manchester, seed {seed}: worst conflict delay {worst_s:.0f} s; {tows} tows moved")


if __name__ == "__main__":
    main()
