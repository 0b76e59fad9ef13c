"""A dislocation in steady motion: fault energies, elasticity and drag joined into a speed and a core.

Everything that goes in or comes out is in SI units.
"""

from dataclasses import replace
from functools import cached_property
from math import atanh
from time import perf_counter

import numpy as np

from ...methods.line.refine import Estimate
from ...methods.line.vector.state import SystemState
from ...methods.line.vector.system import Coefficients
from ...results.words import character_name
from ...solution import Status
from ..accuracy import strength_warnings
from ..elastic.isotropic import Isotropic
from ..elastic.medium import ZERO
from ..faults.landscape import SurfaceLandscape
from ..model import DragKind, Load, Model
from ..plausible import model_warnings
from ..profile import CoreProfile, Form
from .at_rest import Rest, find_rest
from .at_speed import SpeedSearch
from .at_stress import StressSearch
from .branch import Branch, branches_from_rest
from .corrector import Corrector, Found
from .detours import detour_warnings
from .point import Constants, SteadyPoint
from .statuses import UNSTABLE, Ending, message_at_speed, message_at_stress
from .systems import GlideEquation, log_speed_rate
from .uncertainty import Uncertainty

_ROUNDING = 1e-10  # a speed this close to a sonic one, relatively, is that speed
# The step in speed for dτ/dv.
_NUDGE = 1e-6  # of the limiting speed
_NUDGE_NEAR_SONIC = 0.01  # of the distance to a sonic speed
_SHORT_OF_END = 0.99  # of a branch's last stress, which is known only roughly
_STRAIGHT = 1e-6  # in b: a core that strays less stays on the line along b


class Dislocation:
    """The steady motion of one model. It keeps the branches that it has followed."""

    def __init__(self, model: Model):
        self.model = model
        self.landscape = model.landscape
        self.medium = model.medium()
        self._burgers = model.fault.burgers
        self._strength = model.fault.strength
        self._length = self.medium.size * self._burgers / self._strength  # the solver's unit of x
        self._gradient = None
        if model.plane_spacing:
            self._gradient = self.medium.gradient(model.plane_spacing) / (self.medium.size * self._length)

    @property
    def warnings(self) -> list[str]:
        """Those that hold at every load."""
        of_strength = strength_warnings(self._strength, self.medium.shear_modulus)
        return [*self.model.fault.warnings, *model_warnings(self.model), *of_strength, *self._of_detour]

    @cached_property
    def _of_detour(self) -> list[str]:
        if not isinstance(self.landscape, SurfaceLandscape) or self.landscape.detour is None:
            return []
        with np.errstate(all="ignore"):
            warnings = detour_warnings(self._static_equation, self._rest, self.model.fault, self._length)
        return [f"{character_name(self.model.character)}: {warning}" for warning in warnings]

    @cached_property
    def constants(self) -> Constants:
        sonic = self.medium.sonic_speeds
        return Constants(
            **self.model.fault_constants,
            viscosity=self.viscosity,
            drag_coefficient=self.drag_coefficient,
            plane_spacing=self.model.plane_spacing or 0.0,
            limiting_speed=self.medium.limit,
            rayleigh_speed=self.medium.rayleigh_speed,
            first_sonic_speed=sonic[0],
            second_sonic_speed=sonic[1] if len(sonic) > 2 else sonic[0],  # two shear waves may be one
            last_sonic_speed=sonic[-1],
            energy_factor=self.medium.energy_factor,
        )

    def at(self, load: Load, value: float) -> SteadyPoint:
        """The point at a stress or a speed, with the time that it took."""
        start = perf_counter()
        with np.errstate(all="ignore"):
            point = self.at_stress(value) if load is Load.STRESS else self.at_speed(value)
        if np.isnan(point.wall_time):
            return replace(point, wall_time=perf_counter() - start)
        return point

    @cached_property
    def _rest(self) -> Rest:
        with np.errstate(all="ignore"):
            return find_rest(self._static_equation)

    @cached_property
    def _static_equation(self) -> GlideEquation:
        return GlideEquation(self.landscape, self.medium, 0.0, self._gradient)

    def _static_dissipation(self) -> float:
        """The integral ∫|∂xu|² over the static core, in the solver's units; NaN if there is no such core."""
        static = self._rest.found.estimate
        return np.nan if static is None else float(np.trace(static.state.dissipation))

    @cached_property
    def viscosity(self) -> float:
        """The viscosity η_v, in B = η_v v. It is NaN with no drag, or with no static core to follow from."""
        drag = self.model.drag
        if drag is None:
            return np.nan
        if self.model.drag_kind is DragKind.COEFFICIENT:
            return drag * self._length / (self._static_dissipation() * self._burgers**2)
        if self.model.drag_kind is DragKind.RATIO:
            assert isinstance(self.medium, Isotropic)
            return drag * self.medium.shear_modulus / (2 * self.medium.shear_speed)
        return drag

    @cached_property
    def drag_coefficient(self) -> float:
        """The ratio τb/v at low stress."""
        if self.model.drag is not None and self.model.drag_kind is DragKind.COEFFICIENT:
            return self.model.drag
        return self.viscosity * self._static_dissipation() * self._burgers**2 / self._length

    @cached_property
    def _equation(self) -> GlideEquation:
        return GlideEquation(self.landscape, self.medium, self.viscosity, self._gradient)

    @cached_property
    def _from_rest(self) -> dict[int, Branch]:
        return branches_from_rest(self._equation, self._rest.found)

    @cached_property
    def _stress_search(self) -> StressSearch:
        return StressSearch(self._equation, self._rest.found, self._from_rest)

    @cached_property
    def _speed_search(self) -> SpeedSearch:
        return SpeedSearch(self._equation, self._rest, self._from_rest)

    def at_stress(self, stress: float) -> SteadyPoint:
        """The slowest front under this stress."""
        corrector = Corrector(self.landscape)
        found = self._stress_search.find(stress / self._strength, corrector)
        if found.estimate is None:
            message = message_at_stress(found.status, self._ending(found), self._ideal_strength(stress))
            return SteadyPoint(status=found.status, message=message, stress=stress)
        state = found.estimate.state
        speed = state.result * self.medium.limit
        point, uncertainty = self._converged(found, corrector, stress, speed)
        log_rate = log_speed_rate(state.unknown) if stress else 0.0
        return replace(point, speed_uncertainty=uncertainty.of_result(log_rate), stable=True)

    def at_speed(self, speed: float) -> SteadyPoint:
        """The front at this speed, and the stress that holds it there."""
        corrector = Corrector(self.landscape)
        found = self._found_at_speed(speed, corrector)
        regime = self.medium.regime(speed)
        if found.estimate is None:
            is_static = speed == 0 or np.isnan(self.viscosity) or not self.landscape.has_well
            if is_static:
                message = message_at_stress(found.status, None, self._ideal_strength(speed))
            else:
                message = message_at_speed(found.status, self._ending(found), self.medium.limit)
            return SteadyPoint(status=found.status, message=message, speed=speed, regime=regime)
        state = found.estimate.state
        point, uncertainty = self._converged(found, corrector, state.result * self._strength, speed)
        return replace(
            point,
            stress_uncertainty=uncertainty.of_result(1 / state.result if speed and state.result else 0.0),
            stable=speed == 0 or self._stress_rises(found.estimate, speed),
        )

    def stress_to_reach(self, share: float) -> float:
        """The highest stress on the branch from rest up to a share of the limiting speed; 0 with none."""
        if not self._from_rest:
            return 0.0
        branch = self._from_rest[1]
        rapidity = atanh(share)
        with np.errstate(all="ignore"):
            bracket = branch.bracket(lambda point: point.rapidity >= rapidity)
            there = np.nan if bracket is None else self.at_speed(share * self.medium.limit).stress
        before = max(point.stress for point in branch.points if point.rapidity < rapidity)
        return float(np.fmax(there, _SHORT_OF_END * before * self._strength))

    def _ending(self, found: Found) -> Ending | None:
        return None if found.end is None else Ending(found.end.stress * self._strength, found.end.speed)

    def _ideal_strength(self, load: float) -> float:
        """The ideal strength in the direction of a load."""
        reverse, forward = self.landscape.strengths
        return self._strength * (reverse if load < 0 else forward)

    def _found_at_speed(self, speed: float, corrector: Corrector) -> Found:
        if np.isnan(self.viscosity):
            return self._rest.found
        sonic = [one for one in self.medium.excited_speeds if abs(abs(speed) / one - 1) <= _ROUNDING]
        A, B = self._equation.matrices(sonic[0] * (1 + _ROUNDING) if sonic else speed)
        stiffnesses = np.linalg.eigvalsh(A)
        if np.abs(stiffnesses).max() <= ZERO and self._gradient is None:
            return Found(Status.NO_STIFFNESS)
        if sonic:
            return Found(Status.SONIC)
        if stiffnesses[0] < -ZERO:
            return Found(Status.ILL_POSED)
        if stiffnesses[-1] <= ZERO:  # the gradient term alone holds the front together
            return self._speed_search.without_stiffness(speed, corrector)
        if self.landscape.is_straight and A[0, 0] <= ZERO and abs(B[0, 1]) <= ZERO:
            return self._off_the_line(speed, corrector)
        return self._speed_search.find(speed, corrector)

    def _off_the_line(self, speed: float, corrector: Corrector) -> Found:
        """The front where A is zero along b, and nothing pushes the slip off that line. It must leave it."""
        if not self.landscape.is_valley:
            found = self._speed_search.from_guess(speed, corrector)
            if found.estimate is not None and np.ptp(found.estimate.state.u[1]) > _STRAIGHT:
                return found
        return Found(Status.NO_STIFFNESS)

    def _stress_rises(self, estimate: Estimate[SystemState], speed: float) -> bool:
        """Whether dτ/dv > 0, from the response to a slightly higher speed short of the next sonic one."""
        to_sonic = min(abs(abs(speed) - sonic) for sonic in self.medium.excited_speeds)
        nudge = min(_NUDGE * self.medium.limit, _NUDGE_NEAR_SONIC * to_sonic)
        A, B = self._equation.matrices(speed)
        faster_A, faster_B = self._equation.matrices(speed + nudge)
        change = estimate.state.stress(Coefficients(faster_A - A, faster_B - B, np.zeros(len(A))))
        return bool(estimate.jacobian(change[None]).d_unknown[0] > 0)

    def _converged(
        self, found: Found, corrector: Corrector, stress: float, speed: float
    ) -> tuple[SteadyPoint, Uncertainty]:
        """The point with its core and its widths, and what its other uncertainties follow from."""
        assert found.estimate is not None
        state = found.estimate.state
        form = Form(state, state.well)
        uncertainty = Uncertainty(found.estimate, form, self.landscape)
        point = SteadyPoint(
            status=Status.CONVERGED,
            message=UNSTABLE if found.is_unstable else "",
            stress=stress,
            speed=speed,
            regime=self.medium.regime(speed),
            length_scale=self._length,
            iterations=len(corrector.history) or self._rest.iterations,
            core=CoreProfile(
                form, burgers=self._burgers, length_scale=self._length, stress=stress, speed=speed
            ),
        )
        return uncertainty.with_widths(point), uncertainty
