"""Waves with k > 0 on the whole line.

Under x = ℓ tan(θ/2), a field that vanishes far away is 2 Re Σ cₘ cos(θ/2) exp(i(m + ½)θ), for 0 ≤ m < n.
On these cₘ the wavenumber is a tridiagonal matrix K, and a *mode* is one of its eigenvectors.
"""

from functools import cached_property
from math import pi

import numpy as np
import scipy
from numpy.typing import NDArray

_TAPER = 16.0  # so that the last term, which holds outgoing waves, is gone to 1e-7


def _times(rows: NDArray, matrix: NDArray) -> NDArray:
    """The product, a row at a time: for two rows, BLAS takes twice as long over the whole."""
    return (rows[:, None] @ matrix)[:, 0]


class Basis:
    """The 2n nodes and the n modes. Both come last in an array."""

    def __init__(self, modes: int, length: float):
        self.length = length
        self._orders = orders = np.arange(modes) + 0.5
        theta = pi * (np.arange(2 * modes) + 0.5) / modes - pi
        self.x = length * np.tan(theta / 2)
        self.wavenumbers, self._vectors = scipy.linalg.eigh_tridiagonal(
            orders / length, (orders[1:] - 0.5) / (2 * length)
        )
        self._upper = np.maximum(
            2 * np.arange(modes) / modes - 1, 0
        )  # 0 to 1, over the upper half of the series

        # Real matrices, on the real and the imaginary part of each amplitude in turn.
        angles = np.outer(theta, orders)
        waves = np.stack([np.cos(angles) @ self._vectors, -np.sin(angles) @ self._vectors], axis=2)
        waves = waves.reshape(2 * modes, 2 * modes)
        envelope = np.cos(theta / 2)[:, None]
        self.synthesis = np.ascontiguousarray((2 * envelope * waves).T)
        self.analysis = waves / (2 * modes * envelope)

    def amplitudes(self, field: NDArray) -> NDArray:
        """The modes of a field. Both have a row for each component."""
        return _times(field, self.analysis).view(complex)

    def field(self, amplitudes: NDArray) -> NDArray:
        return _times(amplitudes.view(float), self.synthesis)

    @cached_property
    def _to_tapered(self) -> NDArray:
        return self._vectors.T * np.exp(-_TAPER * self._upper**4)

    def series(self, amplitudes: NDArray) -> NDArray:
        """The cₘ to measure on, without the shortest waves."""
        return amplitudes.real @ self._to_tapered + 1j * (amplitudes.imag @ self._to_tapered)

    def functions(self, x: NDArray) -> tuple[NDArray, NDArray]:
        """The terms at any x, along a new last axis, and their slopes. A field is Re Σ cₘ·term."""
        pole = 1 / (1 - 1j * x[..., None] / self.length)
        powers = np.repeat(2 * pole - 1, len(self._orders), axis=-1)
        powers[..., :1] = 2 * pole
        terms = np.cumprod(powers, axis=-1)
        rates = pole + 2 * (self._orders - 0.5) * (pole * pole.conj()).real
        return terms, terms * rates * (1j / self.length)

    @cached_property
    def at_nodes(self) -> tuple[NDArray, NDArray]:
        return self.functions(self.x)

    @cached_property
    def _tapered_synthesis(self) -> NDArray:
        terms = self.at_nodes[0].T
        parts = [self._to_tapered @ np.ascontiguousarray(part) for part in (terms.real, -terms.imag)]
        return np.stack(parts, axis=1).reshape(self.synthesis.shape)

    def tapered_field(self, amplitudes: NDArray) -> NDArray:
        return _times(amplitudes.view(float), self._tapered_synthesis)

    @cached_property
    def _absorption(self) -> tuple[NDArray, NDArray]:
        """The eigenvalues and eigenvectors of √K S √K, where S damps the upper half of the series."""
        scaled = self._vectors * np.sqrt(self.wavenumbers)
        return np.linalg.eigh(scaled.T * (2 * self._upper**2) @ scaled)

    def absorber(self, time: float) -> NDArray:
        """The matrix exp(−time·S K) on the modes. It takes the waves that run out toward infinity."""
        rates, vectors = self._absorption
        root = np.sqrt(self.wavenumbers)
        return (vectors * np.exp(-time * rates) / root[:, None]) @ (vectors.T * root)
