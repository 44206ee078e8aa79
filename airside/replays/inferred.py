"""The routes that a fit inferred, and the directions that they give the taxiways."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from calibration.replay.fit import Fit
from calibration.replay.ways import Journey, journey_of
from routing.paths.flow import used_together
from scenarios.model.joins import arcs_of
from scenarios.model.network import Network
from scenarios.model.routes import Route
from scenarios.model.taxiway_names import taxiways_of

COMPASS = ("east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east")
# Both assumed.
MIN_TAXIWAY_SHARE = 0.02  # of the flights, for a taxiway's direction to be listed
MIN_NET_SHARE = 0.5  # of its traffic, net of what goes the other way, for it to have a heading

ArcUse = Counter[tuple[str, int]]  # flights, by their kind and the arc


class InferredRoute(NamedTuple):
    """A row of `inferred_routes.csv`."""

    kind: str
    runway: str
    sector: str
    stands: str  # the first and the last of the sector
    flights: int  # whose times it was chosen by
    taxiways: str  # from or to the busiest runway point
    longer_s: float  # than the quickest way
    plain_flow: bool
    confidence: float


class Direction(NamedTuple):
    """A row of `directions.csv`."""

    runways: str
    taxiway: str
    flights: int  # on its busiest link
    heading: str  # blank if its traffic has none
    one_way_share: float  # of the distance taxied on it, that is with each link's main direction


def inferred_routes(fit: Fit) -> list[InferredRoute]:
    """Return the journeys whose ways were chosen by their taxi times, the busiest first."""
    network = fit.replayer.scenario.network
    routes = fit.replayer.routes
    stands = {sector.name: sector.stands for sector in routes.sectors}
    points = Counter(
        node for path in fit.paths for node in (network.tail(path[0]), network.head(path[-1]))
    )
    busiest: dict[Journey, Route] = {}
    for route in sorted(routes.routes, key=lambda route: -points[route.pair.point]):
        busiest.setdefault(journey_of(route.pair), route)
    rows = []
    for journey, belief in fit.beliefs.items():
        own = stands[journey.sector]
        rows.append(
            InferredRoute(
                *journey,
                stands=" to ".join(dict.fromkeys([own[0], own[-1]])),
                flights=belief.flights,
                taxiways=" ".join(taxiways_of(network).along(arcs_of(network, busiest[journey]))),
                longer_s=round(belief.longer_s),
                plain_flow=belief.is_plain,
                confidence=belief.confidence,
            )
        )
    return sorted(rows, key=lambda row: -row.flights)


def arc_use(fit: Fit) -> dict[str, ArcUse]:
    """Return the fitted flights on today's routes, for each set of runways, the busiest first."""
    scenario = fit.replayer.scenario
    flights = [scenario.flights[i] for i in fit.used_flights]
    uses = Counter((flight.kind, flight.runway) for flight in flights)
    by_runways = {}
    for group in used_together(scenario.airport, [use for use, _ in uses.most_common()]):
        title = ", ".join(sorted({runway for _, runway in group}))
        by_runways[title] = ArcUse(
            (flight.kind, arc)
            for flight, path in zip(flights, fit.paths, strict=True)
            if (flight.kind, flight.runway) in group
            for arc in path
        )
    return by_runways


def directions(fit: Fit) -> list[Direction]:
    """Return how far each busy taxiway runs one way, for each set of runways."""
    network = fit.replayer.scenario.network
    return [
        row for runways, use in arc_use(fit).items() for row in _directions(network, runways, use)
    ]


def _directions(network: Network, runways: str, use: ArcUse) -> Iterator[Direction]:
    flights: dict[int, int] = defaultdict(int)
    for (_, arc), count in use.items():
        flights[arc] += count
    all_flights = sum(count for arc, count in flights.items() if network.link(arc).kind == "stand")
    for name, arcs in sorted(taxiways_of(network).arcs.items()):
        busiest = max(flights[arc] + flights[arc ^ 1] for arc in arcs)
        taxied_m = sum(flights[arc] * network.length_m[arc] for arc in arcs)
        if busiest < MIN_TAXIWAY_SHARE * all_flights or not taxied_m:
            continue
        # Each link is among the arcs twice, once in each direction.
        main_m = sum(max(flights[a], flights[a ^ 1]) * network.length_m[a] for a in arcs) / 2
        net_m = sum(flights[arc] * _offset_m(network, arc) for arc in arcs)
        heading = ""
        if abs(net_m) >= MIN_NET_SHARE * taxied_m:
            turns = math.atan2(net_m.imag, net_m.real) / math.tau
            heading = COMPASS[round(turns * len(COMPASS)) % len(COMPASS)]
        yield Direction(runways, name, busiest, heading, round(float(main_m / taxied_m), 2))


def _offset_m(network: Network, arc: int) -> complex:
    line = network.line(arc)
    return complex(*line[-1]) - complex(*line[0])
