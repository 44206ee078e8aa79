"""Coming onto a stand, and waiting off the surface where there is none to be had."""

from __future__ import annotations

from typing import Final

from scenarios.model.usual import on_stand_s
from sim.aircraft import Aircraft, Phase, Process
from sim.airfield import Airfield
from sim.stand_choice import StandSearch

ASK_AGAIN_S: Final = 120.0  # for each in the line for a stand, if none has been offered meanwhile
MOST_PLACES: Final = 5  # that count so, as a stand that reopens is offered to nobody; assumed


def await_stand(field: Airfield, aircraft: Aircraft, search: StandSearch) -> Process:
    """Sleep until a stand that suits it may be had."""
    place = field.stands.seek(aircraft.alarm, search.suits)
    yield aircraft.alarm.sleep(field.env.now + ASK_AGAIN_S * min(place, MOST_PLACES))
    aircraft.alarm.awake()
    field.stands.stop_seeking(aircraft.alarm)


def park(field: Airfield, aircraft: Aircraft, docking_s: float) -> Process:
    """Dock, and hand the stand on to the airframe's next flight or keep it for a while."""
    env = field.env
    if docking_s:
        aircraft.phase = Phase.SERVICING
        aircraft.ready_s = env.now + docking_s
        aircraft.unimpeded_s += docking_s
        yield env.timeout(docking_s)
    leave_surface(field, aircraft)
    aircraft.end_s = env.now
    aircraft.parked.succeed()
    stay = aircraft.stay
    assert stay is not None
    stay.arriving = None
    rules = field.settings.stands
    if aircraft.onward is None:
        stay.until_s = env.now + rules.dwell_s
        stay.is_assumed = True
        stay.may_be_awaited = True
        field.stands.offer(stay.stand)
        if not any(later.is_observed and later.stand == stay.stand for later in stay.behind):
            yield env.timeout(rules.dwell_s)
        field.stands.end(stay)
    else:
        turnaround_s = rules.min_turnaround_s if aircraft.flight.kind == "arrival" else 0.0
        off_block_s = max(aircraft.onward.time_s, env.now + turnaround_s)
        stay.until_s = off_block_s + on_stand_s(field.settings, field.airport, aircraft.onward)
        stay.may_be_awaited = aircraft.onward.kind == "departure"


def leave_surface(field: Airfield, aircraft: Aircraft) -> None:
    aircraft.phase = Phase.DONE
    aircraft.taxied = aircraft.position.course
    field.ground.leave(aircraft.position)
    field.stands.taxi_away(aircraft.number)  # if it never had to move
    field.controller.in_view.pop(aircraft.number, None)
