"""Where the default speeds and times come from, and how near they are to real taxi times.

Run `python -m benchmarks.defaults` to score the defaults. `--fit` also measures the speed profile
from tracks, and fits the rest afresh. `--picture FILE` draws each stand and runway.
"""

import argparse
import itertools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from benchmarks import speed_profile
from benchmarks.harness import data_folder, print_head, print_row
from benchmarks.lone_aircraft import KINDS, Comparison, Hub, compare, eurocontrol_hubs, listed_hubs
from scenarios.model.flights import Kind
from scenarios.settings.overrides import Layer, layered
from scenarios.settings.root import Settings

Case = tuple[str, Kind]  # a hub's arrivals or its departures

QUEUED: Case = ("Heathrow", "departure")  # even its 20th percentile holds minutes of queueing
# Taxi times say little about the top speed, since few straights are long enough to reach it. So it
# may not pass that of the quickest fifth of Barcelona's trips.
STRAIGHTS_MPS = (11.0, 12.0, 13.0, 14.0)
FIXED_TIMES_S = range(0, 181, 5)


class Fit(NamedTuple):
    straight_mps: float
    parking_s: float
    on_stand_s: float

    def applied(self, case: Case, bare: Comparison) -> Comparison:
        """Return a comparison that was made with no time on the stand, with that time added."""
        added_s = self.parking_s if case[1] == "arrival" else self.on_stand_s
        return bare._replace(lone_s=bare.lone_s + added_s)


def comparisons(hubs: Sequence[Hub], settings: Settings) -> dict[Case, Comparison]:
    return {
        (hub.name, kind): compare(hub, kind, settings) for hub in hubs for kind in KINDS.values()
    }


def bare_comparisons(hubs: Sequence[Hub]) -> dict[float, dict[Case, Comparison]]:
    """Return the comparisons at each straight speed, with no time on the stand either way."""
    no_time = Layer({"stands.parking_s": 0, "stands.on_stand_s": 0})
    return {
        mps: comparisons(hubs, layered([no_time, Layer({"taxi.straight_mps": mps})]))
        for mps in STRAIGHTS_MPS
    }


def best_fit(bare: Mapping[float, Mapping[Case, Comparison]], without: str = "") -> Fit:
    """Return the values with the least sum of squares of the hubs' errors, in and out.

    So a large hub counts no more than a small one, and none is given up to please the others.
    """

    def loss(fit: Fit) -> float:
        return sum(
            fit.applied(case, comparison).error_s ** 2
            for case, comparison in bare[fit.straight_mps].items()
            if case != QUEUED and case[0] != without
        )

    return min(map(Fit._make, itertools.product(bare, FIXED_TIMES_S, FIXED_TIMES_S)), key=loss)


def print_speed_profile(data: Path) -> None:
    measured = [speed_profile.measure(data, name) for name in speed_profile.LAYOUTS]
    print_head("Median (20th to 80th percentile, trips)", *speed_profile.LAYOUTS)
    for key in sorted(measured[0]):
        cells = []
        for values in measured:
            low, middle, high = np.percentile(values[key], [20, 50, 80])
            cells.append(f"{middle:.3g} ({low:.3g} to {high:.3g}, {len(values[key])})")
        print_row(key, *cells)
    print()


def print_fits(hubs: Sequence[Hub]) -> None:
    """Print the fit to all the hubs, and each hub's errors under a fit to the others."""
    bare = bare_comparisons(hubs)
    print(f"Fitted to all: {best_fit(bare)}\n")
    print_head("Left out", *Fit._fields, "In: error, bias", "Out: error, bias")
    for hub in hubs:
        fit = best_fit(bare, without=hub.name)
        cases = [(hub.name, kind) for kind in KINDS.values()]
        errors = (_errors(fit.applied(case, bare[fit.straight_mps][case])) for case in cases)
        print_row(hub.name, *fit, *errors)
    print()


def print_scores(hubs: Sequence[Hub], scores: Mapping[Case, Comparison]) -> None:
    print_head("Defaults", "In: error, bias", "Out: error, bias", "Flights with a path: in, out")
    for hub in hubs:
        both = [scores[hub.name, kind] for kind in KINDS.values()]
        print_row(hub.name, *map(_errors, both), ", ".join(f"{each.share:.0%}" for each in both))


def _errors(comparison: Comparison) -> str:
    return f"{comparison.error_s:.0f} s, {comparison.bias_s:+.0f} s"


def draw(hubs: Sequence[Hub], scores: Mapping[Case, Comparison], file: Path) -> None:
    """Draw a panel for each hub and kind, with a dot for each stand and runway."""
    figure = Figure(figsize=(2 * len(hubs), 4.6), layout="constrained")
    panels = figure.subplots(2, len(hubs), sharex="row", sharey="row")
    rows = zip(panels, KINDS.values(), ("in", "out"), (20, 25), ("#0072b2", "#d55e00"), strict=True)
    for row, kind, word, most_min, colour in rows:
        for panel, hub in zip(row, hubs, strict=True):
            score = scores[hub.name, kind]
            areas = 2500 * score.flights / score.flights.sum()
            panel.scatter(score.observed_s / 60, score.lone_s / 60, areas, colour, alpha=0.4, lw=0)
            panel.axline((0, 0), slope=1, color="0.3", linewidth=0.7)
            panel.set(xlim=(0, most_min), ylim=(0, most_min), aspect="equal")
            panel.locator_params(steps=[5])
            panel.set_title(f"{hub.name} {word}: {score.error_s:.0f} s off", fontsize=10)
    figure.supxlabel("Observed 20th percentile, minutes", fontsize=10)
    figure.supylabel("Lone A320 with default settings, minutes", fontsize=10)
    figure.savefig(file, dpi=90, metadata={"Software": None} if file.suffix == ".png" else None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fit", action="store_true")
    parser.add_argument("--picture", type=Path, metavar="FILE")
    options = parser.parse_args()
    data = data_folder()
    hubs = list(eurocontrol_hubs(data))
    if options.fit:
        print_speed_profile(data)
        print_fits(hubs)
    hubs += listed_hubs(data)
    scores = comparisons(hubs, Settings())
    print_scores(hubs, scores)
    if options.picture:
        draw(hubs, scores, options.picture)


if __name__ == "__main__":
    main()
