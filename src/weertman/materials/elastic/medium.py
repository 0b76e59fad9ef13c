"""How a medium resists a dislocation at the speed v: the matrices of −A(v)|∂x|u + B(v)∂xu.

Their components are along b and across it, or along b alone. B is the radiation's, without the drag.
"""

from abc import ABC, abstractmethod
from functools import cached_property
from math import copysign, cos, radians, sin

import numpy as np
import scipy
from numpy.typing import NDArray

ZERO = 1e-8  # an eigenvalue of A is zero within this share of the static A
_CLOSEST = 1e-5  # the root of the least relative distance below a sonic speed at which A is evaluated
_DIGITS = 15  # of a direction: so rounded, an edge has no screw part at all


class Medium(ABC):
    """An elastic solid, as one dislocation feels it."""

    directions: NDArray  # of the slip's components in the axes x and z, as rows

    @abstractmethod
    def in_axes(self, v: float) -> tuple[NDArray, NDArray]:
        """The matrices A and B in the axes x and z, for v ≥ 0."""

    @property
    @abstractmethod
    def sonic_speeds(self) -> list[float]:
        """The speeds along x at which a wave starts to keep up with the dislocation, from the lowest."""

    @property
    def shear_modulus(self) -> float:
        """A typical shear modulus: twice the static A, as it is for an isotropic screw."""
        return 2 * self.size

    def matrices(self, v: float) -> tuple[NDArray, NDArray]:
        """The matrices A and B in the slip's components."""
        A, B = self.in_axes(abs(v))
        turn = self.directions
        return turn @ A @ turn.T, turn @ B @ turn.T * copysign(1, v)

    @cached_property
    def size(self) -> float:
        """The largest eigenvalue of the static A."""
        A, _ = self.matrices(0.0)
        return float(np.linalg.eigvalsh(A)[-1])

    @cached_property
    def rayleigh_speed(self) -> float:
        """The speed of the surface wave along x; NaN if none is slower than the first sonic speed."""
        return self._vanishing_speed(np.eye(2))

    @cached_property
    def limit(self) -> float:
        """The end of the subsonic branch: where A stops being positive, or else the first sonic speed."""
        if len(self.directions) == 2:
            speed = self.rayleigh_speed
        else:
            speed = self._vanishing_speed(self.directions)
        return self.sonic_speeds[0] if np.isnan(speed) else speed

    def _vanishing_speed(self, directions: NDArray) -> float:
        """The subsonic speed at which A stops being positive in these directions, or NaN.

        A falls as v rises, and is smooth in the root of the distance to the sonic speed.
        """
        sonic = self.sonic_speeds[0]

        def softest(root: float) -> float:
            A, _ = self.in_axes(sonic * (1 - root * root))
            return root * float(np.linalg.eigvalsh(directions @ A @ directions.T)[0])  # A may go as 1/root

        if softest(_CLOSEST) >= 0:
            return np.nan
        return sonic * (1 - scipy.optimize.brentq(softest, _CLOSEST, 1, xtol=1e-15) ** 2)

    def regime(self, v: float) -> str:
        if abs(v) < self.sonic_speeds[0]:
            return "subsonic"
        if abs(v) > self.sonic_speeds[-1]:
            return "supersonic"
        return "transonic"


def slip_directions(character: float, side: int) -> NDArray:
    """The direction of b, (sin θ, cos θ), and then `side` times that of b × n unless `side` is 0."""
    sine = round(sin(radians(character)), _DIGITS)
    cosine = round(cos(radians(character)), _DIGITS)
    if side == 0:
        return np.array([[sine, cosine]])
    return np.array([[sine, cosine], [-side * cosine, side * sine]])
