"""How much an error counts in a fit.

An error is an observed taxi time less one replication's. Under the true settings the two are alike
in distribution, so the errors centre on zero however noisy the simulator is. The loss is Huber's,
and nearly the absolute error, so a wild time counts for no more than one that is merely late.
"""

import numpy as np
from numpy.typing import NDArray

from scenarios.model.network import Floats

# All assumed.
CLIP_SHARE = 0.75  # an error counts in full up to this share of the median error
MIN_CLIP_S = 2.0
MIN_UNCLIPPED_SHARE = 0.3  # keeps a step short while nearly every error is large


class Loss:
    """The loss around these errors, which have a row a replication and a column a flight.

    Departures and arrivals are scaled apart, as taxi-out errs far more than taxi-in. A flight
    whose errors are NaN has no weight.

    Attributes
    ----------
    error_s
        Each flight's mean clipped error, as Newton's method scales it.
    weight
        One over the variance of those, among the flights of its kind.
    curvature
        That of its loss, which is flatter the larger the error.
    response
        How much of a change in its time would show in `error_s`. Clipped errors show none.
    """

    def __init__(self, errors_s: Floats, is_departure: NDArray[np.bool_]) -> None:
        self._clip_s, self._unclipped = np.ones((2, len(is_departure)))
        is_used = ~np.isnan(errors_s[0])
        errors_s = np.nan_to_num(errors_s)
        kinds = [kind for kind in (is_used & is_departure, is_used & ~is_departure) if kind.any()]
        sizes_s = np.abs(errors_s)
        for kind in kinds:
            clip_s = max(CLIP_SHARE * float(np.median(sizes_s[:, kind])), MIN_CLIP_S)
            self._clip_s[kind] = clip_s
            self._unclipped[kind] = max(
                float(np.mean(sizes_s[:, kind] < clip_s)), MIN_UNCLIPPED_SHARE
            )
        clipped_s = np.clip(errors_s, -self._clip_s, self._clip_s)
        self.error_s: Floats = clipped_s.mean(axis=0) / self._unclipped
        flatness = self._clip_s / np.maximum(sizes_s, self._clip_s)
        self.curvature: Floats = flatness.mean(axis=0) / self._unclipped
        self.response: Floats = (sizes_s < self._clip_s).mean(axis=0) / self._unclipped
        self.weight = np.zeros(len(is_departure))
        for kind in kinds:
            variance = max(np.mean(self.error_s[kind] ** 2), self._clip_s[kind][0] ** 2)
            self.weight[kind] = 1 / variance

    def of(self, flights: NDArray[np.intp], errors_s: Floats) -> Floats:
        """Return the loss of other errors of some flights of one kind, as minus a log-likelihood.

        Their last two axes are the replication and the flight.
        """
        first = flights[0]
        sizes_s = np.abs(errors_s)
        within_s = np.minimum(sizes_s, self._clip_s[first])
        huber = (within_s * (sizes_s - within_s / 2)).mean(axis=-2).sum(axis=-1)
        return np.asarray(huber * self.weight[first] / self._unclipped[first])
