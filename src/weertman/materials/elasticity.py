"""How an isotropic medium resists a dislocation that glides at a subsonic speed."""

from dataclasses import dataclass
from functools import cached_property
from math import sqrt

import scipy

CHARACTERS = ("screw", "edge")


@dataclass(frozen=True)
class Medium:
    """The coefficients of −A(v)|∂x|u + B(v)∂xu + τ = γ′(u), in units of μ, against w = v/c_S."""

    poisson: float
    character: str
    drag: float

    def A(self, w: float) -> float:
        """β_S/2 for a screw. For an edge, 2(β_L − (1 − w²/2)²/β_S)/w², with the w² cancelled by hand."""
        s = w * w
        if self.character == "screw":
            return sqrt(1 - s) / 2
        beta_s, beta_l = sqrt(1 - s), sqrt(1 - self._ratio * s)
        return 2 * self._rayleigh(s) / (beta_s * (beta_l * beta_s + (1 - s / 2) ** 2))

    def B(self, w: float) -> float:
        return self.drag * w / 2

    @property
    def _ratio(self) -> float:
        """(c_S/c_L)²."""
        return (1 - 2 * self.poisson) / (2 - 2 * self.poisson)

    def _rayleigh(self, s: float) -> float:
        """[β_L²β_S² − (1 − s/2)⁴]/s, with s = w²."""
        return 1 - self._ratio + s * (self._ratio - 1.5 + s * (0.5 - s / 16))

    @cached_property
    def limit(self) -> float:
        """Where A vanishes: the shear-wave speed for a screw, and the Rayleigh speed for an edge."""
        return (
            1.0
            if self.character == "screw"
            else sqrt(scipy.optimize.brentq(self._rayleigh, 0, 1, xtol=1e-16))
        )

    def speed(self, c: float) -> float:
        """The w with B(w)/A(w) = c."""
        if c < 0:
            return -self.speed(-c)
        if c * self.A(self.limit) >= self.B(self.limit):  # c is infinite to rounding
            return self.limit
        return float(
            scipy.optimize.brentq(lambda w: self.B(w) - c * self.A(w), 0, self.limit, xtol=1e-300, rtol=1e-15)
        )
