"""A comparison in one sentence."""

from airside.comparison import Comparison, Difference, same_routes
from scenarios.routes import RouteSet
from scenarios.scenario import Scenario


def fixed_is(scenario: Scenario) -> str:
    if scenario.routes:
        return "the scenario's published routes"
    return "the quickest route for each runway point and sector"


def verdict(
    scenario: Scenario, fixed: RouteSet, routes: RouteSet, comparison: Comparison, *, planned: bool
) -> str:
    taxi, conflict = comparison.whole_day["taxi_s"], comparison.whole_day["conflict_delay_s"]
    baseline = f"fixed routes ({fixed_is(scenario)})"
    if same_routes(fixed, routes):
        if not planned:
            return f"These routes are the same as the {baseline}, so nothing changes."
        return (
            f"No gain here: planning keeps the {baseline}, under which conflicts cost "
            f"{conflict.fixed:.0f} s of a {taxi.fixed:.0f} s mean taxi time, as it found no other "
            "route that saves enough of that to be worth publishing."
        )
    subject = "the planned routes" if planned else "the given routes"
    most = routes.max_routes_per_od
    size = "one a pair" if most == 1 else f"up to {most} a pair"
    return (
        f"Against {baseline}, {subject} ({size}) {_change(taxi, 'mean taxi time')} and "
        f"{_change(conflict, 'conflict delay')}."
    )


def _change(row: Difference, what: str) -> str:
    if row.low is None or row.high is None:
        return f"change {what} by {row.difference:+.1f} s (one replication, so no interval)"
    if not row.clear:
        interval = f"95% interval {row.low:+.1f} to {row.high:+.1f} s"
        return f"make no clear difference to {what} ({row.difference:+.1f} s; {interval})"
    low, high = sorted((abs(row.low), abs(row.high)))
    share = "" if row.change_pct is None else f"{abs(row.change_pct):.1f}%; "
    return (
        f"{'cut' if row.difference < 0 else 'raise'} {what} by {abs(row.difference):.1f} s "
        f"({share}95% interval {low:.1f} to {high:.1f} s)"
    )
