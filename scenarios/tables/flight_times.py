"""When each row of a flights table begins and ends: dates, midnights and changes of the clocks."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from itertools import groupby, pairwise

from scenarios.errors import InputError
from scenarios.flights import Kind
from scenarios.scenario import Note
from scenarios.tables.flight_columns import BEGINS, ENDS, TIMES, WORKED_BACK
from scenarios.tables.names import is_blank
from scenarios.tables.read import Table
from scenarios.tables.settings import FlightsSettings
from scenarios.tables.stamps import DAY_S, Readings, Stamp, date_order, parse_column

DAY = timedelta(days=1)
ANY_DAY = date(2026, 1, 1)  # for tables without dates
LONGEST_TRIP = timedelta(hours=12)
SMALL_HOURS_S = 6 * 3600  # an operating day runs on no later than this
OUT_OF_ORDER_S = 3600  # a list in order of schedule is out of actual order by up to this
_COUNTED = {
    "undated": "{} times have no date, and are taken as one day's",
    "rolled": "{} times follow midnight in a list that is in order, and are taken as the next "
    'day\'s. Set flights.day_starts to "00:00" if they are not',
    "planned": "{} flights have no actual time, and take their planned one",
    "repeated": "{} times fall in the hour that repeats as the clocks go back, and are taken as "
    "its first pass. Give them a UTC offset if they are not",
    "bad end": "{} end times are unreadable, or not within 12 hours after the start, and are unused",
}


@dataclass(slots=True)
class Times:
    """A row's times. `begin` is really its trip's end if it has to be `worked_back`."""

    begin: datetime
    field: str
    kind: Kind
    day: date | None  # set where the cell itself gives only a time of day
    worked_back: bool = False
    end: datetime | None = None


class Clock:
    """Reads the times of one table. Those with a zone come back with a fixed offset."""

    def __init__(self, table: Table, settings: FlightsSettings) -> None:
        self.table, self.settings = table, settings
        self.order: str = settings.date_order or ""
        self.first_day = ANY_DAY
        self.zone = settings.zone
        self.counts: Counter[str] = Counter()
        self.stamps = {
            field: parse_column(dict.fromkeys(cells), dates=field == "date")
            for field, cells in table.columns.items()
            if field in (*TIMES, "end_time", "date")
        }
        # A spreadsheet leaves out a time of 00:00, but not a whole column of them.
        self.timed = {
            field: any(stamp and stamp.clock_s is not None for stamp in stamps.values())
            for field, stamps in self.stamps.items()
        }
        self.zones = {
            field: UTC if re.search(r"[\W_](utc|gmt|z|zulu)\W*$", header, re.I) else self.zone
            for field, header in table.headers.items()
        }

    def read(self, kinds: list[Kind | InputError]) -> list[Times | InputError]:
        """Each row's times, or why it has none."""
        rows: list[Times | InputError] = []
        for index, kind in enumerate(kinds):
            try:
                rows.append(kind if isinstance(kind, InputError) else self._begin(index, kind))
            except InputError as error:
                rows.append(error.with_traceback(None))
        runs = _runs([row for row in rows if isinstance(row, Times)])
        self._roll_over(runs)
        for run in runs:
            _mark_second_pass(run)
        return [
            self._finished(index, row) if isinstance(row, Times) else row
            for index, row in enumerate(rows)
        ]

    def notes(self) -> list[Note]:
        texts = [_COUNTED[what].format(count) for what, count in self.counts.items() if count]
        if self.order and not self.settings.date_order:
            texts.append(f'dates are read as "{self.order}"; flights.date_order changes that')
        return [Note("flights", f"{self.table.source}: {text}.") for text in texts]

    def days(self) -> dict[str, Readings]:
        """Each cell that has a date, with what that may mean."""
        return {
            cell: stamp.day
            for stamps in self.stamps.values()
            for cell, stamp in stamps.items()
            if stamp and stamp.day
        }

    def _first_filled(self, index: int, fields: tuple[str, ...]) -> str:
        columns = self.table.columns
        return next((f for f in fields if f in columns and not is_blank(columns[f][index])), "")

    def _stamp(self, index: int, field: str) -> tuple[date | None, Stamp]:
        cell = self.table.columns[field][index]
        stamp = self.stamps[field][cell]
        day = (stamp.day.get("") or stamp.day.get(self.order)) if stamp and stamp.day else None
        if stamp and (day or not stamp.day) and (day if field == "date" else self.timed[field]):
            return day, stamp
        like = "a date like 2024-03-25" if field == "date" else "a time like 2024-03-25 14:30"
        raise InputError(f'{self.table.headers[field]} "{cell[:80]}" is not {like}.')

    def _moment(self, day: date, stamp: Stamp, field: str) -> datetime:
        midnight = datetime.combine(day, time(), stamp.zone or self.zones[field])
        return midnight + timedelta(0, stamp.clock_s or 0)

    def _begin(self, index: int, kind: Kind) -> Times:
        field = self._first_filled(index, BEGINS[kind] + WORKED_BACK[kind])
        if not field:
            raise InputError(f"it has no {'landing' if kind == 'arrival' else 'off-block'} time.")
        own_day, stamp = self._stamp(index, field)
        day = own_day or (self._stamp(index, "date")[0] if "date" in self.stamps else None)
        self.counts["undated"] += day is None
        self.counts["planned"] += field.startswith("planned")
        day = day or self.first_day
        begin = self._moment(day, stamp, field)
        return Times(begin, field, kind, None if own_day else day, field not in BEGINS[kind])

    def _roll_over(self, runs: list[list[Times]]) -> None:
        """Move to the next day those times of day that follow their date's midnight."""
        rows = [[row for row in run if row.day] for run in runs]
        if (starts := self.settings.day_starts) is not None:
            starts = starts.replace(tzinfo=None)
            late = [r for run in rows for r in run if r.begin.time() < starts]
            late = [row for row in late if row.begin.date() == row.day]
        else:
            by_day = defaultdict(list)
            for number, run in enumerate(rows):
                for row in run:
                    by_day[number, row.day].append(row)
            tails = [_after_midnight(day) for day in by_day.values()]
            late = [] if None in tails else [row for tail in tails for row in tail or ()]
            self.counts["rolled"] = len(late)
        for row in late:
            row.begin += DAY

    def _finished(self, index: int, row: Times) -> Times | InputError:
        passes = _instants(row.begin)
        if not passes:
            return InputError(f"the clocks skip {row.begin:%Y-%m-%d %H:%M} in {self.zone}.")
        field = "" if row.worked_back else self._first_filled(index, ENDS[row.kind])
        ends = self._ends(index, field, row.begin) if field else []
        begin = passes[-1] if row.begin.fold else passes[0]
        if ends and (ends[0].tzinfo is None) != (begin.tzinfo is None):
            where = f"{self.table.source}, row {self.table.numbers[index]}"
            raise InputError(mixed_zones(where))
        if len(passes) > 1 and not row.begin.fold:
            if len(ends) == 1 and ends[0] >= passes[1]:  # or its trip would last over an hour
                begin = passes[1]
            else:
                self.counts["repeated"] += len(ends) != 2 or ends[0] >= begin
        row.begin = begin
        row.end = next((end for end in ends if begin <= end <= begin + LONGEST_TRIP), None)
        self.counts["bad end"] += bool(field) and row.end is None
        return row

    def _ends(self, index: int, field: str, begin: datetime) -> list[datetime]:
        """The instants that an end time may mean. A time of day takes the date nearest `begin`."""
        try:
            day, stamp = self._stamp(index, field)
        except InputError:
            return []
        end = self._moment(day or begin.date(), stamp, field)
        if day is None:
            end = end.replace(tzinfo=end.tzinfo or begin.tzinfo)
            end -= round((end - begin.replace(tzinfo=begin.tzinfo or end.tzinfo)) / DAY) * DAY
        return _instants(end)


def clocks(tables: list[Table], settings: FlightsSettings) -> list[Clock]:
    """A clock for each table. Where a table's own dates leave a doubt, the others' may settle it."""
    found = [Clock(table, settings) for table in tables]
    days = {cell: readings for clock in found for cell, readings in clock.days().items()}
    for clock in found:
        try:
            clock.order = clock.order or date_order(clock.days())
        except InputError as doubt:
            try:
                clock.order = date_order(days)
            except InputError:
                raise InputError(f"{clock.table.source}: {doubt}") from None
    dates = [r.get("") or r.get(clock.order) for clock in found for r in clock.days().values()]
    first_day = min(filter(None, dates), default=ANY_DAY)
    for clock in found:
        clock.first_day = first_day
    return found


def mixed_zones(where: str) -> str:
    return (
        f"{where}: some times have a time zone and some have none. "
        'Set flights.timezone to the zone of those without, like "Europe/Paris" or "UTC".'
    )


def midnight_before(moment: datetime, zone: tzinfo | None) -> datetime:
    """The start of a moment's day in `zone`, with a fixed offset so that seconds can be added."""
    local = moment.astimezone(zone) if zone and moment.tzinfo else moment
    return _fixed(local.replace(hour=0, minute=0, second=0, microsecond=0, fold=0))


def _fixed(moment: datetime) -> datetime:
    offset = moment.utcoffset()
    return moment if offset is None else moment.replace(tzinfo=timezone(offset), fold=0)


def _instants(moment: datetime) -> list[datetime]:
    """When the clocks show this time: once, twice as they go back, or never as they go forward."""
    if moment.tzinfo is None or isinstance(moment.tzinfo, timezone):
        return [moment]
    first, second = _fixed(moment.replace(fold=0)), _fixed(moment.replace(fold=1))
    return [first] if first == second else [first, second] if first < second else []


def _runs(rows: list[Times]) -> list[list[Times]]:
    """The lists in a table: one for each kind if the kinds come one after another, else one."""
    blocks = [list(block) for _, block in groupby(rows, key=lambda row: row.kind)]
    return blocks if len(blocks) == len({row.kind for row in rows}) else [rows]


def _after_midnight(rows: list[Times]) -> list[Times] | None:
    """The rows of one date that come after its midnight; None if they are in no order."""
    clock_s = [
        (row.begin.date() != row.day) * DAY_S + row.begin.hour * 3600 + row.begin.minute * 60
        for row in rows
    ]
    wrap = next((i for i, (a, b) in enumerate(pairwise(clock_s), 1) if b < a - DAY_S / 2), 0)
    late = [
        i for i in range(wrap, len(rows)) if wrap and clock_s[i] < min(SMALL_HOURS_S, clock_s[0])
    ]
    for index in late:
        clock_s[index] += DAY_S
    if any(after < before - OUT_OF_ORDER_S for before, after in pairwise(clock_s)):
        return None
    return [rows[index] for index in late]


def _mark_second_pass(run: list[Times]) -> None:
    """Where a list runs through a repeated hour twice, mark the second pass."""
    by_night = defaultdict(list)
    for row in run:
        if len(_instants(row.begin)) > 1:
            by_night[row.begin.date()].append(row)
    for rows in by_night.values():
        back = [i for i, (a, b) in enumerate(pairwise(rows), 1) if b.begin < a.begin]
        if len(back) == 1:
            for row in rows[back[0] :]:
                row.begin = row.begin.replace(fold=1)
