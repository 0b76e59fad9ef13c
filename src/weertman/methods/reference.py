"""The reference function: the wells and tails of the solution, with an operator known in closed form."""

from collections.abc import Callable
from math import gamma, pi, sin, sqrt
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from .equation import Equation


class Reference:
    """η_ref(x) = A₁ + Σ Aᵢ fᵢ((x − centre)/a_ref).

    For α = 1 the terms are the paper's: f₂ = −arctan(2πy)/π, f₃ = y/(1 + y²) and f₄ = 1/√(1 + y²).
    For another α < 2, f₃ only cancels the 1/y tail of f₂, while Im (1 − iy)^−α and (1 + y²)^(−α/2)
    supply the odd and even parts of the |x|^−α tails. The Laplacian has no algebraic tails, and
    takes an error function. Constant tails drop the |x|^−α terms.
    """

    def __init__(self, equation: Equation, aref: float, *, refined: bool = True, centre: float = 0.0):
        self.equation, self.aref, self.centre = equation, aref, centre
        self.tails = equation.tails if refined else (0.0, 0.0)
        alpha, jump = equation.alpha, equation.jump
        left, right = (tail / aref**alpha for tail in self.tails)
        if alpha == 2:
            self._terms: list[tuple[float, _Arctan | _Odd | _Even | _Erf]] = [(jump, _Erf())]
            return
        odd = {1.0: -jump / (2 * pi**2)}
        odd[alpha] = odd.get(alpha, 0.0) + (right + left) / (2 * sin(pi * alpha / 2))
        self._terms = [(jump, _Arctan()), *((weight, _Odd(power)) for power, weight in odd.items())]
        if abs(right - left) > 1e-13 * abs(right):
            self._terms.append(((right - left) / 2, _Even(alpha)))

    def _combine(self, part: Callable[[Any], NDArray]) -> Any:
        return sum(weight * part(f) for weight, f in self._terms)

    def __call__(self, x: NDArray) -> NDArray:
        y = (x - self.centre) / self.aref
        return self._combine(lambda f: f.value(y)) + self.equation.middle

    def derivative(self, x: NDArray) -> NDArray:
        y = (x - self.centre) / self.aref
        return self._combine(lambda f: f.slope(y)) / self.aref

    def elastic(self, x: NDArray) -> NDArray:
        """(|∂x|^α − λΔ) η_ref."""
        y = (x - self.centre) / self.aref

        def power(order: float) -> NDArray:
            return self._combine(lambda f: f.fractional(y, order)) / self.aref**order

        alpha, gradient = self.equation.alpha, self.equation.gradient
        return power(alpha) + gradient * power(2) if gradient else power(alpha)


def _pole(y: NDArray, power: float) -> NDArray:
    """(1 − iy)^−power. Its spectrum is one-sided, so |∂y| acts on it as −i ∂y does."""
    if power in (1, 2):
        z = 1 / (1 - 1j * y)
        return z if power == 1 else z * z
    half_turn = np.tan(power / 2 * np.arctan(y))  # a complex power takes five times as long
    square = half_turn * half_turn
    return (1 + y * y) ** (-power / 2) / (1 + square) * (1 - square + 2j * half_turn)


class _Arctan:
    """−arctan(2πy)/π."""

    def value(self, y: NDArray) -> NDArray:
        return np.arctan(2 * pi * y) / -pi

    def slope(self, y: NDArray) -> NDArray:
        return -2 / (1 + (2 * pi * y) ** 2)

    def fractional(self, y: NDArray, order: float) -> NDArray:
        return -gamma(order) * (2 * pi) ** order / pi * _pole(2 * pi * y, order).imag


class _Odd:
    """Im (1 − iy)^−p, which tends to sin(πp/2) sign(y)/|y|^p."""

    def __init__(self, power: float):
        self.power = power

    def value(self, y: NDArray) -> NDArray:
        return y / (1 + y * y) if self.power == 1 else _pole(y, self.power).imag

    def slope(self, y: NDArray) -> NDArray:
        return self.power * _pole(y, self.power + 1).real

    def fractional(self, y: NDArray, order: float) -> NDArray:
        return gamma(self.power + order) / gamma(self.power) * _pole(y, self.power + order).imag


class _Even:
    """(1 + y²)^(−p/2)."""

    def __init__(self, power: float):
        self.power = power

    def value(self, y: NDArray) -> NDArray:
        return (1 + y * y) ** (-self.power / 2)

    def slope(self, y: NDArray) -> NDArray:
        return -self.power * y / (1 + y * y) * self.value(y)

    def fractional(self, y: NDArray, order: float) -> NDArray:
        p, square = self.power, 1 + y * y
        if order == 2:
            return p * (1 - (p + 1) * y * y) / square**2 * self.value(y)
        if order == p == 1:  # the paper's ln(√(y² + 1) − y) is −asinh y, which does not cancel
            return 2 / pi * (1 - y * np.arcsinh(y) / np.sqrt(square)) / square
        a, b = (p + order) / 2, (1 + order) / 2
        return (
            2**order
            * gamma(a)
            * gamma(b)
            / (gamma(p / 2) * sqrt(pi))
            * scipy.special.hyp2f1(a, b, 0.5, -y * y)
        )


class _Erf:
    """−erf(2√π y)/2, which has the slope of `_Arctan` at the origin. Only the Laplacian acts on it."""

    def value(self, y: NDArray) -> NDArray:
        return scipy.special.erf(2 * sqrt(pi) * y) / -2

    def slope(self, y: NDArray) -> NDArray:
        return -2 * np.exp(-4 * pi * y * y)

    def fractional(self, y: NDArray, order: float) -> NDArray:
        return 8 * pi * y * self.slope(y)
