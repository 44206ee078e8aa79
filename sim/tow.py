"""A tow's trip: from one stand to another."""

from __future__ import annotations

from scenarios.model.trips import quickest_path
from sim.aircraft import Aircraft, Process
from sim.airfield import Airfield
from sim.foresight import Option
from sim.parking import park
from sim.position import Refusal
from sim.pushback import board, push_back, try_routes, until_reopened
from sim.stand_choice import StandSearch
from sim.taxiing import taxi
from sim.waiting import LOOK_AGAIN_S


def tow(field: Airfield, aircraft: Aircraft) -> Process:
    """With no stand to go to within `stands.max_wait_s`, the aircraft stays where it is."""
    env = field.env
    aircraft.route = "tow"
    yield from board(field, aircraft)
    here = aircraft.flight.stand
    search = StandSearch(field, aircraft, parks=True)
    deadline_s = env.now + field.settings.stands.max_wait_s
    offer = None
    while aircraft.flight.to_stand != here:
        is_last_try = env.now >= deadline_s and not search.keeps_own_stand()
        offer = search.best(may_wait=False, may_leave_sector=is_last_try)
        if offer is not None or is_last_try:
            break
        yield env.timeout(LOOK_AGAIN_S)

    aircraft.start_s = env.now
    if offer is None:
        aircraft.flight = search.flight_at(here)
        search.stay_put()
    else:
        aircraft.flight = search.flight_at(offer.stay.stand)
        field.stands.begin(offer.stay, [])
        yield from push_back(field, aircraft, _try_pushback, on_stand_s=0.0, engine_start_s=0.0)
        aircraft.stay = offer.stay
        yield from taxi(field, aircraft)
    yield from park(field, aircraft, docking_s=0.0)


def _try_pushback(field: Airfield, aircraft: Aircraft) -> Refusal | None:
    flight = aircraft.flight
    path = quickest_path(field.open_network(aircraft, flight), flight)
    if not path:
        return until_reopened(field, aircraft)
    course = field.controller.course(flight, path)
    is_usual = path == quickest_path(field.network, flight)  # which its stay keeps passable
    if not is_usual and not field.stands.is_passable(
        course.used_arcs, aircraft.span_m, aircraft.stay
    ):
        return until_reopened(field, aircraft)
    return try_routes(field, aircraft, [Option("tow", course)])
