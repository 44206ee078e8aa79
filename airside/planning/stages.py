"""What the stages of a study share: the planning days, their demand, and the routes on offer."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from airside.planning.planner import plan_routes
from calibration.curves.cost_model import fit_costs
from calibration.sectors import find_sectors
from routing.costs.curves import CostModel
from routing.paths.demand import Demand, demand_of
from routing.paths.route_sets import candidate_routes, fixed_routes
from routing.selection.limits import allowed
from routing.selection.plan import Plan, Planning
from scenarios.days import demand_days
from scenarios.errors import InputError
from scenarios.mapper import Mapper
from scenarios.model.routes import RouteSet, Sector
from scenarios.model.scenario import Scenario

MAX_SEED = 2**63 - 1


class Stages:
    """The stages of a study, each worked out once, when it is first asked for.

    In order, they are `sectors`, `demand`, `fixed`, `candidates`, `costs` and `planned`. Given
    `costs`, it uses their sectors and time window, and fits none.

    `variants` are further scenarios at the same airport, which one route set must also serve.
    """

    def __init__(
        self,
        scenario: Scenario,
        seed: int,
        mapper: Mapper,
        costs: CostModel | None = None,
        variants: Mapping[str, Scenario] | None = None,
    ) -> None:
        if not 0 <= seed <= MAX_SEED:
            raise InputError(f"--seed is {seed}. It must be 0 or more, and below 2**63.")
        self.scenario = scenario
        self.seed = seed
        self.mapper = mapper
        self._given_costs = costs
        self.variants = dict(variants or {})
        for name, variant in self.variants.items():
            if name == "base":
                raise InputError(f'Variant "{name}": is the name of the scenario itself.')
            if _layout(variant) != _layout(scenario):
                raise InputError(
                    f'Variant "{name}": has other links, stands or turning rules, so one route set '
                    "cannot serve both. Study it by itself."
                )
        self.scenarios = {"base": scenario, **self.variants}

    @cached_property
    def sectors(self) -> Sequence[Sector]:
        """The groups of stands that share their standard routes."""
        return self._given_costs.sectors if self._given_costs else find_sectors(self.scenario)

    @cached_property
    def demand(self) -> Demand:
        """The flights of each origin-destination pair in each time window, in all scenarios."""
        scenario = self.scenario
        days = [day.flights for each in self.scenarios.values() for day in demand_days(each)]
        window_s = scenario.settings.study.window_s
        if self._given_costs:
            window_s = self._given_costs.window_s
        return demand_of(scenario.network, scenario.settings, days, self.sectors, window_s)

    @cached_property
    def fixed(self) -> RouteSet:
        """The routes that a plan is judged against."""
        return fixed_routes(self.scenario, self.sectors, self.demand)

    def fixed_in(self, variant: str) -> RouteSet:
        """Return what `fixed` would be in a study of that variant alone."""
        scenario = self.variants[variant]
        window_s = self.scenario.settings.study.window_s
        days = [day.flights for day in demand_days(scenario)]
        demand = demand_of(scenario.network, scenario.settings, days, self.sectors, window_s)
        return fixed_routes(scenario, self.sectors, demand)

    @cached_property
    def candidates(self) -> RouteSet:
        """Every route that the planner may choose from, the fixed ones included."""
        if not self.demand.trips:
            raise InputError(
                f"{self.scenario.name} has only tows, so there are no routes to plan. "
                "Add arrivals or departures."
            )
        closed = [frozenset(each.closures.links) for each in self.scenarios.values()]
        return candidate_routes(
            self.scenario, _unmarked(self.fixed), self.demand, self.mapper, closed
        )

    @cached_property
    def costs(self) -> CostModel:
        """The cost curves, as given or else fitted to simulator runs."""
        if self._given_costs:
            return self._given_costs
        return fit_costs(self.scenario, self.candidates, self.seed, self.mapper)

    @cached_property
    def planned(self) -> Plan:
        """The routes to publish, with their rivals and how they were arrived at."""
        allowed(self.candidates, self.scenario.settings.study)  # a bad pin or ban fails early
        return plan_routes(
            scenarios=list(self.scenarios.values()),
            fixed=_unmarked(self.fixed),
            candidates=self.candidates,
            demand=self.demand,
            costs=self.costs,
            seed=self.seed,
            mapper=self.mapper,
        )

    def plan(self) -> tuple[RouteSet, Planning]:
        """Return the routes to publish, and how they were arrived at."""
        return self.planned.routes, self.planned.planning


def _unmarked(routes: RouteSet) -> RouteSet:
    """Return the routes with none marked as inferred: one that a plan keeps is to be published."""
    return replace(routes, routes=tuple(replace(r, confidence=None) for r in routes.routes))


def _layout(scenario: Scenario) -> object:
    """Return what two scenarios must share for one route set to serve both."""
    airport = scenario.airport
    links = [(link.id, link.start, link.end, link.two_way) for link in airport.links]
    return links, sorted(airport.stand), list(scenario.network.turn_s)
