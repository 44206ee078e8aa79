"""Apron curves and the terms for opposing traffic and crossings, from the surface experiments."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import nnls

from calibration.experiments import Window
from calibration.levels import fit_record
from routing.costs import ApronCurve, CrossingTerm, OpposingTerm
from scenarios.network import Floats

JAMMED_S = 300.0  # mean delay
BINS = 12


def flowing(windows: Sequence[Window]) -> list[Window]:
    """Leaves out jams, whose delay comes from earlier windows; but never more than half."""
    means_s = [window.delay_s / window.flights for window in windows]
    limit_s = max(JAMMED_S, float(np.median(means_s)))
    return [window for window, mean_s in zip(windows, means_s, strict=True) if mean_s <= limit_s]


def fit_apron(sector: str, unimpeded_s: float, windows: Sequence[Window]) -> ApronCurve:
    samples = [window.sectors[sector] for window in windows if sector in window.sectors]
    flights, totals_s = np.array(samples, dtype=float).reshape(-1, 2).T
    terms = np.vander(flights - 1, 3, increasing=True)
    base_s, linear_s, square_s = _fitted(terms, totals_s / flights, np.sqrt(flights))
    fitted = terms @ [base_s, linear_s, square_s]
    fit = fit_record({"flights": flights}, {"delay_s": totals_s / flights}, fitted, flights)
    return ApronCurve(
        sector, unimpeded_s, base_s, linear_s, square_s, float(flights.max(initial=0)), fit
    )


def fit_opposing(windows: Sequence[Window], window_s: float) -> OpposingTerm:
    flights = np.array([float(window.flights) for window in windows])
    exposure = np.array([window.exposure for window in windows]) / window_s
    terms = np.column_stack([exposure, flights * (flights - 1) / 2])
    delays_s = np.array([window.conflict_delay_s for window in windows])
    square, linear_s, stretch_s2, background_s = _fitted(terms, delays_s, 1 / flights)
    fitted = terms @ [square, linear_s, stretch_s2, background_s]
    # The variables are four, so a level is a band of the windows with about the same prediction.
    band = np.searchsorted(np.quantile(fitted, np.arange(1, BINS) / BINS), fitted)
    levels = {"predicted_s": (np.bincount(band, fitted) / np.maximum(np.bincount(band), 1))[band]}
    means = {
        "conflict_delay_s": delays_s,
        "flights": flights,
        "opposed_s": exposure[:, 1] * window_s,
    }
    fit = fit_record(levels, means, fitted, np.ones(len(windows)))
    return OpposingTerm(square, linear_s, stretch_s2, background_s, fit)


def fit_crossing(windows: Sequence[Window]) -> CrossingTerm:
    count = sum(window.crossings for window in windows)
    return CrossingTerm(sum(w.crossing_delay_s for w in windows) / count if count else 0.0, count)


def _fitted(terms: Floats, values: Floats, weights: Floats) -> list[float]:
    """Least squares with no coefficient below zero."""
    if not len(values):
        return [0.0] * terms.shape[1]
    weighted = terms * weights[:, None]
    sizes = np.maximum(np.linalg.norm(weighted, axis=0), 1e-12)
    return [float(value) for value in nnls(weighted / sizes, values * weights)[0] / sizes]
