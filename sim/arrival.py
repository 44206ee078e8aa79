"""An arrival's trip: approach, land, vacate, taxi in, wait for its stand if it must, and park."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Final

from scenarios.model.flights import Flight
from scenarios.model.runways_by_time import opposed
from scenarios.model.trips import exits_for, landing_roll, quickest_path
from scenarios.model.usual import parking_s
from sim.aircraft import Aircraft, Phase, Process
from sim.airfield import Airfield
from sim.controller import DIRECT
from sim.course import Course
from sim.foresight import Option
from sim.parking import await_stand, park
from sim.position import Refusal
from sim.rerouting import change_course, reroute_round_queue
from sim.runway_rules import Request
from sim.runway_use import closure_in_the_way, wait_for_tower
from sim.stand_choice import TO_STAND_S, Offer, StandSearch
from sim.stand_hold import choose_hold, way_by_quiet_link
from sim.stands import NO_FLIGHT
from sim.taxiing import taxi
from sim.waiting import wait
from sim.ways import free_way_in

# All assumed.
IN_VIEW_S: Final = 240.0  # how long before landing the controllers know of it
TURNED_ROUND_S: Final = 120.0  # one due this much later, in the other direction, shows a change
MAX_EXITS: Final = 4  # that it may take, from the first that it can make


def arrive(field: Airfield, aircraft: Aircraft) -> Process:
    yield from _approach(field, aircraft)
    yield from _land(field, aircraft)
    reroute_round_queue(field, aircraft)
    yield from taxi(field, aircraft)
    yield from park(field, aircraft, parking_s(field.settings, field.airport, aircraft.flight))


def _approach(field: Airfield, aircraft: Aircraft) -> Process:
    """Come into view, so that the runway is kept free, and stay in the air until cleared."""
    env = field.env
    flight = aircraft.flight
    request = _ask_to_land(field, aircraft)
    aircraft.ready_s = flight.time_s + request.roll_s
    field.controller.in_view[aircraft.number] = aircraft
    yield env.timeout(max(0.0, flight.time_s - env.now))
    field.newest_arrival = flight
    while True:
        in_use = _on_runway_in_use(field, aircraft.flight)
        if in_use.runway != aircraft.flight.runway:
            field.tower.withdraw(request)
            aircraft.flight = in_use
            request = _ask_to_land(field, aircraft)
        refusal = _try_landing(field, aircraft, request)
        if refusal is None:
            break
        aircraft.ready_s = env.now + request.roll_s
        if refusal.reason == "stand":  # it lets the others land first
            asked_s = env.now
            field.tower.withdraw(request)
            field.ground.leave(aircraft.position)
            yield from await_stand(field, aircraft, StandSearch(field, aircraft, parks=True))
            aircraft.stand_wait_s += env.now - asked_s
            field.tower.ask(request)
        else:
            yield from wait(field, aircraft, refusal)
    aircraft.air_wait_s = env.now - flight.time_s - aircraft.stand_wait_s


def _land(field: Airfield, aircraft: Aircraft) -> Process:
    """Roll to the exit. If its stand is still taken, settle where it is to wait."""
    now_s = field.env.now
    course = aircraft.course
    position = aircraft.position
    roll_s = _roll_s(field, aircraft, course)
    aircraft.phase = Phase.TAXIING
    aircraft.start_s = now_s
    aircraft.unimpeded_s += roll_s
    aircraft.ready_s = now_s + roll_s + course.elapsed_s[position.end] / aircraft.usual_pace
    aircraft.motion.begin(now_s + roll_s, course.speeds_mps[0])
    if aircraft.held_up_s < field.settings.taxi.patience_s:
        position.seniority = math.inf
    stay = aircraft.stay
    assert stay is not None
    stay.may_be_awaited = aircraft.onward is None or aircraft.onward.kind == "departure"
    field.stands.offer(stay.stand)
    if stay.ahead:
        aircraft.hold_index = choose_hold(field, aircraft)
        wait_s = max(earlier.due_s(now_s) for earlier in stay.ahead) - now_s - TO_STAND_S
        path = way_by_quiet_link(field, aircraft, wait_s) if wait_s > 0 else None
        if path:
            change_course(field, aircraft, aircraft.flight, path)
    yield field.env.timeout(roll_s)


def _ask_to_land(field: Airfield, aircraft: Aircraft) -> Request:
    flight = aircraft.flight
    own = field.airport.strip[flight.runway]
    request = Request("landing", flight, (own,), aircraft.alarm.ring, flight.time_s, own)
    usual_exit = exits_for(field.network, flight)[0]
    _, path = field.controller.paths(field.network, flight, usual_exit)[0]
    aircraft.expected = field.controller.course(flight, path)
    _aim(field, aircraft, request, aircraft.expected)
    field.tower.ask(request)
    return request


def _try_landing(field: Airfield, aircraft: Aircraft, request: Request) -> Refusal | None:
    """Take the runway, a stand and an exit together, or none of them."""
    if not field.tower.is_next_to_land(request):
        return Refusal(reason="runway")
    refusal = wait_for_tower(field, request)
    if refusal is not None:
        return refusal
    search = StandSearch(field, aircraft, parks=True)
    offer = search.best(may_wait=True)
    if offer is None:
        return Refusal(reason="stand")
    refusal = _try_stand(field, aircraft, request, search, offer)
    if refusal is None or refusal.blocker is None or refusal.blocker.number != NO_FLIGHT:
        return refusal
    # Off the runway it would block the way out of the stand that it is to wait for. The right of
    # way would do the same, so it takes a free stand or lets the others land first.
    offer = None if offer.stay.is_observed else search.any_free()
    if offer is not None:
        return _try_stand(field, aircraft, request, search, offer)
    return Refusal(reason="stand")


def _try_stand(
    field: Airfield, aircraft: Aircraft, request: Request, search: StandSearch, offer: Offer
) -> Refusal | None:
    flight = aircraft.flight
    aircraft.flight = search.flight_at(offer.stay.stand)
    aircraft.stay = offer.stay
    field.set_pace(aircraft)
    field.stands.begin(offer.stay, offer.ahead, aircraft.position)
    refusal = _try_exits(field, aircraft, request)
    if refusal is not None:
        field.stands.cancel(offer.stay)
        aircraft.flight = flight
        aircraft.stay = None
    return refusal


def _try_exits(field: Airfield, aircraft: Aircraft, request: Request) -> Refusal | None:
    """Take the first way off the runway that is clear."""
    refusals: list[Refusal] = []
    for option in _ways_in(field, aircraft):
        refusal = _try_exit(field, aircraft, request, option)
        if refusal is None:
            if option.route == DIRECT and field.controller.has_published(aircraft.flight):
                aircraft.nonstandard += 1
            return None
        if refusal.reason == "runway" and not refusals:
            return refusal
        refusals.append(refusal)
    if not refusals:
        return Refusal(reason="stand")
    field.tower.stand_by(request)
    refusals[0].others = refusals[1:]
    return refusals[0]


def _ways_in(field: Airfield, aircraft: Aircraft) -> Iterator[Option]:
    """Yield the published routes from each exit that it can make, and then any other way."""
    flight = aircraft.flight
    controller = field.controller
    now_s = field.env.now
    network = field.open_network(aircraft, flight)
    exits = list(exits_for(network, flight, aircraft.draws.landing)[:MAX_EXITS])
    for point in exits:
        options = [
            option
            for option in controller.options(network, flight, point)
            if field.stands.is_passable(option.course.used_arcs, aircraft.span_m, aircraft.stay)
        ]
        if len(options) > 1:
            starts_s = [now_s + _roll_s(field, aircraft, option.course) for option in options]
            options = controller.ranked(aircraft, options, starts_s, now_s)
        yield from options
    if not controller.is_given(flight):
        for path in free_way_in(field, aircraft, network, exits):
            yield Option(DIRECT, controller.course(flight, path))


def _try_exit(
    field: Airfield, aircraft: Aircraft, request: Request, option: Option
) -> Refusal | None:
    now_s = field.env.now
    course = option.course
    clear = course.passages[0].end
    _aim(field, aircraft, request, course)
    refusal = wait_for_tower(field, request)
    if refusal is None and field.restrictions.links:
        _, refusal = closure_in_the_way(field, aircraft, course, 0, clear, request.roll_s)
    refusal = refusal or field.ground.place(aircraft.position, course, clear, now_s)
    if refusal is None:
        field.tower.clear(request, now_s)
        aircraft.route = option.route
        aircraft.runway_point = field.network.tail(course.path[0])
    return refusal


def _on_runway_in_use(field: Airfield, flight: Flight) -> Flight:
    """Return the flight, moved if its runway has closed or the airport has turned round."""
    newest = field.newest_arrival or flight
    is_late = not field.replaying and newest.time_s >= flight.time_s + TURNED_ROUND_S
    if is_late and opposed(field.airport, flight.runway, [newest.runway]):
        turned = replace(flight, runway=newest.runway, runway_point=newest.runway_point)
        allowed = field.restrictions.on_open_runways(turned, field.env.now)[:1] == [turned]
        if allowed and quickest_path(field.network, turned):
            return turned
    if field.restrictions.runway_plan is None:
        return flight
    return next(field.on_open_runways(flight, 0.0), flight)


def _roll_s(field: Airfield, aircraft: Aircraft, course: Course) -> float:
    flight = aircraft.flight
    return landing_roll(field.network, flight.runway, course.path[0], flight.aircraft)[0]


def _aim(field: Airfield, aircraft: Aircraft, request: Request, course: Course) -> None:
    """Make the request one for vacating by this course."""
    flight = aircraft.flight
    clear = course.passages[0].end
    strips = course.passages[0].strips
    request.strips = strips if request.own in strips else tuple(sorted({request.own, *strips}))
    roll = landing_roll(field.network, flight.runway, course.path[0], flight.aircraft)
    request.roll_s, request.roll_m = roll
    vacating_s = aircraft.motion.time_to_s(course, 0, course.speeds_mps[0], clear, clear)
    request.busy_s = request.roll_s + vacating_s
