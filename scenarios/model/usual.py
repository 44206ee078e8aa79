"""A flight's usual pace, and its usual times at the stand, before any random draw.

Each is the general setting, unless the flight's sector, size class or airline has its own.
"""

from scenarios.aircraft.shapes import code_letter
from scenarios.model.airport import Airport
from scenarios.model.flights import Flight, airline
from scenarios.settings.root import Settings


def usual_pace(settings: Settings, flight: Flight) -> float:
    """Return the factor on all its taxi speeds."""
    if flight.kind == "tow":
        return settings.taxi.tow_mps / settings.taxi.straight_mps
    pace = flight.aircraft.performance.taxi_factor
    if settings.pace.by_class:
        pace *= settings.pace.by_class.get(code_letter(flight.aircraft), 1.0)
    if settings.pace.by_airline:
        pace *= settings.pace.by_airline.get(airline(flight), 1.0)
    return pace


def on_stand_s(settings: Settings, airport: Airport, flight: Flight) -> float:
    """Return the time from its off-block until its pushback begins."""
    rules = settings.stands
    time_s = rules.on_stand_by_sector_s.get(airport.stand[flight.stand].sector, rules.on_stand_s)
    if rules.on_stand_extra_by_class_s:
        time_s += rules.on_stand_extra_by_class_s.get(code_letter(flight.aircraft), 0.0)
    if rules.on_stand_extra_by_airline_s:
        time_s += rules.on_stand_extra_by_airline_s.get(airline(flight), 0.0)
    return max(0.0, time_s)


def engine_start_s(settings: Settings, airport: Airport, flight: Flight) -> float:
    """Return the time for which it stands in the lane after its pushback."""
    rules = settings.stands
    time_s = rules.engine_start_in_s(airport.stand[flight.stand].sector)
    if rules.engine_start_extra_by_class_s:
        time_s += rules.engine_start_extra_by_class_s.get(code_letter(flight.aircraft), 0.0)
    return max(0.0, time_s)


def parking_s(settings: Settings, airport: Airport, flight: Flight) -> float:
    """Return the time from its reaching the stand to in-block."""
    rules = settings.stands
    return rules.parking_by_sector_s.get(airport.stand[flight.stand].sector, rules.parking_s)
