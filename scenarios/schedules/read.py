"""The rows of flights tables, with their times read and their names still as typed."""

import hashlib
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from scenarios.errors import InputError
from scenarios.files.grids import unzipped
from scenarios.files.text import read_bytes
from scenarios.model.airport import Airport
from scenarios.model.flights import Kind, Skipped
from scenarios.model.names import name_key
from scenarios.model.scenario import Note
from scenarios.schedules.columns import column_notes, flight_tables
from scenarios.schedules.home_airport import HomeAirport
from scenarios.schedules.movements import Movements, movements_in
from scenarios.schedules.nights import TripTimes
from scenarios.schedules.ssim import is_ssim, ssim_movements
from scenarios.schedules.times import TimeReader, mixed_zones_message, time_readers
from scenarios.settings.flights import FlightsSettings


class TimetableRow(NamedTuple):
    """One movement in a flights table. A cell that it lacks is blank."""

    file: str
    row: int
    kind: Kind
    begin: datetime  # really the end of its trip, if it is to be `worked_back`
    end: datetime | None
    worked_back: bool
    name: str
    stand: str
    runway: str
    aircraft: str
    runway_point: str
    to_stand: str
    departure_route: str
    route: str
    registration: str
    wake: str
    ctot: datetime | None
    assumed: str
    listed_stand: str


class Timetable(NamedTuple):
    """The rows that could be read, those that could not, and what was assumed."""

    rows: list[TimetableRow]
    skipped: list[Skipped]
    notes: list[Note]
    has_row_for_each: bool  # whether no row of the source stood for several movements

    def digest(self) -> str:
        """Return a checksum that outlasts sorting the rows and saving them from a spreadsheet.

        Scenario folders store it, so the way that it is worked out must not change.
        """
        lines = sorted(map(_digest_line, self.rows))
        return hashlib.sha256(f"{len(self.skipped)}{lines}".encode()).hexdigest()[:16]


def _digest_line(row: TimetableRow) -> str:
    names = (
        row.name,
        row.stand,
        row.runway,
        row.aircraft,
        row.runway_point,
        row.to_stand,
        row.departure_route,
    )
    line = repr((row.kind, f"{row.begin:%Y%m%d%H%M%S}", bool(row.end), *map(name_key, names)))
    # Where these are blank, the line is as it is in folders from before they could be given.
    return line + row.registration + (f"{row.ctot:%Y%m%d%H%M%S}" if row.ctot else "")


def read_timetable(
    paths: Sequence[Path],
    settings: FlightsSettings,
    airport: Airport,
    *,
    in_folder: bool = False,
) -> Timetable:
    """Read a user's flights tables and SSIM schedules, or the table `in_folder` of a scenario.

    Raises InputError at what spoils a whole file. A fault in one row only skips that row.
    """
    home = HomeAirport(airport, settings.airport)
    files = [(path, unzipped(path, read_bytes(path))) for path in paths]
    schedules = [(path, data) for path, data in files if is_ssim(data)]
    table_files = [(path, data) for path, data in files if not is_ssim(data)]
    sources = []
    if table_files:
        for table in flight_tables(table_files, settings, list(airport.stand), in_folder=in_folder):
            movements = movements_in(table, home, settings.turnarounds)
            sources.append((movements, [*table.notes, *column_notes(table)]))
    sources += [(ssim_movements(path, data, home), []) for path, data in schedules]

    rows = []
    skipped = []
    notes: list[Note] = []
    has_row_for_each = True
    readers = time_readers([movements for movements, _ in sources], settings, home)
    for (movements, table_notes), times in zip(sources, readers, strict=True):
        table = movements.table
        skipped += movements.skipped
        for row in _read_rows(movements, times):
            if isinstance(row, TimetableRow):
                rows.append(row)
            else:
                skipped.append(row)
        notes += table_notes
        notes += [Note("flights", f"{table.source}: {text}") for text in movements.notes]
        notes += times.notes()
        has_row_for_each &= len(set(table.row_numbers)) == len(table)
    without_zone = [row for row in rows if row.begin.tzinfo is None]
    if 0 < len(without_zone) < len(rows):
        raise InputError(mixed_zones_message(f"{without_zone[0].file}, row {without_zone[0].row}"))
    return Timetable(rows, skipped, notes, has_row_for_each)


def _read_rows(movements: Movements, times: TimeReader) -> Iterator[TimetableRow | Skipped]:
    table = movements.table
    trips = times.read()
    file = table.source
    names = table["flight"]
    stands = table["stand"]
    runways = table["runway"]
    aircraft = table["aircraft"]
    wakes = table["wake"]
    runway_points = table["runway_point"]
    to_stands = table["to_stand"]
    departure_routes = table["departure_route"]
    routes = table["route"]
    assumed = table["assumed"]
    listed_stands = table["listed_stand"]
    registrations = _registrations(movements, trips)
    for index, trip in enumerate(trips):
        if isinstance(trip, InputError):
            yield Skipped(file, table.row_numbers[index], names[index], str(trip))
            continue
        yield TimetableRow(
            file=file,
            row=table.row_numbers[index],
            kind=trip.kind,
            begin=trip.begin,
            end=trip.end,
            worked_back=trip.worked_back,
            name=names[index],
            stand=stands[index],
            runway=runways[index],
            aircraft=aircraft[index],
            runway_point=runway_points[index],
            to_stand=to_stands[index],
            departure_route=departure_routes[index],
            route=routes[index],
            registration=registrations[index],
            wake=wakes[index],
            ctot=trip.ctot,
            assumed=assumed[index],
            listed_stand=listed_stands[index],
        )


def _registrations(movements: Movements, trips: list[TripTimes | InputError]) -> list[str]:
    """Return each movement's registration.

    A turnaround that has none gets one from its arrival's name and time, to link its halves.
    """
    table = movements.table
    names = table["flight"]
    registrations = list(table["registration"])
    for departure, arrival in movements.arrival_of.items():
        trip = trips[arrival]
        if isinstance(trip, InputError) or isinstance(trips[departure], InputError):
            continue
        name = names[arrival] or table.row_numbers[arrival]
        shared = registrations[arrival] or registrations[departure]
        for index in (arrival, departure):
            registrations[index] = (
                registrations[index] or shared or f"{name}@{trip.begin:%Y%m%dT%H%M}"
            )
    return registrations
