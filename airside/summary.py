"""`summary.json`, from every command that simulates."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from airside import __version__
from scenarios.aircraft import DEFAULT_TYPE
from scenarios.flights import Flight
from scenarios.routes import RouteSet
from scenarios.scenario import Scenario
from scenarios.stored import stored_json
from scenarios.trips import runway_points


def summary_json(
    scenario: Scenario,
    seed: int,
    strategies: Mapping[str, tuple[RouteSet, Mapping[str, float | None]]],
    warnings: Sequence[str],
    **more: object,
) -> str:
    """A run that returns has completed every flight: the simulator raises an error otherwise."""
    flights, skipped = len(scenario.flights), len(scenario.skipped)
    return stored_json(
        {
            "version": __version__,
            "scenario": scenario.name,
            "seed": seed,
            "airport": {
                "name": scenario.airport.name,
                "stands": len(scenario.airport.stands) + scenario.dropped_stands,
                "usable_stands": usable_stands(scenario),
            },
            "flights": {
                "read": flights + skipped,
                "skipped": skipped,
                "simulated": flights,
                "completed": flights,
                "generated": scenario.generated,
            },
            "strategies": {
                name: {**means, "routes": len(s.routes), "max_routes_per_od": s.max_routes_per_od}
                for name, (s, means) in strategies.items()
            },
            **more,
            "warnings": warnings,
            "settings": scenario.settings.model_dump(mode="json"),
        }
    )


def usable_stands(scenario: Scenario) -> int:
    """Those that can be reached from a runway in use, and can reach one."""
    network, runways = scenario.network, scenario.settings.runways
    tiny = replace(DEFAULT_TYPE, wingspan_m=0.0)
    arrivals = [Flight("", "arrival", 0.0, "", name, tiny) for name in runways.arrive]
    departures = [Flight("", "departure", 0.0, "", name, tiny) for name in runways.depart]
    return sum(
        all(
            any(runway_points(network, replace(trip, stand=stand)) for trip in trips)
            for trips in (arrivals, departures)
            if trips
        )
        for stand in scenario.airport.stand
    )
