"""A front of the paper's equation on its nodes."""

from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ..roughness import Spots, roughness_of
from ..state import Field, Jacobian, State, Step
from .grid import Collocation, Frame
from .profile import LineProfile

_EPS = float(np.finfo(float).eps)


class ScalarState(State):
    """The state of an `Equation`, whose unknown is the velocity."""

    grid: Collocation

    def __init__(self, grid: Collocation, v: NDArray, c: float):
        self.grid = grid
        self.v = v
        self.unknown = c
        self.equation = grid.equation
        self.jump = abs(self.equation.jump)
        self.softest = min(self.equation.well_curvatures)
        self.eta = v + grid.eta_ref

    @property
    def components(self) -> NDArray:
        return self.eta[None]

    @cached_property
    def slope(self) -> NDArray:
        return self.grid.slope(self.v)

    @cached_property
    def result(self) -> float:  # type: ignore[override]
        return self.grid.velocity(self.slope)

    @cached_property
    def mismatch(self) -> float:  # type: ignore[override]
        return abs(self.result - self.unknown)

    @cached_property
    def residual(self) -> NDArray:  # type: ignore[override]
        return self.grid.residual(self.v, self.unknown, self.slope)

    @cached_property
    def roughness(self) -> float:  # type: ignore[override]
        return roughness_of(self.v, self.grid.frame.periodic) / self.jump

    @cached_property
    def profile(self) -> LineProfile:
        return LineProfile(self.grid.frame, self.grid.t, self.v)

    def linearise(self, rate: float = 0.0) -> Jacobian:
        diagonal, phase = self.equation.curvature(self.eta) + rate, self.slope * self.grid.spacing
        correct = self.grid.operators.linearise(self.unknown, diagonal, self.slope, phase)

        def jacobian(residual: NDArray) -> Step:
            dv, dc = correct(residual)
            return Step(dv, dc, float(np.abs(dv).max()) / self.jump)

        return jacobian

    def stepped(self, step: Step, margin: float = np.inf) -> Self:
        v = self.v + step.dv
        if margin < np.inf:  # the exact flow stays between the wells; beyond them η would slide into the next
            (low, high), room = self.equation.wells, margin * self.jump
            v = np.minimum(np.maximum(self.eta + step.dv, low - room), high + room) - self.grid.eta_ref
        return type(self)(self.grid, v, self.unknown + float(step.d_unknown))

    def frame(self, spots: Spots = ()) -> Frame:
        return self.grid.frame.fitted(self.equation, self.grid.x, self.eta, self.unknown, spots)

    def moved(self, frame: Frame, step: float, cutoff: float) -> Self:
        grid = frame.grid(step, cutoff)
        return type(self)(grid, self.profile(grid.x) - grid.eta_ref, self.unknown)

    def distance(self, start: Self) -> float:
        return float(np.abs(self.v - start.v).max()) / self.jump

    def rounding(self, jacobian: Jacobian) -> float:
        load = self.equation.force(self.eta) - self.equation.potential.force(self.eta)
        return abs(float(jacobian(_EPS / 4 * load).d_unknown))

    @property
    def slopes(self) -> NDArray:
        return self.slope[None]

    @property
    def field(self) -> Field:
        return self.profile.as_rows

    def displacement(self, step: Step) -> NDArray:
        return step.dv
