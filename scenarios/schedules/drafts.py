"""Flights whose names have been matched to the airport, and that may still lack something.

A table may say runway "1" and stand "b17" where the airport has "01" and "B17". A name that matches
nothing skips its row. A blank one is left for `completion` to fill in.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cache

from scenarios.aircraft.catalogue import find_type, find_wake
from scenarios.aircraft.types import DEFAULT_TYPE, AircraftType, Wake
from scenarios.errors import InputError
from scenarios.model.airport import Airport
from scenarios.model.flights import Flight, Skipped
from scenarios.model.names import Names, is_blank, name_key
from scenarios.model.scenario import Note, Scenario
from scenarios.schedules.nights import midnight_before
from scenarios.schedules.read import Timetable, TimetableRow
from scenarios.settings.flights import FlightsSettings

# A folder's stated start is kept only if the first flight follows it within this time. Assumed.
MAX_WAIT_FOR_FIRST_FLIGHT = timedelta(days=2)
_MAX_NAMES_LISTED = 8  # in one note


@dataclass(slots=True)
class FlightDraft:
    """A flight that may lack its stand, runway or aircraft type."""

    flight: Flight
    file: str
    row: int = 0  # if that is not known
    has_type: bool = True
    wake: Wake | None = None  # which stands in for a type that is not known
    worked_back: bool = False  # its time is still that of its trip's end
    lost_runway: bool = False  # it was listed on one that is not in use

    def skipped(self, reason: str) -> Skipped:
        """Return the record of leaving this flight out."""
        return Skipped(self.file, self.row, self.flight.name, reason)


@dataclass
class DraftSchedule:
    """Flights on their way into a scenario, with times in seconds from `start`."""

    drafts: list[FlightDraft]
    start: datetime
    skipped: list[Skipped] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    has_row_for_each: bool = True  # whether no row of the source stood for several movements


def match_to_airport(
    timetable: Timetable,
    airport: Airport,
    settings: FlightsSettings,
    types: Mapping[str, AircraftType],
    start: datetime | None,
) -> DraftSchedule:
    """Return a timetable's rows as drafts at this airport. `types` and `start` are a folder's."""
    first_begin = min((row.begin for row in timetable.rows), default=Scenario.start)
    if start is None or not _suits_first_flight(start, first_begin):
        start = midnight_before(first_begin, settings.zone)
    matcher = _Matcher(airport, settings, types, start)
    drafts = []
    skipped = list(timetable.skipped)
    for row in timetable.rows:
        try:
            drafts.append(matcher.draft(row))
        except InputError as error:
            skipped.append(Skipped(row.file, row.row, row.name, str(error)))
    notes = [*timetable.notes, *matcher.notes()]
    return DraftSchedule(drafts, start, skipped, notes, timetable.has_row_for_each)


def _suits_first_flight(start: datetime, first_begin: datetime) -> bool:
    are_comparable = (start.tzinfo is None) == (first_begin.tzinfo is None)
    return are_comparable and start <= first_begin < start + MAX_WAIT_FOR_FIRST_FLIGHT


class _Matcher:
    """Makes a draft of each row, and counts the names that it could not match."""

    def __init__(
        self,
        airport: Airport,
        settings: FlightsSettings,
        types: Mapping[str, AircraftType],
        start: datetime,
    ) -> None:
        self._airport = airport
        self._settings = settings
        self._start = start
        at_airport = f"at {airport.name}"
        self._stands = Names("stand", airport.stand, at_airport)
        self._runways = Names("runway", airport.runway, at_airport)
        self._nodes = Names("node", airport.node, at_airport)
        folder_types = {code.casefold(): aircraft for code, aircraft in types.items()}
        self._find_type = cache(lambda code: folder_types.get(code.casefold()) or find_type(code))
        self._first_rows: dict[tuple[object, ...], TimetableRow] = {}
        self._lacking_stands: set[str] = set()  # as the table spells them
        self._unknown_stands: Counter[str] = Counter()
        self._substituted_stands: Counter[str] = Counter()
        self._unknown_types: Counter[str] = Counter()

    def draft(self, row: TimetableRow) -> FlightDraft:
        """Return a row's draft. Raise InputError if the row cannot be used."""
        stand = self._stand(row.stand)
        runway = runway_point = to_stand = ""
        if row.kind == "tow":
            to_stand = self._tow_destination(row, stand)
        else:
            runway = self._runways.optional(row.runway)
            runway_point = self._runway_point(row, runway)
        name = _unless_blank(row.name)
        if name:  # two flights with no name may be alike in all else
            self._check_not_repeated(row, (name, row.kind, row.begin, stand, runway, to_stand))
        aircraft = self._find_type(row.aircraft)
        if aircraft is None and not is_blank(row.aircraft):
            self._unknown_types[row.aircraft] += 1
        assumed = name_key(row.assumed)
        listed_stand = _unless_blank(row.listed_stand) if "stand" in assumed else ""
        if row.stand in self._lacking_stands:
            listed_stand = row.stand

        flight = Flight(
            name=name,
            kind=row.kind,
            time_s=(row.begin - self._start).total_seconds(),
            stand=stand,
            runway=runway,
            aircraft=aircraft or DEFAULT_TYPE,
            end_s=(row.end - self._start).total_seconds() if row.end else None,
            runway_point=runway_point,
            to_stand=to_stand,
            departure_route=_unless_blank(row.departure_route) if row.kind == "departure" else "",
            route="" if row.kind == "tow" else _unless_blank(row.route),
            registration=row.registration,
            ctot_s=(row.ctot - self._start).total_seconds() if row.ctot else None,
            stand_assumed="stand" in assumed or bool(listed_stand),
            runway_assumed="runway" in assumed,
            listed_stand=listed_stand,
        )
        return FlightDraft(
            flight,
            row.file,
            row.row,
            has_type=aircraft is not None,
            wake=None if aircraft else find_wake(row.wake),
            worked_back=row.worked_back,
        )

    def notes(self) -> list[Note]:
        texts = []
        if self._unknown_types:
            texts.append(
                f"Unknown aircraft types count as missing: {_commonest(self._unknown_types)}. "
                "List them in the scenario's aircraft.csv."
            )
        if self._unknown_stands:
            texts.append(f"Unknown stands count as missing: {_commonest(self._unknown_stands)}.")
        if self._substituted_stands:
            texts.append(
                f"For {self._substituted_stands.total():,} flights, a stand that the layout lacks "
                f"is taken as the nearest in number: {_commonest(self._substituted_stands)}."
            )
        return [Note("flights", text) for text in texts]

    def _stand(self, text: str) -> str:
        """Return the stand meant, or "". `flights.unknown_stands` rules on an unknown one."""
        try:
            return self._stands.optional(text)
        except InputError:
            self._lacking_stands.add(text)
            rule = self._settings.unknown_stands
            if rule == "assign":
                self._unknown_stands[text] += 1
                return ""
            neighbour = self._stands.neighbour(text) if rule == "nearest" else None
            if not neighbour:
                raise
            self._substituted_stands[f"{text[:9]} as {neighbour}"] += 1
            return neighbour

    def _tow_destination(self, row: TimetableRow, stand: str) -> str:
        to_stand = self._stand(row.to_stand)
        # A table without a to_stand column has only the runway's to put it in.
        if not row.to_stand and not self._runways.find(row.runway):
            to_stand = self._stands.find(row.runway) or ""
        if stand and to_stand == stand:
            raise InputError(f'it is towed from stand "{stand}" to the same stand.')
        return to_stand

    def _runway_point(self, row: TimetableRow, runway: str) -> str:
        node = self._nodes.optional(row.runway_point) if runway else ""
        if node and not self._airport.runway[runway].protects(self._airport.node[node].xy):
            raise InputError(f'runway_point "{node}" is not on runway {runway}. Leave it blank.')
        return node

    def _check_not_repeated(self, row: TimetableRow, identity: tuple[object, ...]) -> None:
        first = self._first_rows.setdefault(identity, row)
        if first is row:
            return
        # The same row of the same file means that the file was given twice.
        if first.file == row.file and first.row != row.row:
            raise InputError(f"it repeats row {first.row}.")
        raise InputError(f"it repeats {first.file}, row {first.row}.")


def _unless_blank(cell: str) -> str:
    """Return a cell's text, or "" if it only stands for nothing, as a dash does."""
    return "" if is_blank(cell) else cell


def _commonest(counts: Counter[str]) -> str:
    commonest = counts.most_common(_MAX_NAMES_LISTED)
    listed = ", ".join(f'"{text[:20]}" ({count})' for text, count in commonest)
    unlisted = len(counts) - len(commonest)
    return f"{listed} and {unlisted} more" if unlisted else listed
