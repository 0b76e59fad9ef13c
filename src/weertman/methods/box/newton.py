"""The `newton` method: the equations of the PCS, solved by preconditioned Newton–Krylov."""

from math import pi

import numpy as np
import scipy
from numpy.typing import NDArray

from ...potentials import Function
from ...solution import Status
from ..krylov import gmres
from .cure import march_with_cure
from .equations import Box, Resolvent
from .march import Marched, wiggle
from .schemes import preconditioned

_LONGEST_MOVE = 0.4  # in one step, as a share of the jump
_WINDOW = 15  # steps
_SUSPECT = 0.1  # a wiggle, as a share of the jump
_COARSE = 0.2  # a change between two nodes, as a share of the jump


def newton(box: Box, v: NDArray, dt: float, most: int) -> Marched:
    """Newton's method, and the PCS at a stable pace wherever that fails or looks spurious.

    Δt is no step here. It only sets the centring rate κ = 1/(2Δt), as it does in the PCS.
    """
    stiffest = box.equation.max_curvature
    dt = min(dt, 10 / stiffest)  # far past any Δt that the PCS survives; a weaker κ lets the core drift away
    marched = _iterate(box, _monotone(box, v), dt, min(most, 2000))
    if (
        marched.status is Status.CONVERGED
        and wiggle(box, marched.v) < _SUSPECT
        and not _coarse(box, marched.v)
    ):
        return marched
    spent = len(marched.history)
    if spent >= most:
        return marched._replace(status=Status.OUT_OF_ITERATIONS)
    pace = dt if dt < 1.8 / stiffest else 1 / stiffest
    step = preconditioned(box, dt, Resolvent(box, 1 / pace, odd=box.stiff_ends))
    marched = march_with_cure(box, step, v, dt, pace, most - spent)
    return Marched(marched.v, marched.c, marched.status, marched.history + marched.history)


def _coarse(box: Box, v: NDArray) -> bool:
    """A grid that misses the core pins it, and has several solutions: only the dynamics picks the PCS's."""
    return bool(np.abs(np.diff(v + box.eta_ref)).max() > _COARSE * abs(box.equation.jump))


def _monotone(box: Box, v: NDArray) -> NDArray:
    if wiggle(box, v) < _SUSPECT:
        return v
    eta = np.sort(np.clip(v + box.eta_ref, *box.equation.wells))
    return (eta if box.equation.increasing else eta[::-1]) - box.eta_ref


def _iterate(box: Box, v: NDArray, dt: float, most: int) -> Marched:
    """Implicit steps of the dynamics, whose 1/Δt (`rate`) falls to zero as they get small."""
    equation, tol = box.equation, box.options.tol * box.equation.force_unit
    jump, softest = abs(equation.jump), min(equation.well_curvatures)
    pace = min(dt, 1 / equation.max_curvature)
    pcs_step = Resolvent(box, 1 / pace, odd=box.stiff_ends)
    far_field = Resolvent(box, softest, odd=box.stiff_ends)
    c, _ = box.follow(v, 0.0, dt)
    history: list[float] = []
    rate, size = 0.2 * softest, 1.0
    earlier, travelled = v, 0.0

    while True:
        slope = box.slope(v, c)
        own = box.velocity(v, slope, dt)
        residual = box.residual(v, own, slope)
        # The PCS's stopping rule, tested once it has a chance. Its upwind side must be that of its own c.
        left = (
            float(np.abs(pcs_step.at(own)(residual)).max()) / pace
            if size < 1e-3 or not history
            else equation.force_unit
        )
        if left <= tol and ((own >= 0) == (c >= 0) or abs(own) < box.options.tol):
            return Marched(v, own, Status.CONVERGED, [*history, left * pace])
        if len(history) == most or (history and _coarse(box, v)):
            break

        diagonal = equation.curvature(v + box.eta_ref) + rate
        inverse = _preconditioner(box, far_field.at(c), softest, diagonal, slope, c)
        accuracy = max(min(0.1, size), 0.2 * tol / max(left, tol))
        dv, dc = _correction(box, inverse, diagonal, slope, c, dt, residual, accuracy)
        size = float(np.abs(dv).max()) / jump
        history.append(size * jump)
        if size < _LONGEST_MOVE:
            v, c, travelled = v + dv, own + dc, travelled + float(np.abs(dv).sum())
            if size > 0.02:  # a long step must not carry η over a well, into the next one
                v = np.clip(v + box.eta_ref, *equation.wells) - box.eta_ref
            rate *= min(max(2.5 * size / _LONGEST_MOVE, 0.01), 2)
        else:
            rate = 4 * rate + 1e-3 * softest

        if len(history) % _WINDOW == 0:  # the steps must be shrinking, or going somewhere
            recent, before = history[-_WINDOW:], history[:-_WINDOW]
            shrinking = min(recent) < min(before, default=np.inf) / 2
            onward = max(recent) > 0.01 * jump and np.abs(v - earlier).sum() > 0.2 * travelled
            if not (shrinking or onward):
                break
            earlier, travelled = v, 0.0
    return Marched(v, c, Status.STALLED, history)


def _correction(
    box: Box,
    inverse: Function,
    diagonal: NDArray,
    slope: NDArray,
    c: float,
    dt: float,
    residual: NDArray,
    rtol: float,
) -> tuple[NDArray, float]:
    """Solve (|D| − cD + diagonal) δv − slope δc = residual, where δc = ∇c·δv is the velocity's own change."""
    equation, upwind = box.equation, box.upwind(c)
    gradient = box.simpson / (2 * dt * equation.jump)
    gradient -= 2 * equation.drive / box.dissipation(slope) ** 2 * upwind.transpose(box.simpson * slope)
    shift = inverse(slope)
    shift = shift / (1 - gradient @ shift)

    def jacobian(w: NDArray) -> NDArray:
        result = diagonal * w
        result += box.elastic(w)
        result -= c * upwind(w)
        result -= (gradient @ w) * slope
        return result

    def precondition(r: NDArray) -> NDArray:  # the rank-one term is inverted exactly, by Sherman–Morrison
        w = inverse(r)
        return w + (gradient @ w) * shift

    dv, _ = gmres(jacobian, precondition, residual, rtol, 30)
    return dv, float(gradient @ dv)


def _preconditioner(
    box: Box, far_field: Resolvent, mu: float, diagonal: NDArray, slope: NDArray, c: float
) -> Function:
    """(A + μ)⁻¹ (T + μ) (T + diagonal)⁻¹, close to the inverse of A + diagonal for A = |D| − cD.

    The Fourier factor knows A but not how F″ varies through the core. The others know F″, and replace A
    by a tridiagonal T with the same symbol, and slope of the symbol, at the core's wavenumber.
    """
    equation, n = box.equation, len(slope)
    k = 3 * pi * box.dissipation(slope) / equation.jump**2
    bend = equation.alpha / 2 * k ** (equation.alpha - 2) + equation.gradient
    diffusion, advection = bend / box.h**2, c / box.h
    factors = scipy.linalg.lapack.dgttrf(
        np.full(n - 1, min(advection, 0) - diffusion),
        diagonal + (2 * diffusion + abs(advection) + equation.symbol(k) - bend * k**2),
        np.full(n - 1, min(-advection, 0) - diffusion),
    )[:5]
    gap = mu - diagonal
    return lambda r: far_field(r + gap * scipy.linalg.lapack.dgttrs(*factors, r)[0])
