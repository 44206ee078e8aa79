"""Finding the tables of a scenario folder, and checking their headers."""

from collections.abc import Iterator
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple

from scenarios.errors import InputError
from scenarios.files.cells import TableRow, checked_rows
from scenarios.files.table import Table, header_key, read_tables
from scenarios.files.text import reading
from scenarios.model.scenario import Note

SUFFIXES = (".csv", ".tsv", ".txt", ".csv.gz", ".xlsx", ".xls", ".ods")
# How alike two names must be, from 0 to 1, for one to be taken as a misspelling. Both are assumed.
_MISSPELT_FILE_LIKENESS = 0.85
_MISSPELT_HEADER_LIKENESS = 0.75


class _Schema(NamedTuple):
    required_columns: tuple[str, ...]
    optional_columns: tuple[str, ...] = ()
    is_required: bool = True
    max_rows: int = 200_000  # assumed, like the others: far more than any airport has


_SCHEMAS = {
    "nodes": _Schema(("node", "x_m", "y_m"), ("holding_point",)),
    "links": _Schema(
        ("link", "from", "to"),
        ("length_m", "kind", "name", "two_way", "max_wingspan_m", "max_speed_mps", "shape"),
    ),
    "runways": _Schema(
        ("runway", "start_x_m", "start_y_m", "end_x_m", "end_y_m", "exits", "entries"),
        ("displaced_m", "holding_m"),
        max_rows=100,
    ),
    "stands": _Schema(("stand", "node"), ("max_wingspan_m", "sector", "use"), max_rows=10_000),
    "banned_turns": _Schema(("from", "at", "to"), is_required=False),
    "aircraft": _Schema(
        ("aircraft", "wingspan_m", "length_m", "wake"),
        ("approach_mps", "landing_m", "take_off_m"),
        is_required=False,
    ),
    # Only written by this schema. It is read like any other flights table.
    "flights": _Schema(
        ("flight", "kind", "time", "stand", "runway"),
        (
            "aircraft",
            "end_time",
            "runway_point",
            "to_stand",
            "departure_route",
            "route",
            "registration",
            "ctot",
            "assumed",
            "listed_stand",
        ),
        is_required=False,
    ),
}
COLUMNS = {
    name: schema.required_columns + schema.optional_columns for name, schema in _SCHEMAS.items()
}


class FolderTables:
    """The tables in one folder, by names like "nodes". `notes` grows as they are read."""

    def __init__(self, folder: Path, encoding: str = "") -> None:
        self.folder = folder
        self.notes: list[Note] = []
        self._encoding = encoding
        with reading(folder):
            self._files = sorted(folder.iterdir())

    def find(self, name: str) -> Path | None:
        """Return the file that holds a table, in whichever form it was saved, or None."""
        spellings = [name + suffix for suffix in SUFFIXES]
        files = [file for file in self._files if file.name.lower() in spellings]
        if len(files) > 1:
            raise InputError(
                f"{self.folder}: has both {files[0].name} and {files[1].name}. Keep one."
            )
        if files:
            return files[0]
        self._check_misspelt_file(name)
        return None

    def rows(self, name: str) -> Iterator[TableRow]:
        """Return a table's rows. Raise InputError if a required table is missing or has none."""
        schema = _SCHEMAS[name]
        columns = COLUMNS[name]
        path = self.find(name)
        if path is None:
            if schema.is_required:
                raise InputError(f"{self.folder}: has no {name}.csv ({', '.join(columns)}).")
            return iter(())

        headers = {column: (column, _without_unit(column)) for column in columns}
        sheets = read_tables(path, headers, encoding=self._encoding)
        table = max(sheets, key=lambda sheet: len(sheet.headers))
        self._check_headers(table, name)
        if schema.is_required and not len(table):
            raise InputError(f"{table.source}: has a header and no {name}.")
        if len(table) > schema.max_rows:
            raise InputError(
                f"{table.source}: has more than the limit of {schema.max_rows:,} {name}."
            )
        self.notes += table.notes
        return checked_rows(
            table, [column for column in columns if column != _without_unit(column)]
        )

    def _check_misspelt_file(self, name: str) -> None:
        tables = [file.name for file in self._files if file.name.lower().endswith(SUFFIXES)]
        # Neither a spare like flights2.csv nor an import's notes.csv is a misspelling.
        suspects = [table for table in tables if name not in table and table != "notes.csv"]
        close = get_close_matches(f"{name}.csv", suspects, n=1, cutoff=_MISSPELT_FILE_LIKENESS)
        if close:
            raise InputError(f"{self.folder}: has {close[0]} and no {name}.csv. Rename it.")

    def _check_headers(self, table: Table, name: str) -> None:
        absent = [column for column in COLUMNS[name] if column not in table.headers]
        absent_by_key = {header_key(column): column for column in absent}
        for header in table.unread_headers:
            close = get_close_matches(
                header_key(header), absent_by_key, n=1, cutoff=_MISSPELT_HEADER_LIKENESS
            )
            if close:
                raise InputError(
                    f'{table.source}: no column can be headed "{header[:80]}". '
                    f'Did you mean "{absent_by_key[close[0]]}"?'
                )
        required = _SCHEMAS[name].required_columns
        for column in required:
            if column in absent:
                raise InputError(
                    f'{table.source}: no column "{column}". Its header needs {", ".join(required)}.'
                )
        if table.unread_headers:
            ignored = ", ".join(f'"{header[:40]}"' for header in table.unread_headers[:10])
            self.notes.append(Note("tables", f"{table.source}: not read: column {ignored}."))


def _without_unit(column: str) -> str:
    return column.removesuffix("_m").removesuffix("_mps")
