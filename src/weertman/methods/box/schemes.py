"""Time steps for ∂t u = −|∂x|u + c(t) ∂xu − F′σ(u): the PCS and the four schemes it is compared with.

A scheme takes the equations and Δt, and returns its step: (vⁿ, c_{n−1}) ↦ (vⁿ⁺¹ − vⁿ, c_n).
"""

from collections.abc import Callable
from math import ceil

import numpy as np
from numpy.typing import NDArray

from ..krylov import gmres
from .equations import Box, Resolvent

Step = Callable[[NDArray, float], tuple[NDArray, float]]


def pcs(box: Box, dt: float) -> Step:
    """uⁿ⁺¹ = uⁿ + Δt M(Δt) {−|D|uⁿ + c_n D[c_n]uⁿ − F′σ(uⁿ)}, with M = (1 + Δt|k| − Δt c_n D̂)⁻¹."""
    # The appendix's spectral Laplacian keeps the printed preconditioner, and so its need for a small Δt.
    return preconditioned(box, dt, Resolvent(box, 1 / dt, odd=box.stiff_ends and box.equation.alpha < 2))


def preconditioned(box: Box, dt: float, preconditioner: Resolvent) -> Step:
    def step(v: NDArray, c: float) -> tuple[NDArray, float]:
        c, slope = box.follow(v, c, dt)
        return preconditioner.at(c)(box.residual(v, c, slope)), c

    return step


def euler(box: Box, dt: float) -> Step:
    """The PCS without its preconditioner."""

    def step(v: NDArray, c: float) -> tuple[NDArray, float]:
        c, slope = box.follow(v, c, dt)
        return dt * box.residual(v, c, slope), c

    return step


def semi_implicit(box: Box, dt: float) -> Step:
    """The PCS with M replaced by the true inverse of 1 + Δt(|D| − c_n D[c_n]) on the box."""
    return inverted(box, dt, dt, accuracy=1e-10)


def inverted(box: Box, dt: float, pace: float, accuracy: float) -> Step:
    """A semi-implicit step of length `pace`, by GMRES from M, to a relative residual of `accuracy`."""
    preconditioner = Resolvent(box, 1 / pace, odd=box.stiff_ends)

    def step(v: NDArray, c: float) -> tuple[NDArray, float]:
        c, slope = box.follow(v, c, dt)
        upwind, residual = box.upwind(c), box.residual(v, c, slope)

        def implicit(w: NDArray) -> NDArray:
            return w / pace + box.elastic(w) - c * upwind(w)

        return gmres(implicit, preconditioner.at(c), residual, accuracy, 40)[0], c

    return step


def lie(box: Box, dt: float) -> Step:
    """The reaction's flow over Δt, then the linear flow over Δt."""

    def step(v: NDArray, c: float) -> tuple[NDArray, float]:
        c, _ = box.follow(v, c, dt)
        return _transport(box, _react(box, v, c, dt), c, dt) - v, c

    return step


def strang(box: Box, dt: float) -> Step:
    """The reaction's flow over Δt/2 on either side of the linear flow over Δt."""

    def step(v: NDArray, c: float) -> tuple[NDArray, float]:
        c, _ = box.follow(v, c, dt)
        return _react(box, _transport(box, _react(box, v, c, dt / 2), c, dt), c, dt / 2) - v, c

    return step


def _transport(box: Box, v: NDArray, c: float, time: float) -> NDArray:
    """The flow of ∂t v = −|D|v + c Dv, exact in Fourier space."""
    return box.fft.multiply(v, np.exp(-time * box.linear_symbol(c)) / box.fft.length)


def _react(box: Box, v: NDArray, c: float, time: float) -> NDArray:
    """The flow of the pointwise rest, by Runge–Kutta steps small enough to leave only the splitting error.

    The terms in η_ref belong here: they balance F′σ in the tails, so neither flow moves the box's ends.
    """
    source = c * box.upwind(c).of_reference - box.elastic_ref

    def rate(w: NDArray) -> NDArray:
        return source - box.equation.force(w + box.eta_ref)

    count = min(ceil(2 * time * box.equation.max_curvature), 1000)
    tick = time / count
    for _ in range(count):
        k1 = rate(v)
        k2 = rate(v + tick / 2 * k1)
        k3 = rate(v + tick / 2 * k2)
        v = v + tick / 6 * (k1 + 2 * (k2 + k3) + rate(v + tick * k3))
    return v


SCHEMES: dict[str, Callable[[Box, float], Step]] = {
    "pcs": pcs,
    "euler": euler,
    "semi_implicit": semi_implicit,
    "lie": lie,
    "strang": strang,
}
