"""Which stand an aircraft gets.

It keeps its own if that is free, or will be by the time that it gets there. An observed flight
keeps its own in any case. Otherwise it gets, in this order: a free stand in its sector, one there
that is due free within `stands.max_wait_s`, any free stand, or the first that will come free.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Final

from scenarios.model.airport import Stand
from scenarios.model.flights import Flight
from scenarios.model.network import Network, Path, remembered
from scenarios.model.points import with_swing
from scenarios.model.trips import quickest_path
from scenarios.model.usual import on_stand_s
from sim.aircraft import Aircraft
from sim.airfield import Airfield
from sim.course import NOWHERE
from sim.stay import Stay
from sim.ways import weights_between_parked

# All assumed.
TO_STAND_S: Final = 300.0  # from the choice of a stand to in-block
# If its stand is held for longer, the flights table contradicts itself.
OBSERVED_WAIT_S: Final = 1800.0
TAIL_STEPS: Final = 3  # behind its centre, that an aircraft's tail may still be on
MAX_WAITING: Final = 10  # arrivals that wait on the surface for a stand; any more stay in the air


class Offer:
    """A stay that could be given out, and those that would have to end first."""

    def __init__(self, stay: Stay, ahead: list[Stay]) -> None:
        self.stay = stay
        self.ahead = ahead


class StandSearch:
    """One aircraft's search for a stand: to park on, or for a departure to have been parked on."""

    def __init__(self, field: Airfield, aircraft: Aircraft, *, parks: bool) -> None:
        self._field = field
        self._aircraft = aircraft
        self._parks = parks
        flight = aircraft.flight
        self._to_stand = parks and flight.kind == "tow"
        self._planned = flight.to_stand if self._to_stand else flight.stand
        self._leaving = aircraft.onward if parks else flight
        self._own = aircraft.stay  # that it is leaving or giving up
        self._suits: dict[str, bool] = {}

    def flight_at(self, stand: str) -> Flight:
        """Return the aircraft's flight, if it gets this stand."""
        flight = self._aircraft.flight
        if self._to_stand:
            return flight if flight.to_stand == stand else replace(flight, to_stand=stand)
        return _from_stand(flight, stand)

    def own_stand(self) -> Offer | None:
        """Return an offer of the planned stand, if that is free now."""
        if self._field.stands.replaying:
            return Offer(self._stay(self._planned), [])
        return self._offer(self._planned, -math.inf)

    def best(self, *, may_wait: bool, may_leave_sector: bool = True) -> Offer | None:
        """Return the best offer. If it `may_wait`, that may be of a stand that is still taken."""
        field = self._field
        now_s = field.env.now
        if field.stands.replaying:
            return self.own_stand()
        is_observed = self._aircraft.planned.end_s is not None
        may_wait = may_wait and (is_observed or field.stands.waiting_count < MAX_WAITING)
        offer = self._offer(self._planned, now_s + TO_STAND_S if may_wait else -math.inf)
        if offer is not None:
            return offer
        if self.keeps_own_stand():
            return self._observed(may_wait=may_wait)
        sector = field.routes.sector_of.get(self._planned, "")
        offer = self._free(sector)
        if offer is None and may_wait:
            offer = self._soonest(
                field.stands_by_sector[sector], now_s + field.settings.stands.max_wait_s
            )
        if offer is None and may_leave_sector:
            offer = self._free(None)
            if offer is None and may_wait:
                offer = self._soonest(field.airport.stand, math.inf)
        return offer

    def any_free(self) -> Offer | None:
        return self._free(None)

    def stay_put(self) -> None:
        """Carry a tow's stay on to its airframe's next flight, as it has nowhere to go."""
        stay = self._own
        assert stay is not None
        stay.leaving = None if self._leaving is None else _from_stand(self._leaving, stay.stand)
        stay.way_out = () if stay.leaving is None else self._path(stay.leaving)
        stay.ways = [] if stay.leaving is None else [self._arcs_used(stay.leaving, stay.way_out)]

    def suits(self, stand: str) -> bool:
        """Return whether the aircraft fits a stand, and has a way to it and from it."""
        if stand not in self._suits:
            field = self._field
            trips = [self.flight_at(stand)]
            if self._parks and self._leaving is not None:
                trips.append(_from_stand(self._leaving, stand))
            fits = field.airport.stand[stand].max_wingspan_m >= self._aircraft.span_m
            self._suits[stand] = fits and all(quickest_path(field.network, t) for t in trips)
        return self._suits[stand]

    def _until_s(self) -> float:
        """Return when the aircraft would be due to leave a stand that it is given now."""
        now_s = self._field.env.now
        rules = self._field.settings.stands
        if self._leaving is None:
            return now_s + TO_STAND_S + rules.dwell_s
        ready_s = now_s
        if self._aircraft.flight.kind == "arrival":
            ready_s += TO_STAND_S + rules.min_turnaround_s
        off_block_s = max(self._leaving.time_s, ready_s)
        return off_block_s + on_stand_s(self._field.settings, self._field.airport, self._leaving)

    def _stay(self, stand: str) -> Stay:
        field = self._field
        aircraft = self._aircraft
        leaving = self._leaving
        stay = Stay(stand, aircraft.flight.aircraft, self._until_s())
        stay.is_observed = aircraft.planned.end_s is not None and stand == self._planned
        if field.stands.replaying:
            return stay
        stay.lane_limits = field.stands.parking.lane_limits(stand, stay.aircraft)
        if self._parks:
            trip = self.flight_at(stand)
            stay.ways.append(self._arcs_used(trip, self._path(trip)))
        if leaving is not None:
            stay.leaving = _from_stand(leaving, stand)
            stay.way_out = self._path(stay.leaving)
            stay.ways.append(self._arcs_used(stay.leaving, stay.way_out))
        return stay

    def _path(self, flight: Flight) -> Path:
        """Return a flight's quickest path, round any parked aircraft that narrow the usual one."""
        field = self._field
        network = field.network
        span_m = self._aircraft.span_m
        usual = quickest_path(network, flight) or ()
        if flight.kind == "tow" or field.stands.is_passable(usual, span_m, self._own):
            return usual
        weights = weights_between_parked(field, network, flight, self._own)
        roots = network.last_arcs(weights, network.head(usual[-1]), flight.runway)
        tree = network.turns.tree(weights, roots, backwards=True)
        if flight.kind == "arrival":
            return tree.branch(network.exit_arcs(flight.runway, network.tail(usual[0]))) or usual
        return tree.branch(network.leaving[network.tail(usual[0])]) or usual

    def _arcs_used(self, flight: Flight, path: Path) -> Path:
        """Return a flight's path, and the arcs that its pushback swings onto."""
        courses = self._field.courses
        if not path or flight.kind == "arrival":
            return path
        return with_swing(courses.network, path, courses.closed_at_times, self._aircraft.span_m)

    def _offer(self, stand: str, by_s: float) -> Offer | None:
        """Return an offer of a stand, if all that is in its way is sure to have left by then."""
        stands = self._field.stands
        now_s = self._field.env.now
        aircraft_type = self._aircraft.flight.aircraft
        ahead = [stay for stay in stands.in_the_way(stand, aircraft_type) if stay is not self._own]
        if ahead and not all(stay.may_be_awaited and stay.due_s(now_s) <= by_s for stay in ahead):
            return None
        if not self._parks and stands.is_being_left(stand, aircraft_type):
            return None  # nothing else stops an aircraft that no flight brings
        is_planned = stand == self._planned
        if not is_planned and not self.suits(stand):
            return None
        if not is_planned and stands.parking.is_map_fault(stand, aircraft_type):
            return None
        stay = self._stay(stand)
        return Offer(stay, ahead) if self._is_open(stay) and self._leaves_room(stay) else None

    def keeps_own_stand(self) -> bool:
        """Return whether it is observed, and its stand is open and not kept long by another."""
        if self._aircraft.planned.end_s is None:
            return False
        limit_s = self._aircraft.planned.time_s + OBSERVED_WAIT_S
        for other in self._field.stands.stays.get(self._planned, ()):
            if other.leaving is None or other.is_assumed or other is self._own:
                continue
            if max(other.leaving.time_s, self._field.env.now) > limit_s:
                return False
        return self._is_open(self._stay(self._planned))

    def _observed(self, *, may_wait: bool) -> Offer | None:
        """The flight was really there, so the map or an assumed stay is wrong if it cannot be."""
        stands = self._field.stands
        there = [other for other in stands.stays.get(self._planned, ()) if other is not self._own]
        ahead = [other for other in there if not other.is_assumed]
        if ahead and not (may_wait and all(other.may_be_awaited for other in ahead)):
            return None
        for other in there:
            if other.is_assumed:
                stands.end(other)
        stay = self._stay(self._planned)
        stay.lane_limits = {}
        return Offer(stay, ahead)

    def _free(self, sector: str | None) -> Offer | None:
        """Return a free stand in a sector, or in any: of the same use, if there is one."""
        for nearest_first in _stands_around(self._field.network.whole, self._planned):
            for name in self._least_wanted_first(nearest_first, sector):
                offer = self._offer(name, -math.inf)
                if offer is not None:
                    return offer
        return None

    def _least_wanted_first(self, stands: list[Stand], sector: str | None) -> Iterator[str]:
        """Yield the empty stands that no flight wants during its stay, and then the rest."""
        field = self._field
        now_s: float = field.env.now
        until_s = self._until_s()
        sector_of = field.routes.sector_of
        wanted: list[tuple[float, int, str]] = []
        for stand in stands:
            name = stand.name
            if sector is not None and sector_of.get(name, "") != sector:
                continue
            if field.stands.stays.get(name) or stand.max_wingspan_m < self._aircraft.span_m:
                continue
            wanted_s = field.stands_wanted_s.get(name, [])
            later = bisect_right(wanted_s, now_s)
            if later == len(wanted_s) or wanted_s[later] >= until_s:
                yield name
            else:
                wanted.append((-wanted_s[later], len(wanted), name))
        for _, _, name in sorted(wanted):
            yield name

    def _soonest(self, names: Iterable[str], by_s: float) -> Offer | None:
        stands = self._field.stands
        now_s = self._field.env.now
        aircraft_type = self._aircraft.flight.aircraft
        ranks = []
        for name in names:
            ahead = stands.in_the_way(name, aircraft_type)
            if ahead and all(stay.may_be_awaited for stay in ahead):
                ranks.append(
                    (max(stay.due_s(now_s) for stay in ahead), name != self._planned, name)
                )
        for due_s, _, name in sorted(ranks):
            offer = self._offer(name, by_s) if due_s <= by_s else None
            if offer is not None:
                return offer
        return None

    def _is_open(self, stay: Stay) -> bool:
        """Return whether no closure takes the stand during the stay, or cuts off the way to it."""
        field = self._field
        if not field.restrictions.links:
            return True
        now_s = field.env.now
        closed = field.restrictions.closures.stands.get(stay.stand)
        if closed and closed.overlaps(now_s, max(now_s, stay.until_s)):
            return False
        if not self._parks or (self._to_stand and stay.stand == self._planned and stay.is_observed):
            return True  # it can wait where it is until the way reopens
        trip = self.flight_at(stay.stand)
        return bool(quickest_path(field.open_network(self._aircraft, trip), trip))

    def _leaves_room(self, stay: Stay) -> bool:
        """Return whether it can pass the parked aircraft, and all who need to can pass it."""
        stands = self._field.stands
        if not all(stands.is_passable(way, self._aircraft.span_m, self._own) for way in stay.ways):
            return False
        if not stay.lane_limits:
            return True
        if stands.narrows_a_stay(stay, self._own):
            return False
        for other in self._field.controller.in_view.values():
            position = other.position
            if other is self._aircraft or position.course is None or position.end == NOWHERE:
                continue
            ahead = position.course.arcs[max(0, position.first - TAIL_STEPS) :]
            if any(stay.lane_limits.get(arc // 2, math.inf) < other.span_m for arc in ahead):
                return False
        return True


def _from_stand(flight: Flight, stand: str) -> Flight:
    return flight if flight.stand == stand else replace(flight, stand=stand)


@remembered
def _stands_around(network: Network, name: str) -> tuple[list[Stand], list[Stand]]:
    """Return the stands of the same use as this one, and the others, each nearest first."""
    airport = network.airport
    own = airport.stand[name]
    home = airport.node[own.node].xy
    ranks = sorted((math.dist(home, airport.node[s.node].xy), s.name) for s in airport.stands)
    stands = [airport.stand[other] for _, other in ranks]
    return [s for s in stands if s.use == own.use], [s for s in stands if s.use != own.use]
