"""The equation for a slip of one or two components on a periodic surface:

    −A |∂x|u + B ∂xu + Λ ∂x²u + load = ∇γ(u)

u falls by 1 in its first component. One more number is unknown, and decides A, B and the load.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray


class Coefficients(NamedTuple):
    A: NDArray
    B: NDArray
    load: NDArray


class Surface(Protocol):
    def derivatives(self, u: NDArray) -> tuple[NDArray, NDArray]:
        """The gradient ∇γ and its Jacobian at the columns of u, with the points last."""

    def force(self, u: NDArray) -> NDArray:
        """The gradient alone."""


class System(ABC):
    """The equation, with one choice of what is unknown."""

    surface: Surface
    softest: float  # the least curvature of the perfect crystal's well
    gradient: NDArray | None = None  # Λ
    longest_step = np.inf  # of the unknown

    @abstractmethod
    def coefficients(self, unknown: float) -> Coefficients: ...

    @abstractmethod
    def rates(self, unknown: float) -> Coefficients:
        """The derivatives of the coefficients in the unknown."""

    def meaning(self, unknown: float) -> float:
        """The quantity that the unknown stands for."""
        return unknown

    @abstractmethod
    def balanced(self, unknown: float, dissipation: NDArray) -> float:
        """The same quantity by the identity load = ∫∂xu·B∂xu, given the matrix ∫∂xu ∂xuᵀ."""

    def holds(self, well: NDArray) -> bool:
        """Whether a front with this far field may still become the one that is sought."""
        return True
