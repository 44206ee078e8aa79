"""A page as one HTML file that needs nothing else, and its figures as files for papers."""

import io
from base64 import b64encode
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from airside import __version__
from airside.outputs import write_text
from airside.report.parts import Bullets, Cell, Chart, Fold, Page, Section, Table
from airside.report.style import WIDTH, house_style
from airside.terminal import IN_FULL
from scenarios.scenario import Scenario

FIGURES = "figures"


class Picture(NamedTuple):
    """A figure as the page shows it."""

    url: str
    number: int
    width: float  # inches
    height: float

    @property
    def narrow(self) -> bool:
        return self.width < 0.6 * WIDTH


def write_page(page: Page, folder: Path, name: str = "report.html") -> None:
    """Write the page, and each of its figures as SVG and PDF under `figures/`."""
    write_text(folder / name, page_html(page, folder / FIGURES))
    for file, text in page.files.items():
        write_text(folder / file, text)


def page_html(page: Page, figures: Path | None = None) -> str:
    pictures = {c.name: _picture(c, i, figures) for i, c in enumerate(page.charts, 1)}
    sections = [*(section for section in page.sections if section.blocks), _assumptions(page)]
    return rendered("page.html", page=page, sections=sections, pictures=pictures)


def rendered(template: str, **values: object) -> str:
    return _templates().get_template(template).render(version=__version__, **values)


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader("airside.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["kind"] = lambda block: type(block).__name__
    templates.filters["cell"] = lambda cell: cell if isinstance(cell, Cell) else Cell(cell)
    return templates


def _picture(chart: Chart, number: int, folder: Path | None) -> Picture:
    svg = io.BytesIO()
    with house_style():
        figure = chart.draw()
        figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
        if folder:
            folder.mkdir(exist_ok=True)
            (folder / f"{chart.name}.svg").write_bytes(svg.getvalue())
            figure.set_layout_engine(None)  # it is laid out, and that is most of the work
            figure.savefig(folder / f"{chart.name}.pdf", metadata={"CreationDate": None})
    url = "data:image/svg+xml;base64," + b64encode(svg.getvalue()).decode()
    return Picture(url, number, figure.get_figwidth(), figure.get_figheight())


def _assumptions(page: Page) -> Section:
    if not (scenario := page.scenario):
        return Section("Assumptions", [Bullets(page.assumptions)])
    settings = list(_settings(scenario.settings.model_dump(mode="json")))
    table = Table(("Setting", "Value"), settings, words=2)
    notes = Bullets([*page.assumptions, *_notes(scenario)])
    return Section("Assumptions", [notes, Fold(f"All {len(settings)} settings", [table])])


def _notes(scenario: Scenario) -> Iterator[str]:
    yield from (note.text for note in scenario.notes if note.topic in IN_FULL)
    if repairs := Counter(note.topic for note in scenario.notes if note.topic not in IN_FULL):
        listed = ", ".join(f"{topic} ({count})" for topic, count in repairs.items())
        yield f"Notes on the layout, which “airside import” lists and maps: {listed}."
    if scenario.skipped:
        yield f"Rows skipped: {len(scenario.skipped):,}. skipped.csv gives the reasons."


def _settings(sections: Mapping[str, Mapping[str, object]]) -> Iterator[tuple[str, str]]:
    for section, values in sections.items():
        for key, value in values.items():
            if value is not None and value not in ("", [], {}):
                text = ", ".join(map(str, value)) if isinstance(value, list) else str(value)
                yield f"{section}.{key}", text
