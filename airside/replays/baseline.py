"""The prediction that needs no simulator: the fitted days' median for a stand and runway.

It goes by what the table gave. A stand or runway that was filled in on loading tells it nothing,
and a stand that the layout lacks counts under the table's own name for it.
"""

from collections import defaultdict
from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from calibration.replay.screening import usable_taxi_times_s
from scenarios.model.flights import Flight


class _Group(NamedTuple):
    """Flights that share a median. A blank runway or stand means any."""

    kind: str
    runway: str
    stand: str


class Baseline:
    """The median taxi times of the flights that began before `split_s`."""

    def __init__(self, flights: Sequence[Flight], split_s: float) -> None:
        earlier = [flight for flight in flights if flight.time_s < split_s]
        times_s = defaultdict(list)
        for i, taxi_s in usable_taxi_times_s(earlier).items():
            for group in _groups_of(earlier[i]):
                times_s[group].append(taxi_s)
        self._medians_s = {group: median(group_s) for group, group_s in times_s.items()}

    def taxi_s(self, flight: Flight) -> float | None:
        """Return the median of the flights most like it, or None if none was of its kind."""
        group = self._narrowest_group(flight)
        return None if group is None else self._medians_s[group]

    def goes_by(self, flights: Sequence[Flight]) -> list[str]:
        """Return which of "stand" and "runway" it tells any of these flights apart by."""
        groups = [group for group in map(self._narrowest_group, flights) if group]
        is_used = {
            "stand": any(group.stand for group in groups),
            "runway": any(group.runway for group in groups),
        }
        return [word for word, holds in is_used.items() if holds]

    def _narrowest_group(self, flight: Flight) -> _Group | None:
        return next((group for group in _groups_of(flight) if group in self._medians_s), None)


def _groups_of(flight: Flight) -> list[_Group]:
    """Return the groups that a flight is in, the narrowest first."""
    runway = "" if flight.runway_assumed else flight.runway
    stand = flight.listed_stand if flight.stand_assumed else flight.stand
    places = [(runway, stand), (runway, ""), ("", stand), ("", "")]
    return [_Group(flight.kind, *place) for place in dict.fromkeys(places)]
