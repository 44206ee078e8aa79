"""The plain flow: what a tower would set with no tool, so that aircraft seldom meet head on.

Where two taxiways run side by side, one comes to serve each direction. Nobody has to say which are
parallel. Each route in turn takes the way that is quickest when a link counts for more, the more
traffic takes it the other way. No simulation is used.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from routing.paths.candidates import RouteFinder
from scenarios.model.airport import Airport
from scenarios.model.flights import Flight
from scenarios.model.network import Floats, Network, Path
from scenarios.model.routes import ODPair
from scenarios.model.runways_by_time import opposed

RunwayUse = tuple[str, str]  # a kind of flight, and its runway

# All assumed.
AVERSION = 4.0  # times its time, that is added for a link if all the traffic takes it the other way
TOGETHER_S = 1800.0  # flights in one such span of time may meet
SWEEPS = 3


def used_together(airport: Airport, uses: Iterable[RunwayUse]) -> list[list[RunwayUse]]:
    """Return the uses in groups, in none of which two runways face each other."""
    groups: list[list[RunwayUse]] = []
    for use in uses:
        _, runway = use
        for group in groups:
            if not opposed(airport, runway, [other for _, other in group]):
                group.append(use)
                break
        else:
            groups.append([use])
    return groups


class Flow:
    """How many flights of each runway take each arc, and so how much traffic opposes a route.

    Runways count against each other only as far as these flights use them at the same time. So the
    taxiways may change direction when the airport does.
    """

    def __init__(self, network: Network, flights: Sequence[Flight]) -> None:
        by_span: dict[float, Counter[RunwayUse]] = defaultdict(Counter)
        for flight in flights:
            if flight.kind != "tow":
                by_span[flight.time_s // TOGETHER_S][flight.kind, flight.runway] += 1
        uses = sorted({use for counts in by_span.values() for use in counts})
        counts = np.array([[span[use] for use in uses] for span in by_span.values()])
        meetings = counts.T @ counts
        self._row = {use: row for row, use in enumerate(uses)}
        # For a flight of each use, the share of all those around it that each other flight is.
        self._weights = meetings / meetings.sum(axis=1, keepdims=True) / counts.sum(axis=0)
        self._flights = np.zeros((len(uses), network.size))
        self._opposite = np.arange(network.size) ^ 1

    def add(self, pair: ODPair, path: Path, flights: float) -> None:
        """Send so many more flights along a path, or, with a negative number, fewer."""
        self._flights[self._row[pair.kind, pair.runway], list(path)] += flights

    def shares(self, use: RunwayUse) -> Floats:
        """Return the share of the traffic that takes each arc, while a runway has this use."""
        return np.asarray(self._weights[self._row[use]] @ self._flights).clip(min=0.0)

    def factors(self, use: RunwayUse) -> Floats:
        """Return how many times over each arc's time counts, for a route of this runway."""
        return np.asarray(1 + AVERSION * self.shares(use)[self._opposite])


def plain_flow(flow: Flow, finders: Sequence[RouteFinder]) -> Mapping[ODPair, Path]:
    """Return a route for each finder's pair, and add them all to the flow.

    Departures choose first, and the busiest first, so those keep their quickest ways.
    """
    order = sorted(finders, key=lambda finder: (finder.pair.kind == "arrival", -finder.flights))
    paths: dict[ODPair, Path] = {}
    for _ in range(SWEEPS):
        for finder in order:
            pair = finder.pair
            flow.add(pair, paths.get(pair, ()), -finder.flights)
            path = finder.best(flow.factors((pair.kind, pair.runway)))
            if path:
                paths[pair] = path
                flow.add(pair, path, finder.flights)
    return paths
