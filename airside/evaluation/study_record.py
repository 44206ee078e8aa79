"""The whole result of a study, as a plain record."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from airside.evaluation.cautions import (
    cautions,
    inference_cautions,
    macro_cautions,
    variant_cautions,
)
from airside.evaluation.comparison import ComparisonRecord
from airside.evaluation.frontier import FrontierPoint
from airside.evaluation.joint.record import JointRecord
from airside.evaluation.macro import MacroCheck
from airside.evaluation.measures import MEASURES
from routing.costs.curves import CostModel
from routing.selection.plan import Plan, Planning
from scenarios.model.routes import Route, RouteSet
from scenarios.model.scenario import Scenario

STRATEGY_COLUMNS = (
    "scenario",
    "strategy",
    "measure",
    "mean",
    "against",
    "difference",
    "low",
    "high",
    "change_pct",
)


@dataclass(frozen=True)
class StudyRecord:
    """A route set, and how it fares in the simulator against its rivals."""

    scenario: Scenario
    seed: int
    strategies: Mapping[str, RouteSet]
    comparison: ComparisonRecord
    frontier: tuple[FrontierPoint, ...]
    macro: tuple[MacroCheck, ...]
    variants: Mapping[str, ComparisonRecord]  # the comparison in each further scenario
    joint: JointRecord | None
    costs: CostModel | None
    plan: Plan | None  # None if the routes were given

    @property
    def routes(self) -> RouteSet:
        """The routes that the study is about."""
        return self.strategies["mpstr"]

    @property
    def fixed(self) -> RouteSet:
        """The routes that they are judged against."""
        return self.strategies["fixed"]

    @property
    def new_routes(self) -> list[Route]:
        """Those of `routes` that are not among the fixed ones."""
        known = {(route.pair, route.links) for route in self.fixed.routes}
        return [route for route in self.routes.routes if (route.pair, route.links) not in known]

    @property
    def planning(self) -> Planning | None:
        """How the routes were planned, unless they were given."""
        return self.plan.planning if self.plan else None

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What a reader should know before acting on the result."""
        means = self.comparison.means("mpstr")
        route_use = self.comparison.route_use["mpstr"]
        return (
            *cautions(means, route_use, self.planning),
            *inference_cautions(self.fixed, self.comparison),
            *macro_cautions(self.macro),
            *variant_cautions(self.variants),
            *(self.joint.warnings if self.joint else ()),
        )

    def strategy_rows(self) -> Iterator[dict[str, object]]:
        """Yield the rows of `strategies.csv`."""
        yield from _strategy_rows("base", self.comparison)
        for name, comparison in self.variants.items():
            yield from _strategy_rows(name, comparison)


def _strategy_rows(scenario: str, comparison: ComparisonRecord) -> Iterator[dict[str, object]]:
    """Yield every strategy against `fixed`, and then `mpstr` against each of its other rivals."""
    contests = [(name, "fixed") for name in comparison.samples]
    contests += [("mpstr", name) for name in comparison.samples if name not in ("fixed", "mpstr")]
    for strategy, against in contests:
        for measure in MEASURES:
            row = comparison.between(against, strategy, measure)
            if row:
                yield {
                    "scenario": scenario,
                    "strategy": strategy,
                    "measure": measure,
                    "mean": row.mpstr,
                    "against": against,
                    "difference": row.difference,
                    "low": row.low,
                    "high": row.high,
                    "change_pct": row.change_pct,
                }
