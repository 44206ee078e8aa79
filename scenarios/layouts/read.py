"""Reads a layout file of any known format."""

from dataclasses import replace
from pathlib import Path

from scenarios.errors import InputError
from scenarios.layouts.gm import gm_draft, read_sections
from scenarios.layouts.gm_movements import with_movements
from scenarios.layouts.layout import Layout
from scenarios.layouts.repair import repair
from scenarios.settings import Settings


def read_layout(path: Path, airport: str | None, settings: Settings) -> Layout:
    """The repaired airport in a file. Raises InputError if there is none that can be used."""
    try:
        sections = read_sections(enumerate(path.read_text("utf-8", "replace").splitlines(), 1))
        draft = gm_draft(sections, path.name.split(".")[0])
        layout = repair(draft, settings.taxi)
        for row in sections["general"][:1]:
            separation_m = max(45.0, row.number("separation_distance_on_ground"))
            layout = replace(layout, settings={"taxi.separation_m": separation_m})
        if rows := sections["aircraft"]:
            layout = with_movements(layout, rows, draft.current, settings, path.name)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return layout
