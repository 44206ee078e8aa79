"""What the stages of a study share: the planning days, their demand, and the routes on offer."""

import math
from collections.abc import Sequence
from functools import cached_property

from calibration.cost_model import fit_costs
from calibration.sectors import find_sectors
from routing.costs import CostModel
from routing.demand import Demand, demand_of
from routing.planner import Planning, plan_routes
from routing.route_sets import candidate_routes, fixed_routes
from scenarios.errors import InputError
from scenarios.mapper import Mapper
from scenarios.routes import RouteSet, Sector
from scenarios.scenario import Scenario
from scenarios.traffic.days import another_day

PLANNED_FLIGHTS = 3000  # a shorter schedule is planned with other days like it
MOST_DAYS = 12


class Stages:
    """Works each thing out once. With `costs`, it uses their sectors and window, and fits none."""

    def __init__(
        self, scenario: Scenario, seed: int, mapper: Mapper, costs: CostModel | None = None
    ) -> None:
        if not 0 <= seed < 2**63:
            raise InputError(f"--seed is {seed}. It must be 0 or more, and below 2**63.")
        self.scenario, self.seed, self.mapper, self._costs = scenario, seed, mapper, costs

    @cached_property
    def sectors(self) -> Sequence[Sector]:
        return self._costs.sectors if self._costs else find_sectors(self.scenario)

    @cached_property
    def demand(self) -> Demand:
        scenario, settings = self.scenario, self.scenario.settings
        count = min(MOST_DAYS, math.ceil(PLANNED_FLIGHTS / len(scenario.flights)))
        # Negative numbers are planning's own. The comparison's days count up from zero.
        days = [scenario.flights, *(another_day(scenario, -i).flights for i in range(1, count))]
        window_s = self._costs.window_s if self._costs else settings.study.window_s
        return demand_of(scenario.network, settings, days, self.sectors, window_s)

    @cached_property
    def fixed(self) -> RouteSet:
        return fixed_routes(self.scenario, self.sectors, self.demand)

    @cached_property
    def candidates(self) -> RouteSet:
        if not self.demand.trips:
            raise InputError(
                f"{self.scenario.name} has only tows, so there are no routes to plan. "
                "Add arrivals or departures."
            )
        return candidate_routes(self.scenario, self.fixed, self.demand, self.mapper)

    @cached_property
    def costs(self) -> CostModel:
        return self._costs or fit_costs(self.scenario, self.candidates, self.seed, self.mapper)

    def plan(self) -> tuple[RouteSet, Planning]:
        given = self.scenario, self.fixed, self.candidates, self.demand, self.costs
        return self.mapper(lambda seed: plan_routes(*given, seed), [self.seed], "Assignment")[0]
