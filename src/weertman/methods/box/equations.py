"""The discrete equations that every box method solves."""

from functools import cached_property
from math import pi
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from ..equation import Equation
from ..fft import Padded
from ..options import Options
from ..reference import Reference

# The upwind derivative for c ≥ 0, by order: the offset of its first weight, and the weights.
STENCILS = {
    1: (0, np.array([-1.0, 1.0])),
    2: (0, np.array([-3, 4, -1]) / 2),
    3: (-1, np.array([-2, -3, 6, -1]) / 6),
    4: (-1, np.array([-3, -10, 18, -6, 1]) / 12),
}
_GHOSTS = 3


class Upwind:
    """The derivative D₊ (for c ≥ 0) or its mirror image D₋, with η_ref as the values outside the box."""

    def __init__(self, order: int, h: float, forward: bool, reference: NDArray):
        first, weights = STENCILS[order]
        if not forward:
            first, weights = -(first + len(weights) - 1), -weights[::-1]
        self.first, self.weights = first, weights / h
        self._n = len(reference) - 2 * _GHOSTS
        self.of_reference = np.correlate(reference, self.weights)[_GHOSTS + first :][: self._n]

    def __call__(self, v: NDArray) -> NDArray:
        """D v, for v that is zero outside the box."""
        return np.correlate(v, self.weights, "full")[len(self.weights) - 1 + self.first :][: self._n]

    def transpose(self, w: NDArray) -> NDArray:
        return np.convolve(w, self.weights)[-self.first :][: self._n]

    @cached_property
    def symbol(self) -> NDArray:
        """Σ w_o exp(ikoh)/h on the modes of the padded grid."""
        shift = np.exp(1j * pi / self._n * np.arange(self._n + 1))
        return np.polyval(self.weights[::-1], shift) * shift**self.first


class Box:
    """Collocation at x_j = jh, −m ≤ j < m, for the unknown v = u − η_ref, which is zero outside.

    The equations are residual(v, c) = 0 and c = velocity(v).
    """

    def __init__(self, equation: Equation, options: Options, L: float, m: int):
        self.equation, self.options, self.L, self.m, self.h = equation, options, L, m, L / m
        self.reference = Reference(
            equation, options.aref_over_a * equation.a_mean, refined=options.tails == "refined"
        )
        extended = self.h * np.arange(-m - _GHOSTS, m + _GHOSTS)
        values = self.reference(extended)
        self.x, self.eta_ref = extended[_GHOSTS:-_GHOSTS], values[_GHOSTS:-_GHOSTS]
        self.elastic_ref = self.reference.elastic(self.x)
        self._upwind = [Upwind(options.order, self.h, forward, values) for forward in (False, True)]

        self.fft = Padded(2 * m, 4 * m)
        k = pi / (2 * L) * np.arange(2 * m + 1)
        self._centred = equation.alpha == 2 and options.laplacian == "centred"
        self.symbol = equation.symbol(2 / self.h * np.sin(k * self.h / 2) if self._centred else k)
        self._elastic_multiplier = (self.symbol / (4 * m)).astype(complex)
        # Above first order, cutting v off at the box's ends defeats the paper's preconditioner.
        self.stiff_ends = (equation.alpha > 1 or equation.gradient > 0) and not self._centred

        # Simpson's rule over the 2m − 1 nodes that are symmetric about 0, and ∫(∂xη)² beyond them.
        self.simpson = np.empty(2 * m)
        self.simpson[2::2], self.simpson[1::2] = 4 * self.h / 3, 2 * self.h / 3
        self.simpson[[0, 1, -1]] = 0, self.h / 3, self.h / 3
        alpha, (left, right) = equation.alpha, self.reference.tails
        self._beyond = alpha**2 * (left**2 + right**2) / ((2 * alpha + 1) * (L - self.h) ** (2 * alpha + 1))
        self._offset_ref = float(self.simpson @ (self.eta_ref - equation.middle))

    def upwind(self, c: float) -> Upwind:
        return self._upwind[1 if c >= 0 else 0]

    def slope(self, v: NDArray, c: float) -> NDArray:
        """D[c] u."""
        upwind = self.upwind(c)
        slope = upwind(v)
        slope += upwind.of_reference
        return slope

    def elastic(self, v: NDArray) -> NDArray:
        """|D| v. The next Fourier multiplication may overwrite the result."""
        if self._centred:  # the appendix's differences, with its one-sided boundary rows
            flux = np.zeros(len(v) + 1)
            np.subtract(v[:-1], v[1:], out=flux[1:-1])
            return (flux[1:] - flux[:-1]) * ((1 + self.equation.gradient) / self.h**2)
        return self.fft.multiply(v, self._elastic_multiplier)

    def residual(self, v: NDArray, c: float, slope: NDArray) -> NDArray:
        """−|D|u + c D[c]u − F′σ(u)."""
        result = c * slope
        result -= self.elastic(v)
        result -= self.elastic_ref
        result -= self.equation.force(v + self.eta_ref)
        return result

    def dissipation(self, slope: NDArray) -> float:
        """∫(∂xu)² over the whole line."""
        return float((self.simpson * slope).dot(slope)) + self._beyond

    def velocity(self, v: NDArray, slope: NDArray, dt: float) -> float:
        """c = [Fσ(η_r) − Fσ(η_l)]/∫(∂xu)² + κ ∫(u − η̄)/(η_l − η_r), with κ = 1/(2Δt)."""
        offset = float(self.simpson.dot(v)) + self._offset_ref
        return self.equation.drive / self.dissipation(slope) + offset / (2 * dt * self.equation.jump)

    def follow(self, v: NDArray, previous: float, dt: float) -> tuple[float, NDArray]:
        """The velocity c_n, taken upwind of c_{n−1}, and the slope upwind of c_n."""
        slope = self.slope(v, previous)
        c = self.velocity(v, slope, dt)
        return c, slope if (c >= 0) == (previous >= 0) else self.slope(v, c)

    def linear_symbol(self, c: float) -> NDArray:
        """The symbol of |D| − c D[c]."""
        return self.symbol - c * self.upwind(c).symbol


class Resolvent:
    """The Fourier preconditioner (shift + |k|^α + λk² − c D̂)⁻¹. With shift = 1/Δt it is Δt M(Δt)."""

    def __init__(self, box: Box, shift: float, *, odd: bool):
        self._box, self._odd = box, odd
        self._diagonal = (box.symbol + shift) * box.fft.length
        self._multiplier = np.empty(len(box.symbol), complex)
        self._parts: dict[bool, tuple[NDArray, NDArray]] = {}

    def at(self, c: float) -> "Resolvent":
        """Set the velocity. Real arithmetic is several times faster here than a complex division."""
        if (c >= 0) not in self._parts:
            symbol = self._box.upwind(c).symbol * self._box.fft.length
            self._parts[c >= 0] = -symbol.real, symbol.imag.copy()
        damping, dispersion = self._parts[c >= 0]
        real, imaginary = c * damping, c * dispersion
        real += self._diagonal
        modulus = real * real
        modulus += imaginary * imaginary
        np.divide(real, modulus, out=self._multiplier.real)
        np.divide(imaginary, modulus, out=self._multiplier.imag)
        return self

    def __call__(self, r: NDArray) -> NDArray:
        return self._box.fft.multiply(r, self._multiplier, odd=self._odd)


class BoxProfile:
    """η_ref plus a quintic spline of v inside the box, and η_ref alone outside it."""

    def __init__(self, reference: Reference, x: NDArray, v: NDArray):
        self._reference, self._x, self._v = reference, x, v

    @cached_property
    def _spline(self) -> Any:
        return scipy.interpolate.make_interp_spline(self._x, self._v, k=5)

    def _inside(self, x: NDArray, order: int) -> NDArray:
        clipped = np.clip(x, self._x[0], self._x[-1])
        return np.where(clipped == x, self._spline(clipped, order), 0.0)

    def __call__(self, x: NDArray) -> NDArray:
        return self._reference(x) + self._inside(x, 0)

    def derivative(self, x: NDArray) -> NDArray:
        return self._reference.derivative(x) + self._inside(x, 1)
