"""Where on its runway a flight can begin or end, and what its trip takes on an empty airport."""

import math

from scenarios.aircraft import AircraftType
from scenarios.flights import Flight
from scenarios.network import Network, Path
from scenarios.settings import Settings

TOUCHDOWN_M = 350.0  # past the threshold; assumed
RAPID_EXIT_DEG = 45.0  # ICAO Annex 14, 3.9.18
RAPID_EXIT_MPS = 20.0  # assumed


def runway_points(network: Network, flight: Flight) -> list[str]:
    """The exits that lead to the flight's stand, nearest first, or its one entry."""
    runway, span_m = network.airport.runway[flight.runway], flight.aircraft.wingspan_m
    named = [flight.runway_point] if flight.runway_point else []
    if flight.kind == "departure":
        tree = network.tree(flight.stand, span_m, outbound=True)
        ends = {node: network.entering.get(node, []) for node in named or runway.entries}
    else:
        tree = network.tree(flight.stand, span_m, outbound=False)
        nodes = sorted(
            named or runway.exits, key=lambda node: runway.along_m(network.airport.node[node].xy)
        )
        ends = {node: network.exit_arcs(runway.name, node) for node in nodes}
    points = [node for node, arcs in ends.items() if any(tree.cost[a] < math.inf for a in arcs)]
    if flight.kind == "departure":
        return points[:1]
    if network.taxi.exit == "first":
        return points
    # The roll counts as if it were taxied, so a landing rolls on only for a shorter way.
    ways_s = [
        landing_run_m(network, runway.name, node) / network.taxi.straight_mps
        + min(tree.cost[arc] for arc in ends[node])
        for node in points
    ]
    return [node for i, node in enumerate(points) if ways_s[i] == min(ways_s[i:])]


def landing_run_m(network: Network, runway: str, node: str) -> float:
    """The distance from the landing threshold to an exit."""
    strip = network.airport.runway[runway]
    return max(0.0, strip.along_m(network.airport.node[node].xy) - strip.displaced_m)


def exits_beyond(network: Network, runway: str, exits: list[str], needed_m: float) -> list[str]:
    """The exits that a landing of this length can take; the last one if it overshoots them all."""
    reached = [node for node in exits if landing_run_m(network, runway, node) >= needed_m]
    return reached or exits[-1:]


def landing_roll_s(network: Network, runway: str, arc: int, aircraft: AircraftType) -> float:
    """From the threshold to the exit where `arc` begins, braking evenly from touchdown."""
    rapid = network.exit_deg(runway, arc) <= RAPID_EXIT_DEG
    exit_mps = RAPID_EXIT_MPS if rapid else network.taxi.turn_mps
    approach_mps = aircraft.performance.approach_mps
    run_m = landing_run_m(network, runway, network.tail(arc))
    flown_m = min(run_m, TOUCHDOWN_M)
    return flown_m / approach_mps + 2 * (run_m - flown_m) / (approach_mps + exit_mps)


def lead_in(network: Network, path: Path) -> Path:
    """The arcs at the start of a path that are covered by pushback."""
    count = next((i for i, arc in enumerate(path) if network.link(arc).kind != "stand"), 1)
    return path[:count]


def quickest_path(network: Network, flight: Flight) -> Path | None:
    """The flight's quickest legal path, if any, after a landing of the usual length."""
    ends = flight.stand, flight.to_stand, flight.runway, flight.runway_point
    if (key := (flight.kind, flight.aircraft, *ends)) not in network.quickest:
        network.quickest[key] = _quickest_path(network, flight)
    return network.quickest[key]


def _quickest_path(network: Network, flight: Flight) -> Path | None:
    span_m = flight.aircraft.wingspan_m
    if flight.kind == "tow":
        return network.way_out(flight.stand, network.airport.stand[flight.to_stand].node, span_m)
    if not (points := runway_points(network, flight)):
        return None
    if flight.kind == "departure":
        return network.way_out(flight.stand, points[0], span_m)
    node = exits_beyond(network, flight.runway, points, flight.aircraft.performance.landing_m)[0]
    return network.way_in(flight.runway, node, flight.stand, span_m)


def unimpeded_s(network: Network, settings: Settings, flight: Flight, path: Path) -> float:
    """The flight's taxi time on this path, at the usual pace and with nobody else about."""
    performance = flight.aircraft.performance
    if flight.kind == "arrival":
        roll_s = landing_roll_s(network, flight.runway, path[0], flight.aircraft)
        return roll_s + network.time_s(path) / performance.taxi_factor + settings.stands.parking_s
    pushed = lead_in(network, path)
    pushback_s = float(network.length_m[list(pushed)].sum()) / settings.stands.pushback_mps
    taxi_s = network.time_s(path) - network.time_s(pushed)
    if flight.kind == "tow":
        return pushback_s + taxi_s / tow_factor(settings)
    runway_s = settings.runways.line_up_s + performance.take_off_s
    start_s = settings.stands.engine_start_in_s(network.airport.stand[flight.stand].sector)
    return pushback_s + start_s + taxi_s / performance.taxi_factor + runway_s


def tow_factor(settings: Settings) -> float:
    """What a tow makes of the taxi speeds."""
    return settings.taxi.tow_mps / settings.taxi.straight_mps
