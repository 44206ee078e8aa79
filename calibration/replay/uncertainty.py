"""How far the fitted settings may be from the truth, and which of them make up for each other.

Ten thousand flights are not ten thousand independent facts. Those of one hour share its queue and
its weather. Those between one runway and one apron share a route, which may be the wrong one. Each
standard error here allows for both, and for every setting that the fit was free to move.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from calibration.replay.parameters import Parameter, Parameters
from calibration.replay.regression import NormalEquations, Residuals, gram, sums_by
from scenarios.model.network import Floats

MIN_CORRELATION = 0.7  # of two settings' errors, from which taxi times cannot part them; assumed
# Real landings and off-blocks were timed to suit the take-offs. Replayed ones keep their times
# while the take-offs shift. `benchmarks.recovery` shows that a fit is then about so far off.
REPLAY_ERRORS_S = {"runways.departure_interval_s": -6.0, "runways.landing_delay_s": 30.0}


class Uncertainty(NamedTuple):
    """Of one parameter."""

    standard_error: float  # of its coefficient
    confounded_with: tuple[Parameter, ...]  # general settings that can make up for it


def uncertainties(residuals: Residuals, parameters: Parameters) -> list[Uncertainty]:
    """Return that of each parameter."""
    equations = NormalEquations(residuals, parameters)
    loss = equations.loss
    slopes = residuals.slopes
    told = equations.with_journey_offsets().matrix
    covariance = np.linalg.inv(told + np.diag(equations.precision))
    covariance += _of_replaying(parameters, equations)

    # The flights that tell most of a queue also err most, and so move the fit least.
    prior = np.diag(equations.precision)
    inverse = np.linalg.inv(gram(slopes, loss.weight * loss.response) + prior)
    if_independent = np.diag(inverse @ (equations.matrix + prior) @ inverse)

    def excess(group: NDArray[np.intp]) -> Floats:
        """Return the variance that is added by each group's flights erring together."""
        gradients = sums_by(group, slopes, loss.weight * loss.error_s)
        scatter = gradients.T @ gradients - equations.matrix
        return np.asarray(np.diag(inverse @ scatter @ inverse).clip(min=0.0))

    variance = np.maximum(np.diag(covariance), if_independent + excess(residuals.journey))
    variance += excess(residuals.block)

    sds = np.sqrt(np.diag(covariance))
    is_tied = np.abs(covariance) >= MIN_CORRELATION * np.outer(sds, sds)
    np.fill_diagonal(is_tied, False)
    is_general = np.array([not parameter.place for parameter in parameters.all], dtype=bool)
    is_tied &= np.outer(is_general, is_general)
    return [
        Uncertainty(float(np.sqrt(own)), tuple(parameters.all[i] for i in np.flatnonzero(tied)))
        for own, tied in zip(variance, is_tied, strict=True)
    ]


def _of_replaying(parameters: Parameters, equations: NormalEquations) -> Floats:
    """Return the covariance of the replay's own error, in the settings that bear on any flight."""
    errors_s = np.array([REPLAY_ERRORS_S.get(parameter.key, 0.0) for parameter in parameters.all])
    errors_s *= np.diag(equations.matrix) > 0
    return np.outer(errors_s, errors_s)
