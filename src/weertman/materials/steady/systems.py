"""The glide equation for the solver: with the speed given and the stress unknown, or the other way round.

Stresses are in units of the fit's strength τ₀, A and B in units of the static A₀, and x in units of A₀b/τ₀.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import cosh, inf, tanh

import numpy as np
from numpy.typing import NDArray

from ...methods.line.vector.system import Coefficients, System
from ..elastic.medium import ZERO, Medium
from ..faults.landscape import Landscape

_NUDGE = 1e-4  # of the rapidity, for a derivative by differences
_SAME_RATES = 2e-3  # within this, the last derivative still serves
_SLOW = 0.5  # a rapidity: below it the identity gives the more accurate speed, and above it the rapidity does
_KEPT_MATRICES = 4  # a step needs those of its rapidity and of the nudged one, before and after


@dataclass(frozen=True, eq=False)
class GlideEquation:
    """The parts of the equation: the fault energies, the medium, the drag, and the gradient term's Λ."""

    landscape: Landscape
    medium: Medium
    viscosity: float
    gradient: NDArray | None

    @cached_property
    def matrices(self) -> Callable[[float], tuple[NDArray, NDArray]]:
        """The matrix A, and B with the drag, at a speed. A search asks for the same few many times."""
        medium = self.medium
        drag = self.viscosity * np.eye(len(medium.directions))

        @lru_cache(_KEPT_MATRICES)
        def matrices(v: float) -> tuple[NDArray, NDArray]:
            A, B = medium.matrices(v)
            return A / medium.size, (B + drag * v) / medium.size

        return matrices

    def system(self, v: float) -> "AtSpeed":
        """The equation at an admissible speed. An eigenvalue of A that counts as zero is made so."""
        A, B = self.matrices(v)
        stiffnesses, directions = np.linalg.eigh(A)
        if stiffnesses[0] <= ZERO:
            A = directions * np.where(stiffnesses > ZERO, stiffnesses, 0) @ directions.T
        return AtSpeed(self, A, B)

    def speed(self, rapidity: float) -> float:
        """The subsonic speed v = limit·tanh(rapidity).

        Near the limit, where most of the stress range lies, the rapidity is the logarithm of the gap to it.
        """
        return self.medium.limit * tanh(rapidity)

    def share_of_limit(self, stress: float, dissipation: NDArray) -> float:
        """The subsonic v/limit at which a core with this ∫∂xu ∂xuᵀ dissipates the work of the stress."""
        drag = self.viscosity * self.medium.limit / self.medium.size * np.trace(dissipation)
        return float(stress / drag)


class _OnLandscape(System):
    def __init__(self, equation: GlideEquation):
        self.surface = equation.landscape.surface
        self.softest = equation.landscape.softest
        self.gradient = equation.gradient
        self._landscape = equation.landscape

    def holds(self, well: NDArray) -> bool:
        return self._landscape.holds(well)


class AtSpeed(_OnLandscape):
    """The equation with fixed A and B, whose unknown is the stress."""

    def __init__(self, equation: GlideEquation, A: NDArray, B: NDArray):
        super().__init__(equation)
        self._A = A
        self._B = B

    def coefficients(self, unknown: float) -> Coefficients:
        return Coefficients(self._A, self._B, self._landscape.load(unknown))

    def rates(self, unknown: float) -> Coefficients:
        zero = np.zeros_like(self._A)
        return Coefficients(zero, zero, np.eye(len(zero))[0])

    def balanced(self, unknown: float, dissipation: NDArray) -> float:
        return float((self._B * dissipation).sum())


class AtStress(_OnLandscape):
    """The equation with a fixed stress, whose unknown is the rapidity. It stands for v/limit."""

    longest_step = 0.7  # the gap to the limit changes by a factor of four at most

    def __init__(self, equation: GlideEquation, stress: float):
        super().__init__(equation)
        self._equation = equation
        self._load = equation.landscape.load(stress)
        self._rates_at = inf

    def coefficients(self, unknown: float) -> Coefficients:
        A, B = self._equation.matrices(self._equation.speed(unknown))
        return Coefficients(A, B, self._load)

    def rates(self, unknown: float) -> Coefficients:
        if abs(unknown - self._rates_at) > _SAME_RATES:
            here = self.coefficients(unknown)
            faster = self.coefficients(unknown + _NUDGE)
            self._rates = Coefficients(
                (faster.A - here.A) / _NUDGE, (faster.B - here.B) / _NUDGE, 0 * here.load
            )
            self._rates_at = unknown
        return self._rates

    def meaning(self, unknown: float) -> float:
        return tanh(unknown)

    def balanced(self, unknown: float, dissipation: NDArray) -> float:
        if abs(unknown) < _SLOW:
            return self._equation.share_of_limit(self._load[0], dissipation)
        return tanh(unknown)


def log_speed_rate(rapidity: float) -> float:
    """The derivative of ln v in the rapidity."""
    return 1 / (tanh(rapidity) * cosh(rapidity) ** 2)
