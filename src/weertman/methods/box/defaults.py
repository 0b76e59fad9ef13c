"""A box and a time step for users who give none."""

from math import ceil, log2, sqrt

import numpy as np

from ..equation import Equation
from ..line.scalar.grid import natural_length
from ..options import Options
from ..reference import Reference
from ..whole_line import whole_line
from .equations import Box

_MOST_M = 2**15


def box_size(equation: Equation, options: Options) -> tuple[float, int]:
    """L and m for about five digits, read off the whole-line solution as far as `_MOST_M` allows."""
    L, m = options.L, options.m
    if L is not None and m is not None:
        return L, m
    wide, fine = _scales(equation, options)
    if m is None:
        m = min(2 ** ceil(log2(max((L or wide) / fine, 64))), _MOST_M)
    if L is None:  # with too few nodes, the box shrinks and its step grows by the same factor
        L = float(f"{min(wide, sqrt(wide * m * fine), 4 * m * fine if m == _MOST_M else wide):.2g}")
    return L, m


def _scales(equation: Equation, options: Options) -> tuple[float, float]:
    """The distance beyond which η_ref stands in for η, and a step that resolves both."""
    front, aref = whole_line(equation.problem), options.aref_over_a * equation.a_mean
    if np.isnan(front.velocity):
        length = natural_length(equation)
        return 40 * length, min(length / 50, aref / 20)
    jump = abs(equation.jump)
    steepest = jump / float(np.abs(front.density).max())
    # A soft well magnifies the effect of the tails on the velocity.
    threshold = 1e-5 * jump * sqrt(min(equation.well_curvatures) / equation.max_curvature)
    x = steepest * np.sinh(np.linspace(-25, 25, 251))
    unlike = np.abs(front(x) - Reference(equation, aref)(x)) > threshold
    # Centred differences are of order 2.
    fine = min(steepest / 30, aref / 20) / (8 if equation.alpha == 2 else 1)
    return float(np.abs(x[unlike]).max(initial=10 * steepest)), fine


def stable_step(box: Box, method: str) -> float:
    """About the largest Δt that the method bears."""
    stiffest = box.equation.max_curvature
    if method == "euler":
        speed = np.nan_to_num(whole_line(box.equation.problem).velocity)
        rates = box.linear_symbol(float(speed)) + stiffest
        return float((2 * rates.real / np.abs(rates) ** 2).min())
    if method == "pcs" and box.stiff_ends and box.equation.alpha == 2:
        return 2 / (stiffest + float(box.symbol.max()) / 20)  # about 4h², by experiment
    return 2 / stiffest


def time_step(box: Box, method: str) -> float:
    """The paper's 0.1, unless that is unstable or needlessly small."""
    limit = stable_step(box, method)
    return min(max(0.1 / box.equation.pace, limit / 8), 0.6 * limit)
