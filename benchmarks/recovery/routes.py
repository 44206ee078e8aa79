"""How near the routes that a replay inferred are to the hidden ones, journey by journey."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from airside.planning.stages import Stages
from calibration.replay.inference import SAME_ROUTE
from calibration.replay.lone_trips import Legs, path_of
from calibration.replay.runs import Replayer
from calibration.replay.ways import Journey, journey_of
from scenarios.mapper import in_turn
from scenarios.model.joins import arcs_of
from scenarios.model.network import Network, Path
from scenarios.model.routes import RouteSet
from scenarios.model.scenario import Scenario
from scenarios.model.trips import unimpeded_s

APART_S = 30.0  # routes that differ by this much should be told apart
MIN_FLIGHTS = 30  # of a journey that is judged


class Recovered(NamedTuple):
    """One journey. The times are means over its flights, alone, under the hidden settings."""

    journey: Journey
    flights: int
    hidden_longer_s: float  # than the quickest route
    error_s: float  # the inferred route's time, less the hidden one's
    is_same: bool  # whether the two are one route, but for a tenth of their length
    confidence: float


def recovered(truth: Scenario, hidden: RouteSet, inferred: RouteSet) -> list[Recovered]:
    """Return each journey with enough flights. `truth` has the hidden settings, and sectors."""
    network = truth.network
    quickest = Stages(replace(truth, routes=None), 0, in_turn).fixed
    legs = Legs(Replayer(truth, hidden, {}), truth.flights)
    by_journey = defaultdict(list)
    for leg in legs.likeliest:
        by_journey[journey_of(leg.pair)].append(leg)
    confidence = {journey_of(route.pair): route.confidence or 0.0 for route in inferred.routes}
    first_choices = [
        {pair: arcs_of(network, own[0]) for pair, own in routes.by_pair.items()}
        for routes in (quickest, hidden, inferred)
    ]
    rows = []
    for journey, own in by_journey.items():
        if len(own) < MIN_FLIGHTS:
            continue
        paths = [[path_of(network, leg, routes) for leg in own] for routes in first_choices]
        quickest_s, hidden_s, inferred_s = (
            np.mean(
                [
                    unimpeded_s(network, truth.settings, leg.trip, p)
                    for leg, p in zip(own, each, strict=True)
                ]
            )
            for each in paths
        )
        rows.append(
            Recovered(
                journey=journey,
                flights=len(own),
                hidden_longer_s=float(hidden_s - quickest_s),
                error_s=float(inferred_s - hidden_s),
                is_same=_shared(network, paths[1], paths[2]) >= SAME_ROUTE,
                confidence=confidence[journey],
            )
        )
    return rows


def _shared(network: Network, paths: Sequence[Path], others: Sequence[Path]) -> float:
    """Return the share of their length that each path has in common with its other."""
    common_m = 0.0
    longer_m = 0.0
    for path, other in zip(paths, others, strict=True):
        common_m += network.length_m[list(set(path) & set(other))].sum()
        longer_m += max(network.length_m.take(path).sum(), network.length_m.take(other).sum())
    return common_m / longer_m
