"""Flights, and the rows that could not become one."""

import re
from dataclasses import dataclass, field, replace
from typing import Literal

from scenarios.aircraft.types import DEFAULT_TYPE, AircraftType

Kind = Literal["arrival", "departure", "tow"]

# A departure's slot, from its calculated take-off time (EUROCONTROL's slot tolerance).
SLOT_OPENS_S = -300.0
SLOT_CLOSES_S = 600.0

# ICAO's three letters or IATA's two characters, and then the flight's number.
_AIRLINE = re.compile(r"([A-Z]{3}|[A-Z][A-Z\d]|\d[A-Z]) ?\d")


@dataclass(frozen=True)
class Flight:
    """One movement: an arrival, a departure or a tow.

    Attributes
    ----------
    name : str
        Its callsign or flight number. Names may repeat, as they do from day to day.
    kind : {"arrival", "departure", "tow"}
        A tow goes from `stand` to `to_stand`, and has no runway.
    time_s : float
        The landing time of an arrival, and otherwise the off-block time. All times are in seconds
        from the scenario's start.
    stand, runway : str
        The names of its stand and runway.
    aircraft : AircraftType
        Its type, with size and wake class.
    end_s : float or None
        The in-block or take-off time that was observed, if any.
    runway_point : str
        The node where it must leave or enter the runway. If blank, the simulator chooses.
    to_stand : str
        Where a tow ends.
    departure_route : str
        The route that it flies after take-off, which bears on separation. It may be blank.
    route : str
        The way that it taxied, if known: a published route's name, taxiways, or node ids with
        spaces between them.
    registration : str
        The airframe that flies it, if known. It links an arrival to the departure that follows.
    ctot_s : float or None
        A departure's calculated take-off time, if flow management gave it one.
    stand_assumed, runway_assumed : bool
        Whether its stand, or its runway, was filled in on loading. Its table gave none, or gave a
        stand that the layout lacks. Nothing about the airport should be read into such a one.
    listed_stand : str
        The stand that its table gave, if the layout lacks that one. Otherwise it is blank.
    """

    name: str
    kind: Kind
    time_s: float
    stand: str
    runway: str = ""
    aircraft: AircraftType = DEFAULT_TYPE
    end_s: float | None = None
    runway_point: str = ""
    to_stand: str = ""
    departure_route: str = ""
    route: str = ""
    registration: str = ""
    ctot_s: float | None = None
    # These say where the values came from. Flights that differ only in them are the same flight.
    stand_assumed: bool = field(default=False, compare=False)
    runway_assumed: bool = field(default=False, compare=False)
    listed_stand: str = field(default="", compare=False)


def moved_to(flight: Flight, time_s: float) -> Flight:
    """Return the flight at another time, with its calculated take-off time moved as far."""
    ctot_s = None if flight.ctot_s is None else flight.ctot_s + (time_s - flight.time_s)
    return replace(flight, time_s=time_s, ctot_s=ctot_s)


def airline(flight: Flight) -> str:
    """Return the code that its name begins with, as `SIA` of `SIA321`, or "" if there is none."""
    found = _AIRLINE.match(flight.name.upper())
    return found[1] if found else ""


def assumed_words(flight: Flight) -> str:
    """Return what was filled in, as tables say it: "stand", "runway", "stand runway" or ""."""
    is_assumed = {"stand": flight.stand_assumed, "runway": flight.runway_assumed}
    return " ".join(word for word, holds in is_assumed.items() if holds)


def airframe(flight: Flight) -> str:
    """Return its registration in one spelling, since `9V-MBC` is also written `9VMBC`."""
    return flight.registration.replace("-", "").replace(" ", "").upper()


@dataclass(frozen=True)
class Skipped:
    """A row of a user's file that is left out.

    Attributes
    ----------
    file : str
        The file that it is in.
    row : int
        Its row number there.
    flight : str
        The name of its flight.
    reason : str
        Why it could not be used.
    """

    file: str
    row: int
    flight: str
    reason: str
