"""The first stage of `spectral`: find the front roughly, from anywhere."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import pi

import numpy as np

from .._types import Array, Function
from ..initial import carried
from ..potentials import NotBistableError
from ..problem import Problem
from .grid import Collocation, Frame, Spots, natural_length
from .profile import LineProfile
from .sinh import SinhFrame

ROUGH = 1e-3  # the accuracy of this stage, as a share of the jump
_FIRST_STEP = 0.1
_PROBE = np.sinh(np.arange(-40, 40, 0.125)) / 100


@dataclass(frozen=True)
class State:
    """A front on its nodes."""

    grid: Collocation
    v: Array
    c: float

    @cached_property
    def eta(self) -> Array:
        return self.v + self.grid.eta_ref

    @cached_property
    def slope(self) -> Array:
        return self.grid.slope(self.v)

    @cached_property
    def velocity(self) -> float:
        """By the energy identity. `c` is the collocation's own unknown."""
        return self.grid.velocity(self.slope)

    @cached_property
    def residual(self) -> Array:
        return self.grid.residual(self.v, self.c, self.slope)

    @cached_property
    def curvature(self) -> Array:
        return self.grid.problem._curvature(self.eta)

    @cached_property
    def profile(self) -> LineProfile:
        return LineProfile(self.grid.frame, self.grid.t, self.v)

    @cached_property
    def roughness(self) -> float:
        return max(self.grid.roughness(self.v), 1e-30)

    def frame(self, spots: Spots = ()) -> Frame:
        return self.grid.frame.fitted(self.grid.problem, self.grid.x, self.eta, self.c, spots)

    def moved(self, frame: Frame, step: float, cutoff: float) -> "State":
        """The same front on other nodes."""
        grid = frame.grid(step, cutoff)
        return State(grid, self.profile(grid.x) - grid.eta_ref, self.c)


def start(kind: type[Frame], problem: Problem, initial: Function | None) -> State:
    """Nodes for the initial data. The default is wider than ā, so it is not the sinusoid's solution."""
    a = 1.5 * natural_length(problem)

    def arctangent(x: Array) -> Array:
        return problem._middle - problem._jump / pi * np.arctan(2 * pi * x / a)

    guess, x = initial or arctangent, a * _PROBE
    eta = guess(x)
    if abs(eta[0] - problem.eta_l) + abs(eta[-1] - problem.eta_r) > 0.04 * abs(problem._jump):
        guess, eta = arctangent, arctangent(x)  # data that do not join the wells are no help
    grid = kind.fitted(problem, x, eta, 0.0).grid(_FIRST_STEP, ROUGH)
    eta = np.sort(np.clip(guess(grid.x), *problem._wells))[:: 1 if problem.increasing else -1]
    return State(grid, eta - grid.eta_ref, grid.velocity(grid.slope(eta - grid.eta_ref)))


def relax(state: State, history: list[float], most: int, accuracy: float) -> tuple[State, bool]:
    """Follow the paper's dynamical system with implicit steps that grow into Newton's.

    The dynamics converges from any front between the wells. Each step may move η by a small share of
    the jump only, and the nodes are laid again whenever the front has left them behind.
    """
    problem = state.grid.problem
    jump, softest = abs(problem._jump), min(problem._well_curvatures)
    floor, ceiling = np.add(problem._wells, [-accuracy * jump, accuracy * jump])
    rate, travelled, idle = 0.1 * softest, 0.0, 0  # rate is 1/Δt
    for _ in range(min(most + 1 - len(history), 2000)):
        grid, c, slope = state.grid, state.c, state.slope
        correct = grid.operators.linearise(c, state.curvature + rate, slope, slope * grid.spacing)
        dv, dc = correct(state.residual)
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
        state = State(grid, np.minimum(np.maximum(state.eta + dv, floor), ceiling) - grid.eta_ref, c + dc)
        travelled += size
        settled = size < 10 * accuracy and rate * size < 0.1 * accuracy * softest and rate < 0.01 * softest
        if settled or travelled > 0.2 or idle > 20:
            frame, travelled = state.frame(), 0.0
            if not frame.resembles(grid.frame):
                state, idle = state.moved(frame, grid.step, accuracy), 0
            elif state.roughness > accuracy or idle > 20:
                if len(grid.x) > min(700, grid.most_nodes / 3):
                    return state, settled
                state, idle = state.moved(frame, grid.step / 1.5, accuracy), 0
            elif settled:
                return state, True
    return state, False


def continuation(problem: Problem, history: list[float], most: int) -> State | None:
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
        state, found = relax(start(SinhFrame, stage, initial), history, min(most, len(history) + 100), ROUGH)
        if found and stage.sigma == problem.sigma:
            return state
        if found:
            previous, sigma, stride = state, stage.sigma, min(2 * stride, 1.0) or 0.5
        elif previous is None or stride < 0.02:
            return None
        else:
            stride /= 2
    return None
