"""A front of a `System` on a ladder's nodes, and Newton's step for it."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from itertools import combinations_with_replacement, pairwise
from math import hypot, log, pi
from typing import Self

import numpy as np
import scipy
from numpy.typing import NDArray

from ..circle import circle_interpolation
from ..roughness import Spots, roughness_of
from ..state import Jacobian, State, Step
from .field import RingField
from .ladder import Ladder, Ring
from .system import Coefficients, System

_EPS = float(np.finfo(float).eps)
_SOFTEST = 1e-4  # of the unloaded well: the tail of a softer one holds too little slip to need nodes
_FURTHEST = 3  # times the last change, for a straight line to predict the next

# Steps of a gap between partials.
_NUDGE = 1e-5  # of a gap, for a derivative by differences
_MOST_STRETCH = 3.0  # the factor by which one step may change a gap
_STRETCH_SIZE = 0.08  # that step counts as a move of this share of the jump, per unit of its logarithm
_AT_REST = 0.05  # a step's own error over the partials' force: above it, their gap is left alone
_UNSETTLED = 0.02  # the least size of such a step, so that it is not taken for the last
_LOOSE = 30  # in widths: a wider gap follows its own drift, as Newton's step would seek an unstable balance

# Far apart, the partials' repulsion falls as 1/gap, so one gap tells whether any will balance them.
# Newton's step over the gap is 1 if the balance is at infinity, and must clearly exceed that.
_FAR = 20  # in widths
_LEAST_EXCESS = 0.5
_CORE_REACH = 150  # in widths: within this, the cores' own shapes may change the force as much as twofold
_SURE = 2  # such steps in a row: the first may come from cores that had not settled
_TOO_FAR = 1e6  # in widths: a tenth of a millimetre, and as far as rounding allows


class SystemState(State):
    """The slip u = v + `grid.fall` along the first axis. v is periodic, so the far field is unknown too."""

    grid: Ring
    jump = 1.0

    def __init__(self, system: System, grid: Ring, v: NDArray, unknown: float, leaving: int = 0):
        self.system = system
        self.grid = grid
        self.v = v
        self.unknown = unknown
        self.softest = system.softest
        self.leaving = leaving  # the steps in a row that asked for an infinite gap

        self.u = v.copy()
        self.u[0] += grid.fall
        self.slope = v @ grid.derivative.T
        self.slope[0] -= 1 / len(grid.x)
        self.slope /= grid.spacing

    @property
    def components(self) -> NDArray:
        return self.u

    @cached_property
    def coefficients(self) -> Coefficients:
        return self.system.coefficients(self.unknown)

    @cached_property
    def _elastic(self) -> NDArray:
        """|∂x|u."""
        elastic = self.v @ self.grid.elastic.T
        elastic[0] -= self.grid.elastic_angle
        return elastic

    @cached_property
    def _derivatives(self) -> tuple[NDArray, NDArray]:
        return self.system.surface.derivatives(self.u)

    def stress(self, coefficients: Coefficients) -> NDArray:
        """The part of the equation's left side that these coefficients give."""
        A, B, load = coefficients
        return B @ self.slope - A @ self._elastic + load[:, None]

    @cached_property
    def left_side(self) -> NDArray:
        stress = self.stress(self.coefficients)
        if self.system.gradient is None:
            return stress
        bend = self.v @ self.grid.second_derivative.T
        bend[0] += self.grid.fall_bend
        return stress + self.system.gradient @ bend

    @cached_property
    def residual(self) -> NDArray:  # type: ignore[override]
        force, _ = self._derivatives
        return self.left_side - force

    @cached_property
    def dissipation(self) -> NDArray:
        """The matrix ∫∂xu ∂xuᵀ."""
        return (self.slope * self.grid.spacing) @ self.slope.T

    @cached_property
    def result(self) -> float:  # type: ignore[override]
        return self.system.balanced(self.unknown, self.dissipation)

    @cached_property
    def mismatch(self) -> float:  # type: ignore[override]
        return abs(self.result - self.system.meaning(self.unknown))

    @cached_property
    def roughness(self) -> float:  # type: ignore[override]
        return max(roughness_of(part, periodic=True) for part in self.v)

    @cached_property
    def well(self) -> NDArray:
        """The far field ahead, u(+∞)."""
        return self.v @ circle_interpolation(self.grid.theta, np.array([pi]))[:, 0]

    @cached_property
    def _nudged(self) -> list[Self]:
        """The front with each gap in turn a little longer."""
        factors = 1 + _NUDGE * np.eye(len(self.grid.frame.gaps))
        return [type(self)(self.system, self.grid.stretched(row), self.v, self.unknown) for row in factors]

    @cached_property
    def drifts(self) -> NDArray:
        """The change −∂u at fixed x, as each gap grows by its own length."""
        moves = [(other.grid.x - self.grid.x) / _NUDGE * self.slope for other in self._nudged]
        return np.array(moves).reshape(-1, *self.v.shape)

    def bordered_matrix(self, rate: float) -> NDArray:
        """The Jacobian, with a column for the unknown and one for the rate at which each gap opens.

        The last rows pin each group of partials.
        """
        grid = self.grid
        gaps = grid.frame.gaps
        components, n = self.v.shape
        size = self.v.size
        A, B, _ = self.coefficients
        _, curvature = self._derivatives

        matrix = np.zeros((size + 1 + len(gaps), size + 1 + len(gaps)))
        for i, j in combinations_with_replacement(range(components), 2):
            block = A[i, j] * grid.elastic
            if B[i, j]:
                block -= (B[i, j] / grid.spacing)[:, None] * grid.derivative
            if self.system.gradient is not None:
                block -= self.system.gradient[i, j] * grid.second_derivative
            block.ravel()[:: n + 1] += curvature[i, j] + rate if i == j else curvature[i, j]
            # A, B, Λ and the curvature are symmetric.
            matrix[i * n : (i + 1) * n, j * n : (j + 1) * n] = block
            matrix[j * n : (j + 1) * n, i * n : (i + 1) * n] = block

        matrix[:size, size] = -self.stress(self.system.rates(self.unknown)).ravel()
        matrix[:size, size + 1 :] = -self.drifts.reshape(len(gaps), size).T
        middles = [(grid.frame.centres[i] + grid.frame.centres[i + 1]) / 2 for i in gaps]
        arcs = self.slope * grid.spacing
        for k, (first, last) in enumerate(pairwise([0, *grid.x.searchsorted(middles), n])):
            matrix[size + k, :size].reshape(components, n)[:, first:last] = arcs[:, first:last]
        return matrix

    def linearise(self, rate: float = 0.0) -> "Linearisation":
        return Linearisation(self, rate)

    def gap_stresses(self) -> NDArray:
        """The change of the equation's left side as each gap grows by its own length, with its nodes."""
        return np.array([other.left_side - self.left_side for other in self._nudged]) / _NUDGE

    def stepped(self, step: Step, margin: float = np.inf) -> Self:
        change = float(step.d_unknown)
        share = 1.0
        if abs(change) > self.system.longest_step:
            share = self.system.longest_step / abs(change)
        grid = self.grid
        if step.stretch.any():
            grid = grid.stretched(_factors(step.stretch) ** share)

        leaving = self._leaving_after(step)
        return type(self)(self.system, grid, self.v + share * step.dv, self.unknown + share * change, leaving)

    def _leaving_after(self, step: Step) -> int:
        widths = self.grid.frame.gap_widths
        if (widths > _TOO_FAR).any():
            return _SURE
        if not step.stretch.any():  # the cores settle, which says nothing of the gap
            return self.leaving
        clearly = 1 + np.maximum(_LEAST_EXCESS, _CORE_REACH / widths)
        return self.leaving + 1 if ((step.stretch > clearly) & (widths > _FAR)).any() else 0

    @property
    def parted(self) -> bool:
        """Whether the partials drift apart for good."""
        return self.leaving >= _SURE

    @property
    def lost(self) -> bool:  # type: ignore[override]
        far_field = (self.v[:, 0] + self.v[:, -1]) / 2
        return self.parted or not self.system.holds(far_field)

    def frame(self, spots: Spots = ()) -> Ladder:
        return replace(self._own_frame, spots=spots) if spots else self._own_frame

    @cached_property
    def _own_frame(self) -> Ladder:
        """A ladder for this front, whose tails reach to where the well is as stiff as A, B or Λ."""
        A, B, _ = self.coefficients
        _, curvature = self._derivatives
        curvatures, directions, _ = scipy.linalg.lapack.dsyev((curvature[..., 0] + curvature[..., -1]) / 2)
        compliance = directions.T / np.maximum(np.abs(curvatures), _SOFTEST * self.softest)[:, None]
        tail = max(hypot(*(compliance @ A).flat), hypot(*(compliance @ B).flat))
        if self.system.gradient is not None:
            tail = max(tail, hypot(*(compliance @ self.system.gradient).flat) ** 0.5)
        density = np.sqrt((self.slope**2).sum(axis=0))
        return Ladder.fitted(self.grid.x, self.grid.spacing, density, tail)

    def moved(self, frame: Ladder, step: float, cutoff: float = 0.0) -> Self:
        grid = frame.grid(step)
        v, _ = self.field(grid.x)
        v[0] -= grid.fall
        return type(self)(self.system, grid, v, self.unknown, self.leaving)

    def continued(
        self, system: System, unknown: float, earlier: "SystemState | None" = None, share: float = 0.0
    ) -> Self:
        """A start for a nearby system: this front, plus a `share` of its change since an `earlier` one.

        A negative share leads back toward that one.
        """
        frame = None
        if earlier is not None and -1 <= share < _FURTHEST and share != 0:
            frame = self.grid.frame.beyond(earlier.grid.frame, share)
        if earlier is None or frame is None:
            return type(self)(system, self.grid, self.v, unknown)
        before = earlier.v
        if before.shape != self.v.shape:
            before = before @ circle_interpolation(earlier.grid.theta, self.grid.theta)
        grid = Ring(frame, self.grid.step, self.grid.theta)
        return type(self)(system, grid, self.v + share * (self.v - before), unknown)

    @property
    def slopes(self) -> NDArray:
        return self.slope

    @cached_property
    def field(self) -> RingField:
        return RingField(self.grid.frame, self.grid.theta, self.v, self.slope * self.grid.spacing)

    def distance(self, start: Self) -> float:
        change = float(np.abs(self.v - start.v).max())
        if len(start.grid.frame.centres) == 1:
            return change
        stretch = np.ptp(self.grid.frame.centres) / np.ptp(start.grid.frame.centres)
        return max(change, abs(log(stretch)))

    def kicked(self, change: NDArray) -> Self:
        """The front with its slip changed at the nodes."""
        return type(self)(self.system, self.grid, self.v + change, self.unknown)

    def elastic_energy(self) -> float:
        """The energy ½∫(u·A|∂x|u + ∂xu·Λ∂xu), less a constant that is infinite and the same for every front.

        It is that of an arctangent as wide as the front, plus the finite difference from it.
        """
        frame = self.grid.frame
        y = (self.grid.x - (frame.centres[0] + frame.centres[-1]) / 2) / frame.reach
        difference = self.u - self.well[:, None]
        difference[0] -= 0.5 - np.arctan(y) / pi
        elastic_sum = self._elastic.copy()
        elastic_sum[0] -= y / (pi * frame.reach * (1 + y * y))
        A = self.coefficients.A
        of_arctangent = -A[0, 0] * log(frame.reach) / (2 * pi)
        energy = of_arctangent + float(np.sum(difference * (A @ elastic_sum), axis=0) @ self.grid.spacing) / 2
        if self.system.gradient is not None:
            energy += float(np.sum(self.system.gradient * self.dissipation)) / 2
        return energy

    def rounding(self, jacobian: Jacobian) -> float:
        error = np.broadcast_to(_EPS / 4 * self.coefficients.load[:, None], (1, *self.v.shape))
        change = float(jacobian(error).d_unknown[0])
        return abs(self.system.meaning(self.unknown + change) - self.system.meaning(self.unknown))

    def displacement(self, step: Step) -> NDArray:
        return step.dv[..., 0, :] - step.stretch @ self.drifts[:, 0]


class Linearisation:
    """The factorised equations. A wide gap is an unknown that the nodes follow, so a step may be as long.

    One residual asks for a step, which must be safe. A stack of them asks for the linear response.
    """

    def __init__(self, state: SystemState, rate: float):
        self.state = state
        self._size = state.v.size
        self.rate = rate
        self._gap_widths = state.grid.frame.gap_widths
        # The transpose is in LAPACK's order.
        self._factors = scipy.linalg.lapack.dgetrf(state.bordered_matrix(rate).T, overwrite_a=True)[:2]
        if len(self._gap_widths):
            self._of_gaps = self._solve(state.gap_stresses())
            self._gap_stiffness = -self._of_gaps[:, self._size + 1 :]
            self._gap_compliance = np.linalg.inv(self._gap_stiffness)

    def _solve(self, residuals: NDArray) -> NDArray:
        stack = residuals.shape[:-2]
        bordered = np.zeros((*stack, self._size + 1 + len(self._gap_widths)))
        bordered[..., : self._size] = residuals.reshape(*stack, self._size)
        return scipy.linalg.lapack.dgetrs(*self._factors, bordered.T, trans=1)[0].T

    def __call__(self, residual: NDArray) -> Step:
        change = self._solve(residual)
        stretch = change[..., self._size + 1 :]
        least_size = 0.0
        if len(self._gap_widths):
            stretch = stretch @ self._gap_compliance
            taken = stretch
            if residual.ndim == 2:
                stretch, least_size = self._safe_stretch(stretch, change)
                taken = 1 - 1 / _factors(stretch)
            change = change + taken @ self._of_gaps
        dv = change[..., : self._size].reshape(residual.shape)
        return Step(dv, change[..., self._size], max(float(np.abs(dv).max()), least_size), stretch)

    def inverse(self) -> Callable[[NDArray], NDArray]:
        """The map from a flat force to the change of the slip at fixed x, with A, B and the load fixed.

        The front is free to drift, and the change is seen from its own frame.
        """
        size = self._size
        gaps = len(self._gap_widths)
        # What the border's unknowns add to the change of v and of the front's own unknown.
        border = np.zeros((gaps, size + 1))
        if gaps:
            moves = self._of_gaps[:, : size + 1].copy()
            moves[:, :size] -= self.state.drifts.reshape(gaps, size)
            border = self._gap_compliance @ moves
        bordered = np.zeros(size + 1 + gaps)
        solve = partial(scipy.linalg.lapack.dgetrs, *self._factors, bordered, 1)  # of the transpose

        def response(force: NDArray) -> NDArray:
            bordered[:size] = force
            change, _ = solve()
            return change[: size + 1] + change[size + 1 :].dot(border) if gaps else change

        to_drift = response(self.state.slope.ravel())
        to_drift = to_drift[:size] / to_drift[size]

        def inverse(force: NDArray) -> NDArray:
            change = response(force)
            return change[:size] - change[size] * to_drift

        return inverse

    def _safe_stretch(self, stretch: NDArray, change: NDArray) -> tuple[NDArray, float]:
        """The step of the gaps that can be trusted, and the size of move that it counts as."""
        unrest = float(np.abs(change[: self._size]).max())
        if unrest * (unrest + self.rate / self.state.softest) * self._gap_widths.max() > _AT_REST:
            return np.zeros_like(stretch), _UNSETTLED
        opening = change[self._size + 1 :]
        is_repelled = (np.diagonal(self._gap_stiffness) <= 0) & (self._gap_widths > _LOOSE)
        stretch = np.where(is_repelled, np.sign(opening) * _TOO_FAR, stretch)
        return stretch, _STRETCH_SIZE * float(np.abs(np.log(_factors(stretch))).max())


def _factors(stretch: NDArray) -> NDArray:
    """The factors for the gaps, from Newton's relative steps: the force is nearly linear in 1/gap."""
    return 1 / np.minimum(np.maximum(1 - stretch, 1 / _MOST_STRETCH), _MOST_STRETCH)
