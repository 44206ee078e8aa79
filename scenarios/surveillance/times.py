"""The time column of a file of positions, as seconds since 1970."""

import re
from datetime import UTC, date, datetime, time, timedelta, tzinfo

import numpy as np
from numpy.typing import NDArray

from scenarios.errors import InputError
from scenarios.network import Floats
from scenarios.surveillance.columns import numbers
from scenarios.tables.flight_times import mixed_zones
from scenarios.tables.read import Table, header_key
from scenarios.tables.settings import FlightsSettings
from scenarios.tables.stamps import DAY_S, Stamp, date_order, parse_column

EPOCH = datetime(1970, 1, 1)
EPOCH_S = 3e8, 7e9  # from 1979 to 2191: in seconds, so other units cannot be taken for them
SERIAL_DAYS = 25_569  # a spreadsheet's number for 1 January 1970
_ZONED_HEADER = re.compile(r"(^|[\W_])(utc|gmt|z|zulu)\W*$", re.I)


class Clock:
    """Reads the times of a file, block by block. Times without a zone are counted as if in UTC.

    Plain seconds count from `start`, and times without a date fall on its day.
    """

    def __init__(self, settings: FlightsSettings, start: datetime) -> None:
        self._settings, self._start = settings, start
        self._order: str = settings.date_order or ""
        self._zones: dict[tzinfo | None, None] = {}
        self._undated = False

    def read(self, table: Table) -> Floats:
        """NaN where a row's time cannot be read."""
        cells = table["time"]
        values = numbers(cells) if any(map(_is_number, cells[:: len(cells) // 50 + 1])) else None
        times_s = None if values is None else self._counted(table, values)
        if times_s is None:
            times_s = self._written(table)
        if None in self._zones and len(self._zones) > 1:
            raise InputError(mixed_zones(table.source))
        return times_s

    def past_midnight(self, times_s: Floats) -> Floats:
        """Times of day from before and after one midnight, put in order."""
        if not (self._undated and len(times_s)):
            return times_s
        ordered = np.unique(times_s)
        gaps_s = np.diff(ordered, append=ordered[-1])
        across = ordered[-1] - ordered[0] > DAY_S - 600 and gaps_s.max() > 3600
        return np.where(across & (times_s <= ordered[gaps_s.argmax()]), times_s + DAY_S, times_s)

    def moment(self, time_s: float) -> datetime:
        """To the second, in the zone of the settings or else that of the file."""
        zone = self._settings.zone or next(iter(self._zones), None)
        moment = EPOCH + timedelta(seconds=round(time_s))
        return moment.replace(tzinfo=UTC).astimezone(zone) if zone else moment

    def _counted(self, table: Table, values: Floats) -> Floats | None:
        """Times that are a count of some unit; None if the digits spell a date."""
        known = values[np.isfinite(values) & (values != 0)]
        usual = float(np.median(known)) if len(known) else 0.0
        for per_s in (1, 1e3, 1e6, 1e9):
            if EPOCH_S[0] < usual / per_s < EPOCH_S[1]:
                self._zones[UTC] = None
                times_s = values / per_s
                return np.where((times_s > EPOCH_S[0]) & (times_s < EPOCH_S[1]), times_s, np.nan)
        unit = {"times": 1.0, "seconds": 1.0, "timems": 1e-3}.get(header_key(table.headers["time"]))
        if unit is None and usual > EPOCH_S[1]:
            return None
        if unit is None and _spell_clock_times(known):
            values = values // 10_000 * 3600 + values // 100 % 100 * 60 + values % 100
            self._undated = "date" not in table.columns
        values = np.where(np.abs(values) < EPOCH_S[0], values, np.nan)
        steps = np.diff(np.unique(known))
        in_days = unit is None and len(steps) and np.median(steps) < 20 / DAY_S
        values = np.round(values * DAY_S, 3) if in_days else values * (unit or 1.0)
        if in_days and usual > SERIAL_DAYS:
            days, clock_s = np.divmod(values, DAY_S)
            dates = {d: EPOCH + timedelta(d - SERIAL_DAYS) for d in set(days[_dated(days)])}
            at_s = {d: self._seconds(day, self._zone(table)) for d, day in dates.items()}
            return np.asarray(clock_s + [at_s.get(day, np.nan) for day in days])
        if "date" not in table.columns:
            return values + self._seconds(self._start, self._start.tzinfo or self._zone(table))
        midnights = self._written(table, dict.fromkeys(table["time"], Stamp(None, 0.0)))
        return midnights + values

    def _written(self, table: Table, stamps: dict[str, Stamp | None] | None = None) -> Floats:
        stamps = stamps or parse_column(dict.fromkeys(table["time"]))
        dates = parse_column(dict.fromkeys(table["date"]), dates=True)
        days = {cell: s.day for cell, s in (*stamps.items(), *dates.items()) if s and s.day}
        try:
            self._order = self._order or date_order(days)
        except InputError as doubt:
            raise InputError(f"{table.source}: {doubt}") from None
        zone, has_dates = self._zone(table), any(dates)

        def seconds(cell: str, date_cell: str) -> float:
            stamp, dated = stamps[cell], dates[date_cell]
            day = self._day(stamp if stamp and stamp.day else dated)
            if stamp and not (stamp.day or has_dates):
                day, self._undated = self._start.date(), True
            if not (stamp and day):
                return np.nan
            moment = datetime.combine(day, time()) + timedelta(0, stamp.clock_s or 0.0)
            return self._seconds(moment, stamp.zone or zone)

        rows = list(zip(table["time"], table["date"], strict=True))
        found = {row: seconds(*row) for row in dict.fromkeys(rows)}
        return np.array([found[row] for row in rows])

    def _day(self, stamp: Stamp | None) -> date | None:
        return (stamp.day.get("") or stamp.day.get(self._order)) if stamp and stamp.day else None

    def _zone(self, table: Table) -> tzinfo | None:
        return UTC if _ZONED_HEADER.search(table.headers["time"]) else self._settings.zone

    def _seconds(self, moment: datetime, zone: tzinfo | None) -> float:
        self._zones[zone] = None
        return moment.replace(tzinfo=zone or UTC).timestamp()


def _is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+]?\d[\d ,.'’]*(e[-+]?\d+)?", cell, re.I)) and not re.fullmatch(
        r"(\d+\.\d+\.\d+ )?\d\d?\.\d\d\.\d\d", cell
    )


def _dated(days: Floats) -> NDArray[np.bool_]:
    return np.asarray((days > SERIAL_DAYS) & (days < 100_000))


def _spell_clock_times(values: Floats) -> bool:
    """Whether numbers such as 143005 are HHMMSS: seconds would not skip from 59 to 100."""
    whole = np.unique(values.astype(np.int64))
    fit = (whole % 100 < 60) & (whole % 10_000 < 6000) & (whole >= 0) & (whole < 240_000)
    return len(whole) > 20 and bool(fit.all()) and int(np.ptp(whole)) > 200
