"""What a reader should know before acting on a result."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean

from airside.evaluation.comparison import ComparisonRecord
from airside.evaluation.macro import MacroCheck
from routing.selection.plan import Planning
from scenarios.model.routes import RouteSet

# Beyond these, a result gets a warning. All are assumed.
MAX_MEAN_WAIT_S = 300.0  # outside taxi time, or on the surface for a stand
MAX_DIRECT_SHARE = 0.1  # of flights, that have no standard route
MAX_MODEL_ERROR_PCT = 10.0  # of the cost curves against the simulator
MIN_INFERRED_GAIN_S = 2.0  # of unimpeded time, against routes that a replay inferred

WAITS = {"air_wait_s": "in the air", "gate_wait_s": "at the gate", "stand_wait_s": "for a stand"}


def cautions(
    means: Mapping[str, float | None],
    route_use: Mapping[str, int],
    planning: Planning | None = None,
) -> tuple[str, ...]:
    """Return the warnings for a route set with these means, and these flights on each route."""
    return (
        *_traffic_cautions(means, route_use),
        *(planning_cautions(planning) if planning else ()),
    )


def _traffic_cautions(
    means: Mapping[str, float | None], route_use: Mapping[str, int]
) -> Iterator[str]:
    for measure, place in WAITS.items():
        wait_s = means.get(measure) or 0.0
        if wait_s > MAX_MEAN_WAIT_S:
            yield (
                f"The airport is overloaded: flights wait {wait_s / 60:.0f} min {place} on "
                "average, which is not part of taxi time."
            )
    hold_s = means.get("stand_hold_s") or 0.0
    if hold_s > MAX_MEAN_WAIT_S:
        yield (
            f"The stands are overloaded: arrivals wait {hold_s / 60:.0f} min for one on average, "
            "which is part of taxi time."
        )
    share = route_use.get("direct", 0) / sum(route_use.values())
    if share > MAX_DIRECT_SHARE:
        yield (
            f"{share:.0%} of flights have no standard route that serves their runway point, stand "
            "and wingspan. They take their own quickest path."
        )


def planning_cautions(planning: Planning) -> Iterator[str]:
    """Yield a warning for each kind of trouble that the solver had in some time windows."""
    troubles = {
        "the demand cannot fit within the taxiways' capacity": planning.windows_over_capacity,
        "the assignment stopped short of its target gap": planning.windows_not_converged,
        "the demand is beyond a mixed runway's capacity envelope": (
            planning.estimates["fixed"].windows_beyond_envelope
        ),
    }
    for trouble, windows in troubles.items():
        if windows:
            yield f"In {windows:,} of {planning.windows:,} time windows, {trouble}."


def macro_cautions(rows: Sequence[MacroCheck]) -> Iterator[str]:
    """Yield a warning if the cost curves are far from the simulator."""
    worst = max(rows, key=lambda row: abs(row.error_pct), default=None)
    if worst and abs(worst.error_pct) > MAX_MODEL_ERROR_PCT:
        yield (
            f"The cost curves are {abs(worst.error_pct):.0f}% off the simulator for {worst.kind}s "
            f"under {worst.strategy}. The comparison does not depend on them."
        )


def variant_cautions(variants: Mapping[str, ComparisonRecord]) -> Iterator[str]:
    """Yield a warning for each further scenario in which the routes clearly do harm."""
    for name, comparison in variants.items():
        row = comparison.whole_day["taxi_s"]
        if row.clear and row.difference > 0:
            yield f'In "{name}", these routes are {row.difference:.0f} s slower than fixed routes.'


def inference_cautions(fixed: RouteSet, comparison: ComparisonRecord) -> Iterator[str]:
    """Yield a warning if part of the gain is only that of undoing detours which were inferred."""
    shorter_s = -comparison.whole_day["unimpeded_s"].difference
    flights = comparison.route_use["fixed"]
    inferred = [
        (flights[route.name], route.confidence)
        for route in fixed.routes
        if route.confidence is not None and flights.get(route.name)
    ]
    if inferred and shorter_s >= MIN_INFERRED_GAIN_S:
        counts, confidences = zip(*inferred, strict=True)
        yield (
            f"The routes save {shorter_s:.0f} s a flight by being shorter than the fixed ones, "
            f"which a replay inferred with a mean confidence of {fmean(confidences, counts):.0%}. "
            "That gain is real only if the airport does take those longer ways. Check them first."
        )
