"""The fitted cost curves, each over the points that it was fitted to."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from airside.report.style import BLUE, GREEN, GREY, INK, KIND_COLOURS, RED, panels, printable
from routing.costs import CostModel, Envelope, Fit, RunwayCurve


def runway_figure(costs: CostModel) -> Figure:
    """A row for each runway and kind: delay, then throughput or a mixed runway's envelope."""
    figure, axes = panels(2 * len(costs.runways), 2, 3.0)
    envelopes = {envelope.runway: envelope for envelope in costs.envelopes}
    per = f"in {costs.window_s / 60:g} min"
    for curve, left, right in zip(costs.runways, axes[::2], axes[1::2], strict=True):
        name = f"Runway {printable(curve.runway)}"
        left.set_title(f"{name}: {curve.kind} delay{_quality(curve.fit)}")
        if not (envelope := envelopes.get(curve.runway)):
            _segregated(curve, left, right, per)
            right.set_title(f"{name}: throughput")
            continue
        _surface(curve, envelope, left)
        if curve.kind == "arrival":
            right.plot(*np.array(envelope.corners).T, color=INK)
            right.scatter(*np.array(envelope.points).T, color=GREEN, zorder=3, clip_on=False)
            right.set(title=f"{name}: capacity envelope", xlim=(0, None), ylim=(0, None))
            right.set(xlabel=f"Arrivals {per}", ylabel=f"Departures {per}")
        else:
            right.scatter(curve.fit.column("fitted"), curve.fit.column("delay_s"), color=GREEN)
            right.axline((0, 0), slope=1, color=INK, linewidth=1)
            right.set(title=f"{name}: departure fit", xlabel="Fitted (s)", ylabel="Simulated (s)")
        left.set(xlabel=f"Arrivals {per}", ylabel=f"Departures {per}")
    return figure


def taxiway_figure(costs: CostModel) -> Figure:
    figure, (left, right) = panels(2, 2, 3.2)
    diagram, term = costs.taxiway, costs.opposing
    density, flow = diagram.fit.column("density_per_km"), diagram.fit.column("flow_per_h")
    queued = diagram.fit.column("queued") > 0
    free = np.linspace(0, diagram.critical_per_km, 50)
    full = np.linspace(density[queued].min(initial=diagram.jam_per_km), diagram.jam_per_km, 2)
    left.plot(free, 3600 * diagram.free_per_s(free), color=INK)
    left.plot(full, 3600 * diagram.queued_per_s(full), color=INK)
    left.scatter(density[~queued], flow[~queued], color=GREEN, label="free", zorder=3)
    left.scatter(density[queued], flow[queued], color=RED, marker="s", label="queued", zorder=3)
    left.legend(loc="upper left")
    left.set(xlabel="Aircraft a kilometre", ylabel="Aircraft an hour", ylim=(0, None))
    left.set_title(f"Fundamental diagram{_quality(diagram.fit)}")
    right.scatter(term.fit.column("fitted"), term.fit.column("conflict_delay_s"), color=GREEN)
    right.axline((0, 0), slope=1, color=INK, linewidth=1)
    right.set(xlabel="Fitted conflict delay in a window (s)", ylabel="Simulated (s)")
    right.set_title(f"Opposing traffic{_quality(term.fit)}")
    return figure


def apron_figure(costs: CostModel, most: int) -> Figure:
    busiest = sorted(costs.aprons, key=lambda curve: -curve.fit.samples)[:most]
    curves = [curve for curve in costs.aprons if curve in busiest and curve.fit.samples]
    figure, all_axes = panels(len(curves), 3 if len(curves) in (3, 5, 6, 9) else 4, 2.2)
    for curve, axes in zip(curves, all_axes, strict=True):
        flights = np.linspace(1, max(curve.max_flights, 2), 50)
        axes.plot(flights, curve.delay_s(flights), color=INK)
        axes.scatter(curve.fit.column("flights"), curve.fit.column("delay_s"), 20, GREEN, zorder=3)
        axes.set_title(f"Sector {printable(curve.sector, 12)}{_quality(curve.fit)}")
        axes.set_ylim(-0.3, max(axes.get_ylim()[1], 10))
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    figure.supxlabel(f"Flights of the sector in {costs.window_s / 60:g} min", fontsize=10)
    figure.supylabel("Mean apron delay (s)", fontsize=10)
    return figure


def _segregated(curve: RunwayCurve, left: Axes, right: Axes, per: str) -> None:
    demand, colour = curve.fit.column(f"{curve.kind}s"), KIND_COLOURS[curve.kind]
    rates = np.linspace(1, demand.max(initial=2), 100)
    left.plot(rates, curve.delay_s(rates, rates), color=INK)
    left.scatter(demand, curve.fit.column("delay_s"), color=colour, zorder=3)
    right.scatter(demand, curve.fit.column("throughput"), color=colour)
    right.axhline(curve.capacity, color=GREY, linestyle=":")
    right.annotate(
        "capacity", (0.3, curve.capacity), (0, -11), textcoords="offset points", color=GREY
    )
    for axes, label in ((left, "Mean delay (s)"), (right, f"Served {per}")):
        axes.set(xlabel=f"Demand {per}", ylabel=label, xlim=(0, None), ylim=(0, None))
        axes.xaxis.set_major_locator(MaxNLocator(8, integer=True))


def _surface(curve: RunwayCurve, envelope: Envelope, axes: Axes) -> None:
    corners = np.array(envelope.corners)
    a, d = np.meshgrid(*(np.linspace(0, 1.3 * most + 1, 40) for most in corners.max(axis=0)))
    delays_s = curve.delay_s(a, d)
    if levels := [s for s in (15, 30, 60, 120, 240, 480) if delays_s.min() < s < delays_s.max()]:
        axes.clabel(axes.contour(a, d, delays_s, levels, colors=BLUE, linewidths=1), fmt="%d s")
    axes.plot(*corners.T, color=INK)


def _quality(fit: Fit) -> str:
    return "" if fit.r is None else f" (r = {fit.r:.2f})"
