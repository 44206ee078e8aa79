"""Writing a scenario folder, without ever overwriting a person's work.

The folder is there to be edited. So a hidden receipt lists the checksum of each file as it was
written, and a file that no longer matches it is never replaced.
"""

import hashlib
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from pathlib import Path

from scenarios.aircraft.catalogue import TYPES
from scenarios.aircraft.types import AircraftType
from scenarios.errors import InputError
from scenarios.files.staging import staged_folder, writing
from scenarios.files.write import space_separated, write_csv, write_text
from scenarios.folders.head import HEAD, head_toml
from scenarios.folders.tables import COLUMNS
from scenarios.model.airport import Airport, Link, Node, Runway, Stand
from scenarios.model.flights import Flight, assumed_words
from scenarios.model.scenario import Scenario
from scenarios.route_files.routes_json import routes_json
from scenarios.schedules.read import read_timetable

ROUTES = "routes.json"
RECEIPT = ".written"
# Without its head a folder does not load, so that is the first to go and the last to come back.
FILES = (HEAD, RECEIPT, ROUTES, *(f"{name}.csv" for name in COLUMNS))

_Cells = Mapping[str, object]  # of one row, by column


def write_folder(scenario: Scenario, folder: Path) -> None:
    """Write a scenario as a folder that loads as the same airport, settings and flights.

    Other files in the folder are left alone. Raises InputError, and changes nothing, if one of the
    scenario's files is there already and is not as this function wrote it.
    """
    with staged_folder(folder, outdated=lambda _: FILES) as draft:
        _write_files(scenario, draft)
        check_unedited(folder, draft / RECEIPT)


def write_flights(scenario: Scenario, path: Path) -> None:
    """Write the scenario's flights alone, as a flights table in its clean form."""
    codes = _type_codes(scenario.flights)
    rows = (
        _flight_cells(flight, codes[flight.aircraft], scenario.start) for flight in scenario.flights
    )
    write_csv(path, rows, COLUMNS["flights"])


def check_unedited(folder: Path, *more_receipts: Path) -> None:
    """Raise InputError if writing a scenario here would replace a person's work."""
    with writing(folder):
        as_written: set[str] = set()
        for receipt in (folder / RECEIPT, *more_receipts):
            if receipt.is_file():
                as_written.update(receipt.read_text("utf-8", "replace").splitlines())
        files = (folder / name for name in FILES if name != RECEIPT)
        edited = [file for file in files if file.exists() and _receipt_line(file) not in as_written]
    if edited:
        raise InputError(
            f"{edited[0]}: is there already, and has been edited or is not part of a "
            "scenario that Airside wrote. Move it away, or choose another folder."
        )


def _receipt_line(file: Path) -> str:
    return f"{hashlib.sha256(file.read_bytes()).hexdigest()}  {file.name}"


def _write_files(scenario: Scenario, folder: Path) -> None:
    for name, rows in _airport_tables(scenario.airport):
        write_csv(folder / f"{name}.csv", rows, COLUMNS[name])
    aircraft_rows = _aircraft_rows(scenario.flights)
    if aircraft_rows:
        write_csv(folder / "aircraft.csv", aircraft_rows, COLUMNS["aircraft"])

    digest = ""
    if scenario.flights:
        table = folder / "flights.csv"
        write_flights(scenario, table)
        if scenario.generated:
            settings = scenario.settings.flights
            digest = read_timetable([table], settings, scenario.airport, in_folder=True).digest()
    write_text(folder / HEAD, head_toml(scenario, digest))
    if scenario.routes is not None:
        write_text(folder / ROUTES, routes_json(scenario.routes))

    receipt = "".join(f"{_receipt_line(file)}\n" for file in sorted(folder.iterdir()))
    write_text(folder / RECEIPT, receipt)


def _airport_tables(airport: Airport) -> Iterator[tuple[str, Iterable[_Cells]]]:
    yield "nodes", map(_node_cells, airport.nodes)
    yield "links", map(_link_cells, airport.links)
    yield "runways", map(_runway_cells, airport.runways)
    yield "stands", map(_stand_cells, airport.stands)
    if airport.banned_turns:
        turns = [{"from": start, "at": at, "to": end} for start, at, end in airport.banned_turns]
        yield "banned_turns", turns


def _node_cells(node: Node) -> _Cells:
    return {
        "node": node.id,
        "x_m": node.x_m,
        "y_m": node.y_m,
        "holding_point": "yes" if node.holding_point else "",
    }


def _link_cells(link: Link) -> _Cells:
    return {
        "link": link.id,
        "from": link.start,
        "to": link.end,
        "length_m": link.length_m,
        "kind": link.kind,
        "name": link.name,
        "two_way": "yes" if link.two_way else "no",
        "max_wingspan_m": _blank_if_unlimited(link.max_wingspan_m),
        "max_speed_mps": _blank_if_unlimited(link.max_speed_mps),
        "shape": "; ".join(f"{x_m} {y_m}" for x_m, y_m in link.shape),
    }


def _runway_cells(runway: Runway) -> _Cells:
    return {
        "runway": runway.name,
        "start_x_m": runway.start[0],
        "start_y_m": runway.start[1],
        "end_x_m": runway.end[0],
        "end_y_m": runway.end[1],
        "exits": space_separated(runway.exits),
        "entries": space_separated(runway.entries),
        "displaced_m": runway.displaced_m,
        "holding_m": runway.holding_m,
    }


def _stand_cells(stand: Stand) -> _Cells:
    return {
        "stand": stand.name,
        "node": stand.node,
        "max_wingspan_m": _blank_if_unlimited(stand.max_wingspan_m),
        "sector": stand.sector,
        "use": stand.use,
    }


def _flight_cells(flight: Flight, type_code: str, start: datetime) -> _Cells:
    def timestamp(seconds: float | None) -> str:
        return "" if seconds is None else (start + timedelta(seconds=seconds)).isoformat()

    return {
        "flight": flight.name,
        "kind": flight.kind,
        "time": timestamp(flight.time_s),
        "stand": flight.stand,
        "runway": flight.runway,
        "aircraft": type_code,
        "end_time": timestamp(flight.end_s),
        "runway_point": flight.runway_point,
        "to_stand": flight.to_stand,
        "departure_route": flight.departure_route,
        "route": flight.route,
        "registration": flight.registration,
        "ctot": timestamp(flight.ctot_s),
        "assumed": assumed_words(flight),
        "listed_stand": flight.listed_stand,
    }


def _aircraft_rows(flights: Sequence[Flight]) -> list[_Cells]:
    """Return a row for each type that the catalogue lacks, or gives other dimensions."""
    return [
        {
            "aircraft": code,
            "wingspan_m": aircraft.wingspan_m,
            "length_m": aircraft.length_m,
            "wake": aircraft.wake,
            "approach_mps": aircraft.approach_mps,
            "landing_m": aircraft.landing_m,
            "take_off_m": aircraft.take_off_m,
        }
        for aircraft, code in _type_codes(flights).items()
        if TYPES.get(code) != aircraft
    ]


def _type_codes(flights: Sequence[Flight]) -> dict[AircraftType, str]:
    """Return a distinct code for each type flown. One whose code is taken is numbered: `A320#2`."""
    codes: dict[AircraftType, str] = {}
    for aircraft in dict.fromkeys(flight.aircraft for flight in flights):
        is_taken = aircraft.code in codes.values()
        codes[aircraft] = f"{aircraft.code}#{len(codes)}" if is_taken else aircraft.code
    return codes


def _blank_if_unlimited(limit: float) -> float | None:
    return None if limit == math.inf else limit
