"""Which alternatives to add to the best single routes: offered, watched, and then tried."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from calibration.planning.singles import FINALS, Singles, clearly_better
from calibration.planning.trials import Trials, score_s
from routing.assignment import Assignment
from routing.frontier import Choice, Step, knee
from routing.plan import Round, with_alternatives
from routing.pricing import Pricing
from routing.problem import Floats, Indices
from scenarios.routes import RouteSet
from scenarios.scenario import Scenario
from scenarios.study_settings import StudySettings

SHORTLIST = 6  # alternatives for each pair, which the controller is offered in trials
DEAREST_S = 60.0  # an alternative that starts further behind the first choice is not shortlisted
CHOOSING = range(4, 7)  # the batches in which the controller's choices are watched


class Chosen(NamedTuple):
    routes: RouteSet
    beats_fixed: bool
    finals: tuple[Round, ...]
    note: str


def shortlist_of(
    pricing: Pricing,
    firsts: Indices,
    margins_s: Floats,
    optimum: Assignment,
    scenarios: Sequence[Scenario],
) -> Indices:
    """Those that the system optimum uses, then the least far behind; and any that are needed."""
    ways, flows = pricing.ways, optimum.flows.sum(axis=0)
    behind_s = margins_s + ways.unimpeded_s - ways.unimpeded_s[firsts][ways.pair_of]
    links = ways.network.airport.links
    closed = [{links[i].id for i in scenario.closures.links} for scenario in scenarios]
    found: list[int] = []
    for pair, first in enumerate(firsts.tolist()):
        rows = [i for i in np.flatnonzero(ways.pair_of == pair).tolist() if i != first]
        rows.sort(key=lambda i: (flows[i] < 1, behind_s[i]))
        found += [i for i in rows if flows[i] >= 1 or behind_s[i] <= DEAREST_S][:SHORTLIST]
        own = {i: route for i in (first, *rows) if (route := ways.routes[i])}
        found += [i for i, route in own.items() if route.name in pricing.rules.pin]
        for shut in filter(None, closed):
            found += [i for i, route in own.items() if shut.isdisjoint(route.links)][:1]
    return np.array(found, dtype=np.intp)


def choices_on(trials: Trials, offered: RouteSet) -> tuple[list[Choice], int]:
    """The controller's choices with all the shortlist on offer, and the flights flown."""
    if offered.max_routes_per_od < 2:
        return [], 1
    (days,) = trials.run([offered], CHOOSING, "Alternatives", "choices")
    choices = [c._replace(window=(i, *c.window)) for i, d in enumerate(days) for c in d.choices]
    return choices, sum(day.flights for day in days)


def choose(
    trials: Trials, offered: RouteSet, steps: Sequence[Step], singles: Singles, rules: StudySettings
) -> Chosen:
    """None, those up to the knee, or all that earn a place: more only if they do clearly better."""
    room = (rules.max_total or len(offered.routes)) - len(offered.by_pair)
    least = sum(step.route in rules.pin for step in steps)
    most = min(sum(step.earned for step in steps), room)
    sizes = sorted({least, max(least, min(knee(steps), most)), most})
    sets = {size: with_alternatives(offered, steps[:size]) for size in sizes}
    more = [size for size in sizes if size]
    days = dict(zip(more, trials.run([sets[n] for n in more], FINALS, "Route sets"), strict=True))
    days |= {} if least else {0: singles.days}
    best = least
    for size in sizes[1:]:
        best = size if clearly_better(days[best], days[size]) else best
    beats_fixed = clearly_better(singles.fixed_days, days[best])
    if not beats_fixed and singles.rounds[0].kept:
        best = least
    rounds = [Round(f"{len(sets[n].routes)} routes", score_s(days[n]), n == best) for n in sizes]
    if best > least:
        note = f"{best} of the {len(steps)} alternatives that the controller used are published."
    elif most > least:
        note = "No set with further alternatives did clearly better, so none is added."
    elif rules.max_routes == 1 or room <= least:
        note = "The limits leave no room for further alternatives."
    else:
        note = "No further alternative saves enough to be worth publishing."
    return Chosen(sets[best], beats_fixed, tuple(rounds), note)
