"""A front on the whole line, and the collocation equations on one set of nodes."""

from dataclasses import dataclass
from functools import cache, cached_property
from math import comb, pi
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.fft import irfft, rfft
from scipy.interpolate import BSpline
from scipy.optimize import brentq

from .._types import Array
from ..core_width import crossings
from ..problem import Problem
from ..reference import Reference
from .mapping import Mapping
from .operators import Dense, MatrixFree

Spots = tuple[tuple[float, float], ...]  # (x, width) of features that need more nodes

DENSE_NODES = 1200  # above this, GMRES is quicker than LU where it applies
_FEATURES = 8
_DEGREE = 13
_HIGH_PASS = np.array([(-1) ** i * comb(12, i) for i in range(13)]) / 2**12


def natural_length(problem: Problem) -> float:
    """2π/k, for the k at which the elastic operator is as stiff as the wells. It is ā when α = 1 and λ = 0."""
    stiffness = 2 * pi / problem.a_mean
    k = stiffness ** (1 / problem.alpha)
    if problem.gradient:
        k = brentq(lambda k: problem._symbol(k) - stiffness, 0, 2 * k, xtol=1e-300, rtol=1e-6)
    return float(2 * pi / k)


@dataclass(frozen=True)
class Frame:
    """A mapping and a reference function that suit one front."""

    mapping: Mapping
    reference: Reference

    @classmethod
    def fitted(cls, problem: Problem, x: Array, eta: Array, c: float, spots: Spots = ()) -> "Frame":
        """Give each equal share of the front's jump the same number of nodes, and as many to each spot."""
        marks = crossings(problem, x, eta, np.arange(1, 4 * _FEATURES) / (4 * _FEATURES))
        centres, widths = marks[1::4], (marks[2::4] - marks[::4]) * 2
        if spots:
            centres, widths = np.hstack([[centres, widths], np.transpose(spots)])
        first, middle, last = marks[_FEATURES - 1 :: _FEATURES]
        aref = 1.5 * max(pi * (last - first), natural_length(problem))
        far = max(aref, abs(c) / min(problem._well_curvatures)) / 2
        return cls(
            Mapping.around(centres, widths, 1 / _FEATURES, far), Reference(problem, aref, centre=middle)
        )

    def resembles(self, other: "Frame") -> bool:
        ours, theirs = self.mapping, other.mapping
        moved = np.abs(ours.centres - theirs.centres) / ours.widths
        return bool(max(moved.max(), np.abs(np.log(ours.widths / theirs.widths)).max()) < 0.7)


class Collocation:
    """The equations for v = η − η_ref at the nodes t = n·step, out to where |v| falls below `cutoff`."""

    def __init__(self, problem: Problem, frame: Frame, step: float, cutoff: float):
        self.problem, self.frame, self.step = problem, frame, step
        decay = 6 if problem.alpha == 2 else min(2 * problem.alpha, problem.alpha + 1)
        reach = frame.mapping.widths[-1] * 10 ** min(0.5 - np.log10(cutoff) / decay, 60)
        self.t, self.x = frame.mapping.nodes(step, reach)
        self.spacing = step / frame.mapping.derivative(self.x)
        self.eta_ref, self._slope_ref = frame.reference(self.x), frame.reference.derivative(self.x)
        self._elastic_ref = frame.reference.elastic(self.x)

    @cached_property
    def operators(self) -> Dense | MatrixFree:
        if len(self.x) > DENSE_NODES and self.problem.alpha in (1, 2):
            return MatrixFree(self.problem, self.frame.mapping, self.t, self.x, self.spacing)
        return Dense(self.problem, self.x, self.spacing)

    def slope(self, v: Array) -> Array:
        return self._slope_ref + self.operators.derivative(v)

    def residual(self, v: Array, c: float, slope: Array) -> Array:
        elastic = self.operators.elastic(v) + self._elastic_ref
        return c * slope - elastic - self.problem._force(v + self.eta_ref)

    def velocity(self, slope: Array) -> float:
        """[Fσ(η_r) − Fσ(η_l)]/∫(∂xη)², which keeps its relative accuracy as c tends to 0."""
        return self.problem._drive / float(self.spacing @ slope**2)

    def roughness(self, v: Array) -> float:
        """The size of what the nodes barely resolve in v, as a share of the jump."""
        return float(np.abs(np.convolve(v, _HIGH_PASS, "valid")).max() / abs(self.problem._jump))

    def rough_spots(self, v: Array) -> Spots:
        """Where the roughness is, if it is in a few places: the front has a singularity close by in ℂ."""
        detail = np.abs(np.convolve(v, _HIGH_PASS, "same")) / abs(self.problem._jump)
        detail[:12] = detail[-12:] = 0
        peaks = np.flatnonzero(
            (detail == sliding_window_view(np.pad(detail, 20), 41).max(axis=1))
            & (detail > max(detail.max() / 30, 1e-14))
        )
        distances = self.spacing[peaks] * -np.log(detail[peaks]) / (2 * pi)
        return tuple(zip(self.x[peaks], distances, strict=True)) if len(peaks) <= 4 else ()


class LineProfile:
    """η_ref plus a spline of high degree through v(t), moved to the left by `shift`."""

    def __init__(self, frame: Frame, t: Array, v: Array, shift: float = 0.0):
        self._frame, self._t, self._v, self._shift = frame, t, v, shift

    @cached_property
    def _spline(self) -> Any:
        """On equal steps, interpolation by B-splines is a deconvolution."""
        pad, step = 32, (self._t[-1] - self._t[0]) / (len(self._t) - 1)
        n = 1 << (len(self._t) + 2 * pad).bit_length()
        padded = np.zeros(n)
        padded[pad : pad + len(self._t)] = self._v
        knots = self._t[0] + step * (np.arange(n + _DEGREE + 1) - pad - (_DEGREE + 1) // 2)
        return BSpline.construct_fast(knots, irfft(rfft(padded) / _spline_symbol(n)), _DEGREE)

    def _remainder(self, x: Array, order: int) -> Array:
        t = self._frame.mapping(x)
        clipped = np.clip(t, self._t[0], self._t[-1])
        return np.where(clipped == t, self._spline(clipped, order), 0.0)

    def _place(self, x: Array) -> Array:
        return np.clip(x + self._shift, -1e100, 1e100)

    def __call__(self, x: Array) -> Array:
        x = self._place(x)
        return self._frame.reference(x) + self._remainder(x, 0)

    def derivative(self, x: Array) -> Array:
        x = self._place(x)
        return self._frame.reference.derivative(x) + self._remainder(x, 1) * self._frame.mapping.derivative(x)


@cache
def _spline_symbol(n: int) -> Array:
    half = (_DEGREE + 1) // 2
    offsets = np.arange(1 - half, half)
    values = BSpline.basis_element(np.arange(-half, half + 1))(offsets)
    return np.cos(np.outer(2 * pi * np.arange(n // 2 + 1) / n, offsets)) @ values
