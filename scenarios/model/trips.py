"""Where on its runway a flight can begin or end, and what its trip takes on an empty airport.

That time is the unimpeded time, from which every delay is measured. An arrival's runs from the
threshold to in-block, and a departure's from off-block to lift-off.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from scenarios.aircraft.types import AircraftType
from scenarios.model.airport import HALF_WIDTH_M
from scenarios.model.flights import Flight
from scenarios.model.network import Network, Path, remembered
from scenarios.model.points import steps_along
from scenarios.model.speeds import speed_profile
from scenarios.model.usual import engine_start_s, on_stand_s, parking_s, usual_pace
from scenarios.settings.root import Settings

TOUCHDOWN_M = 350.0  # past the threshold; assumed
RAPID_EXIT_DEG = 45.0  # ICAO Annex 14, 3.9.18
RAPID_EXIT_MPS = 20.0  # assumed
SWERVE_M = 10.0  # from the centre line, by which a landing has turned off to that side; assumed


class _Exit(NamedTuple):
    node: str
    run_m: float  # from the landing threshold
    arcs: list[int]  # those that leave the runway there


def runway_points(network: Network, flight: Flight) -> Sequence[str]:
    """Return the exits that lead to an arrival's stand, nearest first, or a departure's entry."""
    span_m = flight.aircraft.wingspan_m
    if flight.kind == "departure":
        return _first_entry(network, flight.runway, flight.runway_point, flight.stand, span_m)
    nodes, _ = _useful_exits(network, flight.runway, flight.runway_point, flight.stand, span_m)
    return nodes


def exits_for(network: Network, flight: Flight, roll_factor: float = 1.0) -> Sequence[str]:
    """Return the exits that a landing can take, or the last one if it overshoots them all.

    `roll_factor` multiplies the usual length of its landing.
    """
    aircraft = flight.aircraft
    nodes, runs_m = _useful_exits(
        network, flight.runway, flight.runway_point, flight.stand, aircraft.wingspan_m
    )
    first = bisect_left(runs_m, aircraft.performance.landing_m * roll_factor)
    return nodes[first:] or nodes[-1:]


@remembered
def _first_entry(
    network: Network, runway: str, point: str, stand: str, span_m: float
) -> Sequence[str]:
    """Return the first entry that can be reached from the stand, alone, or nothing."""
    cost = network.tree(stand, span_m, outbound=True).cost
    entries = [point] if point else network.airport.runway[runway].entries
    for node in entries:
        if any(cost[arc] < math.inf for arc in network.entering.get(node, [])):
            return (node,)
    return ()


@remembered
def _useful_exits(
    network: Network, runway: str, point: str, stand: str, span_m: float
) -> tuple[Sequence[str], Sequence[float]]:
    """Return the exits worth taking for the stand, and the distance from the threshold to each."""
    cost = network.tree(stand, span_m, outbound=False).cost
    exits = [
        exit_
        for exit_ in _exits(network, runway, point)
        if any(cost.item(arc) < math.inf for arc in exit_.arcs)
    ]

    def rank(exit_: _Exit) -> tuple[int, bool, float]:
        path = network.way_in(runway, exit_.node, stand, span_m)
        assert path, "these exits lead to the stand"
        # Where a stand lies does not settle it: the way there may go round the runway's end.
        returns = network.returns_to_strip(runway, path)
        if network.taxi.exit == "stand-side":
            returns += _backtracks(network, runway, path)
            return returns, not _vacates_towards(network, runway, path, stand), 0.0
        # The roll counts as if it were taxied, so a landing rolls on only for a shorter way.
        time_s = exit_.run_m / network.taxi.straight_mps + cost[path[0]]
        return returns, _turns_away(network, runway, path[0], stand), time_s

    if network.taxi.exit != "first":
        # An exit is kept only if no later one is better.
        ranks = [rank(exit_) for exit_ in exits]
        exits = [exit_ for index, exit_ in enumerate(exits) if ranks[index] == min(ranks[index:])]
    return tuple(exit_.node for exit_ in exits), tuple(exit_.run_m for exit_ in exits)


def _backtracks(network: Network, runway: str, path: Path) -> bool:
    """Return whether a path taxis along a runway before it has left the pavement."""
    for arc in path:
        if network.link(arc).kind == "runway":
            return True
        if abs(network.across_m(runway, network.head(arc))) > HALF_WIDTH_M:
            break
    return False


def _vacates_towards(network: Network, runway: str, path: Path, stand: str) -> bool:
    """Return whether a path leaves the runway on a stand's side, with no swerve to the other."""
    stand_side_m = network.across_m(runway, network.airport.stand[stand].node)
    for arc in path:
        if network.link(arc).kind == "runway":
            return False
        side_m = network.across_m(runway, network.head(arc))
        if abs(side_m) > SWERVE_M and side_m * stand_side_m <= 0:
            return False
        if abs(side_m) > HALF_WIDTH_M:
            break
    return True


def _turns_away(network: Network, runway: str, arc: int, stand: str) -> bool:
    """Return whether an exit leaves on the other side of the runway from a stand."""
    side_m = network.across_m(runway, network.head(arc))
    stand_side_m = network.across_m(runway, network.airport.stand[stand].node)
    return side_m * stand_side_m < 0 and network.link(arc).kind != "runway"


@remembered
def _exits(network: Network, name: str, point: str) -> list[_Exit]:
    """Return a runway's exits in the order in which a landing passes them, or only `point`."""
    airport = network.airport
    runway = airport.runway[name]
    nodes = dict.fromkeys([point] if point else runway.exits)
    return [
        _Exit(node, landing_run_m(network, name, node), network.exit_arcs(name, node))
        for node in sorted(nodes, key=lambda node: runway.along_m(airport.node[node].xy))
    ]


def landing_run_m(network: Network, runway: str, node: str) -> float:
    """Return the distance from the landing threshold to an exit."""
    strip = network.airport.runway[runway]
    return max(0.0, strip.along_m(network.airport.node[node].xy) - strip.displaced_m)


@remembered
def exit_speed_mps(network: Network, runway: str, arc: int) -> float:
    """Return the speed at which a landing turns off onto `arc`.

    A fillet leaves the centre line as gently as a rapid exit does. So the speed is no more than it
    can brake from for the bends ahead, on the straightest way on.
    """
    taxi = network.taxi
    if network.exit_deg(runway, arc) > RAPID_EXIT_DEG:
        return taxi.turn_mps
    braking_m = RAPID_EXIT_MPS**2 / (2 * taxi.braking_mps2)
    ahead = _straight_on(network, arc, braking_m + taxi.turn_radius_m * math.pi / 2)
    steps = steps_along(network, ahead, pushback=False)
    return speed_profile(network, steps, start_mps=RAPID_EXIT_MPS).speeds_mps.item(0)


def _straight_on(network: Network, arc: int, length_m: float) -> Path:
    """Return the path that takes the least turn at each node, until it is at least this long."""
    path = [arc]
    while network.length_m[path].sum() < length_m:
        onward = [after for after in network.onward(path[-1]) if after not in path]
        if not onward:
            break
        path.append(min(onward, key=partial(network.turn_deg, path[-1])))
    return tuple(path)


@remembered
def landing_roll(
    network: Network, runway: str, arc: int, aircraft: AircraftType
) -> tuple[float, tuple[float, float]]:
    """Return the time from the threshold to the exit where `arc` begins.

    The aircraft brakes evenly from touchdown. With the time come the distances of the threshold
    and of the exit along the runway.
    """
    exit_mps = exit_speed_mps(network, runway, arc)
    approach_mps = aircraft.performance.approach_mps
    run_m = landing_run_m(network, runway, network.tail(arc))
    flown_m = min(run_m, TOUCHDOWN_M)
    braking_s = 2 * (run_m - flown_m) / (approach_mps + exit_mps)
    roll_s = flown_m / approach_mps + braking_s
    threshold_m = network.airport.runway[runway].displaced_m
    return roll_s, (threshold_m, threshold_m + run_m)


def quickest_path(network: Network, flight: Flight) -> Path | None:
    """Return the flight's quickest legal path, if any, after a landing of the usual length."""
    stand = flight.stand
    span_m = flight.aircraft.wingspan_m
    if flight.kind == "tow":
        return way_out(network, stand, network.airport.stand[flight.to_stand].node, span_m, "")
    if flight.kind == "departure":
        entry = runway_points(network, flight)
        return way_out(network, stand, entry[0], span_m, flight.runway) if entry else None
    exits = exits_for(network, flight)
    return way_in(network, flight.runway, exits[0], stand, span_m) if exits else None


way_out = remembered(Network.way_out)
way_in = remembered(Network.way_in)


class TripParts(NamedTuple):
    """What a path and the speed profile make of a trip."""

    roll_s: float  # of the landing or the take-off
    pushed_m: float
    taxi_s: float  # at a pace of one


def trip_parts(network: Network, flight: Flight, path: Path) -> TripParts:
    """Return the parts of the flight's trip on this path, with nobody else about."""
    roll_s = 0.0
    start_mps = 0.0
    if flight.kind == "arrival":
        roll_s, _ = landing_roll(network, flight.runway, path[0], flight.aircraft)
        start_mps = exit_speed_mps(network, flight.runway, path[0])
    elif flight.kind == "departure":
        roll_s = flight.aircraft.performance.take_off_s
    return TripParts(roll_s, *_pushed_m_and_taxi_s(network.whole, path, flight.kind, start_mps))


def unimpeded_s(network: Network, settings: Settings, flight: Flight, path: Path) -> float:
    """Return the flight's taxi time on this path, at the usual pace and with nobody else about."""
    airport = network.airport
    roll_s, pushed_m, taxi_s = trip_parts(network, flight, path)
    time_s = roll_s + taxi_s / usual_pace(settings, flight)
    if flight.kind == "arrival":
        return time_s + parking_s(settings, airport, flight)
    time_s += pushed_m / settings.stands.pushback_mps
    if flight.kind == "tow":
        return time_s
    start_up_s = on_stand_s(settings, airport, flight) + engine_start_s(settings, airport, flight)
    return start_up_s + time_s + settings.runways.line_up_s


@remembered
def _pushed_m_and_taxi_s(
    network: Network, path: Path, kind: str, start_mps: float
) -> tuple[float, float]:
    """Return the length of a trip's pushback, and the time that its speed profile then takes."""
    steps = steps_along(network, path, pushback=kind != "arrival")
    stops = () if kind == "departure" else (len(steps.points) - 1,)
    profile = speed_profile(network, steps, start_mps=start_mps, stops=stops)
    return sum(steps.lengths_m[: steps.pushed + 1]), profile.elapsed_s.item(-1)
