"""How a medium resists a dislocation at the speed v: the matrices of −A(v)|∂x|u + B(v)∂xu.

Their components are along b and across it, or along b alone. B is the radiation's, without the drag.
"""

from abc import ABC, abstractmethod
from functools import cache, cached_property
from itertools import pairwise
from math import copysign, cos, radians, sin

import numpy as np
import scipy
from numpy.typing import NDArray

ZERO = 1e-8  # an eigenvalue of A is zero within this share of the static A
_CLOSEST = 1e-5  # the root of the least relative distance below a sonic speed at which A is evaluated
_USUAL = 0.35  # that root is below this for most surface waves
_PROBES = np.sin(np.linspace(0.01, 1.56, 48)) ** 2  # between two sonic speeds, and closest beside them
_DIGITS = 15  # of a direction: so rounded, an edge has no screw part at all


class Medium(ABC):
    """An elastic solid, as one dislocation feels it."""

    directions: NDArray  # of the slip's components in the axes x and z, as rows
    density: float

    @property
    @abstractmethod
    def tensor(self) -> NDArray:
        """The stiffness with four indices, in the axes x, y and z."""

    @abstractmethod
    def in_axes(self, v: float) -> tuple[NDArray, NDArray]:
        """The matrices A and B in the axes x and z, for v ≥ 0."""

    @property
    @abstractmethod
    def sonic_speeds(self) -> list[float]:
        """The speeds along x at which a wave starts to keep up with the dislocation, from the lowest."""

    @property
    @abstractmethod
    def plate_stiffness(self) -> NDArray:
        """The stress in a thin layer along the plane under a strain ∂xu, in the axes x and z."""

    @abstractmethod
    def impedance_in_axes(self, v: complex) -> NDArray:
        """The matrix A − iB in the axes x and z, continued to a speed with Im v > 0."""

    @property
    @abstractmethod
    def damping_in_axes(self) -> NDArray:
        """The limit of B/v at high speed."""

    def impedance(self, v: complex) -> NDArray:
        return self.directions @ self.impedance_in_axes(v) @ self.directions.T

    @property
    def radiation_damping(self) -> NDArray:
        return self.directions @ self.damping_in_axes @ self.directions.T

    def gradient(self, plane_spacing: float) -> NDArray:
        """The matrix Λ in the slip's components.

        Each half crystal lacks half a layer at the plane, which takes half the slip: hence the quarter.
        """
        return plane_spacing / 4 * self.directions @ self.plate_stiffness @ self.directions.T

    @property
    def shear_modulus(self) -> float:
        """A typical shear modulus: twice the static A, as it is for an isotropic screw."""
        return 2 * self.size

    @property
    def energy_factor(self) -> float:
        """K = 2 b̂·A·b̂ at rest."""
        A, _ = self.matrices(0.0)
        return float(2 * A[0, 0])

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
        return self._vanishing_speed(np.eye(2), self.sonic_speeds[0])

    @cached_property
    def excited_speeds(self) -> list[float]:
        """The sonic speeds from the first one whose wave the slip excites. A and B ignore any below it."""
        if len(self.directions) == 2:
            return self.sonic_speeds
        for i, (speed, following) in enumerate(pairwise(self.sonic_speeds)):
            _, B = self.matrices((speed + following) / 2)
            if abs(B[0, 0]) > ZERO * self.size:
                return self.sonic_speeds[i:]
        return self.sonic_speeds[-1:]

    @cached_property
    def limit(self) -> float:
        """The end of the branch from rest: where A stops being positive, or else the first excited speed."""
        if len(self.directions) == 2:
            speed = self.rayleigh_speed
        else:
            speed = self._vanishing_speed(self.directions, self.excited_speeds[0])
        return self.excited_speeds[0] if np.isnan(speed) else speed

    def _vanishing_speed(self, directions: NDArray, sonic: float) -> float:
        """The speed below a sonic one at which A stops being positive in these directions, or NaN.

        A falls as v rises, and is smooth in the root of the distance to the sonic speed.
        """

        @cache
        def softest(root: float) -> float:
            A, _ = self.in_axes(sonic * (1 - root * root))
            return root * float(np.linalg.eigvalsh(directions @ A @ directions.T)[0])  # A may go as 1/root

        if softest(_CLOSEST) >= 0:
            return np.nan
        low, high = (_CLOSEST, _USUAL) if softest(_USUAL) > 0 else (_USUAL, 1.0)
        return sonic * (1 - scipy.optimize.brentq(softest, low, high, xtol=1e-14) ** 2)

    def is_admissible(self, v: float) -> bool:
        """Whether A has no negative eigenvalue and is not zero, so that a front may exist."""
        A, _ = self.matrices(v)
        stiffnesses = np.linalg.eigvalsh(A) / self.size
        return bool(stiffnesses[0] >= -ZERO and stiffnesses[-1] > ZERO)

    @cached_property
    def borders(self) -> list[float]:
        """The speeds at which A and B jump or diverge, or A starts or ceases to be admissible."""

        def sign(v: float) -> int:
            return 1 if self.is_admissible(v) else -1

        borders = {self.limit, *self.excited_speeds}
        for low, high in pairwise(self.excited_speeds):
            speeds = low + (high - low) * _PROBES
            for i in np.flatnonzero(np.diff([sign(v) for v in speeds])):
                borders.add(scipy.optimize.bisect(sign, speeds[i], speeds[i + 1], rtol=1e-9))
        return sorted(borders)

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
