"""Aircraft brake and gather speed: none stops dead, leaps away or goes too fast.

A track gives only the mean speed of each step. Whatever happens within them, the means of two steps
in a row differ by no more than the acceleration times the time between their middles.
"""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from airside.checker.files import PUSHBACK, RUNWAY, Flags, Floats
from airside.checker.log import Log
from airside.checker.violation import ROUNDING_M, ROUNDING_S, Violation
from scenarios.model.airport import Airport, Link
from scenarios.model.geometry import line_length_m

MAX_PACE_SDS = 7  # one flight in 10¹² draws a quicker pace than this
EXIT_MPS = 20.0  # the most at which a landing turns off, at the usual pace
CREEP_MPS = 3.0  # the most on a step next to a standstill
LAST_STEP_MPS = 1.0  # what a track shows there at the usual pace, with a row for each 2 m/s
# A change of speed is wild if it passes so many times the limit, and so much more.
LIMITS = 2.0
SLACK_MPS = 2.0
TRUE_TO_SCALE = 0.05  # the share by which a link's length may differ from its line's


def check_speeds(log: Log) -> Iterator[Violation]:
    speeds = _Speeds(log)
    yield from speeds.too_fast()
    yield from speeds.sudden_stops_and_starts()
    yield from speeds.wild_changes()


class _Speeds:
    """The mean speed of each step lies between `_low_mps` and `_high_mps`, given the rounding."""

    def __init__(self, log: Log) -> None:
        self._log = log
        self._taxi = log.scenario.settings.taxi
        self._steps = steps = log.steps
        self._length_m = np.abs(steps.end - steps.start)
        self._took_s = steps.until_s - steps.from_s
        took_s = np.maximum(self._took_s, 0.0)
        self._low_mps = np.maximum(self._length_m - ROUNDING_M, 0.0) / (took_s + ROUNDING_S)
        self._high_mps = (self._length_m + ROUNDING_M) / np.maximum(took_s - ROUNDING_S, 1e-9)
        self._quickest_pace = math.exp(
            MAX_PACE_SDS * self._taxi.pace_sd + self._taxi.pace_sd**2 / 2
        )
        pace = log.scenario.settings.pace
        self._quickest_pace *= max([1.0, *pace.by_class.values()])
        self._quickest_pace *= max([1.0, *pace.by_airline.values()])
        self._first = np.diff(steps.flight, prepend=-1) != 0
        self._last = np.diff(steps.flight, append=-1) != 0
        self._landed = np.array([f.kind == "arrival" for f in log.scenario.flights], dtype=bool)
        # A tug pushes at one speed, and the step onto the runway includes the time to line up.
        phase = log.rows.phase
        self._profiled = (phase[log.step_rows] != PUSHBACK) & (phase[log.step_rows + 1] != RUNWAY)
        self._turning_off = self._near_exit()

    def too_fast(self) -> Iterator[Violation]:
        taxi = self._taxi
        usual_mps = max(taxi.straight_mps, taxi.apron_mps)
        usual_mps *= max(1.0, taxi.tow_mps / taxi.straight_mps)
        pushback_mps = self._log.scenario.settings.stands.pushback_mps
        top_mps = max(usual_mps * self._quickest_pace, pushback_mps)
        exit_mps = max(top_mps, EXIT_MPS * self._quickest_pace)
        limit_mps = np.where(self._turning_off, exit_mps, top_mps)
        airport = self._log.scenario.airport
        stretch = max([1.0, *(_stretch(airport, link) for link in airport.links)])
        steps = self._steps
        too_far = self._length_m > limit_mps * stretch * (self._took_s + ROUNDING_S)
        for i in np.flatnonzero(too_far):
            text = f"it goes {self._length_m[i]:.1f} m in {self._took_s[i]:.1f} s"
            flights = [steps.flight[i]]
            yield self._log.violation("track", flights, steps.from_s[i], steps.start[i], text)

    def sudden_stops_and_starts(self) -> Iterator[Violation]:
        steps = self._steps
        standing = steps.still & (self._took_s > ROUNDING_S)
        from_rest = np.where(self._first, ~self._landed[steps.flight], np.roll(standing, 1))
        to_rest = self._last | np.roll(standing, -1)
        limit_mps = max(CREEP_MPS, LAST_STEP_MPS * self._quickest_pace)
        quick = self._profiled & (self._low_mps > limit_mps)
        for i in np.flatnonzero(self._on_true_links(quick & from_rest)):
            yield self._violation(i, f"it starts from rest at {self._mean_mps(i):.1f} m/s")
        for i in np.flatnonzero(self._on_true_links(quick & to_rest)):
            text = f"it stops dead from {self._mean_mps(i):.1f} m/s"
            flights = [steps.flight[i]]
            yield self._log.violation("speed", flights, steps.until_s[i], steps.end[i], text)

    def wild_changes(self) -> Iterator[Violation]:
        """Each step is compared with the one before it."""
        between_s = (self._took_s + np.roll(self._took_s, 1)) / 2
        allowed_s = LIMITS * self._quickest_pace**2 * between_s
        gained_mps = self._low_mps - np.roll(self._high_mps, 1)
        lost_mps = np.roll(self._low_mps, 1) - self._high_mps
        leaps = gained_mps > SLACK_MPS + self._taxi.acceleration_mps2 * allowed_s
        slams = lost_mps > SLACK_MPS + self._taxi.braking_mps2 * allowed_s
        wild = leaps | (slams & ~self._turning_off)
        wild &= ~self._first & self._profiled & np.roll(self._profiled, 1)
        wild = self._on_true_links(wild) & np.roll(self._on_true_links(np.roll(wild, -1)), 1)
        for i in np.flatnonzero(wild):
            text = f"it goes from {self._mean_mps(i - 1):.1f} to {self._mean_mps(i):.1f} m/s "
            yield self._violation(i, f"{text}in {between_s[i]:.1f} s")

    def _near_exit(self) -> Flags:
        """Return which steps of landings begin within twice the braking distance from the exit."""
        before_m = np.cumsum(self._length_m) - self._length_m
        gone_m = before_m - np.maximum.accumulate(np.where(self._first, before_m, 0.0))
        near: Flags = gone_m < EXIT_MPS**2 / self._taxi.braking_mps2
        near &= self._landed[self._steps.flight]
        return near

    def _on_true_links(self, suspect: Flags) -> Flags:
        """Return the suspect steps, less those on a link whose length is not as it is drawn.

        A track shows a false speed there.
        """
        if not suspect.any():
            return suspect
        airport = self._log.scenario.airport
        lines = [
            shapely.LineString(airport.line(link))
            for link in airport.links
            if abs(_stretch(airport, link) - 1) > TRUE_TO_SCALE
        ]
        index = np.flatnonzero(suspect)
        middles = (self._steps.start[index] + self._steps.end[index]) / 2
        x_m: Floats = middles.real
        y_m: Floats = middles.imag
        boxes = shapely.box(x_m - ROUNDING_M, y_m - ROUNDING_M, x_m + ROUNDING_M, y_m + ROUNDING_M)
        excused, _ = shapely.STRtree(lines).query(np.asarray(boxes), predicate="intersects")
        left = suspect.copy()
        left[index[excused]] = False
        return left

    def _mean_mps(self, step: np.intp) -> float:
        return float(self._length_m[step] / max(self._took_s[step], ROUNDING_S))

    def _violation(self, step: np.intp, text: str) -> Violation:
        steps = self._steps
        flights = [steps.flight[step]]
        return self._log.violation("speed", flights, steps.from_s[step], steps.start[step], text)


def _stretch(airport: Airport, link: Link) -> float:
    """Return how many times longer a link is drawn than it is said to be."""
    return line_length_m(airport.line(link)) / max(link.length_m, 1e-9)
