"""Simulate a week with hidden settings and routes, and fit it afresh."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from statistics import fmean

from airside.api.replays import Replay, replay
from airside.replays.run import with_sectors
from airside.replays.wording import SURE
from benchmarks.harness import print_head, print_row
from benchmarks.recovery.hidden import hidden_routes, observed, with_days, with_values
from benchmarks.recovery.routes import APART_S, Recovered, recovered
from scenarios.load import load
from scenarios.mapper import in_turn
from scenarios.model.scenario import Scenario
from scenarios.settings.overrides import value_of

FITTED_DAYS = 7
HUB_RUNWAYS = {"runways.arrive": ("09L", "09R"), "runways.depart": ("09L",)}
HIDDEN = {
    "taxi.straight_mps": 10.5,
    "taxi.apron_mps": 5.0,
    "taxi.turn_mps": 4.0,
    "taxi.pace_sd": 0.14,
    "stands.on_stand_s": 180.0,
    "stands.on_stand_sd": 0.35,
    "stands.engine_start_s": 110.0,
    "stands.engine_start_sd": 0.35,
    "stands.parking_s": 45.0,
    "runways.departure_interval_s": 105.0,
    "runways.arrival_spacing_nm": 4.0,
}
MIXED = {  # which do nothing where no flight lands on or crosses a take-off runway
    "runways.crossing_wait_s": 60.0,
    "runways.landing_delay_s": 45.0,
    "runways.landing_occupancy_s": 80.0,
}


def recover(airport: Scenario, truth: Mapping[str, float], seeds: Sequence[int]) -> list[Recovered]:
    """Print how near each fit's settings are, and return how near its routes are."""
    scenario = with_sectors(with_days(airport, FITTED_DAYS + 1), 0, in_turn)
    scenario = replace(scenario, routes=None)
    hidden = replace(scenario, settings=with_values(scenario.settings, truth))
    until = scenario.start.date() + timedelta(FITTED_DAYS - 1)
    results = []
    journeys = []
    for seed in seeds:
        routes = hidden_routes(hidden, seed)
        seen = observed(scenario, hidden.settings, f"hidden {seed}", routes)
        result = replay(seen, until, seed=seed, replications=1, jobs=1)
        results.append(result)
        assert result.scenario.routes
        journeys += recovered(hidden, routes, result.scenario.routes)

    print_head(f"Setting at `{airport.name}`", "First", "Hidden", *(f"Seed {n}" for n in seeds))
    for key, true in truth.items():
        first = value_of(scenario.settings, key)
        print_row(f"`{key}`", f"{first:g}", f"{true:g}", *(_fitted(each, key) for each in results))
    print()
    return journeys


def _fitted(result: Replay, key: str) -> str:
    errors = result.settings_frame().set_index("setting").standard_error.dropna()
    value = value_of(result.scenario.settings, key)
    return f"{value:g} ± {errors[key]:.2g}" if key in errors else f"{value:g}"


def _print_routes(name: str, journeys: Sequence[Recovered]) -> None:
    detoured = [row for row in journeys if row.hidden_longer_s >= APART_S]
    sure = [row for row in journeys if row.confidence >= SURE]
    print_head(
        "Routes at",
        "Journeys",
        f"Off by {APART_S:.0f} s or more",
        f"Hidden detours of {APART_S:.0f} s or more",
        "Of those, not so far off",
        "Of those, the very route",
        "The very route, of all",
        "Mean confidence",
        f"Right, at a confidence of {SURE:.0%} or more",
    )
    print_row(
        name,
        len(journeys),
        sum(abs(row.error_s) >= APART_S for row in journeys),
        len(detoured),
        sum(abs(row.error_s) < APART_S for row in detoured),
        sum(row.is_same for row in detoured),
        f"{fmean(row.is_same for row in journeys):.0%}",
        f"{fmean(row.confidence for row in journeys):.0%}",
        f"{sum(row.is_same for row in sure)} of {len(sure)}",
    )
    print()


def main(seeds: Sequence[int]) -> None:
    cases = {
        "`zsnj`": (load("zsnj"), HIDDEN),
        "`hub`": (load("hub"), HIDDEN),
        "`hub`, mixed": (load("hub", settings=HUB_RUNWAYS), HIDDEN | MIXED),
    }
    for name, case in cases.items():
        _print_routes(name, recover(*case, seeds))


if __name__ == "__main__":
    main([int(word) for word in sys.argv[1:]] or [3, 4, 5])
