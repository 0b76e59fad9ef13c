"""What every method returns: a front, and where and how wide it is."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from math import exp, log, pi
from typing import Protocol

import numpy as np
import scipy
from numpy.typing import NDArray

from ..solution import Solution, Status
from .equation import Equation

_TAIL_NODES = 24
QUARTILES = np.array([0.25, 0.5, 0.75])


class Profile(Protocol):
    """η and ∂xη at any x."""

    def __call__(self, x: NDArray) -> NDArray: ...

    def derivative(self, x: NDArray) -> NDArray: ...


@dataclass(frozen=True, eq=False, kw_only=True)
class Front:
    """As `Solution`, but a method's best effort keeps its velocity and profile, whatever its status."""

    equation: Equation
    status: Status
    message: str
    velocity: float
    velocity_uncertainty: float = np.nan
    error: float = np.nan  # of the profile too, on the whole line
    x: NDArray
    eta: NDArray
    density: NDArray
    weights: NDArray  # of a quadrature rule on x
    history: NDArray
    profile: Profile
    L: float | None = None
    m: int | None = None
    dt: float | None = None
    transforms: int | None = None
    # Whether the width is fitted beyond the box too, as it is unless the user chose L.
    with_tails: bool = False

    def __call__(self, x: NDArray) -> NDArray:
        return self.profile(x)

    def derivative(self, x: NDArray) -> NDArray:
        return self.profile.derivative(x)

    @cached_property
    def core_width(self) -> float:
        x, eta, weights = self.x, self.eta, self.weights
        if self.with_tails:  # by Gauss's rule in 1/x
            nodes, shares = np.polynomial.legendre.leggauss(_TAIL_NODES)
            ends, inverse = x[[0, -1]] + weights[0] * np.array([-0.5, 0.5]), (nodes + 1) / 2
            left, right, spread = ends[0] / inverse, ends[1] / inverse[::-1], shares / (2 * inverse**2)
            x, eta = np.concatenate([left, x, right]), np.concatenate([self(left), eta, self(right)])
            weights = np.concatenate([-ends[0] * spread, weights, ends[1] * spread[::-1]])
        return fit_core_width(self.equation, x, eta, weights)


def crossings(equation: Equation, x: NDArray, eta: NDArray, shares: NDArray) -> NDArray:
    """Where η has made each given share of its way from η_l to η_r. Wiggles are sorted out first."""
    return np.interp(shares, np.sort((equation.eta_l - eta) / equation.jump), x)


def fit_core_width(equation: Equation, x: NDArray, eta: NDArray, weights: NDArray) -> float:
    """The a that, with x₀, minimises the L² distance from η to η̄ − (η_l − η_r) arctan(2π(x − x₀)/a)/π."""
    angle = pi * (equation.middle - eta) / equation.jump
    return 2 * pi * closest_arctangent(x, angle, weights, crossings(equation, x, eta, QUARTILES))[1]


def closest_arctangent(
    x: NDArray, angle: NDArray, weights: NDArray, quartiles: NDArray
) -> tuple[float, float]:
    """The centre and half-width of the arctangent closest in L² to `angle`, which rises from −π/2 to π/2."""
    first, middle, last = quartiles
    scale = (last - first) / 2
    y, root = (x - middle) / scale, np.sqrt(weights / scale)

    # The parameters start at 1, because MINPACK's steps and tolerances are relative.
    def misfit(p: NDArray) -> NDArray:
        return root * (np.arctan((y + 1 - p[0]) * exp(1 - p[1])) - angle)

    def jacobian(p: NDArray) -> NDArray:
        z = (y + 1 - p[0]) * exp(1 - p[1])
        slope = -root / (1 + z * z)
        return np.array([slope * exp(1 - p[1]), slope * z])

    fit = scipy.optimize.leastsq(
        misfit, [1.0, 1.0], Dfun=jacobian, col_deriv=True, xtol=1e-10, ftol=1e-14, full_output=True
    )
    return middle + scale * (fit[0][0] - 1), exp(log(scale) + fit[0][1] - 1)


def solution_of(front: Front, method: str, wall_time: float) -> Solution:
    """What users see of a front: no number unless it converged."""
    if front.status is not Status.CONVERGED:
        front = replace(front, velocity=np.nan, velocity_uncertainty=np.nan)
    shared = {
        field.name: getattr(front, field.name) for field in fields(Solution) if hasattr(front, field.name)
    }
    return Solution(
        problem=front.equation.problem, method=method, wall_time=wall_time, _shape=front, **shared
    )
