"""Whether a replay recovers the settings that its "observed" flights were simulated with.

python -m benchmarks.recovery [AIRPORT [DAYS [SEED]]]
"""

import sys
from collections.abc import Iterator, Mapping
from dataclasses import replace

from airside.api import simulate
from airside.replays.api import replay
from airside.stages import Stages
from benchmarks.harness import print_head, print_row
from calibration.replay.parameters import value_of, with_value
from scenarios.load import load
from scenarios.mapper import in_turn
from scenarios.routes import RouteSet
from scenarios.scenario import Scenario
from scenarios.tables.completion import in_order
from scenarios.tables.stamps import DAY_S
from scenarios.traffic.days import another_day

HIDDEN = {
    "taxi.straight_mps": 8.0,
    "taxi.apron_mps": 4.5,
    "taxi.turn_mps": 3.5,
    "taxi.pace_sd": 0.14,
    "stands.engine_start_s": 200.0,
    "stands.engine_start_sd": 0.35,
    "stands.parking_s": 45.0,
    "runways.departure_interval_s": 105.0,
    "runways.arrival_spacing_nm": 4.0,
    "runways.crossing_wait_s": 60.0,
    "runways.landing_delay_s": 45.0,
    "runways.landing_occupancy_s": 80.0,
}
SLOW_SECTOR_S = 320.0


def with_days(scenario: Scenario, days: int) -> Scenario:
    """With so many days of traffic, and each stand's sector named."""
    flights = [
        replace(flight, name=f"{flight.name}/{day}", time_s=flight.time_s + day * DAY_S)
        for day in range(days)
        for flight in another_day(scenario, day).flights
    ]
    sector_of = RouteSet(tuple(Stages(scenario, 0, in_turn).sectors), ()).sector_of
    stands = tuple(replace(s, sector=sector_of[s.name]) for s in scenario.airport.stands)
    airport = replace(scenario.airport, stands=stands)
    return replace(scenario, airport=airport, flights=in_order(flights), generated=False)


def observed(scenario: Scenario, hidden: Mapping[str, object], seed: int) -> Scenario:
    """The scenario, with the actual times and stands of an ordinary run under other settings."""
    settings = scenario.settings
    for key, value in hidden.items():
        settings = with_value(settings, key, value)
    run = simulate(replace(scenario, settings=settings), seed=seed, jobs=1)._run
    flights = (
        replace(flight, time_s=round(r.start_s), end_s=round(r.end_s), stand=r.stand)
        for flight, r in zip(scenario.flights, run.flights, strict=True)
    )
    return replace(scenario, flights=in_order(flights))


def rows(name: str, days: int, seed: int) -> Iterator[list[str]]:
    scenario = with_days(load(name, settings=MIXED.get(name, {})), days)
    sectors = [scenario.airport.stand[flight.stand].sector for flight in scenario.flights]
    busiest = max(sorted(set(sectors)), key=sectors.count)
    hidden = {**HIDDEN, "stands.engine_start_by_sector_s": {busiest: SLOW_SECTOR_S}}
    result = replay(
        observed(scenario, hidden, 1000 + seed), "2199-01-01", seed=seed, replications=1, jobs=1
    )
    print(result.settings_frame().to_string())
    first, fitted = scenario.settings, result.scenario.settings
    values = [
        (key, value_of(first, key), true, value_of(fitted, key)) for key, true in HIDDEN.items()
    ]
    starts_s = first.stands.engine_start_s, SLOW_SECTOR_S, fitted.stands.engine_start_in_s(busiest)
    for key, was, true, found in (*values, (f"start-up in sector {busiest}", *starts_s)):
        yield [key, f"{was:g}", f"{true:g}", f"{found:g}", f"{found / true - 1:+.1%}"]


MIXED = {}

if __name__ == "__main__":
    airport, count, luck = [*sys.argv[1:], *["hub", "14", "0"][len(sys.argv) - 1 :]]
    print_head("Setting", "First", "Hidden", "Fitted", "Error")
    for row in rows(airport, int(count), int(luck)):
        print_row(*row)
