"""Tables of settings, which give one runway, sector, size class or airline a value of its own.

`runways.departure_interval_s` holds for every runway, for example, except those that are listed in
`runways.departure_interval_by_runway_s`.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal, NamedTuple

from scenarios.errors import InputError
from scenarios.model.names import Names
from scenarios.model.scenario import Note, Scenario
from scenarios.settings.overrides import Layer, value_of, with_value

Group = Literal["runway", "sector", "route", "class", "airline"]


class LocalTable(NamedTuple):
    """What a table's keys name, and the general setting that its values replace, if they do."""

    group: Group
    replaces: str = ""


LOCAL_TABLES = {
    "pace.by_class": LocalTable("class"),
    "pace.by_airline": LocalTable("airline"),
    "stands.on_stand_by_sector_s": LocalTable("sector", "stands.on_stand_s"),
    "stands.on_stand_extra_by_class_s": LocalTable("class"),
    "stands.on_stand_extra_by_airline_s": LocalTable("airline"),
    "stands.engine_start_by_sector_s": LocalTable("sector", "stands.engine_start_s"),
    "stands.engine_start_extra_by_class_s": LocalTable("class"),
    "stands.parking_by_sector_s": LocalTable("sector", "stands.parking_s"),
    "runways.departure_interval_by_runway_s": LocalTable("runway", "runways.departure_interval_s"),
    "runways.landing_delay_by_runway_s": LocalTable("runway", "runways.landing_delay_s"),
    "runways.same_route_interval_by_route_s": LocalTable("route", "runways.same_route_interval_s"),
}


def with_local_values(scenario: Scenario, user: Layer) -> Scenario:
    """Return the scenario with the names in those tables spelt as its airport's and flights' are.

    It gains a note where the user has set a general value that such a table overrules. Raise
    InputError at a runway or sector that the airport does not have.
    """
    settings = scenario.settings
    notes = list(scenario.notes)
    for key, (group, replaces) in LOCAL_TABLES.items():
        given = value_of(settings, key)
        if not given:
            continue
        spelling = _spelling(scenario, group)
        try:
            respelt = {spelling(name): value for name, value in given.items()}
        except InputError as error:
            raise InputError(f"{key}: {error}") from None
        settings = with_value(settings, key, respelt)
        user_set_table = any(key in user_key for user_key in user.values)
        if replaces in user.values and not user_set_table:
            text = (
                f"{replaces} does not apply to {group} {', '.join(respelt)}. "
                f'To apply it there, set {key}="{{}}".'
            )
            notes.append(Note("what-ifs", text))
    return replace(scenario, settings=settings, notes=tuple(notes))


def _spelling(scenario: Scenario, group: Group) -> Callable[[str], str]:
    """An airline or a departure route may be listed that none of this day's flights has."""
    airport = scenario.airport
    if group == "runway":
        return Names("runway", airport.runway, f"at {airport.name}").require
    if group == "sector":
        sectors = sorted({stand.sector for stand in airport.stands if stand.sector})
        return Names("sector", sectors, "in the sector column of stands.csv").require
    if group == "route":
        flown = {f.departure_route.upper(): f.departure_route for f in scenario.flights}
        return lambda name: flown.get(name.upper(), name)
    return str.upper
