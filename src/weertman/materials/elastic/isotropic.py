"""The isotropic medium, in closed form."""

from math import sqrt

import numpy as np
from numpy.typing import NDArray

from .medium import Medium


class Isotropic(Medium):
    """A medium with a shear modulus and a Poisson's ratio. Without the ratio, it serves a screw alone."""

    def __init__(self, modulus: float, poisson: float | None, density: float, directions: NDArray):
        if poisson is None and directions[:, 0].any():
            raise ValueError("poisson: slip with an edge part needs Poisson's ratio")
        self.directions = directions
        self.density = density
        self.shear_speed = sqrt(modulus / density)
        self._modulus = modulus
        self._ratio = 1.0 if poisson is None else (1 - 2 * poisson) / (2 - 2 * poisson)  # (c_S/c_L)²

    @property
    def shear_modulus(self) -> float:
        return self._modulus

    @property
    def tensor(self) -> NDArray:
        pairs = np.multiply.outer(np.eye(3), np.eye(3))  # δ_ij δ_kl
        lame = 1 / self._ratio - 2
        return self._modulus * (lame * pairs + pairs.transpose(0, 2, 1, 3) + pairs.transpose(0, 2, 3, 1))

    @property
    def plate_stiffness(self) -> NDArray:
        return self._modulus * np.diag([4 * (1 - self._ratio), 1])  # the first is 2μ/(1 − ν)

    @property
    def sonic_speeds(self) -> list[float]:
        return sorted({self.shear_speed, self.shear_speed / sqrt(self._ratio)})

    def in_axes(self, v: float) -> tuple[NDArray, NDArray]:
        """The matrices A and B. With s = (v/c_S)², q = (1 − s/2)² and each wave's β = √(1 − v²/c²):

        screw: A − iB = μβ_S/2          edge: A − iB = 2μ(β_L − q/β_S)/s
        """
        s = (v / self.shear_speed) ** 2
        beta_s = sqrt(abs(1 - s)) or 1e-16  # B stays finite at the sonic speed itself
        screw = complex(beta_s / 2, 0) if s < 1 else complex(0, beta_s / 2)
        edge = self._edge(s, beta_s)
        A = np.array([[edge.real, 0], [0, screw.real]])
        B = np.array([[edge.imag, 0], [0, screw.imag]])
        return self._modulus * A, self._modulus * B

    def impedance_in_axes(self, v: complex) -> NDArray:
        s = (v / self.shear_speed) ** 2
        beta_s = (1 - s) ** 0.5
        beta_l = (1 - self._ratio * s) ** 0.5
        return self._modulus * np.array([[2 * (beta_l - (1 - s / 2) ** 2 / beta_s) / s, 0], [0, beta_s / 2]])

    @property
    def damping_in_axes(self) -> NDArray:
        return self._modulus / (2 * self.shear_speed) * np.eye(2)

    def _edge(self, s: float, beta_s: float) -> complex:
        """The edge's (A + iB)/μ."""
        r = self._ratio
        if r == 1:  # there is no edge part to act on
            return 1
        beta_l = sqrt(abs(1 - r * s))
        q = (1 - s / 2) ** 2
        if s < 1:  # the s is cancelled by hand, so that no digit is lost at low speed
            return 2 * (1 - r + s * (r - 1.5 + s * (0.5 - s / 16))) / (beta_s * (beta_l * beta_s + q))
        if r * s < 1:
            return complex(2 * beta_l / s, 2 * q / (beta_s * s))
        return complex(0, 2 * (beta_l + q / beta_s) / s)
