"""The playbook as a section of the study's report."""

from airside.comparison import Comparison
from airside.playbook.files import origin, outcome, printed_rows
from airside.playbook.pages import HOW_TO_USE, NO_CHOICE, alike, pages_of
from airside.report import words
from airside.report.parts import Block, Bullets, Cell, Fold, Section, Table
from scenarios.routes import RouteSet
from scenarios.scenario import Scenario

TITLE = "Playbook"
HEAD = ("Between", "Route", "When to give it")  # few enough for a phone
MOST_OPEN_ROWS = 30  # a longer page starts folded


def playbook_section(scenario: Scenario, routes: RouteSet, comparison: Comparison) -> Section:
    """`routes` are those of the strategy `playbook`."""
    if not routes.playbook:
        return Section(TITLE, [NO_CHOICE])
    blocks: list[Block] = [f"{origin(routes.playbook)} {words.minus(outcome(comparison))}"]
    blocks.append(Fold("How to read the rules", [Bullets(HOW_TO_USE)]))
    for i, (title, page) in enumerate(alike(pages_of(scenario, routes))):
        rows: list[list[str | Cell]] = [
            [start and f"{start} → {end}", Cell(taxiways, detail=route), when]
            for start, end, route, taxiways, when in printed_rows(page)
        ]
        if i == 0 and len(rows) <= MOST_OPEN_ROWS:
            blocks.append(Table(HEAD, rows, title, words=len(HEAD)))
        else:
            blocks.append(Fold(title, [Table(HEAD, rows, words=len(HEAD))]))
    return Section(TITLE, blocks)
