"""The figures of a replay's report, each with simulated times beside observed ones."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date
from statistics import fmean
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, PowerNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from airside.pages.style import (
    BLUE,
    GREY,
    HALF,
    INK,
    OBSERVED,
    ORANGE,
    PALE,
    SIMULATED,
    Look,
    panels,
)
from airside.replays.scores import Score, ScoredFlight, TakeOffRate, share_within
from airside.replays.throughput import HourlyCount
from airside.replays.wording import END_NAMES, TAXI_NAMES
from scenarios.model.network import Floats

MAX_DOTS = 1500  # more flights than this are shown as counts in cells
MAX_CELLS = 30  # along each axis
SHOWN_SHARE = 0.995  # of the times, so that a few long ones do not squash the rest
MAX_DAY_LABELS = 6
MAX_HOURLY_DAYS = 7  # more would leave no room to tell the hours apart
MAX_ERROR_MINUTES = 8
BASELINE = Look("Median", ORANGE)


class DatedTaxiTime(NamedTuple):
    """One flight's day, and its two taxi times."""

    kind: str
    day: date
    observed_s: float
    simulated_s: float


def flight_by_flight(rows: Sequence[ScoredFlight], kind: str) -> Figure:
    """Draw each flight's simulated taxi time against its observed one."""
    figure, (axes,) = panels(1, 1, 3.9, HALF)
    minutes = np.array([(row.observed_s, row.taxi_s) for row in rows if row.kind == kind]).T / 60
    top = float(np.ceil(np.quantile(minutes, SHOWN_SHARE)))
    observed, simulated = minutes
    if len(observed) > MAX_DOTS:
        edges = _cell_edges(observed, top)
        counts, _, _ = np.histogram2d(observed, simulated, bins=(edges, edges))
        shades = LinearSegmentedColormap.from_list("flights", ["#e8f2f9", BLUE, INK])
        filled = np.ma.masked_equal(counts.T, 0)
        mesh = axes.pcolormesh(edges, edges, filled, cmap=shades, norm=PowerNorm(0.5))
        figure.colorbar(mesh, label="Flights", shrink=0.8)
    else:
        axes.scatter(observed, simulated, s=12, color=BLUE, alpha=0.5, linewidths=0)
    axes.axline((0, 0), slope=1, color=GREY, linewidth=1)
    axes.set(xlim=(0, top), ylim=(0, top), xlabel="Observed (min)", ylabel="Simulated (min)")
    return figure


def shares_within(rows: Sequence[ScoredFlight]) -> Figure:
    """Draw the share of flights that are predicted to within each number of minutes."""
    kinds = [kind for kind in TAXI_NAMES if any(row.kind == kind for row in rows)]
    figure, panes = panels(len(kinds), len(kinds), 3.0)
    minutes = np.linspace(0, MAX_ERROR_MINUTES, 12 * MAX_ERROR_MINUTES + 1)
    for axes, kind in zip(panes, kinds, strict=True):
        times_s = [(row.observed_s, row.taxi_s, row.baseline_s) for row in rows if row.kind == kind]
        observed_s, simulated_s, baseline_s = np.array(times_s, dtype=float).T
        for predicted_s, look in ((baseline_s, BASELINE), (simulated_s, SIMULATED)):
            if not np.isnan(predicted_s).any():
                shares = [share_within(predicted_s - observed_s, limit) for limit in minutes]
                axes.plot(minutes, shares, color=look.colour, label=look.label)
        axes.set(title=TAXI_NAMES[kind], xlabel="Error of at most (min)", ylabel="Flights")
        axes.set(xlim=(0, MAX_ERROR_MINUTES), ylim=(0, 1.02))
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.grid()
    panes[0].legend(loc="lower right", reverse=True)
    return figure


def by_hour(scores: Sequence[Score]) -> Figure:
    """Draw the mean taxi times through the hours of the day."""
    kinds = [kind for kind in TAXI_NAMES if any(score.kind == kind for score in scores)]
    figure, panes = panels(len(kinds), len(kinds), 3.0)
    for axes, kind in zip(panes, kinds, strict=True):
        hourly = {int(s.group): s for s in scores if s.kind == kind and s.by == "hour"}
        hours = range(min(hourly), max(hourly) + 1)
        observed = [hourly[hour].observed_s / 60 if hour in hourly else np.nan for hour in hours]
        simulated = [hourly[hour].simulated_s / 60 if hour in hourly else np.nan for hour in hours]
        _draw_line(axes, hours, observed, OBSERVED)
        _draw_line(axes, hours, simulated, SIMULATED)
        axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 3, 6]))
        _label_means(axes, "Hour of landing" if kind == "arrival" else "Hour of off-block", kind)
    panes[0].legend()
    return figure


def by_day(
    flights: Sequence[DatedTaxiTime], disrupted: Collection[str], first_predicted: date
) -> Figure:
    """Draw each day's mean taxi times. A gap between the table's days takes no room."""
    days = sorted({flight.day for flight in flights})
    observed_s = defaultdict(list)
    simulated_s = defaultdict(list)
    for flight in flights:
        observed_s[flight.kind, flight.day].append(flight.observed_s)
        simulated_s[flight.kind, flight.day].append(flight.simulated_s)
    kinds = [kind for kind in TAXI_NAMES if any(flight.kind == kind for flight in flights)]
    figure, panes = panels(len(kinds), len(kinds), 3.0)
    for axes, kind in zip(panes, kinds, strict=True):
        for times_s, look in ((observed_s, OBSERVED), (simulated_s, SIMULATED)):
            means = [fmean(times_s[kind, day] or [np.nan]) / 60 for day in days]
            _draw_line(axes, range(len(days)), means, look)
        for x, day in enumerate(days):
            if str(day) in disrupted:
                axes.axvspan(x - 0.5, x + 0.5, color=PALE, alpha=0.6, linewidth=0)
        fitted_days = [day for day in days if day < first_predicted]
        if len(fitted_days) < len(days):
            axes.axvline(len(fitted_days) - 0.5, color=GREY, linestyle="--")
        ticks = range(0, len(days), math.ceil(len(days) / MAX_DAY_LABELS))
        axes.set_xticks(ticks, [_day_label(days[x]) for x in ticks])
        _label_means(axes, "", kind)
    panes[0].legend()
    return figure


def throughput(counts: Sequence[HourlyCount]) -> Figure:
    """Draw the count in each hour of the first days. A gap between those days takes no room."""
    days = sorted({row.hour.date() for row in counts})[:MAX_HOURLY_DAYS]
    shown = [row for row in counts if row.hour.date() in days]
    kinds = [kind for kind in END_NAMES if any(row.kind == kind for row in shown)]
    figure, panes = panels(len(kinds), 1, 2.3)
    for axes, kind in zip(panes, kinds, strict=True):
        observed = np.zeros(24 * len(days))
        simulated = np.zeros(24 * len(days))
        for row in shown:
            if row.kind == kind:
                x = 24 * days.index(row.hour.date()) + row.hour.hour
                observed[x] = row.observed
                simulated[x] = row.simulated
        axes.stairs(observed, fill=True, color=PALE, label=OBSERVED.label)
        axes.stairs(simulated, color=SIMULATED.colour, linewidth=1.2, label=SIMULATED.label)
        ticks = range(0, len(observed), 24 if len(days) > 2 else 6)
        labels = [f"{x % 24:02}:00" if x % 24 else _day_label(days[x // 24]) for x in ticks]
        axes.set_xticks(ticks, labels)
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        axes.set(title=END_NAMES[kind], ylabel="An hour", xlim=(0, len(observed)))
        axes.grid(axis="y")
    figure.legend(*panes[0].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    return figure


def take_off_rate(rates: Sequence[TakeOffRate]) -> Figure:
    """Draw take-offs an hour against the number of aircraft taxiing out."""
    figure, (axes,) = panels(1, 1, 3.2)
    for source, look in (("observed", OBSERVED), ("simulated", SIMULATED)):
        curve = [rate for rate in rates if rate.source == source]
        taxiing_out = [rate.taxiing_out for rate in curve]
        _draw_line(axes, taxiing_out, [rate.take_offs_per_hour for rate in curve], look)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(xlabel="Aircraft taxiing out", ylabel="Take-offs an hour", ylim=(0, None))
    axes.grid(axis="y")
    axes.legend(loc="lower right")
    return figure


def _cell_edges(observed_minutes: Floats, top: float) -> Floats:
    """Cells of half a minute where those fit and the times have seconds, or else of whole ones."""
    has_seconds = (observed_minutes % 1 != 0).any()
    if has_seconds and top <= MAX_CELLS / 2:
        return np.arange(0.0, top + 0.5, 0.5)
    cell = float(np.ceil(top / MAX_CELLS))
    return np.arange(0.5, top + cell, cell)  # a whole minute never falls on an edge


def _day_label(day: date) -> str:
    return f"{day.day} {day:%b}"


def _draw_line(axes: Axes, x: Sequence[float], y: Sequence[float], look: Look) -> None:
    axes.plot(x, y, color=look.colour, marker=look.marker, markersize=3, label=look.label)


def _label_means(axes: Axes, x_label: str, kind: str) -> None:
    top = axes.get_ylim()[1] * 1.05
    axes.set(title=TAXI_NAMES[kind], xlabel=x_label, ylabel="Mean (min)", ylim=(0, top))
    axes.grid(axis="y")
