"""The routes themselves: where they take the traffic, who uses them, and their sectors."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from airside.comparison import same_routes
from airside.report import maps, words
from airside.report.parts import Block, Chart, Fold, Table
from airside.report.study import charts
from airside.report.study.results import looks
from airside.report.viewer.data import arcs_of
from scenarios.publication.taxiways import taxiways_of

if TYPE_CHECKING:
    from airside.study_result import Study

MOST_PAIRS = 16


def flows(study: Study) -> Chart:
    use, label = study.comparison.arc_use, looks(study)["mpstr"].label
    shown = {"Fixed routes": use["fixed"], f"{label} routes": use["mpstr"]}
    if same_routes(study.fixed, study.routes):
        shown = {f"Fixed and {label.lower()} routes alike": use["fixed"]}
    draw = partial(maps.flow_maps, study.scenario, shown)
    return Chart("flows", "Where the traffic goes", maps.FLOW_CAPTION, draw)


def route_use(study: Study) -> Iterator[Block]:
    scenario, routes, compared = study.scenario, study.routes, study.comparison
    use, taxiways = compared.route_use["mpstr"], taxiways_of(scenario.network)
    flights = {route.name: use[route.name] / compared.replications for route in routes.routes}
    yield flows(study)
    pairs = [
        (words.pair_label(scenario, pair), [flights[route.name] for route in own])
        for pair, own in routes.by_pair.items()
    ]
    busiest = sorted((pair for pair in pairs if any(pair[1])), key=lambda pair: -sum(pair[1]))
    if busiest:
        which = f"the {MOST_PAIRS} busiest pairs" if len(busiest) > MOST_PAIRS else "each pair"
        how = "The simulated controller gives an alternative when it foresees less delay on it."
        yield Chart(
            "route-use",
            f"Flights on the routes of {which}",
            "A pair is a runway’s exit or entry, and an apron. "
            + (how if routes.max_routes_per_od > 1 else "Each has one route."),
            partial(charts.route_use, busiest[:MOST_PAIRS]),
        )
    known = {(route.pair, route.links) for route in study.fixed.routes}
    rows = [
        [
            *(route.name, words.pair_label(scenario, route.pair)),
            " ".join(taxiways.along(arcs_of(scenario, route))),
            *(f"{route.length_m:,.0f} m", f"{route.share:.0%}", f"{flights[route.name]:,.1f}"),
            "" if (route.pair, route.links) in known else "new",
        ]
        for route in routes.routes
    ]
    columns = ("Route", "Between", "Via", "Length", "Planned share", "Flights a run", "Change")
    yield Fold(f"All {words.counted(len(rows), 'route')}", [Table(columns, rows, words=3)])


def sectors(study: Study) -> Iterator[Block]:
    found = study.routes.sectors
    yield Chart(
        "sectors",
        f"The stands, in {words.counted(len(found), 'sector')}",
        "A sector is an apron whose stands share their standard routes. Those begin or end at a "
        "gateway (◇); inside it, an aircraft takes the shortest legal way.",
        partial(maps.sector_map, study.scenario, found),
    )
    rows = [(sector.name, ", ".join(sector.stands)) for sector in found]
    yield Fold("The stands of each sector", [Table(("Sector", "Stands"), rows, words=2)])
