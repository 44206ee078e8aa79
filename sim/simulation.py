"""One run of the model."""

import math
from collections import Counter
from collections.abc import Mapping

from scenarios.errors import AirsideError
from scenarios.flights import Flight, Kind
from scenarios.network import Path
from scenarios.routes import RouteSet
from scenarios.scenario import Scenario
from scenarios.traffic.turnarounds import turnarounds
from sim.aircraft import Aircraft
from sim.airfield import Airfield
from sim.arrival import IN_VIEW_S, Arrival
from sim.departure import Departure
from sim.luck import Luck
from sim.mover import Mover
from sim.outbound import Outbound, Tow
from sim.records import Run, Wait

MODELS: dict[Kind, type[Aircraft]] = {"arrival": Arrival, "departure": Departure, "tow": Tow}
HOPELESS_S = 3 * 86_400.0  # with no flight finishing


class StuckError(AirsideError):
    """A run ended with flights unfinished. That is a fault of the model, never of the input."""


def simulate(
    scenario: Scenario,
    routes: RouteSet,
    seed: int | str,
    *,
    tracks: bool = False,
    linked: bool = True,
    replay: Mapping[Flight, Path] | None = None,
) -> Run:
    """Run every flight of the scenario to its end, on these routes.

    Unless `linked`, no departure is taken for the same aircraft as an arrival before it. In a
    `replay` the stands and runways are facts, and so is the path of each flight that it lists.
    """
    lead_s = max(IN_VIEW_S, scenario.settings.stands.dwell_s)
    first_s = min((flight.time_s for flight in scenario.flights), default=0.0)
    field = Airfield(scenario, routes, first_s - lead_s)
    if replay is not None:
        field.replay(replay)
    fleet = _fleet(field, scenario, seed, tracks)
    links = turnarounds(scenario.flights, scenario.settings) if linked else {}
    for inbound, onward in links.items():
        fleet[inbound].onward, fleet[onward].inbound = fleet[onward], fleet[inbound]
    for aircraft in fleet:
        field.env.process(aircraft.trip())
    _run(field, fleet)
    if stuck := [aircraft for aircraft in fleet if aircraft.end_s is None]:
        raise StuckError(_describe(stuck))
    number: dict[Mover | None, int] = {aircraft: i for i, aircraft in enumerate(fleet)}
    return Run(
        flights=tuple(aircraft.record() for aircraft in fleet),
        paths=tuple(aircraft.course.path if aircraft.course else () for aircraft in fleet),
        waits=tuple(
            Wait(time_s, *field.courses.mesh.xy[point], cause, delay_s, stop, i, number.get(by))
            for i, aircraft in enumerate(fleet)
            for time_s, point, cause, delay_s, stop, by in aircraft.waits
        ),
        tracks=tuple(tuple(aircraft.track or ()) for aircraft in fleet) if tracks else (),
        weighed=tuple(field.controller.weighed.pop(aircraft, {}) for aircraft in fleet),
    )


def _run(field: Airfield, fleet: list[Aircraft]) -> None:
    """Until nothing is left to happen, or aircraft only keep looking for a way that never comes."""
    env, unfinished = field.env, math.inf
    env.run(max(field.restrictions.last_change_s, *(a.flight.time_s for a in fleet), env.now) + 1)
    while env.peek() < math.inf and (left := sum(a.end_s is None for a in fleet)) < unfinished:
        unfinished = left
        env.run(env.now + HOPELESS_S)


def _fleet(field: Airfield, scenario: Scenario, seed: int | str, tracked: bool) -> list[Aircraft]:
    """An aircraft for each flight."""
    fleet: list[Aircraft] = []
    seen: Counter[tuple[str, str]] = Counter()
    last_out_s: dict[str, float] = {}
    for flight in scenario.flights:
        seen[flight.name, flight.kind] += 1
        key = f"{seed}/{flight.kind}/{seen[flight.name, flight.kind]}/{flight.name}"
        luck = Luck.draw(key, scenario.settings)
        fleet.append(aircraft := MODELS[flight.kind](field, flight, luck, tracked=tracked))
        if isinstance(aircraft, Outbound):
            early_s = flight.time_s - scenario.settings.stands.dwell_s
            aircraft.on_stand_s = max(early_s, last_out_s.get(flight.stand, -math.inf) + 1.0)
            aircraft.on_stand_s = min(aircraft.on_stand_s, flight.time_s)
            last_out_s[flight.stand] = flight.time_s
    return fleet


def _describe(stuck: list[Aircraft]) -> str:
    def wait(aircraft: Aircraft) -> str:
        if aircraft.blocker:
            return f"{aircraft.name} waits on {aircraft.blocker.name}"
        return f"{aircraft.name} waits for {'a runway' if aircraft.cause else 'a stand'}"

    first = sorted(stuck, key=lambda aircraft: not aircraft.held)[:20]
    return f"{len(stuck)} flights did not finish: {'; '.join(map(wait, first))}."
