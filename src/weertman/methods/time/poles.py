"""A medium's compliance as a sum of poles, 1/Z(v) ≈ Σ C/(a − iv), so that its memory is one ODE for each.

1. Sample F = (1 + s)/Z along a line just off the real speeds, with s = −iv, and closely where F bends.
2. Find the poles of all its entries at once by the AAA algorithm, and keep those that decay.
3. Find the C by least squares.
4. Measure the misfit between the samples, and at infinite speed. If it is too large, sample closer.

Speeds are in units of the lowest sonic speed.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import NDArray

_OFF_AXIS = 1e-3  # Im v of the line, which rounds off the sonic speeds
_FIRST_ANGLES = np.linspace(2e-3, 1.57, 33)  # the speeds are their tangents
_BEND = 1e-2  # an interval is halved while its middle is this far off the chord
_NARROWEST = 1e-6  # in the angle: far below the width of any feature on that line
_MOST_ROUNDS = 4
_FINER = 4  # for each further round

_MOST_PAIRS = 130  # of support points
_PAIRS_A_STEP = 4
_CLOSER = 2  # than the misfit asked for, as the least squares lose some of what AAA reaches
_GROWING = -5e-4  # a pole that is further on the wrong side is an artefact; a nearer one belongs on the axis


@dataclass(frozen=True, eq=False)
class Poles:
    """The a, the matrices C, and the largest relative misfit."""

    rates: NDArray
    residues: NDArray
    misfit: float


def fit_poles(impedance: Callable[[complex], NDArray], damping: NDArray, misfit: float) -> Poles:
    """The poles of a symmetric Z(v) that tends to −iv·damping. They may not reach this `misfit`."""
    samples = _Samples(impedance)
    best = None
    for attempt in range(_MOST_ROUNDS):
        fitted, between = samples.angles(_BEND / _FINER**attempt)
        rates = _rates(*samples.at(fitted), misfit / _CLOSER / 2**attempt)
        residues = _residues(rates, *samples.at(np.concatenate([fitted, between[::2]])))

        s, values = samples.at(between)
        s = np.append(s, 1e12)
        values = np.vstack([values, np.linalg.inv(damping)[samples.entries]])
        misses = np.linalg.norm(_terms(rates, s) @ residues - values, axis=1) / _sizes(values)
        matrices = np.zeros((len(rates), *damping.shape), complex)
        rows, columns = samples.entries
        matrices[:, rows, columns] = matrices[:, columns, rows] = residues
        if best is None or misses.max() < best.misfit:
            best = Poles(rates, matrices, float(misses.max()))
        if best.misfit < misfit:
            break
    assert best is not None
    return best


class _Samples:
    """The entries of F on and above its diagonal. Each is computed once."""

    def __init__(self, impedance: Callable[[complex], NDArray]):
        self._impedance = impedance
        self._known: dict[float, NDArray] = {}
        self.entries = np.triu_indices(len(impedance(1j)))

    def at(self, angles: NDArray) -> tuple[NDArray, NDArray]:
        """The s at each angle, and a row of F."""
        s = _OFF_AXIS - 1j * np.tan(angles)
        new = [i for i, angle in enumerate(angles.tolist()) if angle not in self._known]
        if new:
            inverses = np.linalg.inv([self._impedance(1j * one) for one in s[new].tolist()])
            rows = inverses[:, *self.entries] * (1 + s[new, None])
            self._known.update(zip(angles[new].tolist(), rows, strict=True))
        return s, np.array([self._known[angle] for angle in angles.tolist()])

    def angles(self, bend: float) -> tuple[NDArray, NDArray]:
        """Angles between which F is nearly straight, and the middles of their intervals."""
        angles = _FIRST_ANGLES
        while True:
            middles = (angles[1:] + angles[:-1]) / 2
            _, ends = self.at(angles)
            _, inner = self.at(middles)
            off_chord = np.linalg.norm(inner - (ends[1:] + ends[:-1]) / 2, axis=1) / _sizes(inner)
            is_bent = (off_chord > bend) & (np.diff(angles) > _NARROWEST)
            if not is_bent.any():
                return np.sort(np.concatenate([angles, middles])), np.sort(_quarters(angles))
            angles = np.sort(np.concatenate([angles, middles[is_bent]]))


def _quarters(angles: NDArray) -> NDArray:
    """One point in each interval, at a quarter and at three quarters of it in turn."""
    shares = np.where(np.arange(len(angles) - 1) % 2, 0.25, 0.75)
    return angles[:-1] + shares * np.diff(angles)


def _sizes(values: NDArray) -> NDArray:
    """The size that each row's misfit is relative to. Where F vanishes, it is that at the slowest speed."""
    norms = np.linalg.norm(values, axis=1)
    return np.maximum(norms, norms[0] / 2)


def _rates(s: NDArray, values: NDArray, misfit: float) -> NDArray:
    """The a, by AAA on the unit disc. Its support points come in mirror pairs, so its problem is real."""
    z = (1 - s) / (1 + s)
    scale = 1 / _sizes(values)
    is_support = np.zeros(len(z), bool)
    misses = np.linalg.norm(values - values.mean(axis=0).real, axis=1) * scale
    weights = np.zeros(0)
    while misses.max() > misfit and is_support.sum() < min(_MOST_PAIRS, len(z) // 3):
        is_support[_worst_places(misses)] = True
        rest = ~is_support
        own = 1 / (z[rest, None] - z[is_support])
        mirror = 1 / (z[rest, None] - z[is_support].conj())
        known = values[is_support]
        of_own = (values[rest].T[:, :, None] - known.T[:, None]) * own
        of_mirror = (values[rest].T[:, :, None] - known.T[:, None].conj()) * mirror
        loewner = np.concatenate([of_own + of_mirror, 1j * (of_own - of_mirror)], axis=2) * scale[rest, None]
        real, imaginary = _least_direction(loewner.reshape(-1, 2 * len(known))).reshape(2, -1)
        weights = real + 1j * imaginary

        terms = weights[:, None] * known
        fit = (own @ terms + mirror @ terms.conj()) / (own @ weights + mirror @ weights.conj())[:, None]
        misses = np.zeros(len(z))
        misses[rest] = np.linalg.norm(fit - values[rest], axis=1) * scale[rest]

    support = np.concatenate([z[is_support], z[is_support].conj()])
    weights = np.concatenate([weights, weights.conj()])
    roots = np.linalg.eigvals(np.diag(support) - np.outer(weights / weights.sum(), support))
    rates = (roots - 1) / (roots + 1)
    rates = rates[rates.real > _GROWING]
    return np.append(np.abs(rates.real) + 1j * rates.imag, 1.0)  # the last one gives F its value at infinity


def _worst_places(misses: NDArray) -> NDArray:
    """The few highest peaks of the misfit. Each step of AAA costs a factorisation, so it takes several."""
    padded = np.pad(misses, 1)
    peaks = np.flatnonzero((misses > padded[:-2]) & (misses >= padded[2:]) & (misses > misses.max() / 10))
    return peaks[np.argsort(-misses[peaks])[:_PAIRS_A_STEP]]


def _least_direction(matrix: NDArray) -> NDArray:
    """The real vector that a complex matrix shrinks most, once its columns are of one size."""
    real = np.concatenate([matrix.real, matrix.imag])
    sizes = np.sqrt(np.einsum("ij,ij->j", real, real))
    triangle = np.triu(scipy.linalg.lapack.dgeqrt(min(16, len(sizes)), real / sizes)[0][: len(sizes)])
    return scipy.linalg.svd(triangle, check_finite=False)[2][-1] / sizes


def _terms(rates: NDArray, s: NDArray) -> NDArray:
    return (1 + s[:, None]) / (rates + s[:, None])


def _residues(rates: NDArray, s: NDArray, values: NDArray) -> NDArray:
    scale = np.tile(1 / _sizes(values), 2)[:, None]
    terms = _terms(rates, np.concatenate([s, s.conj()])) * scale
    sizes = np.linalg.norm(terms, axis=0)
    both = np.concatenate([values, values.conj()]) * scale
    return (
        scipy.linalg.lstsq(terms / sizes, both, lapack_driver="gelsy", check_finite=False)[0] / sizes[:, None]
    )
