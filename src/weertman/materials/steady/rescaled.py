"""A dislocation on a γ-line, whose equation at a given stress is the paper's.

With x in units of A(v) b/τ₀, the paper's velocity c is B(v)/A(v). So one solution serves every medium and
drag, and the speed is the root of B(v) = c A(v).
"""

from dataclasses import dataclass, replace
from math import copysign, pi
from time import perf_counter

import numpy as np
import scipy

from ...methods.equation import Equation
from ...methods.line.scalar.solver import conclude, search
from ...methods.options import Options
from ...potentials import NotBistableError
from ...problem import Problem
from ...solution import Solution, Status
from ...solver import solution_of
from ..conditions import Conditions
from ..elastic.medium import Medium
from ..faults.landscape import LineLandscape
from .corrector import TOL
from .on_a_line import LineDislocation
from .point import Profile, SteadyPoint
from .statuses import NO_STATIC_CORE, message_at_stress
from .widths import Core

_CLOSEST = 1e-14  # the least relative distance from a speed to its limit
_NUDGE = 1e-4  # of the distance to rest or to the limit, for a derivative of A by differences


@dataclass(frozen=True, eq=False)
class ReducedFront:
    """The paper's solution at one σ. If it converged, it has a `core`, and `dissipation` is ∫(∂xη)²."""

    solution: Solution
    core: Core | None = None
    dissipation: float = np.nan


class ReducedFronts:
    """The paper's solutions on one γ-line. Each is solved once, for all the dislocations that ask."""

    def __init__(self, landscape: LineLandscape):
        self.landscape = landscape
        self._solved: dict[float, ReducedFront | None] = {}

    def at(self, sigma: float) -> ReducedFront | None:
        """The front at this loading; None past the ideal strength."""
        if sigma not in self._solved:
            self._solved[sigma] = self._solve(sigma)
        return self._solved[sigma]

    def _solve(self, sigma: float) -> ReducedFront | None:
        try:
            equation = Equation(Problem(self.landscape.potential, sigma))
        except NotBistableError:
            return None
        start = perf_counter()
        options = Options(tol=TOL)
        history: list[float] = []
        with np.errstate(all="ignore"):
            state, best = search(equation, options, None, history)
            front = conclude(equation, state, best, options, history)
        solution = solution_of(front, "spectral", perf_counter() - start)
        if best is None or not solution.converged:
            return ReducedFront(solution)
        core = Core.of(best, equation.eta_r, self.landscape)
        return ReducedFront(solution, core, float(front.weights @ front.density**2))


class RescaledDislocation(LineDislocation):
    """A dislocation on a γ-line with no gradient term, which would not rescale."""

    def __init__(
        self, fronts: ReducedFronts, medium: Medium, conditions: Conditions, burgers: float, strength: float
    ):
        super().__init__(fronts.landscape, medium, conditions, burgers, strength)
        self._fronts = fronts

    def _static_dissipation(self) -> float:
        front = self._fronts.at(0.0)
        return np.nan if front is None else front.dissipation

    def _stiffness(self, speed: float) -> float:
        """The number A(v)."""
        A, _ = self.medium.matrices(speed)
        return float(A[0, 0])

    def at_stress(self, stress: float) -> SteadyPoint:
        sigma = stress / self._strength
        front = self._fronts.at(sigma)
        if front is None:
            message = message_at_stress(Status.PAST_STRENGTH, None, self._ideal_strength(stress))
            return SteadyPoint(status=Status.PAST_STRENGTH, message=message, stress=stress, sigma=sigma)
        solution = front.solution
        point = SteadyPoint(
            status=solution.status,
            message=solution.message,
            stress=stress,
            sigma=sigma,
            velocity=solution.velocity,
            velocity_uncertainty=solution.velocity_uncertainty,
            iterations=solution.iterations,
            wall_time=solution.wall_time,
            solution=solution,
        )
        if front.core is None:
            return point
        point = replace(point, core_width=2 * pi * front.core.widths.half_width)
        if stress and np.isnan(self.viscosity):
            return replace(point, status=Status.UNBOUND, message=NO_STATIC_CORE)
        top = self.medium.limit * (1 - _CLOSEST)
        if abs(solution.velocity) * self._stiffness(top) > self.viscosity * top:
            message = message_at_stress(Status.BEYOND_SUBSONIC, None, self._ideal_strength(stress))
            return replace(point, status=Status.BEYOND_SUBSONIC, message=message)
        return self._in_si_units(point, solution, front.core, top)

    def _in_si_units(self, point: SteadyPoint, solution: Solution, core: Core, top: float) -> SteadyPoint:
        """The point with its speed, which lies below `top`, and with its core in metres."""
        velocity = abs(solution.velocity)
        if velocity and point.stress:
            speed = scipy.optimize.brentq(
                lambda v: self.viscosity * v - velocity * self._stiffness(v), 0, top, xtol=1e-300, rtol=1e-15
            )
            stiffness = self.viscosity * speed / velocity  # which keeps its digits as it tends to 0
            nudge = _NUDGE * min(speed, self.medium.limit - speed)
            slope = (self._stiffness(speed) - self._stiffness(speed - nudge)) / nudge
            softening = -speed * slope / stiffness  # −d ln A/d ln v
            log_rate = 1 / (solution.velocity * (1 + softening))  # d ln v/dc
        else:
            stiffness = self._stiffness(0.0)
            speed = softening = log_rate = 0.0

        b = self._burgers
        length = stiffness * b / self._strength
        return replace(
            core.with_widths(point, length, -softening * log_rate),
            speed=copysign(speed, point.stress) + 0.0,
            speed_uncertainty=core.result_uncertainty(log_rate),
            regime=self.medium.regime(speed),
            stable=True,
            profile=Profile(
                x=solution.x * length,
                slip=solution.eta * b,
                density=solution.density * b / length,
                eta=solution.eta,
            ),
        )
