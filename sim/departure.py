"""A departure's trip: de-ice, wait for its slot, push back, taxi, hold, line up and take off."""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import replace
from typing import Final

from scenarios.model.flights import SLOT_OPENS_S
from scenarios.model.network import Network
from scenarios.model.trips import runway_points
from scenarios.model.usual import engine_start_s, on_stand_s
from scenarios.units import DAY_S
from sim.aircraft import Aircraft, Phase, Process
from sim.airfield import Airfield
from sim.alarm import INSTANT_S
from sim.controller import DIRECT
from sim.course import NOWHERE, Course
from sim.foresight import Option
from sim.parking import leave_surface
from sim.position import Refusal
from sim.pushback import board, push_back, pushback_s, try_routes, until_reopened
from sim.rerouting import change_course
from sim.right_of_way import BEFORE_ALL
from sim.taxiing import taxi
from sim.waiting import LOOK_AGAIN_S
from sim.ways import by_way_of

# All assumed.
SLOT_MARGIN_S: Final = 120.0  # how far into its slot a departure is timed to lift off
BOXED_IN_S: Final = 1800.0  # with no way out between parked aircraft, before it is walked past them


def depart(field: Airfield, aircraft: Aircraft) -> Process:
    env = field.env
    yield from board(field, aircraft)
    deicing = field.restrictions.deicing
    is_icy = bool(deicing.spans) and deicing.covers(env.now)
    if is_icy and aircraft.draws.deicing < field.settings.deicing.share:
        yield from _book_deicing(field, aircraft)
    if aircraft.flight.ctot_s is not None:
        yield from _await_slot(field, aircraft, aircraft.flight.ctot_s)
    metering = field.metering[aircraft.flight.runway]
    is_metered = _may_be_held_back(aircraft) and aircraft.flight.ctot_s is None
    turn = metering.take() if is_metered else None
    if turn is not None:
        asked_s = env.now
        _set_awaitable(aircraft, False)
        yield turn
        _set_awaitable(aircraft, not aircraft.pad)
        aircraft.metering_hold_s = env.now - asked_s

    stay_s = on_stand_s(field.settings, field.airport, aircraft.flight) * aircraft.draws.on_stand
    yield from push_back(field, aircraft, _try_pushback, stay_s, _engine_start_s(field, aircraft))
    _settle_route(field, aircraft)
    if aircraft.pad:
        yield from taxi(field, aircraft)
        yield from _deice_on_pad(field, aircraft)
    yield from taxi(field, aircraft)

    leave_surface(field, aircraft)
    roll_s = aircraft.flight.aircraft.performance.take_off_s
    yield env.timeout(roll_s)
    aircraft.unimpeded_s += roll_s
    aircraft.end_s = env.now
    if is_metered:
        metering.release()


def _may_be_held_back(aircraft: Aircraft) -> bool:
    """An aircraft that an arrival is waiting for joins no queue that the arrival could hold up."""
    return aircraft.stay is None or not aircraft.stay.behind


def _set_awaitable(aircraft: Aircraft, may_be_awaited: bool) -> None:
    assert aircraft.stay is not None
    aircraft.stay.may_be_awaited = may_be_awaited


def _engine_start_s(field: Airfield, aircraft: Aircraft) -> float:
    return engine_start_s(field.settings, field.airport, aircraft.flight)


def _book_deicing(field: Airfield, aircraft: Aircraft) -> Process:
    """Wait at the gate for a place on a pad. With none to be reached, a truck comes instead."""
    rules = field.settings.deicing
    stay = aircraft.stay
    assert stay is not None
    entry = runway_points(field.network, aircraft.flight)[0]
    lengths_m = {}
    for pad in rules.pads if _may_be_held_back(aircraft) else ():
        for option in _by_pad(field, aircraft, field.network, pad, entry):
            if field.stands.is_passable(option.course.used_arcs, aircraft.span_m, stay):
                lengths_m[pad] = option.course.length_m
                stay.ways.append(option.course.used_arcs)
    if lengths_m:
        stay.may_be_awaited = False
        aircraft.pad = yield from field.pads.book(sorted(lengths_m, key=lengths_m.__getitem__))
    else:
        stay.until_s += rules.duration_s
        turn = field.trucks.take()
        if turn is not None:
            yield turn
        yield field.env.timeout(rules.duration_s)
        field.trucks.release()
    aircraft.deicing_s = rules.duration_s


def _deice_on_pad(field: Airfield, aircraft: Aircraft) -> Process:
    aircraft.phase = Phase.SERVICING
    aircraft.ready_s = field.env.now + aircraft.deicing_s
    aircraft.motion.stand_until(aircraft.ready_s)
    aircraft.unimpeded_s += aircraft.deicing_s
    yield field.env.timeout(aircraft.deicing_s)
    field.pads.release(aircraft.pad)
    aircraft.pad = ""


def _await_slot(field: Airfield, aircraft: Aircraft, ctot_s: float) -> Process:
    """Stay at the gate until, with the queue as it is, it would lift off early in its slot."""
    env = field.env
    assert aircraft.stay is not None
    while True:
        trip_s = _trip_s(field, aircraft)
        queue_s = field.runway_queue_s(aircraft) + _rush_s(field, aircraft, trip_s)
        needed_s = max(trip_s, queue_s)
        off_block_s = ctot_s + SLOT_OPENS_S + SLOT_MARGIN_S - needed_s
        if off_block_s <= env.now + INSTANT_S:
            return
        aircraft.stay.until_s = off_block_s
        yield env.timeout(min(off_block_s - env.now, LOOK_AGAIN_S))


def _rush_s(field: Airfield, aircraft: Aircraft, trip_s: float) -> float:
    """Return what the queue will grow by, from departures due off-block during its own trip."""
    runway = aircraft.flight.runway
    times_s = field.off_blocks_s.get(runway, [])
    first = bisect_left(times_s, field.env.now - field.settings.stands.on_stand_s)
    last = bisect_left(times_s, field.env.now + trip_s)
    return max(
        0.0, (last - first) * field.settings.runways.departure_interval_on_s(runway) - trip_s
    )


def _trip_s(field: Airfield, aircraft: Aircraft) -> float:
    return field.trip_s(aircraft, aircraft.flight) + (aircraft.deicing_s if aircraft.pad else 0.0)


def _try_pushback(field: Airfield, aircraft: Aircraft) -> Refusal | None:
    """Take a route and the lane, or say why not."""
    now_s = field.env.now
    stay = aircraft.stay
    assert stay is not None
    refusal = _choose_runway(field, aircraft)
    if refusal is not None:
        return refusal
    waited_s = now_s - aircraft.standing_since_s
    offered = _options(field, aircraft)
    options = [
        option
        for option in offered
        if stay.is_observed
        or field.stands.is_passable(option.course.used_arcs, aircraft.span_m, stay)
    ]
    if not options and _is_walked_out(field, aircraft, waited_s):
        options = offered
    if len(options) > 1:
        start_s = now_s + _engine_start_s(field, aircraft)
        starts_s = [start_s + pushback_s(field, option.course) for option in options]
        options = field.controller.ranked(aircraft, options, starts_s, now_s)
    if stay.behind:
        aircraft.position.seniority = BEFORE_ALL  # an arrival needs its stand

    if options:
        refusal = _let_arrival_pass(field, aircraft, options[0].course)
        refusal = refusal or try_routes(field, aircraft, options)
    elif offered:
        refusal = Refusal(until_s=now_s + LOOK_AGAIN_S, reason="stand")
    else:
        refusal = until_reopened(field, aircraft)
    is_boxed_in = bool(offered) and not options and not aircraft.pad
    is_awaited = bool(stay.behind) and bool(offered) and waited_s >= LOOK_AGAIN_S
    if refusal is not None and (is_boxed_in or is_awaited):
        refusal = _try_way_kept_clear(field, aircraft, refusal)
    if refusal is None:
        aircraft.runway_point = field.network.head(aircraft.course.path[-1])
        if aircraft.route == DIRECT and field.controller.has_published(aircraft.flight):
            aircraft.nonstandard += 1
    elif stay.behind:
        refusal.until_s = min(refusal.until_s, now_s + LOOK_AGAIN_S)
    return refusal


def _is_walked_out(field: Airfield, aircraft: Aircraft, waited_s: float) -> bool:
    """Return whether it is led past parked aircraft, as no other way has come or will reopen."""
    if waited_s < BOXED_IN_S:
        return False
    if waited_s >= DAY_S:
        return True
    stay = aircraft.stay
    assert stay is not None
    has_way = bool(stay.ways) and field.stands.is_passable(stay.ways[-1], aircraft.span_m, stay)
    return not has_way and field.open_network(aircraft, aircraft.flight) is field.network


def _let_arrival_pass(field: Airfield, aircraft: Aircraft, course: Course) -> Refusal | None:
    """Hold the pushback for an arrival that will be past before the engines would have started.

    It waits like this for at most `taxi.patience_s`, and not at all if its stand is awaited.
    """
    position = aircraft.position
    if position.seniority == BEFORE_ALL:
        return None
    now_s = field.env.now
    ready_s = now_s + pushback_s(field, course) + _engine_start_s(field, aircraft)
    latest_s = min(ready_s, aircraft.standing_since_s + field.settings.taxi.patience_s)
    cell = course.cells[course.pushed]
    occupancy = field.ground.occupancy
    for other in occupancy.members(occupancy.needers(position, cell)):
        arrival = field.controller.in_view.get(other.number)
        if arrival is None or arrival.flight.kind != "arrival" or other.end == NOWHERE:
            continue
        intent = field.controller.intent(arrival, now_s)
        passed_s = intent.time_at_s(other.last_conflict(cell, position.size))
        if now_s + INSTANT_S < passed_s <= latest_s and not other.is_halting:
            return Refusal(until_s=passed_s, reason="arrival")
    return None


def _try_way_kept_clear(field: Airfield, aircraft: Aircraft, refusal: Refusal) -> Refusal | None:
    """Take the way out that neither parked nor waiting aircraft were allowed to block."""
    stay = aircraft.stay
    assert stay is not None
    if stay.leaving is None or not stay.way_out:
        return refusal
    option = Option(DIRECT, field.controller.course(stay.leaving, stay.way_out))
    if (
        not field.stands.is_passable(option.course.used_arcs, aircraft.span_m, stay)
        and not stay.behind
    ):
        return refusal
    other = try_routes(field, aircraft, [option])
    if other is None:
        aircraft.flight = stay.leaving
        return None
    other.others = [refusal, *refusal.others]
    return other


def _choose_runway(field: Airfield, aircraft: Aircraft) -> Refusal | None:
    """Give it a runway that will be open. It stays at the gate if it could not take off."""
    restrictions = field.restrictions
    closures = restrictions.closures
    if not (closures.strips or restrictions.ground_stop or field.settings.runway_change.during):
        return None
    if not aircraft.pad:  # or two runways could each send it to the other, at one instant
        aircraft.flight = replace(aircraft.planned, stand=aircraft.flight.stand)
    spent_s = on_stand_s(field.settings, field.airport, aircraft.flight)
    trip_s = _trip_s(field, aircraft) - spent_s
    if not aircraft.pad:
        others = field.on_open_runways(aircraft.flight, max(trip_s, field.runway_queue_s(aircraft)))
        aircraft.flight = next(others, aircraft.flight)
    strip = field.airport.strip[aircraft.flight.runway]
    due_s = field.env.now + max(trip_s, field.runway_queue_s(aircraft))
    open_s = restrictions.runway_open_s(strip, due_s, 0.0, departure=True)
    # After a stop, nobody pushes back until it is over: that is what makes the wave.
    return Refusal(until_s=open_s, reason="closure") if open_s > due_s + INSTANT_S else None


def _options(field: Airfield, aircraft: Aircraft) -> list[Option]:
    network = field.open_network(aircraft, aircraft.flight)
    for entry in runway_points(network, aircraft.flight):
        if aircraft.pad:
            return _by_pad(field, aircraft, network, aircraft.pad, entry)
        return field.controller.options(network, aircraft.flight, entry)
    return []


def _by_pad(
    field: Airfield, aircraft: Aircraft, network: Network, pad: str, entry: str
) -> list[Option]:
    way_to_pad = network.way_out(aircraft.flight.stand, pad, aircraft.span_m)
    runway = aircraft.flight.runway
    path = way_to_pad and by_way_of(network, way_to_pad, aircraft.span_m, entry, runway=runway)
    if not path:
        return []
    point = field.courses.cells.points.of_node[pad]
    course = field.controller.course(aircraft.flight, path, point)
    is_usable = course.pushed <= course.pad < course.last and course.may_wait[course.pad]
    return [Option(f"pad {pad}", course)] if is_usable else []


def _settle_route(field: Airfield, aircraft: Aircraft) -> None:
    """Choose again, now that the traffic has moved on, among the routes that it is facing."""
    flight = aircraft.flight
    network = field.open_network(aircraft, flight)
    if aircraft.pad or aircraft.runway_point not in runway_points(network, flight):
        return
    if len(field.controller.paths(network, flight, aircraft.runway_point)) < 2:
        return
    pushed = aircraft.course.cells[: aircraft.position.end + 1]
    options = [
        option
        for option in field.controller.options(network, flight, aircraft.runway_point)
        if option.course.cells[: option.course.pushed + 1] == pushed
    ]
    if len(options) < 2:
        return
    now_s = field.env.now
    weighed = aircraft.weighed
    ranked = field.controller.ranked(aircraft, options, [now_s] * len(options), now_s)
    if len(aircraft.weighed) < len(weighed):  # the choice that counts is the one among them all
        aircraft.weighed = weighed
    for route, course in ranked:
        if course is aircraft.course or change_course(field, aircraft, flight, course.path):
            aircraft.route = route
            return
