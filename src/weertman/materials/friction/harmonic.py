"""The infinite harmonic crystal that lies beyond the atoms. Lengths are in Å, and forces in eV/Å.

Every field repeats along the line, so the lattice is two-dimensional, and its Green's function is an FFT.
"""

from collections.abc import Callable
from itertools import product
from math import ceil

import numpy as np
import scipy
from numpy.typing import NDArray

from ..atoms.sites import Sites

RIGID = np.array([0.137, 0.291, 0.053])  # a shift that changes every rounding, and no force
_CELL = 28.0  # wide: twice the reach of the force constants
_NUDGE = 0.01
_NOISY_NUDGE = 0.03  # in single precision
_EXACT = 1e-9  # forces on a perfect crystal that are below this show double precision
_ABOVE_NOISE = 4  # times its root mean square, for a force constant to be real
_LEAST_WIDTH = 800.0  # of the FFT's grid: at 200 Å, copper's screw is twice as hard to move
_WIDER = 5  # times than the atoms


class Harmonic:
    """The force constants Φ[m, n, j, i]: minus the force j in the cell (m, n), for a move i in (0, 0).

    The last two indices run over the basis and then the axes. The first two wrap around, as an FFT's do.
    """

    def __init__(self, calculate: Callable[[NDArray, NDArray, NDArray], NDArray], sites: Sites):
        """`calculate` gives the forces in a cell, at positions, on the atoms of sites with some indices."""
        self._sites = sites
        shape = [2 * ceil(_CELL / step / 2) + 1 for step in np.diagonal(sites.vectors)]
        self._offsets = [np.fft.ifftshift(np.arange(count) - count // 2) for count in shape]
        indices = np.array(list(product(*self._offsets, range(len(sites.basis))))).T
        self._places = sites.at(indices)
        cell = np.vstack([sites.vectors * np.array(shape)[:, None], [0, 0, sites.period]])

        def forces(move: NDArray) -> NDArray:
            return calculate(cell, self._places + move, indices)

        noise = float(np.std(forces(RIGID)))
        nudge = _NUDGE if noise < _EXACT else _NOISY_NUDGE
        size = 3 * len(sites.basis)
        moves = nudge * np.eye(size, self._places.size).reshape(size, -1, 3)
        constants = np.stack([(forces(-move) - forces(move)) / (2 * nudge) for move in moves], axis=-1)
        constants = constants.reshape(*shape, size, size)

        opposite = constants[np.ix_(*(-offsets for offsets in self._offsets))].swapaxes(2, 3)
        constants = (constants + opposite) / 2
        constants[np.abs(constants) < _ABOVE_NOISE * noise / (2 * nudge)] = 0
        totals = constants.sum(axis=(0, 1)).reshape(-1, 3, len(sites.basis), 3).sum(axis=2)
        constants[0, 0] -= scipy.linalg.block_diag(*(totals + totals.swapaxes(1, 2)) / 2)
        self._constants = constants

    @property
    def _optical_compliance(self) -> NDArray:
        """The inverse of Φ at k = 0, which leaves the translations alone."""
        count = len(self._sites.basis)
        translations = np.kron(np.ones((count, count)), np.eye(3)) / count
        return np.linalg.inv(self._constants.sum(axis=(0, 1)) + translations) - translations

    def inner_shifts(self, kinds: NDArray, gradients: NDArray) -> NDArray:
        """How far atoms of these kinds of the basis move off a uniform field. `gradients` has ∂xU and ∂yU."""
        count = len(self._sites.basis)
        reaches = self._sites.basis[:, :2] - self._places.reshape(-1, count, 1, 3)[..., :2]
        constants = self._constants.reshape(-1, count, 3, count, 3)
        forces = -np.einsum("mbjai,mbad->bjdi", constants, reaches).reshape(3 * count, 2, 3)
        shifts = np.tensordot(self._optical_compliance, forces, 1).reshape(count, 3, 2, 3)
        return np.einsum("njdi,dni->nj", shifts[kinds], gradients)

    def green(self, width: float) -> NDArray:
        """The displacements under unit forces, indexed like Φ, for atoms that span this width."""
        width = max(_LEAST_WIDTH, _WIDER * width)
        shape = [
            scipy.fft.next_fast_len(ceil(width / step), True) for step in np.diagonal(self._sites.vectors)
        ]
        spread = np.zeros((*shape, *self._constants.shape[2:]))
        spread[np.ix_(*self._offsets)] = self._constants
        dynamical = scipy.fft.rfft2(spread, axes=(0, 1))
        dynamical[0, 0] = np.eye(dynamical.shape[-1])
        try:
            np.linalg.cholesky(dynamical)
        except np.linalg.LinAlgError:
            raise ValueError("the perfect crystal has an unstable phonon, so no core rests in it") from None
        compliances = np.linalg.inv(dynamical)
        compliances[0, 0] = self._optical_compliance
        return scipy.fft.irfft2(compliances, shape, axes=(0, 1))


class HarmonicResponse:
    """The displacements of some sites under forces on them: a convolution with the Green's function."""

    def __init__(self, green: NDArray, indices: NDArray):
        cells = indices[:2] - indices[:2].min(axis=1, keepdims=True)
        self._shape = [scipy.fft.next_fast_len(2 * int(last) + 1, True) for last in cells.max(axis=1)]
        offsets = [np.fft.ifftshift(np.arange(count) - count // 2) for count in self._shape]
        self._symbol = scipy.fft.rfft2(np.moveaxis(green[np.ix_(*offsets)], (2, 3), (0, 1)))
        self._at = 3 * indices[2, :, None] + np.arange(3), cells[0, :, None], cells[1, :, None]

    def __call__(self, forces: NDArray) -> NDArray:
        spread = np.zeros((len(self._symbol), *self._shape))
        spread[self._at] = forces
        waves = np.einsum("ijmn,jmn->imn", self._symbol, scipy.fft.rfft2(spread))
        return scipy.fft.irfft2(waves, self._shape)[self._at]
