"""The second stage of `spectral`: add nodes until two resolutions agree."""

from dataclasses import dataclass, replace
from math import inf, log
from typing import Generic

import numpy as np

from .roughness import Spots
from .state import Jacobian, S

_EPS = float(np.finfo(float).eps)

# Newton's method. Sizes are shares of the jump.
_MOST_STEPS = 30  # from a rough front it takes under ten
_LONGEST_MOVE = 0.1  # a longer step shows that the rough front was not near a steady one
_QUADRATIC = 1e3  # a generous bound on the next step over the square of this one
_NOISE = 1e-4  # below this, a step that does not halve is rounding error
_CONTRACTION = 5  # an old Jacobian is kept while each step shrinks by this factor
_MARGIN = 100  # the iteration's error is kept this far below the nodes'

# Adding nodes.
_CLOSEST_AIM = 1e-14  # what rounding allows
_LOOSEST_AIM = 1e-4  # where the estimate can still be trusted
_ASYMPTOTIC = 0.01  # a larger error says nothing about the rate of convergence
_LEAST_FACTOR = 1.25  # fewer new nodes would not show the error
_MOST_FACTOR = 2.5  # more may be wasted
_FIRST_PASS = 1 / 1.2  # times the predicted factor: short, as a second pass must confirm it
_LATER_PASS = 1.05  # the same, on the safe side
_OVERSTATEMENT = 30  # the roughness of v over its error, on smooth fronts
_LOCAL = 1.4  # past this factor, it is cheaper to add nodes at the rough spots alone
_MOST_SPOTS = 12  # each costs as many nodes as an eighth of the core
_PROGRESS = 1.5  # a pass is a setback unless the error falls by this factor
_SMOOTHER = 0.8  # or the roughness to this share
_UNEXPLAINED = 100  # an error this far above the roughness is not for want of nodes
_BEST_GAIN = 0.03  # one pass is never credited with cutting the error of η by more
_MOST_SETBACKS = 3  # one or two can be chance


@dataclass(frozen=True, eq=False)
class Estimate(Generic[S]):
    """A refined front, and its errors."""

    state: S
    coarse: S  # the state that confirmed it
    jacobian: Jacobian
    result_error: float  # relative
    error: float  # the larger of that and the error of η


@dataclass(frozen=True, eq=False)
class Polished(Generic[S]):
    """A front that solves the equations on its own nodes."""

    start: S
    state: S
    jacobian: Jacobian  # the last one that was used
    error: float  # what the steps have left in η


def polish(start: S, goal: float, history: list[float]) -> Polished[S] | None:
    """Newton's method, which keeps a Jacobian while it works."""
    state = start
    last_size = np.inf
    jacobian = None
    for _ in range(_MOST_STEPS):
        is_fresh = jacobian is None
        jacobian = jacobian or state.linearise()
        step = jacobian(state.residual)
        size = step.size
        history.append(size * state.jump)
        if not size < _LONGEST_MOVE:
            return None
        state = state.stepped(step)
        # What is left is about size·(size/last), and size² after a first step.
        left = size * min(size / last_size if last_size < 1 else _QUADRATIC * size, 1)
        is_rounding = is_fresh and last_size / 2 < size < _NOISE
        if left < goal or is_rounding:
            return Polished(start, state, jacobian, left)
        if size > last_size / _CONTRACTION:
            jacobian = None
        last_size = size
    return None


def refine(
    state: S, tol: float, history: list[float], *, polished: bool = False, most: float = inf
) -> Estimate[S] | None:
    """Add nodes until the errors of η and c are below `tol`, or stop falling.

    A `polished` state already solves the equations on its own nodes, and serves as the first resolution.
    `most` limits the nodes.
    """
    aim = min(max(tol, _CLOSEST_AIM), _LOOSEST_AIM)
    spots: Spots = ()

    def growth(error: float) -> float:
        """The factor by which to add nodes, if the error falls as exp(−constant/step)."""
        return log(aim) / log(min(max(error, 1e-300), _ASYMPTOTIC))

    def finer(factor: float, cutoff: float) -> Polished[S] | None:
        factor = min(max(factor, _LEAST_FACTOR), _MOST_FACTOR)
        if len(state.grid.x) * factor > min(state.grid.most_nodes, most):
            return None
        start = state.moved(state.frame(spots), state.grid.step / factor, cutoff)
        return polish(start, aim / _MARGIN, history)

    if not polished:
        first = finer(growth(state.roughness) * _FIRST_PASS, 10 * aim)
        if first is None:
            return None
        state = first.state

    last: Estimate[S] | None = None
    best: Estimate[S] | None = None
    setbacks = 0
    while True:
        factor = _LATER_PASS * growth(state.roughness / _OVERSTATEMENT if last is None else last.error)
        if factor > _LOCAL and len(spots) < _MOST_SPOTS and (more := state.grid.rough_spots(state.v)):
            spots += more
            factor = 1.0
        refined = finer(factor, aim)
        if refined is None:
            return best
        new = _compare(state, refined)
        if last is not None and best is not None:
            # If F′ is not smooth, c converges erratically, and two values can agree by chance.
            gain = min(new.state.roughness / state.roughness, 1)
            result_error = max(new.result_error, last.result_error * gain**2)
            new = replace(new, result_error=result_error, error=max(new.error, result_error))
            nodes_are_no_help = gain > _SMOOTHER or new.error > _UNEXPLAINED * new.state.roughness
            if new.error > best.error / _PROGRESS and nodes_are_no_help:
                setbacks += 1
        if best is None or new.error < best.error:
            best = new
        last = new
        state = new.state
        if best.error <= tol or setbacks == _MOST_SETBACKS:
            return best


def _compare(coarse: S, refined: Polished[S]) -> Estimate[S]:
    """The errors of a refined front, from how it differs from the `coarse` one that it started as."""
    fine = refined.state
    scale = abs(fine.result) or 1.0
    result_error = (abs(fine.result - coarse.result) + fine.rounding(refined.jacobian)) / scale
    result_error = result_error + fine.mismatch / max(scale, 1.0) + 8 * _EPS
    # The change in η is the coarse front's error. The fine one's has fallen with its roughness.
    gain = min(max(fine.roughness / coarse.roughness, _BEST_GAIN), 1)
    error = max(result_error, gain * fine.distance(refined.start), refined.error)
    return Estimate(fine, coarse, refined.jacobian, result_error, error)
