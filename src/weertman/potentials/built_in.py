"""The paper's three potentials."""

from collections.abc import Callable
from dataclasses import dataclass
from math import atan, cos, isfinite, pi, sin, tan
from typing import Any

import numpy as np

from .base import PeriodicPotential, Potential, energy_drop
from .turns import sine, sine_and_cosine


@dataclass(frozen=True)
class Sinusoidal(PeriodicPotential):
    """F′σ(η) = sin 2πη − σ, for |σ| < 1."""

    def energy(self, eta: Any, sigma: float = 0.0) -> Any:
        return np.sin(pi * eta) ** 2 / pi - sigma * eta

    def force(self, eta: Any, sigma: float = 0.0) -> Any:
        return sine(eta) - sigma

    def curvature(self, eta: Any, sigma: float = 0.0) -> Any:
        return 2 * pi * np.cos(2 * pi * eta)

    @property
    def sigma_limits(self) -> tuple[float, float]:
        return -1.0, 1.0

    def _wells(self, sigma: float) -> tuple[float, float]:
        low = float(np.arcsin(sigma)) / (2 * pi)
        return low, low + 1


@dataclass(frozen=True)
class CamelHump(PeriodicPotential):
    """The potential whose static core is two partials at x = ±r/2π. r = 0 is the sinusoid.

    With φ = arctan r and θ = sin φ cos 2πη,

        F′σ(η) = sin 2πη · (θ sin φ + √(1 − θ²) cos φ) − σ.
    """

    r: float = 5.0

    def __post_init__(self) -> None:
        if not (isfinite(self.r) and self.r >= 0):
            raise ValueError(f"r must be a number that is 0 or more, not {self.r!r}")

    def _terms(self, eta: Any) -> tuple[Any, Any, Any, float, float]:
        """sin 2πη, cos 2πη, √(1 − θ²) without cancellation, sin²φ and cos φ."""
        s, c = sine_and_cosine(eta)
        phi = atan(self.r)
        sin2, cosine = sin(phi) ** 2, cos(phi)
        return s, c, np.sqrt(cosine**2 + sin2 * s * s), sin2, cosine

    def energy(self, eta: Any, sigma: float = 0.0) -> Any:
        if self.r == 0:
            return Sinusoidal().energy(eta, sigma)
        phi = atan(self.r)
        _, c, root, _, _ = self._terms(eta)
        theta = sin(phi) * c
        return (root**2 - (theta * root + np.arcsin(theta) - phi) / tan(phi)) / (4 * pi) - sigma * eta

    def force(self, eta: Any, sigma: float = 0.0) -> Any:
        s, c, root, sin2, cosine = self._terms(eta)
        return s * (sin2 * c + cosine * root) - sigma

    def curvature(self, eta: Any, sigma: float = 0.0) -> Any:
        s, c, root, sin2, cosine = self._terms(eta)
        return 2 * pi * (c * (sin2 * c + cosine * root) + sin2 * s * s * (cosine * c / root - 1))


@dataclass(frozen=True)
class Cubic(Potential):
    """F′σ(η) = (−σ − 2η)(1 − η²), for |σ| < 2. The wells stay at ±1 and differ in curvature."""

    def energy(self, eta: Any, sigma: float = 0.0) -> Any:
        return (1 - eta**2) ** 2 / 2 - sigma * (eta - eta**3 / 3)

    def force(self, eta: Any, sigma: float = 0.0) -> Any:
        return (sigma + 2 * eta) * (eta * eta - 1)

    def curvature(self, eta: Any, sigma: float = 0.0) -> Any:
        return (6 * eta + 2 * sigma) * eta - 2

    @property
    def sigma_limits(self) -> tuple[float, float]:
        return -2.0, 2.0

    def _wells(self, sigma: float) -> tuple[float, float]:
        return -1.0, 1.0


@energy_drop.register
def _(potential: Cubic, sigma: float, low: float, high: float) -> float:
    return 4 * sigma / 3


POTENTIALS: dict[str, Callable[..., Potential]] = {
    "sinusoidal": Sinusoidal,
    "camel_hump": CamelHump,
    "cubic": Cubic,
}
