"""The `spectral` method: find the front roughly, then refine until two resolutions agree."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import log, pi
from typing import NamedTuple

import numpy as np

from .._types import Array, Function
from ..core_width import crossings
from ..initial import carried
from ..options import Options
from ..potentials import NotBistableError
from ..problem import Problem
from ..solution import Solution, Status
from .front import Collocation, Frame, LineProfile, Spots, natural_length

_EPS = float(np.finfo(float).eps)
_ROUGH = 1e-3  # the accuracy of the first stage, as a share of the jump
_FIRST_STEP = 0.1
_MOST_DENSE, _MOST_MATRIX_FREE = 2500, 40_000  # nodes


@dataclass(frozen=True)
class _State:
    grid: Collocation
    v: Array
    c: float

    @cached_property
    def eta(self) -> Array:
        return self.v + self.grid.eta_ref

    @cached_property
    def profile(self) -> LineProfile:
        return LineProfile(self.grid.frame, self.grid.t, self.v)

    @cached_property
    def roughness(self) -> float:
        return max(self.grid.roughness(self.v), _EPS**2)

    def frame(self, spots: Spots = ()) -> Frame:
        return Frame.fitted(self.grid.problem, self.grid.x, self.eta, self.c, spots)

    def moved(self, frame: Frame, step: float, cutoff: float) -> "_State":
        """The same front on other nodes."""
        grid = Collocation(self.grid.problem, frame, step, cutoff)
        return _State(grid, self.profile(grid.x) - grid.eta_ref, self.c)


class _Estimate(NamedTuple):
    state: _State
    velocity_error: float
    error: float  # the larger of that and the error of η


def spectral(problem: Problem, options: Options, initial: Function | None) -> Solution:
    history: list[float] = []
    most = options.max_iterations
    state, found = _relax(_start(problem, initial), history, most, _ROUGH)
    if not found and len(history) <= most and (reached := _continue(problem, history, most)):
        state, found = reached, True

    best = None
    for accuracy in _ROUGH * np.array([1e-1, 1e-2, 1e-3]):
        if not found or (best := _refine(state, options.tol, history)):
            break
        # Too few nodes can pin partials that are far apart, and Newton's method cannot move them.
        state, found = _relax(state, history, most, accuracy)
    return _conclude(state, best, options, history)


def _start(problem: Problem, initial: Function | None) -> _State:
    """Nodes for the initial data. The default is wider than ā, so it is not the sinusoid's solution."""
    a = 1.5 * natural_length(problem)

    def arctangent(x: Array) -> Array:
        return problem._middle - problem._jump / pi * np.arctan(2 * pi * x / a)

    guess, x = arctangent, a / 100 * np.sinh(np.arange(-12, 12, 0.125))
    if initial is not None:
        wide = a / 100 * np.sinh(np.arange(-40, 40, 0.125))
        ends = initial(wide[[0, -1]]) - [problem.eta_l, problem.eta_r]
        if np.abs(ends).max() < 0.02 * abs(problem._jump):  # data that do not join the wells are no help
            guess, x = initial, wide
    grid = Collocation(problem, Frame.fitted(problem, x, guess(x), 0.0), _FIRST_STEP, _ROUGH)
    eta = np.sort(np.clip(guess(grid.x), *problem._wells))[:: 1 if problem.increasing else -1]
    return _State(grid, eta - grid.eta_ref, grid.velocity(grid.slope(eta - grid.eta_ref)))


def _relax(state: _State, history: list[float], most: int, accuracy: float) -> tuple[_State, bool]:
    """Follow the paper's dynamical system with implicit steps that grow into Newton's.

    The dynamics converges from any front between the wells. Each step may move η by a small share of
    the jump only, and the nodes are laid again whenever the front has left them behind.
    """
    problem = state.grid.problem
    jump, softest = abs(problem._jump), min(problem._well_curvatures)
    floor, ceiling = np.add(problem._wells, [-accuracy * jump, accuracy * jump])
    rate, travelled, idle = 0.1 * softest, 0.0, 0  # rate is 1/Δt
    for _ in range(min(most + 1 - len(history), 2000)):
        grid, v, c = state.grid, state.v, state.c
        slope = grid.slope(v)
        correct = grid.operators.linearise(
            c, problem._curvature(state.eta) + rate, slope, slope * grid.spacing
        )
        dv, dc = correct(grid.residual(v, c, slope))
        size = float(np.abs(dv).max()) / jump
        history.append(size * jump)
        idle += 1
        if not size < 0.3:
            rate = 4 * rate + 1e-6 * softest
            if idle > 60:
                break
            continue
        rate *= min(max(size / 0.15, 0.1), 2)
        # The exact flow stays between the wells; beyond them η would slide into the next one.
        state = _State(grid, np.clip(state.eta + dv, floor, ceiling) - grid.eta_ref, c + dc)
        travelled += size
        settled = size < 10 * accuracy and rate * size < 0.1 * accuracy * softest and rate < 0.01 * softest
        if settled or travelled > 0.2 or idle > 20:
            frame, travelled = state.frame(), 0.0
            if not frame.resembles(grid.frame):
                state, idle = state.moved(frame, grid.step, accuracy), 0
            elif state.roughness > accuracy or idle > 20:
                if len(grid.x) > 700:
                    return state, settled
                state, idle = state.moved(frame, grid.step / 1.5, accuracy), 0
            elif settled:
                return state, True
    return state, False


def _continue(problem: Problem, history: list[float], most: int) -> _State | None:
    """Reach σ in steps from the middle of the potential's range, halving any step that fails."""
    sigma, stride = sum(problem.potential.sigma_limits) / 2, 0.0
    previous = None
    for _ in range(24):
        try:
            stage = replace(
                problem, sigma=problem.sigma if stride == 1 else sigma + stride * (problem.sigma - sigma)
            )
        except NotBistableError:
            return None
        initial = None if previous is None else carried(previous.grid.problem, previous.profile, stage)
        state, found = _relax(_start(stage, initial), history, min(most, len(history) + 100), _ROUGH)
        if found and stage.sigma == problem.sigma:
            return state
        if found:
            previous, sigma, stride = state, stage.sigma, min(2 * stride, 1.0) or 0.5
        elif previous is None or stride < 0.02:
            return None
        else:
            stride /= 2
    return None


def _polish(state: _State, goal: float, history: list[float]) -> tuple[_State, float] | None:
    """Newton's method, keeping a Jacobian while it works. Also returns the rounding error of c."""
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
        if size * min(size / last if last < 1 else 1e3 * size, 1) < goal or (
            fresh and last / 2 < size < 1e-7
        ):
            # F′ is known to a rounding error, which acts like an error in σ.
            _, response = correct(np.full(len(v), _EPS / 4 * abs(problem.sigma)))
            return _State(grid, v, c), abs(response)
        if size > last / 5:
            correct = None
        last = size
    return None


def _refine(state: _State, tol: float, history: list[float]) -> _Estimate | None:
    """Add nodes until the errors of η and c are below `tol`, or stop falling."""
    most = _MOST_MATRIX_FREE if state.grid.problem.alpha in (1, 2) else _MOST_DENSE
    aim, setbacks = min(max(tol, 1e-14), 1e-4), 0
    spots: Spots = ()

    def growth(error: float) -> float:
        """By what factor to add nodes, if the error falls as exp(−constant/step)."""
        return log(aim) / log(min(max(error, 1e-300), 0.01))

    def finer(factor: float, cutoff: float) -> _Estimate | None:
        factor = min(max(factor, 1.25), 2.5)
        if len(state.v) * factor > most:
            return None
        start = state.moved(state.frame(spots), state.grid.step / factor, cutoff)
        polished = _polish(start, aim / 100, history)
        return None if polished is None else _compare(state, start, *polished)

    # The first pass aims short, as a second must confirm it.
    last, best = finer(growth(state.roughness / 10) / 1.25, 10 * aim), None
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
            new = _Estimate(new.state, in_c, max(new.error, in_c))
            setbacks += new.error > best.error / 1.5 and (gain > 0.8 or new.error > 100 * new.state.roughness)
        last, best = new, new if best is None or new.error < best.error else best
        if best.error <= tol or setbacks == 3:
            break
    return best


def _compare(coarse: _State, start: _State, fine: _State, rounding: float) -> _Estimate:
    """The errors of `fine`, from how it differs from `coarse`, which is `start` on the fine nodes."""
    c = fine.grid.velocity(fine.grid.slope(fine.v))
    scale = abs(c) or 1.0
    in_c = (abs(c - coarse.c) + rounding) / scale + abs(c - fine.c) / max(scale, 1.0) + 8 * _EPS
    # The change in η is the coarse front's error. The fine one's has fallen with its roughness.
    gain = min(max(fine.roughness / coarse.roughness, 0.03), 1)
    in_eta = gain * float(np.abs(fine.v - start.v).max() / abs(fine.grid.problem._jump))
    return _Estimate(replace(fine, c=c), in_c, max(in_c, in_eta))


def _conclude(state: _State, best: _Estimate | None, options: Options, history: list[float]) -> Solution:
    status, message = Status.CONVERGED, ""
    if len(history) > options.max_iterations + 1 or (best is None and len(history) > options.max_iterations):
        status, message = Status.OUT_OF_ITERATIONS, "Raise max_iterations."
    elif best is None:
        status = Status.STALLED
        message = (
            "No steady front was found. A deep intermediate well can split the front into partials that "
            "drift apart for ever. Otherwise, give a solution at a nearby σ as `initial`."
        )
    elif best.error > options.tol:
        status = Status.TOLERANCE_NOT_REACHED
        message = (
            f"The error stops at {best.error:.1e}, with c = {best.state.c:.12g}: F′ is not smooth enough, or "
            f"rounding errors are magnified (as near the limit of σ). Set tol to {2 * best.error:.0e} or more."
        )
    state = state if best is None else best.state
    grid, problem = state.grid, state.grid.problem
    shift = 0.0 if best is None else _midpoint(state)
    return Solution(
        problem=problem,
        method="spectral",
        status=status,
        message=message,
        velocity=np.nan if best is None else state.c,
        velocity_uncertainty=np.nan if best is None else best.velocity_error,
        x=grid.x - shift,
        eta=state.eta,
        density=grid.slope(state.v),
        history=np.array(history),
        _weights=grid.spacing,
        _profile=LineProfile(grid.frame, grid.t, state.v, shift),
    )


def _midpoint(state: _State) -> float:
    """Where η = η̄, by Newton's method."""
    grid, problem, profile = state.grid, state.grid.problem, state.profile
    x = crossings(problem, grid.x, state.eta, np.array([0.5]))
    for _ in range(8):
        miss = profile(x) - problem._middle
        x = x - miss / profile.derivative(x)
        if abs(miss[0]) < 1e-7 * abs(problem._jump):
            break
    return float(x[0])
