"""The parts of a replay's report that say what was fitted: the settings, and today's routes."""

from collections.abc import Sequence
from functools import partial

from airside.pages.maps import FLOW_CAPTION, flow_maps
from airside.pages.parts import Block, Cell, Chart, Fold, Section, Table
from airside.replays import wording
from airside.replays.fitted import FittedSetting
from airside.replays.inferred import InferredRoute, arc_use, directions, inferred_routes
from airside.replays.record import ReplayRecord

MAX_MAPS = 2  # for the busiest sets of runways
ROUTES_SHOWN = 10  # before the fold
ROUTE_COLUMNS = ("Journey", "Taxiways", "Flights", "Longer by", "Confidence")


def settings_section(record: ReplayRecord) -> Section:
    """Return the general settings, with the tables' entries folded away."""
    text = (
        "Each value is given with its standard error. The folder “scenario” beside this page holds "
        f"them all, with the flights of the busiest fitted day, {record.calibrated.start:%Y-%m-%d}."
    )
    blocks: list[Block] = [text, _settings_table([r for r in record.settings if r.is_general])]
    entries = [row for row in record.settings if not row.is_general]
    if entries:
        title = f"Values of single runways, sectors, size classes and airlines ({len(entries):,})"
        blocks.append(Fold(title, [_settings_table(entries)]))
    return Section("Fitted settings", blocks)


def routes_section(record: ReplayRecord) -> Section:
    """Return a map of today's routes, the inferred ones with their confidence, and directions."""
    fit = record.fit
    busiest = list(arc_use(fit).items())[:MAX_MAPS]
    use = {f"Runways {runways}": counts for runways, counts in busiest}
    draw = partial(flow_maps, fit.replayer.scenario, use)
    blocks: list[Block] = [
        wording.what_was_inferred(record),
        Chart("replay-routes", "The fitted flights on today’s routes", FLOW_CAPTION, draw),
    ]
    routes = inferred_routes(fit)
    if routes:
        caption = (
            "Longer by is against the quickest way. Confidence is the chance that this is the way "
            "in use. Ways that take equally long cannot be told apart."
        )
        blocks.append(_routes_table(routes[:ROUTES_SHOWN], caption))
    if len(routes) > ROUTES_SHOWN:
        blocks.append(Fold("The other journeys", [_routes_table(routes[ROUTES_SHOWN:], "")]))
    rows = [
        [
            row.runways,
            row.taxiway,
            row.heading or "–",
            f"{row.one_way_share:.0%}",
            f"{row.flights:,}",
        ]
        for row in directions(fit)
    ]
    if rows:
        columns = ("Runways", "Taxiway", "Heading", "One way", "Flights")
        blocks.append(Fold("Taxiway directions", [Table(columns, rows, words=3)]))
    return Section("Today’s routes", blocks)


def _settings_table(settings: Sequence[FittedSetting]) -> Table:
    rows: list[list[str | Cell]] = [
        [Cell(cells.meaning, detail=cells.key), cells.was, cells.fitted]
        for cells in map(wording.setting_cells, settings)
    ]
    return Table(("Setting", "Was", "Fitted"), rows)


def _routes_table(routes: Sequence[InferredRoute], caption: str) -> Table:
    rows: list[list[str | Cell]] = []
    for route in routes:
        ends = [f"runway {route.runway}", f"sector {route.sector}"]
        journey = " to ".join(ends if route.kind == "arrival" else ends[::-1])
        rows.append(
            [
                Cell(journey[0].upper() + journey[1:], detail=f"stands {route.stands}"),
                Cell(route.taxiways, detail="the plain flow" if route.plain_flow else ""),
                f"{route.flights:,}",
                wording.seconds(route.longer_s),
                f"{route.confidence:.0%}",
            ]
        )
    return Table(ROUTE_COLUMNS, rows, caption, words=2)
