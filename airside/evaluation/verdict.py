"""A study in a few sentences."""

from collections.abc import Iterator
from typing import Literal

from airside.evaluation.comparison import ComparisonRecord, Difference, same_routes
from airside.evaluation.study_record import StudyRecord
from scenarios.model.routes import RouteSet
from scenarios.model.scenario import Scenario

# The two parts of the gain, each with the strategy before it and the strategy after.
GAIN_PARTS = {"single_routes": ("fixed", "best_single"), "several_routes": ("best_single", "mpstr")}
MIN_DELAY_S = 0.5  # less would be shown as zero


def verdict_of(study: StudyRecord) -> str:
    """Return the result and its explanation, as one paragraph."""
    return " ".join([result_sentence(study), *explanation(study)])


def result_sentence(study: StudyRecord) -> str:
    """Return what the routes do to taxi time and to conflict delay, against fixed routes."""
    taxi = study.comparison.whole_day["taxi_s"]
    conflict = study.comparison.whole_day["conflict_delay_s"]
    baseline = f"fixed routes ({describe_fixed(study.scenario)})"
    if same_routes(study.fixed, study.routes):
        if not study.plan:
            return f"These routes are the same as the {baseline}, so nothing changes."
        return (
            f"No gain here: planning keeps the {baseline}, under which conflicts cost "
            f"{conflict.fixed:.0f} s of a {taxi.fixed:.0f} s mean taxi time, as it found no other "
            "route that saves enough of that to be worth publishing."
        )
    subject = "the planned routes" if study.plan else "the given routes"
    max_routes = study.routes.max_routes_per_od
    size = "one a pair" if max_routes == 1 else f"up to {max_routes} a pair"
    return (
        f"Against {baseline}, {subject} ({size}) {_change(taxi, 'mean taxi time')} and "
        f"{_change(conflict, 'conflict delay')}."
    )


def explanation(study: StudyRecord) -> list[str]:
    """Return sentences on where any gain comes from, and on what no route can remove."""
    return [*_source_of_gain(study), *_runway_queueing(study.comparison)]


def source_of(routes: RouteSet) -> Literal["published", "inferred", "assumed"]:
    """Return "inferred" if taxi times chose any route, and "assumed" if a replay only filled in."""
    if any(route.confidence for route in routes.routes):
        return "inferred"
    return "published" if all(route.confidence is None for route in routes.routes) else "assumed"


def describe_fixed(scenario: Scenario) -> str:
    """Return what the strategy `fixed` is in this scenario."""
    if scenario.routes:
        return {
            "published": "the scenario's published routes",
            "inferred": "today's routes, inferred by a replay where none is published",
            "assumed": "the plain flow, where no route is published",
        }[source_of(scenario.routes)]
    return "the quickest route for each runway point and sector"


def gain_parts(comparison: ComparisonRecord) -> dict[str, Difference]:
    """Return the change in taxi time from better single routes, and from having several."""
    if "best_single" not in comparison.samples:
        return {}
    parts = {}
    for name, (before, after) in GAIN_PARTS.items():
        row = comparison.between(before, after, "taxi_s")
        if row:
            parts[name] = row
    return parts


def _source_of_gain(study: StudyRecord) -> Iterator[str]:
    parts = gain_parts(study.comparison)
    if not parts:
        return
    if study.routes.max_routes_per_od > 1:
        if same_routes(study.fixed, study.strategies["best_single"]):
            yield "No better single routes were found, so any change comes from the alternatives."
        else:
            singles = _change(parts["single_routes"], "mean taxi time")
            several = _change(parts["several_routes"], "it")
            yield (
                f"The best single routes {singles}, and on top of that the alternatives {several}."
            )
    elif study.scenario.settings.study.max_routes > 1:
        opening = "More routes do not help here, so one is published for each pair"
        if same_routes(study.fixed, study.routes):
            yield f"{opening}."
        else:
            yield f"{opening}, and all of the change comes from better single routes."


def _runway_queueing(comparison: ComparisonRecord) -> Iterator[str]:
    means = {name: value or 0.0 for name, value in comparison.means("fixed").items()}
    delay_s = means["taxi_s"] - means["unimpeded_s"]
    queue_s = means["runway_delay_s"]
    if delay_s >= MIN_DELAY_S:
        yield (
            f"Of the {delay_s:.0f} s of taxi delay on fixed routes, {queue_s:.0f} s "
            f"({queue_s / delay_s:.0%}) is queueing to take off or to cross a "
            "runway, which no route can remove."
        )


def _change(row: Difference, what: str) -> str:
    """Return a phrase such as "cut mean taxi time by 9.0 s (...)"."""
    if row.low is None or row.high is None:
        return f"change {what} by {row.difference:+.1f} s (one replication, so no interval)"
    if not row.clear:
        interval = f"95% interval {row.low:+.1f} to {row.high:+.1f} s"
        return f"make no clear difference to {what} ({row.difference:+.1f} s; {interval})"
    verb = "cut" if row.difference < 0 else "raise"
    low, high = sorted((abs(row.low), abs(row.high)))
    share = "" if row.change_pct is None else f"{abs(row.change_pct):.1f}%; "
    interval = f"95% interval {low:.1f} to {high:.1f} s"
    return f"{verb} {what} by {abs(row.difference):.1f} s ({share}{interval})"
