"""The anisotropic medium, by Stroh's formalism."""

from functools import cached_property

import numpy as np
import scipy
from numpy.typing import NDArray

from .medium import ZERO, Medium, slip_directions
from .stiffness import as_tensor

_CAUSAL = 1e-12  # v(1 + i·this) stands for v + i0: far above rounding, and far below the digits that count
_DIRECTIONS = np.tan(np.linspace(-1.45, 1.45, 146))  # of the waves among which the slowest are sought
_SEARCH_STEPS = 6  # of false position between two of those, which leave only rounding
_LOWER_LEFT = np.eye(6, k=-3)
_LEVEL = 1e-4  # a slope that stays above this marks a corner where two sheets cross, and no minimum


def stroh_matrix(Q: NDArray, R: NDArray, T: NDArray) -> NDArray:
    """N, for which ∂y(U, φ) = N ∂x(U, φ)."""
    inverse = np.linalg.inv(T)
    return np.block([[-inverse @ R.T, inverse], [R @ inverse @ R.T - Q, -R @ inverse]])


class Anisotropic(Medium):
    """A crystal. `axes` has the rows b/|b|, b × n/|b| and n in the axes of its 6 × 6 `stiffness`."""

    def __init__(self, stiffness: NDArray, axes: NDArray, density: float, character: float, side: int):
        self.directions = slip_directions(character, side)
        self.density = density
        x, z = slip_directions(character, 1).T @ axes[:2]
        turn = np.kron(*2 * [np.array([x, axes[2], z])])
        self._tensor = (turn @ as_tensor(stiffness).reshape(9, 9) @ turn.T).reshape(3, 3, 3, 3)
        self._unit = float(np.abs(stiffness).max())
        self._inertia = density / self._unit

        C = self._tensor / self._unit
        self._Q = C[:, 0, :, 0]
        self._R = C[:, 0, :, 1]
        self._T = C[:, 1, :, 1]
        self._static_N = stroh_matrix(self._Q, self._R, self._T)

    @property
    def tensor(self) -> NDArray:
        return self._tensor

    @property
    def plate_stiffness(self) -> NDArray:
        """The part in x and z of Q − R T⁻¹Rᵀ."""
        return -self._unit * self._static_N[3::2, 0:3:2]

    def in_axes(self, v: float) -> tuple[NDArray, NDArray]:
        impedance = self.impedance_in_axes(v * (1 + 1j * _CAUSAL))
        if v == 0 or v <= self.sonic_speeds[0]:
            return impedance.real, np.zeros((2, 2))
        return impedance.real, -impedance.imag

    def impedance_in_axes(self, v: complex) -> NDArray:
        """The matrix A − iB: −i times the lower left block of the projector on the Im p > 0 of Stroh's N.

        N is defective in an isotropic medium, so it comes from a Schur form and not from eigenvectors.
        """
        N = self._static_N + self._inertia * v**2 * _LOWER_LEFT
        triangle, _, _, basis, _, _ = scipy.linalg.lapack.zgees(lambda p: p.imag > 0, N, sort_t=1)
        coupling, scale, _ = scipy.linalg.lapack.ztrsyl(
            triangle[:3, :3], triangle[3:, 3:], triangle[:3, 3:], isgn=-1
        )
        left = basis[0:3:2].conj().T
        block = basis[3::2, :3] @ (left[:3] + coupling / scale @ left[3:]) * (self._unit / 2)
        return -1j * (block + block.T)

    @property
    def damping_in_axes(self) -> NDArray:
        """The part in x and z of ½√(ρT)."""
        values, vectors = np.linalg.eigh(self._T)
        return self._unit / 2 * (vectors * np.sqrt(self._inertia * values) @ vectors.T)[::2, ::2]

    @cached_property
    def sonic_speeds(self) -> list[float]:
        """The speeds at the minima over p of the eigenvalues ρv² of Q + p(R + Rᵀ) + p²T.

        At such an eigenvalue, a wave along (1, p) keeps up with the dislocation.
        """
        _, slopes = self._waves(_DIRECTIONS)
        before, sheet = np.nonzero((slopes[:-1] < 0) & (slopes[1:] >= 0))
        minima = np.arange(len(before))
        ends = np.array([_DIRECTIONS[before], _DIRECTIONS[before + 1]])
        end_slopes = np.array([slopes[before, sheet], slopes[before + 1, sheet]])
        for _ in range(_SEARCH_STEPS):
            p = (ends[0] * end_slopes[1] - ends[1] * end_slopes[0]) / (end_slopes[1] - end_slopes[0])
            values, slopes = self._waves(p)
            slope = slopes[minima, sheet]
            replaced = np.where(slope >= 0, 1, 0)
            ends[replaced, minima] = p
            end_slopes[replaced, minima] = slope

        is_minimum = (np.abs(slope) < _LEVEL) | (sheet == 0)
        speeds = np.sqrt(np.sort(values[minima, sheet][is_minimum]) / self._inertia)
        is_distinct = np.diff(speeds, prepend=0) > ZERO * speeds
        return speeds[is_distinct].tolist()

    def _waves(self, p: NDArray) -> tuple[NDArray, NDArray]:
        """The three eigenvalues at each p, and their derivatives in p."""
        p = p[..., None, None]
        mixed = self._R + self._R.T
        values, vectors = np.linalg.eigh(self._Q + p * (mixed + p * self._T))
        return values, (vectors * ((mixed + 2 * p * self._T) @ vectors)).sum(axis=-2)
