"""Which flights are likely to find a departure starting its engines in their lane.

A minute on the stand and a minute in the lane cost a departure the same. Only the flights behind it
can tell the two apart, so this is what lets a fit part them.
"""

from collections import defaultdict

import numpy as np
from scipy.sparse import csr_array
from scipy.special import ndtr

from calibration.replay.lone_trips import LoneTrips, Parts
from scenarios.model.points import lead_in

# Both assumed.
NEAR_S = 1500.0  # two flights that begin further apart in time than this do not meet in a lane
TIMING_SD_S = 90.0  # of when one passes, against when the other's pushback begins or ends


class SharedLanes:
    """Each flight, with each departure of about its time whose pushback ends on its path."""

    def __init__(self, trips: LoneTrips) -> None:
        network = trips.network
        flights = trips.legs.flights
        self._time_s = np.array([flight.time_s for flight in flights])
        self._is_arrival = np.array([flight.kind == "arrival" for flight in flights])
        paths = {
            i: trips.paths[number]
            for i, number in enumerate(trips.legs.likeliest_numbers)
            if not flights[i].stand_assumed
        }

        pushed_to: dict[tuple[str, float], list[int]] = defaultdict(list)
        for i, path in paths.items():
            if flights[i].kind == "departure":
                node = network.nodes(path)[len(lead_in(network, path))]
                pushed_to[node, flights[i].time_s // NEAR_S].append(i)
        lane_nodes = {node for node, _ in pushed_to}

        meetings = []
        for i, path in paths.items():
            elapsed_s = network.arc_s.take(path).cumsum()
            span = flights[i].time_s // NEAR_S
            for node, share in zip(map(network.head, path), elapsed_s / elapsed_s[-1], strict=True):
                for near in (span - 1, span, span + 1) if node in lane_nodes else ():
                    others = pushed_to.get((node, near), ())
                    meetings += [(i, other, share) for other in others if other != i]
        behind, ahead, self._share_of_way = np.array(meetings).reshape(-1, 3).T
        self._behind = behind.astype(np.intp)
        self._ahead = ahead.astype(np.intp)

    def chances(self, parts: Parts) -> csr_array:
        """Return the chance that each flight (a row) finds each other (a column) in its way."""
        pushes_s = self._time_s + parts.on_stand_s
        leaves_s = pushes_s + parts.pushback_s + parts.engine_start_s
        sets_off_s = np.where(self._is_arrival, self._time_s + parts.runway_s, leaves_s)
        passes_s = sets_off_s[self._behind] + parts.moving_s[self._behind] * self._share_of_way
        has_pushed = ndtr((passes_s - pushes_s[self._ahead]) / TIMING_SD_S)
        has_left = ndtr((passes_s - leaves_s[self._ahead]) / TIMING_SD_S)
        size = len(self._time_s)
        return csr_array((has_pushed - has_left, (self._behind, self._ahead)), shape=(size, size))
