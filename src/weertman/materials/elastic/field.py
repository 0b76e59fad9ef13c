"""The elastic field of a core that moves below the first sonic speed, by Stroh's formalism.

The displacement U and the stress function φ are (1/π) Im Σ G_m F(x + q_m y), with F from the slip's series.
The q_m are the eigenvalues of N with Im > 0, and G_m the projector on each.
"""

from collections.abc import Callable
from functools import cache
from math import pi
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from .medium import Medium
from .series import SlipSeries
from .stroh import stroh_matrix

_PARTING = 1e-10  # it moves equal roots apart, and the field by this share
_BELOW_SONIC = 1e-9  # relative: any closer, rounding decides which roots are above the real axis
_RIM_POINTS = 128  # of Gauss's rule, for any crystal whose roots have Im above 0.1


class _Modes(NamedTuple):
    """The roots q_m, and for each the U and the φ of each component of the slip."""

    roots: NDArray
    displacements: NDArray
    stress_functions: NDArray

    @classmethod
    def of(cls, medium: Medium, speed: float) -> "_Modes":
        unit = medium.tensor[0, 1, 0, 1]
        C = medium.tensor / unit
        inertia = medium.density * speed**2 / unit * np.eye(3)
        N = stroh_matrix(C[:, 0, :, 0] - inertia, C[:, 0, :, 1], C[:, 1, :, 1])
        triangle, basis, _ = scipy.linalg.schur(N, "complex", sort=lambda p: p.imag > 0)
        upper = triangle[:3, :3]
        coupling = scipy.linalg.solve_sylvester(upper, -triangle[3:, 3:], triangle[:3, 3:])
        left = basis.conj().T
        slips = (left[:3] + coupling @ left[3:])[:, [0, 2]] @ medium.directions.T

        roots = _parted(np.diagonal(upper))
        shares = []
        for m, root in enumerate(roots):
            one, other = ((upper - q * np.eye(3)) / (root - q) for q in np.delete(roots, m))
            shares.append(basis[:, :3] @ one @ other @ slips)
        G = np.array(shares)
        return cls(roots, G[:, :3], unit * G[:, 3:])


def _parted(roots: NDArray) -> NDArray:
    """Three roots that are close to these and never equal, as they are in an isotropic medium."""
    middle = roots.mean()
    cubic = np.poly(roots - middle)
    cubic[-1] -= _PARTING * roots.imag.min() ** 3
    return middle + np.roots(cubic)


def has_field(medium: Medium, speed: float) -> bool:
    return speed == 0 or abs(speed) < medium.sonic_speeds[0] * (1 - _BELOW_SONIC)


class ElasticField:
    """The field of one core, at flat arrays of x and y. A y of −0.0 lies below the plane."""

    def __init__(self, medium: Medium, speed: float, series: Callable[[], SlipSeries]):
        """`series` is called only if the core has a field."""
        if not has_field(medium, speed):
            raise ValueError(
                f"at {abs(speed):.6g} m/s the core radiates waves, and its field is not computed: "
                f"that needs a speed below the first sonic one, {medium.sonic_speeds[0]:.6g} m/s"
            )
        self.speed = speed
        self._tensor = medium.tensor
        self._modes = _Modes.of(medium, speed)
        self._series = series()

    def displacement(self, x: NDArray, y: NDArray) -> NDArray:
        """U, with a row for each point."""
        return self._sum(self._series.potential, self._modes.displacements, x, y)

    def displacement_slope(self, x: NDArray, y: NDArray) -> NDArray:
        """∂xU."""
        return self._sum(self._series.potential_slope, self._modes.displacements, x, y)

    def displacement_rise(self, x: NDArray, y: NDArray) -> NDArray:
        """∂yU."""
        roots, displacements, _ = self._modes
        return self._sum(self._series.potential_slope, roots[:, None, None] * displacements, x, y)

    def stress(self, x: NDArray, y: NDArray) -> NDArray:
        """σ = C:∇U, with a matrix for each point."""
        roots, displacements, _ = self._modes
        along = self._tensor[..., 0] + roots[:, None, None, None] * self._tensor[..., 1]
        stresses = along.reshape(3, 9, 3) @ displacements
        return self._sum(self._series.potential_slope, stresses, x, y).reshape(-1, 3, 3)

    def _sum(self, F: Callable[[NDArray], NDArray], weights: NDArray, x: NDArray, y: NDArray) -> NDArray:
        """(1/π) Im Σ w_m F(x + q_m y). Below the plane, F is the conjugate of that at the conjugate."""
        is_below = np.signbit(y)
        total = np.zeros((len(x), weights.shape[1]))
        for root, weight in zip(self._modes.roots, weights / pi, strict=True):
            values = F(x + root.real * y + 1j * root.imag * np.abs(y)).T
            total += values.real @ weight.imag.T
            total += np.where(is_below[:, None], -values.imag, values.imag) @ weight.real.T
        return total


def rim_energy(medium: Medium, burgers: float) -> float:
    """E_rim = −∫ U·∂tφ dt over half a circle, for a Volterra dislocation at rest."""
    roots, displacements, stress_functions = _Modes.of(medium, 0.0)
    t, weights = _half_circle()
    z = np.cos(t) + roots[:, None] * np.sin(t)
    z_slope = roots[:, None] * np.cos(t) - np.sin(t)
    U = (displacements[..., 0].T @ np.log(z)).imag
    traction = (stress_functions[..., 0].T @ (z_slope / z)).imag
    return float(-((burgers / pi) ** 2) * np.sum(U * traction, axis=0) @ weights)


@cache
def _half_circle() -> tuple[NDArray, NDArray]:
    nodes, weights = scipy.special.roots_legendre(_RIM_POINTS)
    return pi / 2 * (nodes + 1), pi / 2 * weights
