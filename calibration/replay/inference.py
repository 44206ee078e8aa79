"""Which way each journey's flights take, judged by their taxi times.

If the flights from one runway to one pier all take a minute longer than their quickest route would,
then either they go another way, or that pier is slow to park on. Other runways' flights to the pier
tell which. So does the whole airport: where a route explains every such gap, piers are alike.

Each way begins with a prior chance, which is less the longer it is and the more it opposes the
other routes. So the plain flow wins where times cannot tell, and a journey whose way is clear sets
the taxiways' directions for those whose ways are not.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp, softmax

from calibration.replay.lone_trips import Routes
from calibration.replay.loss import Loss
from calibration.replay.ways import Journey, WayFinder, Ways
from scenarios.model.network import Floats, Network

# All assumed.
OFFSETS_S = np.arange(-300.0, 301.0, 5.0)  # by which all of a journey's times may be off together
APRON_SDS_S = (3.0, 10.0, 20.0, 40.0, 80.0)  # the values that are tried for each of `Scales`
JOURNEY_SDS_S = (4.0, 10.0, 20.0, 40.0)
DETOURS_S = (15.0, 30.0, 60.0, 120.0)
CHOOSING_SD_S = 6.0  # in place of `journey_sd_s`, so that the way chosen explains what it can
BELIEVING_SD_S = 15.0  # the least for a confidence, since the settings may be wrong too
UNTRIED_CHANCE = 0.05  # that the true way is none of those on offer
SAME_ROUTE = 0.9  # the share of their length that two ways have in common, if they count as one


class Scales(NamedTuple):
    """What is usual for the journeys of one kind."""

    apron_sd_s: float  # of the time that a sector's flights spend at the stand
    journey_sd_s: float  # of what else one journey's flights have in common
    detour_s: float  # a way that costs so much more is e times less likely
    at_stand_s: float  # the general time at the stand, which is the most that a sector can save


class Evidence(NamedTuple):
    """What the ways are judged by."""

    errors_s: Floats  # on the present ways, if every sector had the general time at the stand
    loss: Loss
    times_s: Mapping[Journey, Floats]  # of each flight (a column) on each way (a row)
    at_stand_s: Mapping[str, float]  # that general time, for each kind of flight


class Belief(NamedTuple):
    """What is known of the way that was chosen for a journey."""

    flights: int  # whose times it was chosen by
    confidence: float  # the chance that this is the way
    longer_s: float  # than the quickest on offer
    is_plain: bool  # whether it is that of the plain flow
    sd_s: float  # by which the journey's times may be off together


class Inference:
    """The way of each journey, which begins as that of the plain flow."""

    def __init__(self, finder: WayFinder, network: Network, ways: Mapping[Journey, Ways]) -> None:
        self.ways = dict(ways)
        self.beliefs: dict[Journey, Belief] = {}
        self._finder = finder
        self._network = network
        self._chosen = dict.fromkeys(ways, 0)

    @property
    def routes(self) -> Routes:
        """The route of every pair that has no published one."""
        routes = dict(self._finder.plain)
        for journey, chosen in self._chosen.items():
            routes |= self.ways[journey].routes[chosen]
        return routes

    def choose(self, evidence: Evidence, *, settled: bool) -> None:
        """Choose each journey's best way, or, once they are `settled`, only weigh it."""
        times_s = evidence.times_s
        busiest_first = sorted(self.ways, key=lambda journey: -len(self.ways[journey].flights))
        for kind, at_stand_s in evidence.at_stand_s.items():
            likelihoods = {
                journey: self._likelihoods(journey, evidence)
                for journey in busiest_first
                if journey.kind == kind
            }
            scales = self._likeliest_scales(likelihoods, times_s, at_stand_s)
            choosing = scales._replace(journey_sd_s=min(scales.journey_sd_s, CHOOSING_SD_S))
            believing = scales._replace(journey_sd_s=max(scales.journey_sd_s, BELIEVING_SD_S))
            for journeys in _by_sector(likelihoods):
                own = [likelihoods[journey] for journey in journeys]
                costs_s = [self._costs_s(journey, times_s[journey]) for journey in journeys]
                _, to_choose = _weigh(own, costs_s, choosing)
                _, to_believe = _weigh(own, costs_s, believing)
                for journey, chances, believed in zip(journeys, to_choose, to_believe, strict=True):
                    if not settled:
                        self._move(journey, _best(chances, likelihoods[journey]))
                    self.beliefs[journey] = self._belief(
                        journey, believed, times_s[journey], believing
                    )

    def _likeliest_scales(
        self,
        likelihoods: Mapping[Journey, Floats],
        times_s: Mapping[Journey, Floats],
        at_stand_s: float,
    ) -> Scales:
        sectors = [
            ([likelihoods[j] for j in journeys], [self._costs_s(j, times_s[j]) for j in journeys])
            for journeys in _by_sector(likelihoods)
        ]
        grid = [
            Scales(*each, at_stand_s) for each in product(APRON_SDS_S, JOURNEY_SDS_S, DETOURS_S)
        ]
        return max(grid, key=lambda scales: sum(_weigh(*sector, scales)[0] for sector in sectors))

    def _likelihoods(self, journey: Journey, evidence: Evidence) -> Floats:
        """Return that of the journey's times, for each way (a row) and each offset.

        A last row is for a way that is not on offer, which may be longer by any of the offsets.
        """
        flights = self.ways[journey].flights
        times_s = evidence.times_s[journey]
        longer_s = times_s - times_s[self._chosen[journey]]
        on_ways_s = evidence.errors_s[:, flights] - longer_s[:, None]
        loss = evidence.loss
        losses = np.array([loss.of(flights, each - OFFSETS_S[:, None, None]) for each in on_ways_s])
        on_ways = np.exp(losses.min() - losses)
        quickest = on_ways[times_s.mean(axis=1).argmin()]
        untried = quickest[::-1].cumsum()[::-1] / np.count_nonzero(OFFSETS_S >= 0)
        return np.vstack([on_ways, untried])

    def _costs_s(self, journey: Journey, times_s: Floats) -> Floats:
        """Return each way's mean time, plus what it costs to oppose the other journeys."""
        self._load(journey, -1)
        factors = self._finder.flow.factors((journey.kind, journey.runway))
        self._load(journey, +1)
        opposed_s = self._network.arc_s * (factors - 1)
        return np.asarray(times_s.mean(axis=1) + self._arcs(journey) @ opposed_s)

    def _arcs(self, journey: Journey) -> Floats:
        """Return, for each way, the share of the journey's flights that would take each arc."""
        finders = self._finder.finders[journey]
        shares = np.zeros((len(self.ways[journey].routes), self._network.size))
        for row, routes in zip(shares, self.ways[journey].routes, strict=True):
            for finder in finders:
                row[list(routes[finder.pair])] += finder.flights
        return shares / sum(finder.flights for finder in finders)

    def _move(self, journey: Journey, way: int) -> None:
        self._load(journey, -1)
        self._chosen[journey] = way
        self._load(journey, +1)

    def _load(self, journey: Journey, sign: int) -> None:
        routes = self.ways[journey].routes[self._chosen[journey]]
        for finder in self._finder.finders[journey]:
            self._finder.flow.add(finder.pair, routes[finder.pair], sign * finder.flights)

    def _belief(self, journey: Journey, chances: Floats, times_s: Floats, scales: Scales) -> Belief:
        chosen = self._chosen[journey]
        on_arcs_m = self._arcs(journey) * self._network.length_m
        common_m = np.minimum(on_arcs_m, on_arcs_m[chosen]).sum(axis=1)
        longer_m = np.maximum(on_arcs_m.sum(axis=1), on_arcs_m[chosen].sum())
        is_same = common_m >= SAME_ROUTE * longer_m
        means_s = times_s.mean(axis=1)
        *of_ways, untried = chances
        variance = of_ways @ (means_s - means_s[chosen]) ** 2 + untried * OFFSETS_S.var()
        variance += scales.journey_sd_s**2
        return Belief(
            flights=len(self.ways[journey].flights),
            confidence=round(float(of_ways @ is_same), 2),
            longer_s=float(means_s[chosen] - means_s.min()),
            is_plain=bool(is_same[0]),
            sd_s=float(np.sqrt(variance)),
        )


def _by_sector(journeys: Iterable[Journey]) -> list[list[Journey]]:
    sectors = defaultdict(list)
    for journey in journeys:
        sectors[journey.sector].append(journey)
    return list(sectors.values())


def _weigh(
    likelihoods: list[Floats], costs_s: list[Floats], scales: Scales
) -> tuple[float, list[Floats]]:
    """Return the log-likelihood of one sector's journeys, and the chance of each one's ways."""
    blur = _blur(scales.journey_sd_s)
    joint = [
        _prior(cost_s, scales)[:, None] * likelihood @ blur + 1e-300
        for likelihood, cost_s in zip(likelihoods, costs_s, strict=True)
    ]
    possible = _bell(OFFSETS_S, scales.apron_sd_s) * (-scales.at_stand_s <= OFFSETS_S)
    by_offset = np.log(possible / possible.sum() + 1e-300)
    by_offset += sum(np.log(each.sum(axis=0)) for each in joint)
    offset_chances = softmax(by_offset)
    return float(logsumexp(by_offset)), [each / each.sum(axis=0) @ offset_chances for each in joint]


def _best(chances: Floats, likelihoods: Floats) -> int:
    """Return the likeliest way. If that is none on offer, return the one nearest in time."""
    if chances.argmax() < len(chances) - 1:
        return int(chances.argmax())
    return int(np.abs(OFFSETS_S[likelihoods[:-1].argmax(axis=1)]).argmin())


def _prior(costs_s: Floats, scales: Scales) -> Floats:
    """Return the chance of each way before its times are seen, and last that of any other."""
    return np.append((1 - UNTRIED_CHANCE) * softmax(-costs_s / scales.detour_s), UNTRIED_CHANCE)


@cache
def _blur(sd_s: float) -> Floats:
    """Return the chance of each offset of a journey (a row), given each of its sector."""
    return _bell(OFFSETS_S[:, None] - OFFSETS_S, sd_s)


def _bell(offsets_s: Floats, sd_s: float) -> Floats:
    """Return chances by Student's t with four degrees of freedom, which allows an odd one."""
    density = (1 + (offsets_s / sd_s) ** 2 / 4) ** -2.5
    return np.asarray(density / density.sum(axis=0))
