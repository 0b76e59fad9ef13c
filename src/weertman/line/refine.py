"""The second stage of `spectral`: add nodes until two resolutions agree."""

from math import log
from typing import NamedTuple

import numpy as np

from .grid import Spots
from .operators import Correction
from .relax import State

_EPS = float(np.finfo(float).eps)


class Estimate(NamedTuple):
    state: State
    velocity_error: float
    error: float  # the larger of that and the error of η


def _polish(state: State, goal: float, history: list[float]) -> tuple[State, Correction, float] | None:
    """Newton's method, keeping a Jacobian while it works. Also returns it, and the error left in η."""
    grid = state.grid
    jump, phase, last, correct = abs(grid.problem._jump), state.slope * grid.spacing, np.inf, None
    for _ in range(30):
        fresh = correct is None
        if correct is None:
            correct = grid.operators.linearise(state.c, state.curvature, state.slope, phase)
        dv, dc = correct(state.residual)
        size = float(np.abs(dv).max()) / jump
        history.append(size * jump)
        if not size < 0.1:
            return None
        state = State(grid, state.v + dv, state.c + dc)
        # What is left is about size·(size/last), and size² after a first step.
        left = size * min(size / last if last < 1 else 1e3 * size, 1)
        if left < goal or (fresh and last / 2 < size < 1e-4):  # or rounding errors have taken over
            return state, correct, left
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

    def finer(factor: float, cutoff: float) -> tuple[State, State, Correction, float] | None:
        factor = min(max(factor, 1.25), 2.5)
        if len(state.v) * factor > state.grid.most_nodes:
            return None
        start = state.moved(state.frame(spots), state.grid.step / factor, cutoff)
        polished = _polish(start, aim / 100, history)
        return None if polished is None else (start, *polished)

    # The first pass aims short, as a second must confirm it.
    if (first := finer(growth(state.roughness) / 1.2, 10 * aim)) is None:
        return None
    last, best = Estimate(first[1], np.inf, np.inf), None
    while True:
        state = last.state
        factor = 1.05 * growth(last.error if best else state.roughness / 30)
        if factor > 1.4 and len(spots) < 12 and (more := state.grid.rough_spots(state.v)):
            spots, factor = spots + more, 1.0
        if (refined := finer(factor, aim)) is None:
            return best
        new = _compare(state, *refined)
        gain = min(new.state.roughness / state.roughness, 1)
        if best is not None:
            # If F′ is not smooth, c converges erratically, and two values can agree by chance.
            in_c = max(new.velocity_error, last.velocity_error * gain**2)
            new = Estimate(new.state, in_c, max(new.error, in_c))
            setbacks += new.error > best.error / 1.5 and (gain > 0.8 or new.error > 100 * new.state.roughness)
        last, best = new, new if best is None or new.error < best.error else best
        if best.error <= tol or setbacks == 3:
            return best


def _compare(coarse: State, start: State, fine: State, correct: Correction, left: float) -> Estimate:
    """The errors of `fine`, from how it differs from `coarse`, which is `start` on the fine nodes."""
    problem, c = fine.grid.problem, fine.velocity
    # F′ is known to a rounding error, which acts like an error in σ.
    _, rounding = correct(_EPS / 4 * (problem._force(fine.eta) - problem.potential.force(fine.eta)))
    scale = abs(c) or 1.0
    in_c = (abs(c - coarse.velocity) + abs(rounding)) / scale + abs(c - fine.c) / max(scale, 1.0) + 8 * _EPS
    # The change in η is the coarse front's error. The fine one's has fallen with its roughness.
    gain = min(max(fine.roughness / coarse.roughness, 0.03), 1)
    in_eta = gain * float(np.abs(fine.v - start.v).max() / abs(problem._jump))
    return Estimate(fine, in_c, max(in_c, in_eta, left))
