"""Reading a table by the names of its columns."""

import csv
from collections.abc import Iterator
from pathlib import Path

from scenarios.tables.write import as_typed


def rows(path: Path) -> Iterator[dict[str, str]]:
    if path.exists():
        with path.open(encoding="utf-8-sig", newline="") as file:
            for row in csv.DictReader(file):
                yield {key: as_typed(cell or "") for key, cell in row.items()}
