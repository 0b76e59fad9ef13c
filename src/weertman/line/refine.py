"""The second stage of `spectral`: add nodes until two resolutions agree."""

from dataclasses import replace
from math import log
from typing import NamedTuple

import numpy as np

from .grid import Spots
from .relax import State

_EPS = float(np.finfo(float).eps)


class Estimate(NamedTuple):
    state: State
    velocity_error: float
    error: float  # the larger of that and the error of η


def _polish(state: State, goal: float, history: list[float]) -> tuple[State, float, float] | None:
    """Newton's method, keeping a Jacobian while it works. Also returns the rounding error of c, and the
    error that is left in η.
    """
    grid, v, c = state.grid, state.v, state.c
    problem, slope = grid.problem, grid.slope(v)
    jump, phase, last, correct = abs(problem._jump), slope * grid.spacing, np.inf, None
    for _ in range(30):
        fresh = correct is None
        if correct is None:
            correct = grid.operators.linearise(c, problem._curvature(v + grid.eta_ref), slope, phase)
        dv, dc = correct(grid.residual(v, c, slope))
        size = float(np.abs(dv).max()) / jump
        history.append(size * jump)
        if not size < 0.1:
            return None
        v, c = v + dv, c + dc
        slope = grid.slope(v)
        # What is left is about size·(size/last), and size² after a first step.
        left = size * min(size / last if last < 1 else 1e3 * size, 1)
        if left < goal or (fresh and last / 2 < size < 1e-4):  # or rounding errors have taken over
            # F′ is known to a rounding error, which acts like an error in σ.
            eta = v + grid.eta_ref
            _, response = correct(_EPS / 4 * (problem._force(eta) - problem.potential.force(eta)))
            return State(grid, v, c), abs(response), left
        if size > last / 5:
            correct = None
        last = size
    return None


def refine(state: State, tol: float, history: list[float]) -> Estimate | None:
    """Add nodes until the errors of η and c are below `tol`, or stop falling."""
    aim, setbacks = min(max(tol, 1e-14), 1e-4), 0
    spots: Spots = ()

    def growth(error: float) -> float:
        """By what factor to add nodes, if the error falls as exp(−constant/step)."""
        return log(aim) / log(min(max(error, 1e-300), 0.01))

    def finer(factor: float, cutoff: float) -> Estimate | None:
        factor = min(max(factor, 1.25), 2.5)
        if len(state.v) * factor > state.grid.most_nodes:
            return None
        start = state.moved(state.frame(spots), state.grid.step / factor, cutoff)
        polished = _polish(start, aim / 100, history)
        return None if polished is None else _compare(state, start, *polished)

    # The first pass aims short, as a second must confirm it.
    last, best = finer(growth(state.roughness) / 1.2, 10 * aim), None
    while last is not None:
        state = last.state
        factor = 1.05 * growth(last.error if best else state.roughness / 30)
        if factor > 1.4 and len(spots) < 12 and (more := state.grid.rough_spots(state.v)):
            spots, factor = spots + more, 1.0
        if (new := finer(factor, aim)) is None:
            break
        gain = min(new.state.roughness / state.roughness, 1)
        if best is not None:
            # If F′ is not smooth, c converges erratically, and two values can agree by chance.
            in_c = max(new.velocity_error, last.velocity_error * gain**2)
            new = Estimate(new.state, in_c, max(new.error, in_c))
            setbacks += new.error > best.error / 1.5 and (gain > 0.8 or new.error > 100 * new.state.roughness)
        last, best = new, new if best is None or new.error < best.error else best
        if best.error <= tol or setbacks == 3:
            break
    return best


def _compare(coarse: State, start: State, fine: State, rounding: float, left: float) -> Estimate:
    """The errors of `fine`, from how it differs from `coarse`, which is `start` on the fine nodes."""
    c = fine.grid.velocity(fine.grid.slope(fine.v))
    scale = abs(c) or 1.0
    in_c = (abs(c - coarse.c) + rounding) / scale + abs(c - fine.c) / max(scale, 1.0) + 8 * _EPS
    # The change in η is the coarse front's error. The fine one's has fallen with its roughness.
    gain = min(max(fine.roughness / coarse.roughness, 0.03), 1)
    in_eta = gain * float(np.abs(fine.v - start.v).max() / abs(fine.grid.problem._jump))
    return Estimate(replace(fine, c=c), in_c, max(in_c, in_eta, left))
