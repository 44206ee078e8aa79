"""From candidates and cost curves to a published route set, and its rivals."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from calibration.planning.singles import FINALS, Singles, best_singles, clearly_better
from calibration.planning.trials import Trials, score_s
from routing.assignment import GAP, Assignment, assign
from routing.costs import CostModel
from routing.demand import Demand
from routing.estimate import estimate_for
from routing.extraction import by_share
from routing.frontier import Choice, Step, knee, steps_of, worth_of
from routing.limits import allowed, obeys
from routing.planner import Plan, Planning, Round, with_alternatives
from routing.pricing import Pricing
from routing.problem import Floats, Indices
from routing.surface import ways_of
from scenarios.mapper import Mapper
from scenarios.routes import RouteSet
from scenarios.scenario import Scenario

SHORTLIST = 6  # alternatives for each pair, which the controller is offered in trials
DEAREST_S = 60.0  # an alternative that starts further behind the first choice is not shortlisted
CHOOSING = range(4, 7)  # the batches in which the controller's choices are watched


def plan_routes(
    scenarios: Sequence[Scenario],
    fixed: RouteSet,
    candidates: RouteSet,
    demand: Demand,
    costs: CostModel,
    seed: int,
    mapper: Mapper,
) -> Plan:
    """One set for all the scenarios, under the first one's limits. Candidates include `fixed`."""
    scenario, rules, counts = scenarios[0], scenarios[0].settings.study, demand.counts
    pricing = Pricing(ways_of(scenario, allowed(candidates, rules), demand), counts, costs, rules)
    trials = Trials.of(scenarios, frozenset(pair.runway for pair in demand.trips), seed, mapper)
    singles = best_singles(pricing, fixed, trials)

    problem = pricing.problem(singles.prices)
    optimum = assign(problem, counts, [singles.paths], rules.solver)
    margins_s = pricing.margins_s(problem, singles.paths)
    everything = pricing.offered(singles.paths, np.arange(len(margins_s)), margins_s)
    shortlist = _shortlist(pricing, singles.paths, margins_s, optimum, scenarios)
    offered = pricing.offered(singles.paths, shortlist, margins_s)
    choices, flights = _choices(trials, offered)
    steps = steps_of(offered, choices, flights, rules)

    chosen, rounds, note = _choose(trials, offered, steps, singles, scenario)
    names = {route.name for route in chosen.routes}
    worth = worth_of(offered, choices, names, {step.route for step in steps})
    shares = {each.route: each.share for each in worth}
    routes = replace(chosen, routes=tuple(replace(r, share=shares[r.name]) for r in chosen.routes))
    if fixed.max_routes_per_od > 1 and obeys(fixed, rules) and not rounds[-1].kept:
        routes, worth, note = fixed, (), "No plan did clearly better than today's routes."
    rivals = {
        "paper": by_share(pricing.ways, costs, counts, rules),
        "best_single": with_alternatives(everything, ()),
        "all_candidates": everything,
    }
    estimates = {
        name: estimate_for(scenario, own, demand, costs)
        for name, own in (("fixed", fixed), ("mpstr", routes))
    }
    planning = Planning(
        windows=counts.shape[0],
        candidates=len(everything.routes),
        gap=optimum.gap,
        windows_not_converged=int((optimum.gaps > GAP).sum()),
        windows_over_capacity=optimum.windows_over_capacity,
        gap_history=optimum.history,
        estimates=estimates,
        rounds=singles.rounds,
        finals=rounds[:-1],
        steps=steps,
        worth=worth,
        note=note,
    )
    return Plan(routes, planning, rivals)


def _shortlist(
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


def _choices(trials: Trials, offered: RouteSet) -> tuple[list[Choice], int]:
    """The controller's choices with all the shortlist on offer, and the flights flown."""
    if offered.max_routes_per_od < 2:
        return [], 1
    (days,) = trials.run([offered], CHOOSING, "Alternatives", "choices")
    choices = [c._replace(window=(i, *c.window)) for i, d in enumerate(days) for c in d.choices]
    return choices, sum(day.flights for day in days)


def _choose(
    trials: Trials, offered: RouteSet, steps: Sequence[Step], singles: Singles, scenario: Scenario
) -> tuple[RouteSet, tuple[Round, ...], str]:
    """As many alternatives as do best in the simulator: none, up to the knee, or all that earn it.

    The last of the rounds returned is the chosen set's, kept if it clearly beats `fixed`.
    """
    rules = scenario.settings.study
    room = (rules.max_total or len(offered.routes)) - len(offered.by_pair)
    least = sum(step.route in rules.pin for step in steps)
    most = min(sum(step.earned for step in steps), room)
    sizes = sorted({least, max(least, min(knee(steps), most)), most})
    sets = {size: with_alternatives(offered, steps[:size]) for size in sizes}
    more = [size for size in sizes if size]
    days = dict(zip(more, trials.run([sets[n] for n in more], FINALS, "Route sets"), strict=True))
    days |= {} if least else {0: singles.days}
    best = min(sizes, key=lambda size: score_s(days[size]))
    beats_fixed = clearly_better(singles.fixed_days, days[best])
    if not beats_fixed and singles.rounds[0].kept:
        best = least
    rounds = [Round(f"{len(sets[n].routes)} routes", score_s(days[n]), n == best) for n in sizes]
    if best > least:
        note = f"{best} of the {len(steps)} alternatives that the controller used are published."
    elif most > least:
        note = "No set with further alternatives did better in the simulator, so none is added."
    elif rules.max_routes == 1 or room <= least:
        note = "The limits leave no room for further alternatives."
    else:
        note = "No further alternative saves enough to be worth publishing."
    return sets[best], (*rounds, Round("", 0.0, beats_fixed)), note
