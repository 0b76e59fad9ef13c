"""The collocation equations on mapped nodes, whatever the mapping."""

from abc import ABC, abstractmethod
from math import pi
from typing import ClassVar, Self

import scipy
from numpy.typing import NDArray

from ...equation import Equation
from ...front import Profile
from ..roughness import Spots
from .operators import Dense, MatrixFree


def natural_length(equation: Equation) -> float:
    """2π/k, for the k at which the elastic operator is as stiff as the wells. For |∂x| it is ā."""
    stiffness = 2 * pi / equation.a_mean
    k = stiffness ** (1 / equation.alpha)
    if equation.gradient:
        k = scipy.optimize.brentq(lambda k: equation.symbol(k) - stiffness, 0, 2 * k, xtol=1e-300, rtol=1e-6)
    return float(2 * pi / k)


class Frame(ABC):
    """A change of variable t(x) and a reference function η_ref that suit one front."""

    periodic: ClassVar[bool]  # whether v = η − η_ref is periodic in t, or decays at both ends
    mapping: Profile
    reference: Profile

    @classmethod
    @abstractmethod
    def fitted(cls, equation: Equation, x: NDArray, eta: NDArray, c: float, spots: Spots = ()) -> Self: ...

    @abstractmethod
    def resembles(self, other: Self) -> bool:
        """Whether nodes laid in one frame would do for the other."""

    @abstractmethod
    def grid(self, step: float, cutoff: float) -> "Collocation":
        """Nodes about `step` apart in t, out to where |v| falls below `cutoff`."""


class Collocation(ABC):
    """The equations for v = η − η_ref at nodes x that are equally spaced in t."""

    most_nodes: int
    operators: Dense | MatrixFree

    def __init__(
        self, equation: Equation, frame: Frame, step: float, t: NDArray, x: NDArray, elastic_ref: NDArray
    ):
        self.equation, self.frame, self.step, self.t, self.x = equation, frame, step, t, x
        self.spacing = step / frame.mapping.derivative(x)
        self.eta_ref, self._slope_ref = frame.reference(x), frame.reference.derivative(x)
        self._elastic_ref = elastic_ref

    @abstractmethod
    def rough_spots(self, v: NDArray) -> Spots:
        """Where the next frame should crowd its nodes."""

    def slope(self, v: NDArray) -> NDArray:
        return self._slope_ref + self.operators.derivative(v)

    def residual(self, v: NDArray, c: float, slope: NDArray) -> NDArray:
        elastic = self.operators.elastic(v) + self._elastic_ref
        return c * slope - elastic - self.equation.force(v + self.eta_ref)

    def velocity(self, slope: NDArray) -> float:
        """[Fσ(η_r) − Fσ(η_l)]/∫(∂xη)², which keeps its relative accuracy as c tends to 0."""
        return self.equation.drive / float(self.spacing @ slope**2)
