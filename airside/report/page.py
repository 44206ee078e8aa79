"""`report.html`: one file, with its figures inside it and no script."""

from __future__ import annotations

from collections import Counter
from datetime import timedelta
from typing import TYPE_CHECKING

from jinja2 import Environment, PackageLoader, StrictUndefined

from airside import __version__
from airside.comparison import same_routes
from airside.measures import MEASURES, shown
from airside.report import charts, curves, maps
from airside.report.style import data_url, house_style
from airside.terminal import IN_FULL
from airside.verdict import fixed_is
from routing.costs import CostModel
from routing.planner import Planning

if TYPE_CHECKING:
    from airside.results import Study

MOST_APRONS = 12
MOST_PAIRS = 24


def report_html(study: Study, costs: CostModel | None, planning: Planning | None) -> str:
    scenario = study.scenario
    pages = Environment(
        loader=PackageLoader("airside.report", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return pages.get_template("report.html").render(
        study=study,
        scenario=scenario,
        comparison=study.comparison,
        costs=costs,
        planning=planning,
        figures=_figures(study, costs, planning),
        unchanged=same_routes(study.fixed, study.routes),
        fixed_is=fixed_is(scenario),
        fixed_ways={(route.pair, route.links) for route in study.fixed.routes},
        notes=[note.text for note in scenario.notes if note.topic in IN_FULL],
        repairs=Counter(note.topic for note in scenario.notes if note.topic not in IN_FULL),
        settings=scenario.settings.model_dump(mode="json"),
        measures=MEASURES,
        shown=shown,
        pair_label=charts.pair_label,
        clock=lambda time_s: f"{scenario.start + timedelta(seconds=time_s):%d %b %H:%M}",
        most_aprons=MOST_APRONS,
        most_pairs=MOST_PAIRS,
        version=__version__,
    )


def _figures(study: Study, costs: CostModel | None, planning: Planning | None) -> dict[str, str]:
    scenario, comparison, use = study.scenario, study.comparison, study.comparison.arc_use
    flows = {"Fixed routes": use["fixed"], "Multi-path routes": use["mpstr"]}
    if same_routes(study.fixed, study.routes):
        flows = {"Fixed and multi-path routes alike": use["fixed"]}
    flown, runs = comparison.route_use["mpstr"], comparison.replications
    with house_style():
        figures = {
            "flows": maps.flow_maps(scenario, flows),
            "comparison": charts.comparison_figure(comparison),
            "route_use": charts.route_use_figure(study.routes, flown, runs, MOST_PAIRS),
            "sectors": maps.sector_map(scenario, study.routes.sectors),
        }
        if costs:
            figures["runways"] = curves.runway_figure(costs)
            figures["taxiway"] = curves.taxiway_figure(costs)
            figures["aprons"] = curves.apron_figure(costs, MOST_APRONS)
        if planning and len(planning.gap_history) > 1:
            figures["convergence"] = charts.convergence_figure(planning.gap_history)
        return {name: data_url(figure) for name, figure in figures.items()}
