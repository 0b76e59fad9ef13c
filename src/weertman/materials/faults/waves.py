"""A periodic function of two slips, as a sum of plane waves."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from math import pi
from typing import Self

import numpy as np
from numpy.typing import NDArray

_FEW = 12  # waves: more are quicker as products of powers than as exponentials
_SAME_PHASE = 0.05  # in radians, for a slip that is known to four decimals
# The search for a well.
_MOST_STEPS = 80
_LONGEST_STEP = 0.03  # in b: well short of a barrier
_OFF_RIDGE = 0.004  # in b
_LAST_STEP = 1e-9  # in b: the next one would be rounding


@dataclass(frozen=True, eq=False)
class Waves:
    """The surface γ(u) = Re Σ z (exp(i g·u) − 1), with g = `indices` @ `basis` and u in units of b.

    Each row of `deviations` is an independent error of the z, of one standard deviation.
    """

    basis: NDArray
    indices: NDArray
    z: NDArray
    deviations: NDArray = field(default_factory=lambda: np.zeros((0, 1)))

    @cached_property
    def g(self) -> NDArray:
        return self.indices @ self.basis

    @cached_property
    def _series(self) -> NDArray:
        """The coefficients of the two first derivatives and the three second ones."""
        p, q = self.g.T
        return self.z * np.array([1j * p, 1j * q, -p * p, -p * q, -q * q])

    def phases(self, u: NDArray) -> NDArray:
        """The factors exp(i g·u), with a row for each wave and a column for each u."""
        if len(self.indices) <= _FEW:
            return np.exp(1j * (self.g @ u))
        most = int(np.abs(self.indices).max())
        powers = np.cumprod(np.repeat(np.exp(1j * (self.basis @ u))[:, None], most, axis=1), axis=1)
        powers = np.concatenate([powers[:, ::-1].conj(), np.ones_like(powers[:, :1]), powers], axis=1)
        return powers[0, self.indices[:, 0] + most] * powers[1, self.indices[:, 1] + most]

    def energy(self, u: NDArray) -> NDArray:
        return (self.z @ self.phases(u) - self.z.sum()).real

    def energy_on_grid(self, along: NDArray, across: NDArray) -> NDArray:
        """With a row for each slip along b."""
        p, q = self.g.T
        return (
            (np.exp(1j * np.outer(along, p)) * self.z) @ np.exp(1j * np.outer(q, across)) - self.z.sum()
        ).real

    def force_on_grid(self, along: NDArray, across: NDArray) -> NDArray:
        """The two components of ∇γ on a grid, with a row for each slip along b."""
        p, q = self.g.T
        rows = np.exp(1j * np.outer(along, p)) * self._series[:2, None]
        return (rows @ np.exp(1j * np.outer(q, across))).real

    def is_period(self, u: NDArray) -> bool:
        """Whether this slip leaves the perfect crystal."""
        return bool(np.abs(self.phases(u[:, None]) - 1).max() < _SAME_PHASE)

    def derivatives(self, u: NDArray) -> tuple[NDArray, NDArray]:
        values = (self._series @ self.phases(u)).real
        return values[:2], values[[[2, 3], [3, 4]],]

    @cached_property
    def _sines(self) -> tuple[NDArray, NDArray]:
        """The force of each wave, as a column, and its phase."""
        return -self.g.T * np.abs(self.z), np.angle(self.z)[:, None]

    def force(self, u: NDArray) -> NDArray:
        if len(self.indices) > _FEW:
            return (self._series[:2] @ self.phases(u)).real
        forces, phases = self._sines
        angles = np.dot(self.g, u)
        angles += phases
        return np.dot(forces, np.sin(angles, out=angles))

    def force_deviations(self, u: NDArray) -> NDArray:
        """The errors of ∇γ, stacked."""
        if not len(self.deviations):
            return np.zeros((0, *u.shape))
        phases = self.phases(u)
        return (self._force_errors @ np.vstack([phases.real, phases.imag])).reshape(-1, *u.shape)

    @cached_property
    def _force_errors(self) -> NDArray:
        """A row for each error and component, on the waves' cosines and then their sines."""
        errors = (self.deviations[:, None] * self.g.T).reshape(-1, len(self.g))
        return -np.hstack([errors.imag, errors.real])

    def descents(self, u: NDArray, load: NDArray | None = None) -> NDArray:
        """The tracks from the columns of u down to minima of γ − load·u, with the steps first."""
        tracks = [u]
        for _ in range(_MOST_STEPS):
            force, curvature = self.derivatives(u)
            if load is not None:
                force = force - load[:, None]
            curvatures, directions = np.linalg.eigh(curvature.T)
            pull = -(force.T[:, None] @ directions)[:, 0] / np.maximum(np.abs(curvatures), 1e-12)
            # On a ridge there may be no force sideways, so a small step leaves it.
            is_on_ridge = (curvatures[:, 0] < 0) & (np.abs(pull[:, 0]) < _OFF_RIDGE)
            downhill = np.where(np.abs(pull[:, 0]) > _LAST_STEP, pull[:, 0], directions[:, 1, 0])
            pull[:, 0] = np.where(is_on_ridge, np.copysign(_OFF_RIDGE, downhill), pull[:, 0])
            step = (directions @ np.clip(pull, -_LONGEST_STEP, _LONGEST_STEP)[..., None])[..., 0].T
            u = u + step
            tracks.append(u)
            if np.abs(step).max() < _LAST_STEP:
                break
        return np.array(tracks)

    def well(self, load: NDArray, near: NDArray) -> NDArray | None:
        """The minimum of γ − load·u that lies downhill from `near`, or None."""
        before, last = self.descents(near[:, None], load)[-2:, :, 0]
        return last if np.abs(last - before).max() < _LAST_STEP else None

    def moved(self, origin: NDArray) -> Self:
        """The same surface, with its origin there."""
        return self.scaled(np.exp(1j * (self.g @ origin)))

    def scaled(self, factor: float | NDArray) -> Self:
        """The surface with every z times a factor."""
        return replace(self, z=self.z * factor, deviations=self.deviations * factor)

    def mirrored(self) -> Self:
        """The surface with the slip across b reversed."""
        return replace(self, basis=self.basis * [1, -1])


def shortest_waves(periods: NDArray, count: int) -> tuple[NDArray, NDArray]:
    """A reciprocal basis, and the indices of about `count` shortest waves in whole shells, one of each ±g."""
    basis = reduced(2 * pi * np.linalg.inv(periods).T)
    shorter, longer = np.linalg.norm(basis, axis=1)
    reach = int(2 * np.sqrt(count * longer / shorter)) + 2
    indices = np.mgrid[-reach : reach + 1, 0 : reach + 1].reshape(2, -1).T
    indices = indices[(indices[:, 1] > 0) | (indices[:, 0] > 0)]
    lengths = np.linalg.norm(indices @ basis, axis=1)
    order = np.argsort(lengths.round(6), kind="stable")
    last_shell = lengths[order[count - 1]] * (1 + 1e-6)
    return basis, indices[order[lengths[order] < last_shell]]


def reduced(vectors: NDArray) -> NDArray:
    """The two shortest vectors of the lattice that they span, the shorter first: Lagrange's reduction."""
    first, second = sorted(vectors, key=np.linalg.norm)
    while abs(share := first @ second / (first @ first)) > 0.5 + 1e-9:
        first, second = sorted([first, second - round(share) * first], key=np.linalg.norm)
    return np.array([first, second])
