"""A core's slip as a series, in which its elastic energy and its field are sums.

With x = centre + ℓ tan(t/2), the slip above the well is s = b(π − t)/2π + 2 Re Σ c_k (exp(ikt) − (−1)^k).
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil, isqrt, log, pi
from typing import Self

import numpy as np
import scipy
from numpy.typing import NDArray

Slip = Callable[[NDArray], NDArray]  # x ↦ the slip, with a row for each component

_SAMPLES = 2 ** np.arange(8, 18)  # of t: the last resolves partials that are some 3000 widths apart
_NEGLIGIBLE = 1e-9  # of b: smaller terms are the solver's own error
_TOLERABLE = 1e-7  # of b, for the last terms of the longest series
_AT_ONCE = 2048  # points, whose arrays stay in the cache
_DEGREE = 5  # of the spline through stored nodes


class UnresolvedError(ValueError):
    """No series of a bearable length holds the slip."""


@dataclass(frozen=True, eq=False)
class SlipSeries:
    """`terms` are the c_k from k = 1, with a row for each component. The first is along b."""

    burgers: float
    centre: float
    length: float
    terms: NDArray

    @classmethod
    def of(cls, slip: Slip, burgers: float, centre: float, quartile_width: float) -> Self:
        """With as many terms as the slip needs. An arctangent needs none."""
        length = quartile_width / 2
        for count in _SAMPLES:
            t = pi * ((2 * np.arange(count) + 1) / count - 1)
            parts = np.array_split(centre + length * np.tan(t / 2), ceil(count / _AT_ONCE))
            periodic = np.hstack([slip(x) for x in parts])
            periodic[0] -= burgers * (pi - t) / (2 * pi)
            k = np.arange(1, count // 2)
            terms = scipy.fft.rfft(periodic)[:, k] * np.exp(-1j * k * t[0]) / count
            sizes = np.abs(terms).max(axis=0) / burgers
            last = sizes[-count // 8 :].max()
            if last < _NEGLIGIBLE:
                break
        if last > _TOLERABLE:
            raise UnresolvedError(
                "the core's narrowest part and its widest are too far apart in size to sum its field"
            )
        needed = k[sizes > _NEGLIGIBLE].max(initial=1)
        return cls(burgers, centre, length, terms[:, :needed])

    @classmethod
    def through(cls, x: NDArray, slip: NDArray, burgers: float, quartile_width: float) -> Self:
        """That of a stored profile. Its tails go on past the nodes, as the spline is periodic in t."""
        share = np.sort(slip[0] - slip[0, -1]) / burgers
        centre = float(np.interp([0.25, 0.75], share, x[::-1]).mean())

        def angle(x: NDArray) -> NDArray:
            return 2 * np.arctan(2 * (x - centre) / quartile_width)

        def fall(t: NDArray) -> NDArray:
            return np.eye(len(slip), 1) * burgers * (pi - t) / (2 * pi)

        t = angle(x)
        periodic = slip - fall(t)
        spline = scipy.interpolate.make_interp_spline(
            np.append(t, t[0] + 2 * pi), np.vstack([periodic.T, periodic[:, 0]]), _DEGREE, bc_type="periodic"
        )
        return cls.of(lambda x: spline(angle(x)).T + fall(angle(x)), burgers, centre, quartile_width)

    @property
    def _k(self) -> NDArray:
        return np.arange(1, self.terms.shape[1] + 1)

    def cut_energy(self, A: NDArray) -> float:
        """E_cut = −(1/2π) ∬ d(x)·A·d(x′) ln(|x − x′|/b), for the density d = −∂xs."""
        b = self.burgers
        of_arctangent = -A[0, 0] * b**2 / (2 * pi) * log(2 * self.length / b)
        mixed = -2 * b * A[0] @ self.terms.imag @ (-1.0) ** self._k
        of_terms = 2 * pi * np.sum(self._k * self.terms.conj() * (A @ self.terms)).real
        return float(of_arctangent + mixed + of_terms)

    def potential(self, z: NDArray) -> NDArray:
        """F(z) = ∫ d(ξ) ln((z − ξ)/b) dξ for Im z ≥ 0, with a row for each component."""
        z = z - self.centre
        zeta = (self.length + 1j * z) / (self.length - 1j * z)
        at_infinity = self.terms @ (-1.0) ** self._k
        F = 2j * pi * (zeta * _polynomials(self.terms, zeta) - at_infinity[:, None])
        F[0] += self.burgers * np.log((z + 1j * self.length) / self.burgers)
        return F

    def potential_slope(self, z: NDArray) -> NDArray:
        """F′(z)."""
        z = z - self.centre
        inverse = 1 / (self.length - 1j * z)
        zeta = (self.length + 1j * z) * inverse
        slope = -4 * pi * self.length * inverse**2 * _polynomials(self._k * self.terms, zeta)
        slope[0] -= 1j * self.burgers * inverse
        return slope


def _polynomials(coefficients: NDArray, z: NDArray) -> NDArray:
    """Each row's polynomial, from the constant term up, by Paterson and Stockmeyer's scheme.

    Most of the work is then one matrix product, which is several times quicker than Horner's scheme.
    """
    rows, count = coefficients.shape
    block = isqrt(rows * count)
    padded = np.pad(coefficients, ((0, 0), (0, -count % block)))
    blocks = padded.reshape(rows, -1, block).transpose(1, 0, 2).reshape(-1, block)
    values = np.empty((rows, len(z)), complex)
    for start in range(0, len(z), _AT_ONCE):
        some = z[start : start + _AT_ONCE]
        powers = np.ones((block + 1, len(some)), complex)
        for k in range(block):
            np.multiply(powers[k], some, out=powers[k + 1])
        total, *lower = (blocks @ powers[:-1]).reshape(-1, rows, len(some))[::-1]
        for part in lower:
            total *= powers[-1]
            total += part
        values[:, start : start + _AT_ONCE] = total
    return values
