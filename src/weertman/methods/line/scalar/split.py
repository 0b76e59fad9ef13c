"""A periodic `Equation` as a `System`, for a front that splits into partials."""

import numpy as np
from numpy.typing import NDArray

from ....potentials import Potential
from ...equation import Equation
from ..vector.partials import SlipPath, estimate, guess
from ..vector.state import SystemState
from ..vector.system import Coefficients, System

# The distance of the partials in their widths, from which on one pole needs more nodes than a ladder.
_WIDE = 12
_ONE, _ZERO = np.ones((1, 1)), np.zeros((1, 1))
_BATCH = 4096  # points that are interpolated at once


class Line:
    """A potential as a surface of one dimension."""

    def __init__(self, potential: Potential):
        self._potential = potential

    def derivatives(self, u: NDArray) -> tuple[NDArray, NDArray]:
        return self._potential.force(u), self._potential.curvature(u)[None]

    def force(self, u: NDArray) -> NDArray:
        return self._potential.force(u)


class _Falling(System):
    """The equation's falling front, with the velocity as the unknown."""

    def __init__(self, equation: Equation):
        self.surface, self.softest = Line(equation.potential), min(equation.well_curvatures)
        self._load = np.array([equation.sigma])

    def coefficients(self, unknown: float) -> Coefficients:
        return Coefficients(_ONE, unknown * _ONE, self._load)

    def rates(self, unknown: float) -> Coefficients:
        return Coefficients(_ZERO, _ONE, _ZERO[0])

    def balanced(self, unknown: float, dissipation: NDArray) -> float:
        return float(self._load[0] / dissipation[0, 0])


def path_of(equation: Equation) -> SlipPath:
    eta = np.linspace(*equation.wells, 97)
    energy = equation.potential.energy(eta, equation.sigma)
    return SlipPath(eta[None], energy - energy[0])


def is_wide(path: SlipPath) -> bool:
    if len(path.wells) == 2:
        return False
    frame = estimate(path, _ONE, _ZERO)
    return bool(np.ptp(frame.centres) > _WIDE * frame.widths.max())


def start(equation: Equation, path: SlipPath) -> SystemState:
    state = guess(_Falling(equation), path, 0.0)
    return guess(state.system, path, state.result)


class SplitProfile:
    """η and ∂xη anywhere. An increasing front is the falling one's mirror image."""

    def __init__(self, state: SystemState, equation: Equation, shift: float):
        self._state = SystemState(state.system, state.grid, state.v, state.unknown)  # without its matrices
        self._shift, self._sign = shift, -1 if equation.increasing else 1

    def nodes(self) -> tuple[NDArray, ...]:
        """x, η, ∂xη and the quadrature weights."""
        state, sign = self._state, self._sign
        return tuple(
            a[::sign] for a in (sign * state.grid.x, state.u[0], sign * state.slope[0], state.grid.spacing)
        )

    def _at(self, x: NDArray, order: int) -> NDArray:
        parts = np.array_split(self._sign * (x + self._shift), len(x) // _BATCH + 1)
        return np.concatenate([self._state.field(part)[order][0] for part in parts])

    def __call__(self, x: NDArray) -> NDArray:
        return self._at(x, 0)

    def derivative(self, x: NDArray) -> NDArray:
        return self._sign * self._at(x, 1)
