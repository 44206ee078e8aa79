"""The one repair step that every layout goes through."""

from dataclasses import replace

from scenarios.layouts.aprons import mark_aprons
from scenarios.layouts.assemble import assemble, directions
from scenarios.layouts.draft import Draft
from scenarios.layouts.layout import Layout
from scenarios.layouts.runway_points import RunwayPoints
from scenarios.network import Network
from scenarios.settings import TaxiSettings


def repair(draft: Draft, taxi: TaxiSettings) -> Layout:
    mark_aprons(draft)
    airport = assemble(draft)
    points = RunwayPoints(Network(airport, taxi))
    runways = [points.serve(r, s.nodes).runway for s in draft.strips for r in directions(s)]
    return Layout(replace(airport, runways=tuple(runways)), tuple(draft.notes))
