"""Group a route set's routes by runway configuration, as each gets a chart of its own.

A configuration is the runways in use at one time, such as landing on 09R and taking off from 09L.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from airside.publication.table import PublishedRoute
from routing.paths.flow import RunwayUse, used_together
from scenarios.model.scenario import Scenario


class Configuration(NamedTuple):
    """Runways that are used together, and their routes in the order of print."""

    arrive: tuple[str, ...]
    depart: tuple[str, ...]
    lines: tuple[PublishedRoute, ...]

    @property
    def title(self) -> str:
        parts = (("Landing", self.arrive), ("Take-off", self.depart))
        return " / ".join(f"{what} RWY {', '.join(names)}" for what, names in parts if names)

    def of_kind(self, kind: str) -> list[PublishedRoute]:
        """Return the routes for arrivals, or those for departures."""
        return [line for line in self.lines if line.route.pair.kind == kind]


def configurations(scenario: Scenario, lines: Sequence[PublishedRoute]) -> list[Configuration]:
    """Return those of the settings, then any more that it takes to show every route."""
    flight_counts = Counter[RunwayUse]((flight.kind, flight.runway) for flight in scenario.flights)
    served = dict.fromkeys(_runway_use(line) for line in lines)
    uses = sorted(served, key=lambda use: -flight_counts[use])
    usual = scenario.settings.runways
    change = scenario.settings.runway_change
    stated = [(usual.arrive, usual.depart)]
    if change.during:
        stated.append((change.arrive or usual.arrive, change.depart or usual.depart))
    groups: list[list[RunwayUse]] = []
    for arrive, depart in stated:
        runways = {"arrival": arrive, "departure": depart}
        stated_uses = [(kind, runway) for kind, runway in uses if runway in runways[kind]]
        groups += [
            group for group in used_together(scenario.airport, stated_uses) if group not in groups
        ]
    left_over = [use for use in uses if not any(use in group for group in groups)]
    groups += used_together(scenario.airport, left_over)
    ordered = sorted(lines, key=lambda line: print_order(scenario, line))
    return [
        Configuration(
            tuple(sorted(runway for kind, runway in group if kind == "arrival")),
            tuple(sorted(runway for kind, runway in group if kind == "departure")),
            tuple(line for line in ordered if _runway_use(line) in group),
        )
        for group in groups
    ]


def print_order(
    scenario: Scenario, line: PublishedRoute
) -> tuple[RunwayUse, int, str, float, str, int]:
    """Return a key that sorts by runway, apron, distance along the runway, and choice."""
    _, runway, point, sector = line.route.pair
    along_m = scenario.airport.runway[runway].along_m(scenario.airport.node[point].xy)
    digits = len(sector) if sector.isdecimal() else 0  # puts apron 9 before apron 10
    return _runway_use(line), digits, sector, along_m, point, line.choice


def _runway_use(line: PublishedRoute) -> RunwayUse:
    return line.route.pair.kind, line.route.pair.runway
