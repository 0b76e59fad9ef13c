"""A dislocation on a γ-line, whose equation at a given stress is the paper's.

With x in units of A(v) b/τ₀, the paper's velocity c is B(v)/A(v). So one solution serves every medium and
drag, and the speed is the root of B(v) = c A(v).
"""

from dataclasses import dataclass, replace
from math import copysign, pi
from time import perf_counter
from weakref import WeakKeyDictionary

import numpy as np
import scipy

from ...methods.equation import Equation
from ...methods.front import solution_of
from ...methods.line.scalar.solver import conclude, search
from ...methods.options import Options
from ...potentials import NotBistableError
from ...problem import Problem
from ...solution import Solution, Status
from ..faults.landscape import Landscape, LineLandscape
from ..profile import CoreProfile, Form
from .corrector import TOL
from .on_a_line import LineDislocation
from .point import SteadyPoint
from .statuses import NO_STATIC_CORE, message_at_stress
from .uncertainty import Uncertainty

_CLOSEST = 1e-14  # the least relative distance from a speed to its limit
_NUDGE = 1e-4  # of the distance to rest or to the limit, for a derivative of A by differences


@dataclass(frozen=True, eq=False)
class _Reduced:
    """The paper's solution at one σ. If it converged, it has the rest too. `dissipation` is ∫(∂xη)²."""

    solution: Solution
    form: Form | None = None
    uncertainty: Uncertainty | None = None
    dissipation: float = np.nan


# By σ, for as long as the γ-line lives: each is solved once, for all the dislocations that ask.
_SOLVED: WeakKeyDictionary[Landscape, dict[float, _Reduced | None]] = WeakKeyDictionary()


def _solve(landscape: LineLandscape, sigma: float) -> _Reduced | None:
    """None past the ideal strength."""
    try:
        equation = Equation(Problem(landscape.potential, sigma))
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
        return _Reduced(solution)
    form = Form(best.state, np.array([equation.eta_r]))
    dissipation = float(front.weights @ front.density**2)
    return _Reduced(solution, form, Uncertainty(best, form, landscape), dissipation)


class RescaledDislocation(LineDislocation):
    """A dislocation on a γ-line with no gradient term, which would not rescale."""

    landscape: LineLandscape

    def _reduced(self, sigma: float) -> _Reduced | None:
        solved = _SOLVED.setdefault(self.landscape, {})
        if sigma not in solved:
            solved[sigma] = _solve(self.landscape, sigma)
        return solved[sigma]

    def _static_dissipation(self) -> float:
        front = self._reduced(0.0)
        return np.nan if front is None else front.dissipation

    def _stiffness(self, speed: float) -> float:
        """The number A(v)."""
        A, _ = self.medium.matrices(speed)
        return float(A[0, 0])

    def at_stress(self, stress: float) -> SteadyPoint:
        sigma = stress / self._strength
        front = self._reduced(sigma)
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
        if front.form is None:
            return point
        point = replace(point, core_width=2 * pi * front.form.half_width)
        if stress and np.isnan(self.viscosity):
            return replace(point, status=Status.UNBOUND, message=NO_STATIC_CORE)
        top = self.medium.limit * (1 - _CLOSEST)
        if abs(solution.velocity) * self._stiffness(top) > self.viscosity * top:
            message = message_at_stress(Status.BEYOND_SUBSONIC, None, self._ideal_strength(stress))
            return replace(point, status=Status.BEYOND_SUBSONIC, message=message)
        return self._in_si_units(point, front, top)

    def _in_si_units(self, point: SteadyPoint, front: _Reduced, top: float) -> SteadyPoint:
        """The point with its speed, which lies below `top`, and with its core in metres."""
        assert front.form is not None and front.uncertainty is not None
        solution = front.solution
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

        length = stiffness * self._burgers / self._strength
        speed = copysign(speed, point.stress) + 0.0
        return replace(
            front.uncertainty.with_widths(point, -softening * log_rate),
            speed=speed,
            speed_uncertainty=front.uncertainty.of_result(log_rate),
            regime=self.medium.regime(speed),
            stable=True,
            length_scale=length,
            core=CoreProfile(
                front.form, burgers=self._burgers, length_scale=length, stress=point.stress, speed=speed
            ),
        )
