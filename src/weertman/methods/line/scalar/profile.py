"""A whole-line front between and beyond its nodes."""

from functools import cache, cached_property, lru_cache
from math import comb, factorial, pi
from typing import Any

import numpy as np
import scipy
from numpy.fft import irfft, rfft
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from .grid import Frame

_DEGREE = 13
_PAD = 32


class LineProfile:
    """η_ref plus a spline of high degree through v(t)."""

    def __init__(self, frame: Frame, t: NDArray, v: NDArray, shift: float = 0.0):
        """`shift` moves the front to the left."""
        self._frame, self._t, self._v, self._shift = frame, t, v, shift

    @cached_property
    def _spline(self) -> Any:
        """On equal steps, interpolation by B-splines is a deconvolution."""
        count, periodic = len(self._t), self._frame.periodic
        n = count if periodic else 1 << (count + 2 * _PAD).bit_length()
        coefficients = irfft(rfft(self._v, n) / _spline_symbol(n), n).take(
            np.arange(-_PAD, count + _PAD), mode="wrap"
        )
        if periodic:  # η is at its wells at infinity, which is halfway from the last node to the first
            coefficients -= coefficients[_PAD - 7 : _PAD + 7] @ _b_spline(0.5)
        step = (self._t[-1] - self._t[0]) / (count - 1)
        # As polynomials, which are six times quicker to evaluate than B-splines of this degree.
        pieces = _pieces().T @ sliding_window_view(coefficients, _DEGREE + 1).T
        pieces /= step ** np.arange(_DEGREE, -1, -1.0)[:, None]
        knots = self._t[0] + step * (np.arange(pieces.shape[1] + 1) - _PAD + 6)
        return scipy.interpolate.PPoly.construct_fast(pieces, knots)

    def _remainder(self, x: NDArray, order: int) -> NDArray:
        t = self._frame.mapping(x)
        if self._frame.periodic:
            return self._spline(t, order)
        clipped = np.clip(t, self._t[0], self._t[-1])
        return np.where(clipped == t, self._spline(clipped, order), 0.0)

    def __call__(self, x: NDArray) -> NDArray:
        x = x + self._shift
        return self._frame.reference(x) + self._remainder(x, 0)

    def derivative(self, x: NDArray) -> NDArray:
        x = x + self._shift
        return self._frame.reference.derivative(x) + self._remainder(x, 1) * self._frame.mapping.derivative(x)

    def as_rows(self, x: NDArray) -> tuple[NDArray, NDArray]:
        return self(x)[None], self.derivative(x)[None]


@cache
def _pieces() -> NDArray:
    """The 14 B-splines between 0 and 1, as rows of coefficients from the highest power."""

    def coefficient(start: int, power: int) -> float:
        terms = (
            (-1) ** j * comb(_DEGREE + 1, j) * (start - j) ** (_DEGREE - power) for j in range(start + 1)
        )
        return comb(_DEGREE, power) * sum(terms) / factorial(_DEGREE)

    falling = range(_DEGREE, -1, -1)
    return np.array([[coefficient(start, power) for power in falling] for start in falling])


def _b_spline(offset: float) -> NDArray:
    """The B-spline on the knots −7 to 7, at the 14 points from offset − 7 to offset + 6."""
    return np.polyval(_pieces()[::-1].T, offset)


@lru_cache(maxsize=256)
def _spline_symbol(n: int) -> NDArray:
    return np.cos(np.outer(2 * pi * np.arange(n // 2 + 1) / n, np.arange(-7, 7))) @ _b_spline(0.0)
