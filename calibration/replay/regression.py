"""One step of the fit: the change of settings that best explains the errors of some runs.

If flights with long routes are all simulated too quick, and those with short routes are right,
then the taxi speed is too high. A linear regression of the errors on each flight's sensitivity to
each setting draws that conclusion for all settings at once.

The entries of one table, such as each airline's pace, are drawn towards the general value. The
fewer flights an entry has, and the more alike the others turn out, the harder it is drawn.
"""

from collections import defaultdict
from copy import copy
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import cholesky, solve_triangular
from scipy.optimize import lsq_linear
from scipy.sparse import csc_array

from calibration.replay.loss import Loss
from calibration.replay.parameters import Parameters
from scenarios.model.network import Floats

# All assumed.
REWEIGHTINGS = 8
SHRINKINGS = 12
TAIL = 3.0  # the degrees of freedom of a table's entries, which lets one stand out from the rest
MIN_Z_SCORE = 3.5  # standard errors by which an optional setting must differ from its first value
MIN_ENTRY_Z_SCORE = 1.0  # and a table's entry, after it has been drawn in, from the general one
MIN_CHANGE_S = 5.0  # nor is either worth having if it changes less
MIN_CHANGE_OF_PACE = 0.015


class Residuals(NamedTuple):
    """The errors of some runs, and what might explain them."""

    errors_s: Floats  # a row for each replication, and a column for each flight
    slopes: csc_array  # a row for each flight, and a column for each parameter
    coefficients: Floats  # under which the errors arose
    is_departure: NDArray[np.bool_]
    block: NDArray[np.intp]  # flights of one block share a queue or the weather, and err together
    journey: NDArray[np.intp]  # those of one journey share a route, which may be the wrong one
    journey_sd_s: Floats  # by how much each journey's times may be off together


class NormalEquations:
    """`matrix @ change = target`, for the change from the initial coefficients.

    Attributes
    ----------
    loss
        That of the errors that the best change would leave.
    matrix, target
        What the flights tell, without any prior.
    precision
        That of each parameter's prior.
    """

    def __init__(self, residuals: Residuals, parameters: Parameters) -> None:
        self._parameters = parameters
        self._residuals = residuals
        slopes = residuals.slopes
        self.precision = np.array([parameter.prior_sd**-2 for parameter in parameters.all])
        change = residuals.coefficients - parameters.initial_coefficients
        initial_errors_s = residuals.errors_s + slopes @ change
        for _ in range(REWEIGHTINGS):  # reweighted least squares, with every parameter free
            loss = Loss(initial_errors_s - slopes @ change, residuals.is_departure)
            matrix = gram(slopes, loss.weight * loss.curvature) + np.diag(self.precision)
            gradient = slopes.T @ (loss.weight * loss.error_s) - self.precision * change
            change = change + np.linalg.solve(matrix, gradient)

        self.loss = loss = Loss(initial_errors_s - slopes @ change, residuals.is_departure)
        self.matrix = gram(slopes, loss.weight)
        self._weighted_errors = loss.weight * (slopes @ change + loss.error_s)
        self.target = slopes.T @ self._weighted_errors
        gradients = sums_by(residuals.block, slopes, loss.weight * loss.error_s)
        self._scatter = gradients.T @ gradients
        self._shrink_tables()

    def with_journey_offsets(self) -> "NormalEquations":
        """Return the equations if each journey also has an unknown offset of its own."""
        journey = self._residuals.journey
        slopes = sums_by(journey, self._residuals.slopes, self.loss.weight)
        weights = np.bincount(journey, self.loss.weight) + self._residuals.journey_sd_s**-2
        less = copy(self)
        less.matrix = self.matrix - slopes.T / weights @ slopes
        less.target = self.target - slopes.T / weights @ np.bincount(journey, self._weighted_errors)
        return less

    def solve(self, low: Floats, high: Floats) -> tuple[Floats, list[int]]:
        """Return the best coefficients within these limits, and which of them were moved."""
        coefficients = self._parameters.initial_coefficients.copy()
        chosen = self._worth_moving(must_move=(low > coefficients) | (high < coefficients))
        if chosen:
            # The solver takes a least-squares problem, which the Cholesky factor gives.
            factor = cholesky(self._with_prior(chosen))
            target = solve_triangular(factor, self.target[chosen], trans="T")
            limits = (low - coefficients)[chosen], (high - coefficients)[chosen]
            coefficients[chosen] += lsq_linear(factor, target, limits, method="bvls").x
        return coefficients, chosen

    def _with_prior(self, chosen: list[int]) -> Floats:
        return np.asarray(self.matrix[np.ix_(chosen, chosen)] + np.diag(self.precision[chosen]))

    def _unlimited(self, chosen: list[int]) -> tuple[Floats, Floats]:
        """Return the changes without limits, and their variances if blocks err together."""
        inverse = np.linalg.inv(self._with_prior(chosen))
        excess = (self._scatter - self.matrix)[np.ix_(chosen, chosen)]
        by_blocks = np.einsum("ij,ij->i", inverse @ excess, inverse)
        return inverse @ self.target[chosen], np.diag(inverse) + by_blocks.clip(min=0.0)

    def _shrink_tables(self) -> None:
        """Set each entry's prior from how much its table's entries differ (empirical Bayes)."""
        parameters = self._parameters.all
        tables = defaultdict(list)
        for i, parameter in enumerate(parameters):
            if parameter.place:
                tables[parameter.key].append(i)
        # Where flights err together, they tell so many times less than their number suggests.
        crowding = np.maximum(1.0, np.diag(self._scatter) / (np.diag(self.matrix) + 1e-12))
        variance = 1 / self.precision
        for _ in range(SHRINKINGS if tables else 0):
            inverse = np.linalg.inv(self.matrix + np.diag(self.precision))
            change = inverse @ self.target
            # The share of each estimate that the flights settle, and not its prior.
            told = (1 - np.diag(inverse) * self.precision).clip(min=0.0)
            for entries in tables.values():
                most = parameters[entries[0]].prior_sd ** 2
                weights = variance[entries].min() / variance[entries]
                usual = weights @ change[entries] ** 2 / (weights @ told[entries] + 1e-9)
                usual = min(max(usual, 1e-4 * most), most)
                square = change[entries] ** 2 + np.diag(inverse)[entries] * crowding[entries]
                variance[entries] = (TAIL * usual + square) / (TAIL + 1)
                self.precision[entries] = crowding[entries] / variance[entries]

    def _worth_moving(self, must_move: NDArray[np.bool_]) -> list[int]:
        """Drop the unclear optional settings, least clear first, and then the unclear entries."""
        parameters = self._parameters.all
        needed = dict.fromkeys(np.flatnonzero(must_move).tolist(), np.inf)
        bears_on_flights = np.diag(self.matrix) > 0
        chosen: list[int] = np.flatnonzero(bears_on_flights | must_move).tolist()
        is_entry = [bool(parameter.place) for parameter in parameters]
        while chosen:
            z_scores = self._z_scores(chosen) | needed
            optional = [i for i in chosen if parameters[i].optional and not is_entry[i]]
            least_clear = min(optional, key=z_scores.__getitem__, default=None)
            if least_clear is None or z_scores[least_clear] >= MIN_Z_SCORE:
                return [i for i in chosen if not is_entry[i] or z_scores[i] >= MIN_ENTRY_Z_SCORE]
            chosen.remove(least_clear)
        return chosen

    def _z_scores(self, chosen: list[int]) -> dict[int, float]:
        """Return each change in standard errors, or zero if it is too small to matter."""
        z_scores = {}
        for i, change, variance in zip(chosen, *self._unlimited(chosen), strict=True):
            parameter = self._parameters.all[i]
            least = MIN_CHANGE_OF_PACE if parameter.is_pace else MIN_CHANGE_S
            matters = parameter.is_speed or abs(change) >= least
            z_scores[i] = abs(change) / np.sqrt(variance) if matters else 0.0
        return z_scores


def sums_by(group: NDArray[np.intp], slopes: csc_array, factors: Floats) -> Floats:
    """Return, for each group, the sum of its flights' slopes, each times its factor."""
    flights = np.arange(len(group))
    membership = csc_array((factors, (group, flights)), shape=(group.max() + 1, len(group)))
    return np.asarray((membership @ slopes).toarray())


def gram(slopes: csc_array, weights: Floats) -> Floats:
    """Return the weighted sum, over the flights, of each two parameters' slopes multiplied."""
    return np.asarray((slopes.T @ slopes.multiply(weights[:, None]).tocsc()).toarray())
