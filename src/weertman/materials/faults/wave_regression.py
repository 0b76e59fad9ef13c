"""The regression of energies on sums of waves, and what it assumes of a γ-surface before it sees them."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .posterior import Equations, Posterior, Prior, log_evidence, regress, spectrum
from .rounding import rounding_noise
from .symmetry import symmetric_sums
from .waves import Waves, shortest_waves

_MOST_UNKNOWNS = 360  # the regression costs their cube
_BLOCK = 2000  # points whose equations are held at once
_OBLONG = 1.2  # in a cell that is longer, waves may fade by their order and not by their length
_RIGHT_ANGLE = 0.02  # the cosine between two sides of a cell that is rectangular
_NORM = 1.2  # of a stretched wave's indices: with 1 the error bars are too wide, and with 1.4 too narrow
_NEGLIGIBLE = 1e-9  # of the largest force of a wave: later ones cost time and change nothing


class SurfacePrior(NamedTuple):
    """The (power, decay) of each spectrum, and the other fields of a `Prior`."""

    spectra: Sequence[tuple[float, float]]
    quiet: float = 0.2  # a larger one would have a coarse grid's fit pass through its noise
    least_noise: float = 1e-7  # which keeps the regression well conditioned
    least_amplitude: float = 0.0
    stretches: Sequence[float] = ()  # in a rectangular cell, spectra also fall with (s·i, j/s) for each s


# From the kinks of a tabulated potential to a surface that is one shell of waves.
_DECAYS = (0, 0.1, 0.25, 0.5, 1, 1.5, 2, 2.5, 3.2, 4)
TABLE_PRIOR = SurfacePrior([*((3, decay) for decay in _DECAYS), (1, 1.1), (1, 1.7), (1, 2.5)])
# In a rectangular cell the waves along the two axes fade slowest, and each at its own rate. A coarse grid
# mistakes those that it cannot resolve for others, so its error bar needs spectra of that shape.
COARSE_PRIOR = TABLE_PRIOR._replace(stretches=(0.5, 0.7, 1, 1.4, 2))
# A smooth spectrum and exact points would let one line fix the whole plane, as no real surface does. So the
# spectra are rough, the points are not taken to be exact, and the higher shells are never taken to be absent.
PATH_PRIOR = SurfacePrior([(3, 0), (4, 0), (3, 0.25), (3, 0.5)], least_noise=2e-3, least_amplitude=0.05)


class WaveRegression:
    """The points' equations for about `count` shortest waves, in the sums that the symmetries leave.

    Each row of `trends` is one more function of the points, which has no prior. A point's noise is
    inversely proportional to its `trust`.
    """

    def __init__(
        self,
        periods: NDArray,
        count: int,
        symmetries: Sequence[NDArray],
        u: NDArray,
        energy: NDArray,
        *,
        assumed: SurfacePrior = TABLE_PRIOR,
        trends: NDArray | None = None,
        trust: NDArray | None = None,
    ):
        basis, indices = shortest_waves(periods, count)
        self._waves = Waves(basis, indices, np.zeros(len(indices)))
        self._sums = symmetric_sums(self._waves, symmetries)[:_MOST_UNKNOWNS]
        self._height = np.ptp(energy)
        y = (energy - energy.min()) / self._height
        plain = np.ones((1, len(y))) if trends is None else np.vstack([np.ones(len(y)), trends])
        self._first_wave = len(plain)
        trust = np.ones(len(y)) if trust is None else trust
        self._equations = Equations.of(self._blocks(plain, u, y, trust), float(np.log(trust).sum()))
        least_noise = max(rounding_noise(y), assumed.least_noise)
        self._prior = Prior(self._spectra(assumed), least_noise, assumed.quiet, assumed.least_amplitude)

    def _blocks(self, plain: NDArray, u: NDArray, y: NDArray, trust: NDArray) -> Iterator[NDArray]:
        for start in range(0, len(y), _BLOCK):
            rows = slice(start, start + _BLOCK)
            sums = (self._sums @ self._waves.phases(u[:, rows])).real
            yield (np.vstack([plain[:, rows], sums, y[rows]]) * trust[rows]).T

    def _spectra(self, assumed: SurfacePrior) -> list[NDArray]:
        leading = self._waves.indices[np.abs(self._sums).argmax(axis=1)]
        sides = np.linalg.norm(self._waves.basis, axis=1)
        scales = [np.linalg.norm(leading @ self._waves.basis, axis=1) / sides[0]]
        if sides[1] > _OBLONG * sides[0]:
            scales.append(np.linalg.norm(leading @ (self._waves.basis / sides[:, None]), axis=1))
        if abs(np.dot(*self._waves.basis)) < _RIGHT_ANGLE * sides.prod():
            scales += [np.linalg.norm(leading * [s, 1 / s], _NORM, axis=1) for s in assumed.stretches]
        # The first shell has no prior, as far as the points can settle it.
        free = min(int(np.sum(scales[0] < 1 + 1e-6)), max(self._equations.points // 2 - 1, 2))
        return [spectrum(k[free:], power, decay) for k in scales for power, decay in assumed.spectra]

    @cached_property
    def _posterior(self) -> Posterior:
        return regress([self._equations], self._prior)

    @cached_property
    def log_evidence(self) -> float:
        return log_evidence(self._equations, self._prior) - np.log(len(self._prior.spectra))

    @property
    def noise(self) -> float:
        return self._posterior.noise * self._height

    @property
    def trends(self) -> NDArray:
        """The coefficient of each of the `trends`."""
        return self._posterior.mean[1 : self._first_wave] * self._height

    @property
    def waves(self) -> Waves:
        """The posterior's mean and its deviations, in the unit of the energies."""
        z = self._posterior.mean[self._first_wave :] @ self._sums * self._height
        deviations = self._posterior.deviations[:, self._first_wave :] @ self._sums * self._height
        force = np.hypot(np.abs(z), np.linalg.norm(deviations, axis=0)) * np.linalg.norm(
            self._waves.g, axis=1
        )
        count = np.flatnonzero(force > _NEGLIGIBLE * force.max())[-1] + 1
        return Waves(self._waves.basis, self._waves.indices[:count], z[:count], deviations[:, :count])
