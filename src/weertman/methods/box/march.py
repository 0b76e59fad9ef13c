"""The loop that every time step shares: iterate, stop, and notice failure early."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...solution import Status
from .equations import Box
from .schemes import Step

_PATIENCE = 100  # steps
_SPURIOUS = 0.5  # a wiggle, as a share of the jump, beyond which a steady state is no front
_END_NODES = 8  # the mode that zero padding leaves peaks within a stencil's width of the box's end


class Marched(NamedTuple):
    v: NDArray
    c: float
    status: Status
    history: list[float]
    abandoned: int = 0  # the first steps of `history`, after which the cure started afresh


def march(box: Box, step: Step, v: NDArray, dt: float, most: int, *, has_cure: bool = False) -> Marched:
    """Step until max |uⁿ⁺¹ − uⁿ| ≤ tol·Δt, and return uⁿ and c_n, as the paper does.

    If the caller `has_cure` for a mode at the box's ends, a march that such a mode dooms stalls sooner.
    """
    equation, v, c = box.equation, v.copy(), 0.0
    goal, blow_up = (
        box.options.tol * equation.force_unit * dt,
        10 * (abs(equation.jump) + float(np.abs(v).max())),
    )
    relaxation = 50 / (min(equation.well_curvatures) * dt)  # in steps
    history: list[float] = []
    best, best_at, earlier = np.inf, 0, v

    for n in range(most + 1):
        change, c = step(v, c)
        highest, lowest = change[change.argmax()], change[change.argmin()]  # quicker than `max` on few nodes
        size = float(max(highest, -lowest))
        history.append(size)
        if size <= goal:
            status = Status.NOT_MONOTONE if wiggle(box, v) > _SPURIOUS else Status.CONVERGED
            return Marched(v, c, status, history)
        if not size < blow_up:
            return Marched(v, c, Status.DIVERGED, history)
        if size < 0.99 * best:
            best, best_at = size, n
        if n % _PATIENCE == 0:
            # A slow transient travels a long way in many steps; an oscillation comes back.
            travelled = np.abs(v - earlier).max() / sum(history[-_PATIENCE:])
            idle, earlier = n - best_at, v.copy()
            if (idle > 2 * _PATIENCE and travelled < 0.03) or idle > max(relaxation, 3 * best_at, 2000):
                return Marched(v, c, Status.STALLED, history)
            is_settled = n > relaxation / 2  # the end mode's rate depends on c, which is now final
            if has_cure and is_settled and _peaks_at_an_end(change) and _forecast(history, most - n) > goal:
                return Marched(v, c, Status.STALLED, history)
        v += change
    return Marched(v, c, Status.OUT_OF_ITERATIONS, history)


def _peaks_at_an_end(change: NDArray) -> bool:
    peak = int(np.abs(change).argmax())
    return min(peak, len(change) - 1 - peak) < _END_NODES


def _forecast(history: list[float], steps: int) -> float:
    """The change after so many more steps, if it goes on shrinking as it has lately."""
    window = _PATIENCE // 4
    recent, before = max(history[-window:]), max(history[-2 * window : -window])
    return recent * min(recent / before, 1.0) ** (steps / window)


def wiggle(box: Box, v: NDArray) -> float:
    """How far u travels against the front's direction, as a share of the jump; 0 if it is monotone."""
    backward = np.diff(v + box.eta_ref) / box.equation.jump
    return float(backward[backward > 0].sum())
