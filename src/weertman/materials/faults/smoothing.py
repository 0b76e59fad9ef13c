"""Periodic smoothing that lets the data say how noisy they are.

It is a Bayesian regression on a Fourier series. Harmonic n has the prior deviation A qⁿ/n³, times ρ for its
sine. The noise has the variance s_y² + (s_x dy/dphase)². A, q, ρ, s_y and s_x maximise the marginal
likelihood, so harmonics and asymmetry that the data do not support are damped. The 1/n³ keeps the prior from
imitating white noise.
"""

from itertools import product
from math import exp, log, pi
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

HARMONICS = 32
_BINS = 256  # more points are averaged down to so many
_FEW = 16  # so few points cannot tell shape from noise
_LOUDEST_OF_FEW = 0.03  # and tables are seldom noisier than this
# Prior deviations, in units of the range.
_MEAN = 3.0
_FIRST_COSINE = 1.0
_TILT = 0.1  # the rise over one period


class Series(NamedTuple):
    """The curve mean + slope·phase + Re Σ zₙ exp(2πin·phase), and the logarithm of the evidence for it."""

    mean: float
    harmonics: NDArray
    evidence: float
    slope: float = 0.0


class _Logs(NamedTuple):
    """The logarithms of A, q, ρ, s_y and s_x."""

    amplitude: float
    decay: float
    odd: float
    noise: float
    jitter: float


_PILOT = _Logs(0, -0.3, 0, log(0.01), -16)  # a plain smoothing, which gives dy/dphase
# The search starts from the best combination of these.
_SPECTRA = ((-12, -1), (0, -0.2), (1, -1.5))
_ODDS = (-8, -0.5)
_NOISES = ((-13, -15), (-9, -11), (-5, -8), (-7, -6))


def basis(phase: NDArray, count: int) -> NDArray:
    """The columns 1, cos 2πn·phase and sin 2πn·phase, for n up to `count`."""
    angle = 2 * pi * np.outer(phase, np.arange(1, count + 1))
    return np.hstack([np.ones((len(phase), 1)), np.cos(angle), np.sin(angle)])


def smooth(
    phase: NDArray,
    y: NDArray,
    least_noise: float,
    *,
    even: bool = False,
    count: int = HARMONICS,
    tilted: bool = False,
) -> Series:
    """The likeliest series through y, which spans about 1. `even` drops the sines; `tilted` adds a line."""
    regression = _Regression(phase, y, count, even=even, tilted=tilted)
    if len(y) < _FEW:
        highest = _Logs(4, 0, 0, log(_LOUDEST_OF_FEW), -5)
    else:
        highest = _Logs(4, 0, 0, 0, -3)
    lowest = _Logs(-16, -5, -12, min(log(least_noise), highest.noise), -16)
    starts = [
        np.clip([*spectrum, odd, *noises], lowest, highest)
        for spectrum, odd, noises in product(_SPECTRA, _ODDS, _NOISES)
    ]
    best = scipy.optimize.minimize(
        regression.cost,
        min(starts, key=regression.cost),
        method="L-BFGS-B",
        bounds=list(zip(lowest, highest, strict=True)),
        options={"eps": 1e-5},
    )
    z = regression.coefficients(_Logs(*best.x))
    harmonics = z[1 : count + 1] - 1j * z[count + 1 : 2 * count + 1]
    return Series(float(z[0]), harmonics, -float(best.fun), float(z[-1]) if tilted else 0.0)


class _Regression:
    """The regression of one curve, under any prior and noise."""

    def __init__(self, phase: NDArray, y: NDArray, count: int, *, even: bool, tilted: bool):
        self._n = n = np.arange(1, count + 1)
        self._even = even
        self._tilted = tilted
        design = basis(phase, count)
        zeros = np.zeros((len(y), 1))
        slopes = 2 * pi * np.hstack([zeros, -n * design[:, count + 1 :], n * design[:, 1 : count + 1]])
        if tilted:
            design = np.column_stack([design, phase])
            slopes = np.hstack([slopes, zeros])

        self._members = np.ones(len(y))  # the points behind each equation
        if len(y) > _BINS:  # averaging whole equations, unlike averaging points, adds no bias
            order = np.argsort(phase if tilted else phase % 1)
            starts = np.linspace(0, len(y), _BINS, endpoint=False).astype(int)
            self._members = np.diff(starts, append=len(y)).astype(float)
            design = np.add.reduceat(design[order], starts) / self._members[:, None]
            slopes = np.add.reduceat(slopes[order], starts) / self._members[:, None]
            y = np.add.reduceat(y[order], starts) / self._members
        self._design = design
        self._y = y
        self._slope = np.zeros(len(y))
        self._slope = slopes @ self.coefficients(_PILOT)

    def _prior(self, logs: _Logs) -> NDArray:
        cosines = np.exp(logs.amplitude + logs.decay * (self._n - 1)) / self._n**3
        sines = cosines * (0.0 if self._even else exp(logs.odd))
        prior = np.concatenate([[_MEAN, _FIRST_COSINE], cosines[1:], sines])
        return np.append(prior, _TILT) if self._tilted else prior

    def _noise(self, logs: _Logs) -> NDArray:
        return np.sqrt((exp(2 * logs.noise) + (exp(logs.jitter) * self._slope) ** 2) / self._members)

    def _triangle(self, prior: NDArray, noise: NDArray) -> NDArray:
        """The triangular factor of the points' equations and the prior's, with y as the last column."""
        size = len(prior)
        of_points = np.column_stack([self._design * prior, self._y]) / noise[:, None]
        return scipy.linalg.lapack.dgeqrf(np.vstack([of_points, np.eye(size, size + 1)]))[0][: size + 1]

    def cost(self, parameters: NDArray) -> float:
        """Minus the logarithm of the evidence."""
        logs = _Logs(*parameters)
        noise = self._noise(logs)
        diagonal = np.abs(np.diagonal(self._triangle(self._prior(logs), noise)))
        return diagonal[-1] ** 2 / 2 + np.log(diagonal[:-1]).sum() + np.log(noise).sum()

    def coefficients(self, logs: _Logs) -> NDArray:
        prior = self._prior(logs)
        triangle = self._triangle(prior, self._noise(logs))
        return prior * scipy.linalg.lapack.dtrtrs(triangle[:-1, :-1], triangle[:-1, -1])[0]
