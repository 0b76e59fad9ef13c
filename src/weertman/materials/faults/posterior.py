"""What else the points of a table could mean: a Bayesian regression on waves, averaged over its priors.

Each wave's prior deviation is an amplitude times a spectrum, and the points have Gaussian noise. None of
these is known, so every combination on a grid counts in proportion to its evidence. With few points many
do, and the answer is as vague as it should be.
"""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

# A fit is refused beyond these shares of the range of the energies.
WORST_MISFIT = 0.08  # several times the noise of the worst published tables
WORST_POINT = 3 * WORST_MISFIT

_AMPLITUDES = np.geomspace(1e-7, 10, 33)  # in units of the range
_LOUDEST = 0.05  # the most noise, in units of the range
_NOISES = 24  # levels, up to that
_UNLIKELY = 7.0  # in log evidence below the best: under a thousandth of its weight
_FAINT = 1e-4  # a deviation this far below the largest adds nothing to any uncertainty


class Prior(NamedTuple):
    """What is assumed before the points are seen, in units of their range.

    Each of `spectra` describes the last columns. Any before those, such as the constant, have no prior.
    """

    spectra: Sequence[NDArray]
    least_noise: float
    quiet: float  # the odds of a noise fall as this power of it
    least_amplitude: float = 0.0


class Posterior(NamedTuple):
    """The mean of the coefficients, and independent deviations from an estimate as rows."""

    mean: NDArray
    deviations: NDArray
    noise: float  # its root mean square


class Equations(NamedTuple):
    """Rows [design, y] whose noise is equal, as a triangle. `log_weight` is that of their scaling."""

    triangle: NDArray
    points: int
    log_weight: float = 0.0

    @classmethod
    def of(cls, blocks: Iterable[NDArray], log_weight: float = 0.0) -> "Equations":
        """The equations of all the rows, of which only one block is held at a time."""
        triangles: list[NDArray] = []
        points = 0
        for block in blocks:
            points += len(block)
            triangles = [np.asarray(np.linalg.qr(np.vstack([*triangles, block]), mode="r"))]
        return cls(triangles[0], points, log_weight)


class _Moments(NamedTuple):
    """One shape of the prior, under each amplitude and noise."""

    weights: NDArray
    means: NDArray
    covariance: NDArray  # summed with the weights
    noise_variance: float  # likewise


def spectrum(wavenumbers: NDArray, power: float, decay: float) -> NDArray:
    """The deviations exp(−decay·k)/k^power, scaled to 1 at twice the lowest wavenumber."""
    return np.exp(-decay * (wavenumbers - 2)) * (2 / wavenumbers) ** power


def log_evidence(equations: Equations, prior: Prior) -> float:
    """The logarithm of the points' likelihood under a prior, less a constant that depends on their number."""
    return float(scipy.special.logsumexp([model.evidence for model in _models([equations], prior)]))


def _models(readings: Sequence[Equations], prior: Prior) -> list["_Model"]:
    noises = np.geomspace(prior.least_noise, max(_LOUDEST, 2 * prior.least_noise), _NOISES)
    amplitudes = _AMPLITUDES[prior.least_amplitude <= _AMPLITUDES]
    return [
        _Model(equations, np.maximum(shape, 1e-30), amplitudes, noises, prior.quiet)
        for equations, shape in product(readings, prior.spectra)
    ]


def regress(readings: Sequence[Equations], prior: Prior, estimate: NDArray | None = None) -> Posterior:
    """The posterior of the coefficients, with its deviations from `estimate`, or else from its mean.

    `readings` are the same points under rival models of their noise.
    """
    models = _models(readings, prior)
    best = max(model.evidence.max() for model in models)
    models = [model for model in models if model.evidence.max() > best - _UNLIKELY]
    total = sum(np.exp(model.evidence - best).sum() for model in models)
    parts = [model.moments(np.exp(model.evidence - best) / total) for model in models]
    mean = np.sum([part.weights @ part.means for part in parts], axis=0)

    centre = mean if estimate is None else estimate
    covariance = np.zeros((len(mean), len(mean)))
    for part in parts:
        offsets = part.means - centre
        covariance += part.covariance + offsets.T * part.weights @ offsets
    variances, directions = np.linalg.eigh(covariance)
    kept = variances > _FAINT**2 * variances[-1]
    noise = sum(part.noise_variance for part in parts) ** 0.5
    return Posterior(mean, (directions[:, kept] * np.sqrt(variances[kept])).T, noise)


class _Model:
    """One shape of the prior. A singular value decomposition serves every amplitude and noise at once."""

    def __init__(
        self, equations: Equations, prior: NDArray, amplitudes: NDArray, noises: NDArray, quiet: float
    ):
        self._prior = prior
        self._free = free = equations.triangle.shape[1] - 1 - len(prior)  # the columns without a prior
        self._top = equations.triangle[:free]
        rest = equations.triangle[free:]
        left, self._values, self._right = _svd(rest[:, free:-1] * prior)
        left = left[:, : len(self._values)]
        self._data = rest[:, -1] @ left
        unexplained = np.sum((rest[:, -1] - left @ self._data) ** 2)
        spare_points = equations.points - free - len(self._values)

        # The variances of the signal and the noise, with a row for each combination.
        self._signal = np.tile(amplitudes, len(noises))[:, None] ** 2
        self._noise = np.repeat(noises, len(amplitudes))[:, None] ** 2
        self._variances = self._signal * self._values**2 + self._noise
        cost = (self._data**2 / self._variances + np.log(self._variances)).sum(axis=1)
        cost += (unexplained / self._noise + spare_points * np.log(self._noise))[:, 0]
        cost += quiet * np.log(self._noise[:, 0])
        self.evidence = equations.log_weight - np.log(np.abs(np.diagonal(self._top))).sum() - cost / 2

    def moments(self, weights: NDArray) -> _Moments:
        free = self._free
        rank = len(self._values)
        inverse = np.linalg.inv(self._top[:, :free])
        waves = self._right * self._prior
        directions = np.hstack([-waves @ (inverse @ self._top[:, free:-1]).T, waves])

        means = (self._signal * self._values * self._data / self._variances) @ directions[:rank]
        means[:, :free] += inverse @ self._top[:, -1]

        variances = np.full(len(self._right), weights @ self._signal[:, 0])
        variances[:rank] = weights @ (self._signal * self._noise / self._variances)
        covariance = directions.T * variances @ directions
        covariance[:free, :free] += weights @ self._noise[:, 0] * inverse @ inverse.T
        return _Moments(weights, means, covariance, float(weights @ self._noise[:, 0]))


def _svd(matrix: NDArray) -> tuple[NDArray, NDArray, NDArray]:
    try:
        return scipy.linalg.svd(matrix, check_finite=False)
    except np.linalg.LinAlgError:  # the quick driver fails on a few matrices with many tiny columns
        return scipy.linalg.svd(matrix, check_finite=False, lapack_driver="gesvd")
