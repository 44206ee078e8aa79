"""Generated "observations": days of flights, simulated under what a fit is not told."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from random import Random

from airside.planning.stages import Stages
from calibration.replay.ways import Journey, journey_of
from scenarios.days import another_day
from scenarios.mapper import in_turn
from scenarios.model.routes import ODPair, Route, RouteSet
from scenarios.model.scenario import Scenario
from scenarios.schedules.completion import in_time_order
from scenarios.settings.overrides import with_value
from scenarios.settings.root import Settings
from scenarios.units import DAY_S
from sim.simulation import simulate

DETOURED_SHARE = 0.5  # of the journeys, that take another route than the quickest


def with_days(scenario: Scenario, days: int) -> Scenario:
    """Return the scenario with so many generated days of flights."""
    flights = [
        replace(flight, name=f"{flight.name}/{day}", time_s=flight.time_s + day * DAY_S)
        for day in range(days)
        for flight in another_day(scenario, day).flights
    ]
    return replace(scenario, flights=in_time_order(flights), generated=False)


def with_values(settings: Settings, values: Mapping[str, object]) -> Settings:
    """Return the settings with these values, by dotted key."""
    for key, value in values.items():
        settings = with_value(settings, key, value)
    return settings


def hidden_routes(scenario: Scenario, seed: int) -> RouteSet:
    """Return the quickest routes, but for half the journeys a random one of the planner's others.

    That is drawn for the busiest runway point. Each other point takes its candidate most like it.
    """
    stages = Stages(scenario, seed, in_turn)
    candidates = stages.candidates.by_pair
    trips = stages.demand.trips
    pairs: dict[Journey, list[ODPair]] = defaultdict(list)
    for pair in sorted(candidates, key=lambda pair: -sum(trips[pair].values())):
        pairs[journey_of(pair)].append(pair)
    rng = Random(seed)
    routes = []
    for busiest, *others in pairs.values():
        quickest, *alternatives = candidates[busiest]
        if alternatives and rng.random() < DETOURED_SHARE:
            drawn = rng.choice(alternatives)
            routes += [drawn, *(_most_like(drawn, candidates[pair]) for pair in others)]
        else:
            routes += [quickest, *(candidates[pair][0] for pair in others)]
    return RouteSet(stages.fixed.sectors, tuple(routes))


def observed(
    scenario: Scenario, hidden: Settings, seed: str, routes: RouteSet | None = None
) -> Scenario:
    """Return the scenario, with the times and stands of an ordinary run under other settings."""
    truth = replace(scenario, settings=hidden)
    run = simulate(truth, routes or Stages(truth, 0, in_turn).fixed, seed)
    flights = (
        replace(flight, time_s=round(r.start_s), end_s=round(r.end_s), stand=r.stand)
        for flight, r in zip(scenario.flights, run.flights, strict=True)
    )
    return replace(scenario, flights=in_time_order(flights))


def _most_like(model: Route, routes: tuple[Route, ...]) -> Route:
    return min(routes, key=lambda route: len(set(route.links) ^ set(model.links)))
