"""The shape of the speed profile, as recorded tracks show it.

Each trip gives at most one value for each setting. A default is the median of them, but for the
LIMITS: those are the most that an aircraft does, and are taken at the 80th percentile, to go with
the quickest fifth of taxi times.

Speeds and bends come from the positions themselves, since a drawn layout cuts the corners in its
own way. The layout only says what is apron and what is runway.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.ndimage import uniform_filter1d

from scenarios.load import load
from scenarios.model.airport import HALF_WIDTH_M
from scenarios.model.network import Floats, Network
from scenarios.surveillance.motion import STOPPED_MPS
from scenarios.surveillance.pieces import along_and_across_m
from scenarios.surveillance.survey import survey
from scenarios.surveillance.tracks import Flags, true_runs
from scenarios.surveillance.trips import Trip

LAYOUTS = {"Barcelona": "barcelona/LEBL.groundnet.xml", "Orly": "orly/layout.json.gz"}
LIMITS = ("taxi.straight_mps", "taxi.acceleration_mps2", "taxi.braking_mps2")

# All assumed.
SMOOTH_S = 5  # positions are averaged over this long, and a speed is taken over as long again
CHANGE_S = 10  # a change of speed counts if it is kept up for this long
MIN_TAXI_MPS = 4.0  # no tug is this fast
MIN_TURN_DEG = 60.0
MIN_APRON_S = 10
AT_REST_M = 10.0  # a position wanders by this much while the aircraft stands
MIN_PUSH_M = 40.0
MIN_LANE_S = 30  # a shorter pause is part of a manoeuvre


class Samples:
    """A trip at every second: its place as a complex number, its speed, and the ground under it."""

    def __init__(self, network: Network, trip: Trip) -> None:
        track = trip.track
        self.time_s = np.arange(track.time_s[0], track.time_s[-1])
        xy = np.column_stack([np.interp(self.time_s, track.time_s, axis) for axis in track.xy.T])
        xy = uniform_filter1d(xy, SMOOTH_S, axis=0, mode="nearest")
        self.places = xy @ [1, 1j]
        self.speeds_mps = np.abs(uniform_filter1d(np.gradient(self.places), SMOOTH_S))
        self.on_runway = _on_runway(network, xy)
        self.on_apron = _on_apron(network, trip, self.time_s)

        # Taxiing lies between the runway and the stand, without the pushback.
        is_fast = (self.speeds_mps > MIN_TAXI_MPS) & ~self.on_runway
        runs = [run for run in true_runs(is_fast) if run[1] - run[0] >= CHANGE_S]
        self.first = runs[0][0] if runs else 0
        self.after = runs[-1][1] if runs else 0
        if trip.kind == "arrival":
            self.first = max(self.first, int(self.time_s.searchsorted(trip.taxiing.time_s[0])))


def measure(data: Path, name: str) -> dict[str, list[float]]:
    """Return the values that an airport's trips give for each setting."""
    layout = data / LAYOUTS[name]
    scenario = load(layout)
    network = scenario.network
    found = survey(layout.with_name("tracks.csv.gz"), network, scenario.settings, scenario.start)
    values = defaultdict(list)
    for trip in found.trips:
        if trip.kind != "tow" and len(trip.taxiing.time_s):
            for key, value in _values(Samples(network, trip), trip, network.taxi.turn_radius_m):
                values[key].append(float(value))
    return dict(values)


def _values(samples: Samples, trip: Trip, turn_radius_m: float) -> Iterator[tuple[str, float]]:
    taxiing = slice(samples.first, samples.after)
    speeds_mps = samples.speeds_mps[taxiing]
    if len(speeds_mps) < 6 * CHANGE_S:
        return
    # An arrival is still slowing from its landing until its speed first rises.
    slowed = int(np.argmax(np.diff(speeds_mps) > 0)) if trip.kind == "arrival" else 0
    yield "taxi.straight_mps", uniform_filter1d(speeds_mps[slowed:], CHANGE_S).max()
    turn_mps = _turn_speeds_mps(samples.places[taxiing], speeds_mps, turn_radius_m)
    if len(turn_mps):
        yield "taxi.turn_mps", float(np.median(turn_mps))
    apron_mps = speeds_mps[samples.on_apron[taxiing] & (speeds_mps > STOPPED_MPS)]
    if len(apron_mps) >= MIN_APRON_S:
        yield "taxi.apron_mps", float(np.median(apron_mps))

    # The start from rest and the last stop lie just outside the taxiing.
    around = slice(max(samples.first - CHANGE_S, 0), samples.after + CHANGE_S)
    off_runway_mps = np.where(samples.on_runway, np.nan, samples.speeds_mps)[around]
    changes_mps2 = (off_runway_mps[CHANGE_S:] - off_runway_mps[:-CHANGE_S]) / CHANGE_S
    if trip.kind == "departure":
        yield "taxi.acceleration_mps2", np.nanmax(changes_mps2)
        yield from _start_up(samples)
    else:
        yield "taxi.braking_mps2", -np.nanmin(changes_mps2)


def _turn_speeds_mps(places: np.ndarray, speeds_mps: Floats, radius_m: float) -> Floats:
    """Return the speed at the height of each turn, as it would be in a right angle.

    A bend is measured, and a speed scaled to it, as in `scenarios.model.speeds`.
    """
    along_m = speeds_mps.cumsum()
    quarter_m = radius_m * math.pi / 2
    behind = places - np.interp(along_m - quarter_m, along_m, places)
    ahead = np.interp(along_m + quarter_m, along_m, places) - places
    is_inside = (along_m > quarter_m) & (along_m < along_m[-1] - quarter_m)
    bends = np.abs(np.angle(ahead * behind.conj())) * is_inside
    turns = true_runs(bends > math.radians(MIN_TURN_DEG))
    heights = [first + int(bends[first:after].argmax()) for first, after in turns]
    return np.asarray(speeds_mps[heights] * np.sqrt(bends[heights] / (math.pi / 2)))


def _start_up(samples: Samples) -> Iterator[tuple[str, float]]:
    """Yield the pushback's speed and the time at rest after it, if the track shows both."""
    places = samples.places[: samples.first]
    if len(places) < MIN_LANE_S:
        return
    # It rests where it spends the longest, of all the places that are well off its stand.
    is_near = np.abs(places[:, None] - places) < AT_REST_M
    is_off_stand = np.abs(places - places[0]) > MIN_PUSH_M
    resting = np.flatnonzero(is_near[(is_near.sum(axis=1) * is_off_stand).argmax()])
    if not is_off_stand[resting].all() or len(resting) < MIN_LANE_S:
        return
    left_stand = int(np.flatnonzero(is_near[0])[-1])
    pushed = places[left_stand : resting[0] : 2 * SMOOTH_S]
    if len(pushed) < 3:
        return
    pushback_mps = np.abs(np.diff(pushed)).mean() / (2 * SMOOTH_S)
    yield "stands.pushback_mps", pushback_mps
    moving_s = AT_REST_M / pushback_mps + AT_REST_M / (
        MIN_TAXI_MPS / 2
    )  # into and out of the place
    yield "stands.engine_start_s", resting[-1] - resting[0] - moving_s


def _on_runway(network: Network, xy: Floats) -> Flags:
    on_runway = np.zeros(len(xy), dtype=bool)
    for runway in network.airport.runways:
        along_m, across_m = along_and_across_m(runway, xy)
        is_beside = (along_m > -HALF_WIDTH_M) & (along_m < runway.length_m + HALF_WIDTH_M)
        on_runway |= is_beside & (np.abs(across_m) < HALF_WIDTH_M)
    return on_runway


def _on_apron(network: Network, trip: Trip, time_s: Floats) -> Flags:
    """Return for each time whether the trip's matched path is then an apron lane."""
    along_m = np.interp(time_s, *trip.taxiing, left=np.nan, right=np.nan)
    ends_m = network.length_m[list(trip.path)].cumsum()
    is_lane = np.array([*(network.link(arc).kind == "apron" for arc in trip.path), False])
    return np.asarray(is_lane[ends_m.searchsorted(along_m)])
