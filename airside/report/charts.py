"""Charts of the planning and of the comparison."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from airside.comparison import Comparison
from airside.measures import MEASURES
from airside.report.style import BLUE, GREY, INK, ORANGE, PALE, PALETTE, panels, printable
from routing.assignment import GAP
from scenarios.routes import Pair, RouteSet


def comparison_figure(comparison: Comparison) -> Figure:
    names = [period.name for period in comparison.periods]
    measures = ("taxi_s", "conflict_delay_s", "stops_per_flight")
    figure, all_axes = panels(3, 3, 1.0 + 0.38 * len(names))
    for measure, axes in zip(measures, all_axes, strict=True):
        for row in (row for row in comparison.rows if row.measure == measure):
            y = names.index(row.period)
            colour = (BLUE if row.difference < 0 else ORANGE) if row.clear else GREY
            if row.low is not None and row.high is not None:
                axes.plot([row.low, row.high], [y, y], color=colour, linewidth=2)
            axes.plot(row.difference, y, "o", color=colour)
        axes.axvline(0, color=INK, linewidth=1)
        axes.set_yticks(range(len(names)), names if axes is all_axes[0] else [""] * len(names))
        axes.set(title=MEASURES[measure].label, ylim=(len(names) - 0.5, -0.5))
        axes.set_xlabel("Change (s)" if measure.endswith("_s") else "Change")
        axes.xaxis.set_major_locator(MaxNLocator(5))
    return figure


def convergence_figure(history: Sequence[float]) -> Figure:
    figure, (axes,) = panels(1, 1, 2.6)
    axes.set_ylim(GAP / 2e3, 3 * max(GAP, *history))
    axes.semilogy(
        np.maximum(history, GAP / 1e3), color=BLUE, marker="o" if len(history) < 50 else ""
    )
    axes.axhline(GAP, color=GREY, linestyle=":")
    axes.set(xlabel="Iteration", ylabel="Relative gap")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.0e}"))
    axes.yaxis.set_minor_formatter(NullFormatter())
    return figure


def route_use_figure(routes: RouteSet, use: Counter[str], runs: int, most: int) -> Figure:
    """The busiest pairs, each as a bar that is divided among its routes."""
    totals = {pair: sum(use[r.name] for r in own) for pair, own in routes.by_pair.items()}
    pairs = sorted((pair for pair in totals if totals[pair]), key=lambda p: -totals[p])[:most]
    figure, (axes,) = panels(1, 1, 1.1 + 0.24 * len(pairs))
    left = np.zeros(len(pairs))
    for rank in range(max((len(routes.by_pair[pair]) for pair in pairs), default=0)):
        own = [routes.by_pair[pair][rank : rank + 1] for pair in pairs]
        flights = np.array([sum(use[route.name] for route in one) / runs for one in own])
        label = "first choice" if rank == 0 else f"alternative {rank}"
        colour = (PALE, *PALETTE)[rank % 8]
        axes.barh(range(len(pairs)), flights, left=left, color=colour, label=label)
        left += flights
    axes.set_yticks(range(len(pairs)), [printable(pair_label(pair), 48) for pair in pairs])
    axes.set(xlabel="Flights in a run", ylim=(len(pairs) - 0.4, -0.6))
    if pairs:
        axes.legend(loc="lower right")
    return figure


def pair_label(pair: Pair) -> str:
    ends = [f"{pair.runway} at {pair.point}", f"sector {pair.sector}"]
    return " → ".join(ends if pair.kind == "arrival" else ends[::-1])
