"""Which of the two terms of error ≈ max(A hᵖ, B L^−q) rules at each point of a grid."""

from math import log

import numpy as np
import scipy
from numpy.typing import NDArray

_SHARPNESS = 4.0  # of the soft maximum: the error is 19 % above its two terms where they are equal
_OUTLIER = 0.1  # a misfit of log error, beyond which the loss grows only linearly
_PRIOR = 0.01  # the pull on p and q: it only decides what the points leave open
_RULES = log(2)  # a term rules where it is twice the other


def ruling_terms(h: NDArray, L: NDArray, errors: NDArray, p: float, q: float) -> tuple[NDArray, NDArray]:
    """Whether the term in h rules at each point, and whether that in L does. The fit starts at p and q."""
    x, y, z = np.log(h), -np.log(L), np.log(errors)
    x, y = x - x.mean(), y - y.mean()
    # Neither term is above the error anywhere.
    start = np.array([np.min(z - p * x), np.min(z - q * y), p, q])
    pull = _PRIOR * np.array([0.1, 0.1, 1, 1])

    def terms(parameters: NDArray) -> tuple[NDArray, NDArray]:
        log_A, log_B, p, q = parameters
        return log_A + p * x, log_B + q * y

    def misfit(parameters: NDArray) -> NDArray:
        of_h, of_L = terms(parameters)
        miss = np.logaddexp(_SHARPNESS * of_h, _SHARPNESS * of_L) / _SHARPNESS - z
        robust = miss * np.sqrt(2 / (1 + np.hypot(1, miss / _OUTLIER)))  # squared, it is the soft L¹ loss
        return np.concatenate([robust, pull * (parameters - start)])

    # MINPACK takes a tenth of the time of `least_squares`, and a study may have thousands of cases.
    fitted = scipy.optimize.leastsq(misfit, start, ftol=1e-4, xtol=1e-4, full_output=True)[0]
    of_h, of_L = terms(fitted)
    return of_h - of_L > _RULES, of_L - of_h > _RULES
