"""The one repair step that every layout goes through."""

from scenarios.layouts import connect, gaps, tidy
from scenarios.layouts.aprons import mark_aprons
from scenarios.layouts.checks import check
from scenarios.layouts.draft import Draft
from scenarios.layouts.finish import finish
from scenarios.layouts.holding import add_holding_points, place_marks
from scenarios.layouts.layout import Layout
from scenarios.layouts.lead_ins import lift_lead_ins
from scenarios.layouts.stands import join_stands
from scenarios.layouts.strips import attach_runways
from scenarios.settings import TaxiSettings

STEPS = (
    check,
    gaps.merge_coinciding,
    gaps.join_touching,
    tidy.drop_doubles,
    connect.check_stands_attached,
    lift_lead_ins,
    gaps.close_gaps,
    gaps.join_crossings,
    place_marks,
    attach_runways,
    connect.drop_loose_pieces,
    connect.open_one_way_traps,
    tidy.join_chains,
    join_stands,
    tidy.drop_dead_ends,
    tidy.join_chains,
    tidy.absorb_tiny_links,
    tidy.drop_doubles,
    tidy.drop_dead_ends,
    tidy.join_chains,
    add_holding_points,
    mark_aprons,
)


def repair(draft: Draft, taxi: TaxiSettings) -> Layout:
    """The draft as an airport that can be simulated. Raises InputError if it cannot be made one."""
    for step in STEPS:
        step(draft)
    return finish(draft, taxi)
