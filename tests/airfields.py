"""Small airports whose right answers can be worked out by hand."""

import math
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from scenarios.model.airport import Airport, Link, Node, Runway, Stand
from scenarios.model.flights import Flight
from scenarios.model.routes import RouteSet
from scenarios.model.scenario import Scenario
from scenarios.settings.overrides import Layer, layered

NO_ROUTES = RouteSet((), ())
NO_LUCK = {"taxi.pace_sd": 0, "stands.engine_start_sd": 0, "runways.landing_sd": 0}
NO_BENDS = {"taxi.turn_radius_m": 0}  # then only starts, stops and lead-ins change the speed

# The speeds and times that answers are worked out from. They stay when the defaults are refitted.
ON_STAND_S = 30
BY_HAND = {
    "taxi.straight_mps": 12.5,
    "taxi.turn_mps": 5.0,
    "taxi.apron_mps": 6.0,
    "taxi.acceleration_mps2": 0.5,
    "taxi.braking_mps2": 1.0,
    "stands.on_stand_s": ON_STAND_S,
    "stands.pushback_mps": 1.5,
    "stands.engine_start_s": 90.0,
    "stands.parking_s": 0.0,
}
# Changing between rest and 12.5 m/s takes twice as long as passing at it.
START_COST_S = 12.5 / 0.5 / 2
STOP_COST_S = 12.5 / 1.0 / 2 + START_COST_S


def airport(places, chains, runways, stands, kind="taxiway"):
    """Chains read `a-b-c` if two-way and `a>b>c` if one-way. A stand is its lane node and place."""
    places = places | {name: xy for name, (_, xy) in stands.items()}

    def link(a, b, **more):
        return Link(f"{a}_{b}", a, b, math.dist(places[a], places[b]), **more)

    links = [
        link(a, b, two_way="-" in chain, kind=kind)
        for chain in chains.split()
        for a, b in pairwise(chain.replace(">", "-").split("-"))
    ]
    links += [link(lane, name, kind="stand") for name, (lane, _) in stands.items()]
    nodes = tuple(Node(name, *xy) for name, xy in places.items())
    parkings = tuple(Stand(name, name) for name in stands)
    return Airport("TEST", nodes, tuple(links), tuple(runways), parkings)


def scenario(field, flights, settings=()):
    flights = tuple(sorted(flights, key=lambda flight: flight.time_s))
    return Scenario("test", field, flights, layered([Layer(BY_HAND | NO_LUCK | dict(settings))]))


def arrival(name, time_s, stand, runway="09", **more):
    return Flight(name, "arrival", time_s, stand, runway, **more)


def departure(name, time_s, stand, runway="09", **more):
    return Flight(name, "departure", time_s, stand, runway, **more)


RUNWAY_09 = Runway("09", (0, 0), (3000, 0), exits=("exit",), entries=("entry",))


def loop(stands=12, lead_in_m=60):
    """One runway and a one-way taxiway beside it, with stands 120 m apart from x = 1,900 down."""
    lane = {f"l{i}": (1900 - 120 * i, 400) for i in range(stands)}
    places = {"exit": (2000, 0), "in": (2000, 400), "out": (0, 400), "entry": (0, 0), **lane}
    parked = {f"S{i}": (f"l{i}", (1900 - 120 * i, 400 + lead_in_m)) for i in range(stands)}
    return airport(places, f"exit>in>{'>'.join(lane)}>out>entry", [RUNWAY_09], parked)


def single_lane(stands=6, bypass=False):
    """A dead-end alley, reached by 1 km of two-way taxiway that all traffic shares.

    The bypass is a second way between its ends, 200 m longer.
    """
    lane = {f"l{i}": (1000, 1500 + 70 * i) for i in range(stands)}
    places = {"exit": (2000, 0), "in": (2000, 300), "out": (0, 300), "entry": (0, 0), **lane}
    places |= {"south": (1000, 300), "north": (1000, 1300)}
    chains = f"exit>in>south>out>entry south-north-{'-'.join(lane)}"
    if bypass:
        places |= {"b0": (1200, 300), "b1": (1200, 1300)}
        chains = chains.replace("in>south", "in>b0>south") + " b0-b1-north"
    parked = {f"S{i}": (f"l{i}", (940, 1500 + 70 * i)) for i in range(stands)}
    return airport(places, chains, [RUNWAY_09], parked)


def two_holding_points(second_m=100):
    """Two lanes that never meet, each to its own entry: from stands A0 to A2, and B0 to B2."""
    lane = {
        f"{side}{i}": (x, 300 + 100 * i) for side, x in (("a", -100), ("b", 300)) for i in range(3)
    }
    places = {"entry": (0, 0), "second": (second_m, 0), **lane}
    stands = {node.upper(): (node, (x + 60, y)) for node, (x, y) in lane.items()}
    runway = Runway("09", (0, 0), (3000, 0), entries=("entry", "second"))
    return airport(places, "a2>a1>a0>entry b2>b1>b0>second", [runway], stands)


def across_a_runway():
    """A departure from stand D for 09R goes straight across 09, where arrivals for stand A land."""
    places = {"exit": (2000, 0), "in": (2000, 400), "a": (1000, 400), "d": (500, 400)}
    places |= {"over": (500, 0), "entry": (500, -400)}
    far = Runway("09R", (500, -400), (3500, -400), entries=("entry",))
    stands = {"A": ("a", (1000, 460)), "D": ("d", (500, 460))}
    return airport(places, "exit>in>a>d>over>entry", [RUNWAY_09, far], stands)


def forked(stands):
    """A one-way loop with two branches between `fork` and `join`, and stand S beyond them.

    The main branch is along y = 400, by node `m`. The bypass is along y = 550, by node `b`, and
    is 300 m longer.
    """
    places = {"exit": (2000, 0), "in": (2000, 400), "fork": (1600, 400), "m": (1500, 400)}
    places |= {"b0": (1600, 550), "b": (1300, 550), "b1": (1000, 550), "join": (1000, 400)}
    places |= {"l": (600, 400), "out": (0, 400), "entry": (0, 0)}
    chains = "exit>in>fork>m>join>l>out>entry fork>b0>b>b1>join"
    return airport(places, chains, [RUNWAY_09], {"S": ("l", (600, 500)), **stands})


def place_at(track, time_s):
    """Return where a track is at a time, as (x, y)."""
    times_s, xs, ys = np.array([(p.time_s, p.x_m, p.y_m) for p in track]).T
    return np.interp(time_s, times_s, xs), np.interp(time_s, times_s, ys)


def standing_s(track):
    """Return for how long an aircraft stands still while it taxis."""
    return sum(
        b.time_s - a.time_s
        for a, b in pairwise(track)
        if a.phase == "taxi" and (a.x_m, a.y_m) == (b.x_m, b.y_m)
    )


def closest_m(tracks, step_s=0.5):
    """The least distance between two aircraft that are pushing back or taxiing."""
    samples = []
    for whole in tracks:
        track = list(whole)
        if len(track) > 1 and (track[0].x_m, track[0].y_m) == (track[1].x_m, track[1].y_m):
            del track[0]  # off-block, but still parked
        times_s, xs, ys = np.array([(p.time_s, p.x_m, p.y_m) for p in track]).reshape(-1, 3).T
        if len(times_s) < 2:
            continue
        ticks = np.arange(math.ceil(times_s[0] / step_s), math.floor(times_s[-1] / step_s) + 1)
        row = np.searchsorted(times_s, ticks * step_s, side="right") - 1
        ticks = ticks[np.array([p.phase != "runway" for p in track])[row]]
        at = [np.interp(ticks * step_s, times_s, values) for values in (xs, ys)]
        samples.append(np.column_stack([ticks * 1e5, *at]))  # different ticks are far apart
    points = np.concatenate(samples)
    return KDTree(points).query(points, k=2)[0][:, 1].min()
