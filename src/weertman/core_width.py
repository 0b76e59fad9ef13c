"""Where a front is, and how wide."""

from math import exp, log, pi

import numpy as np
import scipy

from ._types import Array
from .problem import Problem


def crossings(problem: Problem, x: Array, eta: Array, shares: Array) -> Array:
    """Where η has made each given share of its way from η_l to η_r. Wiggles are sorted out first."""
    return np.interp(shares, np.sort((problem.eta_l - eta) / problem._jump), x)


def fit_core_width(problem: Problem, x: Array, eta: Array, weights: Array) -> float:
    """The a that, with x₀, minimises the L² distance from η to η̄ − (η_l − η_r) arctan(2π(x − x₀)/a)/π."""
    first, middle, last = crossings(problem, x, eta, np.array([0.25, 0.5, 0.75]))
    scale = (last - first) / 2
    y, root = (x - middle) / scale, np.sqrt(weights / scale)
    angle = pi * (problem._middle - eta) / problem._jump

    # The parameters start at 1, because MINPACK's steps and tolerances are relative.
    def misfit(p: Array) -> Array:
        return root * (np.arctan((y + 1 - p[0]) * exp(1 - p[1])) - angle)

    def jacobian(p: Array) -> Array:
        z = (y + 1 - p[0]) * exp(1 - p[1])
        slope = -root / (1 + z * z)
        return np.array([slope * exp(1 - p[1]), slope * z])

    fit = scipy.optimize.leastsq(
        misfit, [1.0, 1.0], Dfun=jacobian, col_deriv=True, xtol=1e-10, ftol=1e-14, full_output=True
    )
    return 2 * pi * exp(log(scale) + fit[0][1] - 1)
