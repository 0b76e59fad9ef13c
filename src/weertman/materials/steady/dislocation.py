"""A dislocation in steady motion: fault energies, elasticity and drag joined into a speed and a core.

Everything that goes in or comes out is in SI units.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...methods.line.refine import Estimate
from ...methods.line.vector.state import SystemState
from ...methods.line.vector.system import Coefficients
from ...solution import Status
from ..conditions import Conditions, DragKind
from ..elastic.isotropic import Isotropic
from ..elastic.medium import ZERO, Medium
from ..faults.landscape import Landscape
from .at_speed import SpeedSearch
from .at_stress import StressSearch
from .corrector import Corrector, Found
from .point import Profile, SteadyPoint
from .statuses import MESSAGES
from .systems import Model, log_speed_rate
from .widths import Core

_ROUNDING = 1e-10  # a speed this close to a sonic one, relatively, is that speed
# The step in speed for dτ/dv.
_NUDGE = 1e-6  # of the limiting speed
_NUDGE_NEAR_SONIC = 0.01  # of the distance to a sonic speed


def no_front(status: Status) -> SteadyPoint:
    return SteadyPoint(status=status, message=MESSAGES[status])


class Dislocation:
    """One dislocation on a landscape, whose slips are in units of `burgers` and stresses of `strength`."""

    def __init__(
        self, landscape: Landscape, medium: Medium, conditions: Conditions, burgers: float, strength: float
    ):
        self.landscape = landscape
        self.medium = medium
        self._conditions = conditions
        self._burgers = burgers
        self._strength = strength
        self._length = medium.size * burgers / strength  # the solver's unit of x
        self._corrector = Corrector(landscape)

    @cached_property
    def _rest(self) -> Found:
        with np.errstate(all="ignore"):
            return self._corrector.at_rest(Model(self.landscape, self.medium, viscosity=0.0))

    def _static_dissipation(self) -> float:
        """The integral ∫|∂xu|² over the static core, in the solver's units; NaN if there is no such core."""
        if self._rest.estimate is None:
            return np.nan
        return float(np.trace(self._rest.estimate.state.dissipation))

    @cached_property
    def viscosity(self) -> float:
        """The viscosity η_v, in B = η_v v. It is NaN if it follows from a static core, and there is none."""
        drag = self._conditions.drag
        if self._conditions.drag_kind is DragKind.COEFFICIENT:
            return drag * self._length / (self._static_dissipation() * self._burgers**2)
        if self._conditions.drag_kind is DragKind.RATIO:
            assert isinstance(self.medium, Isotropic)
            return drag * self.medium.shear_modulus / (2 * self.medium.shear_speed)
        return drag

    @cached_property
    def drag_coefficient(self) -> float:
        """The ratio τb/v at low stress."""
        if self._conditions.drag_kind is DragKind.COEFFICIENT:
            return self._conditions.drag
        return self.viscosity * self._static_dissipation() * self._burgers**2 / self._length

    @cached_property
    def _model(self) -> Model:
        return Model(self.landscape, self.medium, self.viscosity)

    @cached_property
    def _stress_search(self) -> StressSearch:
        return StressSearch(self._model, self._corrector, self._rest)

    @cached_property
    def _speed_search(self) -> SpeedSearch:
        return SpeedSearch(self.landscape, self._corrector, self._rest)

    def at_stress(self, stress: float) -> SteadyPoint:
        """The slowest front under this stress."""
        search = self._stress_search
        self._corrector.history.clear()
        found = search.find(stress / self._strength)
        if found.estimate is None:
            return replace(no_front(found.status), stress=stress)
        state = found.estimate.state
        core = Core.of(found.estimate, state.well[0], self.landscape)
        return replace(
            self._measured(state, core),
            stress=stress,
            speed=state.result * self.medium.limit,
            speed_uncertainty=core.result_uncertainty(log_speed_rate(state.unknown) if stress else 0.0),
            regime="subsonic",
            stable=True,
        )

    def at_speed(self, speed: float) -> SteadyPoint:
        """The front at this speed, and the stress that holds it there."""
        found = self._found_at_speed(speed)
        regime = self.medium.regime(speed)
        if found.estimate is None:
            return replace(no_front(found.status), speed=speed, regime=regime)
        state = found.estimate.state
        core = Core.of(found.estimate, state.well[0], self.landscape)
        return replace(
            self._measured(state, core),
            speed=speed,
            stress=state.result * self._strength,
            stress_uncertainty=core.result_uncertainty(1 / state.result if speed else 0.0),
            regime=regime,
            stable=self._stress_rises(found.estimate, speed),
        )

    def _found_at_speed(self, speed: float) -> Found:
        if np.isnan(self.viscosity):
            return self._rest
        sonic = [one for one in self.medium.sonic_speeds if abs(abs(speed) / one - 1) <= _ROUNDING]
        A, B = self._model.matrices(sonic[0] * (1 + _ROUNDING) if sonic else speed)
        stiffnesses, directions = np.linalg.eigh(A)
        if np.abs(stiffnesses).max() <= ZERO:
            return Found(Status.NO_STIFFNESS)
        if sonic:
            return Found(Status.SONIC)
        if stiffnesses[0] < -ZERO:
            return Found(Status.ILL_POSED)
        search = self._speed_search
        self._corrector.history.clear()
        return search.find(directions * np.where(stiffnesses > ZERO, stiffnesses, 0) @ directions.T, B)

    def _stress_rises(self, estimate: Estimate[SystemState], speed: float) -> bool:
        """Whether dτ/dv > 0, from the response to a slightly higher speed short of the next sonic one."""
        to_sonic = min(abs(abs(speed) - sonic) for sonic in self.medium.sonic_speeds)
        nudge = min(_NUDGE * self.medium.limit, _NUDGE_NEAR_SONIC * to_sonic)
        A, B = self._model.matrices(speed)
        faster_A, faster_B = self._model.matrices(speed + nudge)
        change = estimate.state.stress(Coefficients(faster_A - A, faster_B - B, np.zeros(len(A))))
        return bool(estimate.jacobian(change[None]).d_unknown[0] > 0)

    def _measured(self, state: SystemState, core: Core) -> SteadyPoint:
        """A converged point, with all but its stress and speed."""
        x = (state.grid.x - core.widths.middle) * self._length
        profile = self._profile(x, state.u * self._burgers, state.slope * self._burgers / self._length)
        return SteadyPoint(
            status=Status.CONVERGED,
            message="",
            half_width=core.widths.half_width * self._length,
            quartile_width=core.widths.quartile_width * self._length,
            partial_distance=core.widths.partial_distance * self._length,
            half_width_uncertainty=core.half_width_uncertainty(),
            length_scale=self._length,
            iterations=len(self._corrector.history),
            profile=profile,
        )

    def _profile(self, x: NDArray, slip: NDArray, density: NDArray) -> Profile:
        """The profile, from a row of `slip` and of `density` for each component."""
        return Profile(x=x, slip=slip[0], density=density[0], slip_across=slip[1], density_across=density[1])
