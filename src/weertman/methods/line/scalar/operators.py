"""The elastic operator and ∂x on mapped nodes, as matrices or matrix-free."""

from collections.abc import Callable
from functools import lru_cache
from math import gamma, pi, sin
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from ...equation import Equation
from ...fft import Padded
from ...krylov import gmres
from ..circle import circle_derivative
from .sinh_map import SinhMap

# Solves the bordered Jacobian system: a residual, or a stack of them, ↦ (change in v, change in c).
Correction = Callable[[NDArray], tuple[NDArray, Any]]
_ZERO = np.zeros(1)


@lru_cache(maxsize=16)
def _weights(alpha: float, count: int) -> NDArray:
    """W_n = ∫₀^π k^α cos(kn) dk/π for n < count: |∂t|^α on a grid of unit step.

    The path of integration is moved onto two vertical lines, where the integrand does not oscillate.
    """
    n = np.arange(1.0, count)
    if alpha in (1, 2):
        edge = alpha * pi ** (alpha - 1) / n
    else:
        s, w = scipy.special.roots_laguerre(80)
        edge = ((pi + 1j * s / n[:, None]) ** alpha).imag @ w
    origin = 0.0 if alpha == 2 else gamma(alpha + 1) * sin(pi * alpha / 2) / n**alpha
    return np.append(pi**alpha / (alpha + 1), ((1 - 2 * (n % 2)) * edge - origin) / (pi * n))


def fractional_weights(alpha: float, count: int) -> NDArray:
    return _weights(alpha, 1 << max(count, 512).bit_length())[:count]


def derivative_weights(count: int) -> NDArray:
    """(−1)ⁿ/n: the weight of v_{j−n} in (∂t v)_j."""
    n = np.arange(1.0, count)
    return np.append(0.0, (1 - 2 * (n % 2)) / n)


def _toeplitz(column: NDArray, parity: int) -> NDArray:
    """A view with T[j, k] = column[j − k] below the diagonal, and `parity` times its mirror image above."""
    n, both = len(column), np.concatenate([column[::-1], parity * column[1:]])
    return np.ndarray((n, n), float, both, (n - 1) * both.itemsize, (-both.itemsize, both.itemsize))


def _bordered(matrix: NDArray) -> NDArray:
    """With one more row and column of zeros, which the Jacobian fills for c and the phase."""
    result = np.zeros((len(matrix) + 1, len(matrix) + 1))
    result[:-1, :-1] = matrix
    return result


@lru_cache(maxsize=16)
def _circulants(n: int) -> tuple[NDArray, NDArray]:
    """|∂t| and ∂t on a circle of n unit steps."""
    k = 2 * pi / n * np.arange(n // 2 + 1)
    return _bordered(_toeplitz(scipy.fft.irfft(k), 1)), _bordered(circle_derivative(n))


class Dense:
    """The operators as bordered matrices."""

    def __init__(self, elastic: NDArray, derivative: NDArray):
        self._elastic, self._derivative = elastic, derivative

    @classmethod
    def sinc(cls, equation: Equation, x: NDArray, spacing: NDArray) -> "Dense":
        """For any α.

        The kernel of |∂x|^α is that of |∂t|^α times the smooth x′(s) |(t − s)/(x(t) − x(s))|^(1+α).
        """
        n = len(x)
        gaps = np.abs(x[:, None] - x)
        np.fill_diagonal(gaps, spacing)
        closeness = np.reciprocal(gaps, out=gaps)

        def power(alpha: float) -> NDArray:
            weights = fractional_weights(alpha, n) * np.maximum(np.arange(n), 1) ** (1 + alpha)
            matrix = closeness ** (1 + alpha) if alpha != 2 else closeness * closeness * closeness
            matrix *= _toeplitz(weights, 1)
            matrix *= spacing
            return matrix

        elastic = power(equation.alpha)
        if equation.gradient:
            elastic += equation.gradient * power(2.0)
        return cls(_bordered(elastic), _bordered(_toeplitz(derivative_weights(n), -1) / spacing[:, None]))

    @classmethod
    def fourier(cls, spacing: NDArray) -> "Dense":
        """For α = 1, on an even number of nodes around a circle."""
        scale = np.concatenate([1 / spacing, _ZERO])[:, None]
        return cls(*(matrix * scale for matrix in _circulants(len(spacing))))

    def elastic(self, v: NDArray) -> NDArray:
        return self._elastic[:-1, :-1] @ v

    def derivative(self, v: NDArray) -> NDArray:
        return self._derivative[:-1, :-1] @ v

    def linearise(self, c: float, diagonal: NDArray, slope: NDArray, phase: NDArray) -> Correction:
        """Solve (elastic − c∂x + diagonal) δv − slope δc = residual, with phase·δv = 0."""
        n = len(slope)
        matrix = self._derivative * -c
        matrix += self._elastic
        matrix[:n, n], matrix[n, :n] = -slope, phase
        matrix.ravel()[: -1 : n + 2] += diagonal
        # The transpose is in LAPACK's order.
        factors, pivots, _ = scipy.linalg.lapack.dgetrf(matrix.T, overwrite_a=True)

        def correct(residual: NDArray) -> tuple[NDArray, Any]:
            bordered = np.zeros((*residual.shape[:-1], n + 1))
            bordered[..., :n] = residual
            change = scipy.linalg.lapack.dgetrs(factors, pivots, bordered.T, trans=1)[0].T
            return change[..., :n], change[..., n]

        return correct


class MatrixFree:
    """The operators for α = 1 or 2 in O(n) memory, with GMRES for the Jacobian.

    Derivatives in t are convolutions. So is |∂x|, up to a smooth kernel that a coarse grid resolves:

        x′(t) |∂x|v = |∂t|v − ∫ [x′(t)x′(s)/(x(t) − x(s))² − 1/(t − s)²] v(s) ds/π.
    """

    _BAND = 12
    _COARSE = 600

    def __init__(self, equation: Equation, mapping: SinhMap, t: NDArray, x: NDArray, spacing: NDArray):
        n, step = len(t), t[1] - t[0]
        self._spacing, self._hilbert = spacing, float(equation.alpha == 1)
        self._laplace = equation.gradient + float(equation.alpha == 2)
        self._bend = mapping.second_derivative(x) / step
        self._fft = Padded(n, scipy.fft.next_fast_len(2 * n, real=True))
        self._first = self._symbol(derivative_weights(n), -1)
        self._half, self._second = (self._symbol(fractional_weights(alpha, n), 1) for alpha in (1.0, 2.0))
        if self._hilbert:
            self._spread, self._smooth = self._smooth_kernel(mapping, t, float(np.abs(x).max()))

    def _symbol(self, column: NDArray, parity: int) -> NDArray:
        gap = np.zeros(self._fft.length - 2 * len(column) + 1)
        return scipy.fft.rfft(np.concatenate([column, gap, parity * column[:0:-1]])) / self._fft.length

    def _smooth_kernel(self, mapping: SinhMap, t: NDArray, reach: float) -> tuple[NDArray, NDArray]:
        """The smooth kernel as B C Bᵀ, for a sparse B of splines: samples on staggered grids miss t = s."""
        s, x = mapping.nodes((t[-1] - t[0]) / (2 * self._COARSE), 10 * reach)
        stretch = 1 / mapping.derivative(x)
        rows, columns = slice(0, None, 2), slice(1, None, 2)
        kernel = np.outer(stretch[rows], stretch[columns]) / np.subtract.outer(x[rows], x[columns]) ** 2
        kernel -= 1 / np.subtract.outer(s[rows], s[columns]) ** 2
        kernel = scipy.interpolate.make_interp_spline(s[columns], kernel.T, k=9)(s[rows]).T
        spline = scipy.interpolate.make_interp_spline(
            s[rows], scipy.interpolate.make_interp_spline(s[rows], kernel, k=9).c.T, k=9
        )
        return scipy.interpolate.BSpline.design_matrix(t, spline.t, 9), spline.c * (t[1] - t[0]) ** 2 / pi

    def elastic(self, v: NDArray) -> NDArray:
        result = np.zeros_like(v)
        if self._hilbert:
            smooth = self._spread @ (self._smooth @ (self._spread.T @ v))
            result += (self._fft.multiply(v, self._half) - smooth) / self._spacing
        if self._laplace:
            result += self._laplace * self._fft.multiply(v, self._second) / self._spacing**2
            result -= self._laplace * self._bend * self._fft.multiply(v, self._first)
        return result

    def derivative(self, v: NDArray) -> NDArray:
        return self._fft.multiply(v, self._first) / self._spacing

    def _banded_inverse(self, c: float, diagonal: NDArray) -> Callable[[NDArray], NDArray]:
        """The inverse of a local likeness of the Jacobian: tapered |∂t|, upwind ∂t and centred ∂t²."""
        band, h = self._BAND, self._spacing
        offsets = np.arange(-band, band + 1)
        tapered = (fractional_weights(1.0, band + 1) * np.linspace(1, 0, band + 2)[:-1])[np.abs(offsets)]
        upwind = (offsets == 0) * 1.0 - (offsets == (1 if c >= 0 else -1))
        centred = (offsets == 0) * 2.0 - (np.abs(offsets) == 1)
        rows = np.outer(self._hilbert * tapered + abs(c) * upwind, 1 / h) + np.outer(
            centred, self._laplace / h**2
        )
        rows[band] += diagonal
        packed = np.zeros((3 * band + 1, len(h)))
        for offset, row in zip(offsets, rows, strict=True):
            packed[2 * band - offset] = np.roll(row, offset)
        factors, pivots, _ = scipy.linalg.lapack.dgbtrf(packed, band, band)
        return lambda r: scipy.linalg.lapack.dgbtrs(factors, band, band, r, pivots)[0]

    def linearise(self, c: float, diagonal: NDArray, slope: NDArray, phase: NDArray) -> Correction:
        """As `Dense.linearise`."""
        inverse = self._banded_inverse(c, np.abs(diagonal))
        unit = slope / np.linalg.norm(slope)

        # δv = w − unit (phase·w)/(phase·unit) keeps the phase, and what it removes from w stands for δc.
        def split(w: NDArray) -> tuple[NDArray, float]:
            along = float(phase @ w / (phase @ unit))
            return w - along * unit, -along * float(np.abs(diagonal).max() / np.linalg.norm(slope))

        def jacobian(w: NDArray) -> NDArray:
            dv, dc = split(w)
            return self.elastic(dv) - c * self.derivative(dv) + diagonal * dv - slope * dc

        def correct(residual: NDArray) -> tuple[NDArray, Any]:
            if residual.ndim == 1:
                return split(gmres(jacobian, inverse, residual, 1e-6, 200)[0])
            dv, dc = zip(*map(correct, residual), strict=True)
            return np.array(dv), np.array(dc)

        return correct
