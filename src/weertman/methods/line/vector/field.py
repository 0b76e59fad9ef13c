"""A front between and beyond the nodes of a ladder."""

from dataclasses import dataclass
from math import pi

from numpy.typing import NDArray

from ..circle import circle_interpolation
from .ladder import Ladder


@dataclass(frozen=True, eq=False)
class RingField:
    """`v` is the slip less the reference function, and `arcs` the slip that each node spans."""

    frame: Ladder
    theta: NDArray
    v: NDArray
    arcs: NDArray

    def __call__(self, x: NDArray) -> tuple[NDArray, NDArray]:
        """The slip u and its slope ∂xu."""
        theta, rate = self.frame.angle(x)
        weights = circle_interpolation(self.theta, theta)
        u = self.v @ weights
        u[0] += 0.5 - theta / (2 * pi)
        slope = self.arcs @ weights * (rate * len(self.theta) / (2 * pi))
        return u, slope
