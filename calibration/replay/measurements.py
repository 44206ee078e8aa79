"""Settings that are read off the data, with no search: the least gaps on a runway.

A least gap shows as bunching. If controllers keep landings 4 NM apart, a busy runway has many gaps
of just over 4 NM and hardly any below. A quiet runway shows no such edge, and gives no measurement.
"""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from scenarios.model.flights import Flight
from scenarios.model.network import Floats
from scenarios.model.separation import CATEGORIES, Separation
from scenarios.settings.root import RunwaySettings
from scenarios.units import METRES_PER_NM

MINUTE_S = 60.0
# The rest are assumed.
MIN_FLIGHTS = 50
WAKE_SLACK_S = 10.0  # by which a gap between landings may fall short, as approach speeds vary
MIN_BREACHES = 20  # gaps that are shorter still, and their share of all, to doubt a wake table
MIN_BREACH_SHARE = 0.02
DITHER_STEPS = 13  # over which gaps of whole minutes are spread
EDGE_QUANTILES = (0.05, 0.15)  # gaps bunch if the second of these is close above the first
SPACING_RANGE_NM = (2.0, 8.0)  # outside this, the gaps are not a busy runway's actual ones
MAX_SPACING_RATIO = 1.5
OCCUPANCY_RANGE_S = (30.0, 110.0)
MAX_OCCUPANCY_RATIO = 1.15
MAX_BEHIND_LANDING_S = 180.0  # a take-off roll that begins later did not wait for that landing


def timed_to_the_minute(flights: Sequence[Flight]) -> bool:
    """Return whether the table gives no seconds."""
    return all(flight.time_s % MINUTE_S == 0 for flight in flights)


def rounding_s(flights: Sequence[Flight], taxi_s: Floats) -> Floats:
    """Return each taxi time's standard deviation from having its ends given to the minute."""
    starts_s = np.array([flight.time_s for flight in flights])
    rounded_ends = np.sum([starts_s % MINUTE_S == 0, (starts_s + taxi_s) % MINUTE_S == 0], axis=0)
    return np.asarray(MINUTE_S * np.sqrt(rounded_ends / 12))


def wake_table(flights: Sequence[Flight], rules: RunwaySettings) -> str | None:
    """Return another wake table, if landings often break the given one and seldom that."""
    pairs = [
        pair for landings in _landings_by_runway(flights).values() for pair in pairwise(landings)
    ]
    to_the_second = [pair for pair in pairs if not any(f.time_s % MINUTE_S == 0 for f in pair)]
    slack_s = WAKE_SLACK_S
    if len(to_the_second) >= MIN_FLIGHTS:
        pairs = to_the_second
    else:
        slack_s += MINUTE_S

    def too_close(name: str) -> int:
        gap_s = Separation.of(rules.model_copy(update={"wake": name})).landing_gap_s
        return sum(
            b.time_s - a.time_s < gap_s(a.aircraft, b.aircraft, 0) - slack_s for a, b in pairs
        )

    if rules.wake_categories or rules.wake_arrival_nm or rules.wake_departure_s:
        return None  # the user's own entries are in the given table's letters
    broken = too_close(rules.wake)
    best = min(CATEGORIES, key=too_close)
    is_clear = broken >= max(MIN_BREACHES, MIN_BREACH_SHARE * len(pairs))
    return best if is_clear and too_close(best) < broken / 2 else None


def arrival_spacing_nm(flights: Sequence[Flight], rules: RunwaySettings) -> float | None:
    """Return the spacing at which landings bunch where no wake rule applies, if they do bunch."""
    wake_gap_s = Separation.of(rules).landing_gap_s
    gaps = []
    for landings in _landings_by_runway(flights).values():
        for leader, follower in pairwise(landings):
            if not wake_gap_s(leader.aircraft, follower.aircraft, 0.0):
                gap_s = follower.time_s - leader.time_s
                gaps.append((gap_s, follower.aircraft.performance.approach_mps))
    if len(gaps) < MIN_FLIGHTS:
        return None
    gaps_s, speeds_mps = np.array(gaps).T
    if timed_to_the_minute(flights):  # or the answer would be a whole number of minutes
        dither_s = np.linspace(-MINUTE_S / 2, MINUTE_S / 2, DITHER_STEPS)
        gaps_s = gaps_s + np.resize(dither_s, len(gaps_s))
    gaps_nm = gaps_s * speeds_mps / METRES_PER_NM
    spacing_nm = _bunching_edge(gaps_nm, SPACING_RANGE_NM, MAX_SPACING_RATIO)
    return None if spacing_nm is None else round(spacing_nm, 1)


def landing_occupancy_s(flights: Sequence[Flight], taxi_s: Floats) -> float | None:
    """Return the time after a landing at which take-off rolls bunch, if they do bunch.

    Times to the minute are too coarse to tell.
    """
    landings_by_runway = _landings_by_runway(flights)
    gaps_s = []
    for flight, taxi_out_s in zip(flights, taxi_s.tolist(), strict=True):
        if flight.kind != "departure" or math.isnan(taxi_out_s):
            continue
        roll_begins_s = flight.time_s + taxi_out_s - flight.aircraft.performance.take_off_s
        landings = landings_by_runway[flight.runway]
        landed = bisect_left(landings, roll_begins_s, key=lambda landing: landing.time_s)
        if landed:
            gap_s = roll_begins_s - landings[landed - 1].time_s
            if gap_s < MAX_BEHIND_LANDING_S:
                gaps_s.append(gap_s)
    if len(gaps_s) < MIN_FLIGHTS or timed_to_the_minute(flights):
        return None
    occupancy_s = _bunching_edge(np.array(gaps_s), OCCUPANCY_RANGE_S, MAX_OCCUPANCY_RATIO)
    return None if occupancy_s is None else float(round(occupancy_s))


def _landings_by_runway(flights: Sequence[Flight]) -> defaultdict[str, list[Flight]]:
    """An assumed runway may stand for several real ones, so its landings are left out."""
    landings = defaultdict(list)
    for flight in flights:
        if flight.kind == "arrival" and not flight.runway_assumed:
            landings[flight.runway].append(flight)
    return landings


def _bunching_edge(gaps: Floats, plausible: tuple[float, float], max_ratio: float) -> float | None:
    """Return the least usual gap, if it is plausible and many others lie just above it."""
    edge, near_edge = np.quantile(gaps, EDGE_QUANTILES).tolist()
    low, high = plausible
    if low <= edge <= high and near_edge <= max_ratio * edge:
        return float(edge)
    return None
