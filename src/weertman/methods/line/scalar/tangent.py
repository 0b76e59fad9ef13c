"""Nodes for the common case, and quick to lay: Fourier collocation under x = ℓ tan(θ/2).

For α = 1, |∂x| = θ′(x) |∂θ|. If F′ is periodic, the two tails join smoothly at θ = ±π.
"""

from dataclasses import dataclass
from math import log, pi
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ....potentials import PeriodicPotential
from ...equation import Equation
from ...front import crossings
from ..roughness import Spots
from .grid import Collocation, Frame
from .operators import Dense

_SHARES = np.array([0.25, 0.75])


def suits(equation: Equation) -> bool:
    return isinstance(equation.potential, PeriodicPotential) and equation.alpha == 1 and not equation.gradient


@dataclass(frozen=True)
class _Angle:
    """offset + factor·θ(x), with θ = 2 arctan((x − centre)/ℓ)."""

    centre: float
    length: float
    offset: float = 0.0
    factor: float = 1.0

    def __call__(self, x: NDArray) -> NDArray:
        return self.offset + 2 * self.factor * np.arctan((x - self.centre) / self.length)

    def derivative(self, x: NDArray) -> NDArray:
        return 2 * self.factor * self.length / (self.length**2 + (x - self.centre) ** 2)


@dataclass(frozen=True)
class TangentFrame(Frame):
    periodic = True
    equation: Equation
    mapping: _Angle
    reference: _Angle

    @classmethod
    def fitted(cls, equation: Equation, x: NDArray, eta: NDArray, c: float, spots: Spots = ()) -> Self:
        """ℓ is never the front's own half-width, so η_ref is not the sinusoid's solution."""
        first, last = crossings(equation, x, eta, _SHARES).tolist()
        centre, length = (first + last) / 2, 1.25 * (last - first) / 2
        return cls(
            equation,
            _Angle(centre, length),
            _Angle(centre, length, equation.middle, -equation.jump / (2 * pi)),
        )

    def resembles(self, other: Self) -> bool:
        ours, theirs = self.mapping, other.mapping
        return abs(ours.centre - theirs.centre) / ours.length + abs(log(ours.length / theirs.length)) < 0.5

    def grid(self, step: float, cutoff: float) -> Collocation:
        return _TangentGrid(self, 2 * round(pi / step))


class _TangentGrid(Collocation):
    most_nodes = 400  # a front that needs more has several scales, and the asinh map needs fewer

    def __init__(self, frame: TangentFrame, n: int):
        step, length = 2 * pi / n, frame.mapping.length
        theta = step * (np.arange(n) + 0.5) - pi
        x = frame.mapping.centre + length * np.tan(theta / 2)
        super().__init__(
            frame.equation, frame, step, theta, x, frame.reference.factor / length * np.sin(theta)
        )
        self.operators = Dense.fourier(self.spacing)

    def rough_spots(self, v: NDArray) -> Spots:
        return ()
