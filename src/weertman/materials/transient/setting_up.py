"""The solver's scenario, from a dislocation and a load in SI units."""

from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from ...methods.time.poles import Poles, fit_poles
from ..model import Load
from ..profile import CoreProfile
from ..steady.dislocation import Dislocation
from ..steady.point import SteadyPoint
from .far_field import FarField
from .load import Piece, TransientSettings
from .march import Scenario
from .measures import QUARTILES, levels_on
from .resolution import Scales

MISFIT = 0.02  # of the poles, over the tolerance: the motion's error is up to 16 times the misfit
_FEW_WAVES = 12
_RIPPLED = 0.5  # the `fineness` of a surface with more
_USUAL_POLES = 80
_WAVE_COST = 3  # in poles
_MOST_CORNERS = 40  # a history with more is a sampled curve, and only its jumps count as corners
_JUMP = 0.1  # of the load's range: a larger change within one relaxation time counts as a jump


class Setup:
    """One dislocation in the solver's units. It keeps its poles and its steady cores."""

    def __init__(self, dislocation: Dislocation):
        self._dislocation = dislocation
        self._medium = dislocation.medium
        self._landscape = dislocation.landscape
        self._burgers = dislocation.model.fault.burgers
        self._strength = dislocation.model.fault.strength
        self.speed = self._medium.sonic_speeds[0]
        self.time = self._burgers / self.speed
        self._poles: dict[float, Poles] = {}
        self._starts: dict[float, SteadyPoint] = {}
        self._steady: dict[float, SteadyPoint] = {}

    @cached_property
    def levels(self) -> NDArray:
        return levels_on(self._landscape.path(0.0))

    @cached_property
    def _drag(self) -> NDArray:
        return self._dislocation.viscosity * self.speed * np.eye(len(self._medium.directions))

    @cached_property
    def _damping(self) -> NDArray:
        """The η with which the plane resists a sudden slip: its radiation and its viscosity."""
        return (self._medium.radiation_damping * self.speed + self._drag) / self._strength

    def _impedance(self, v: complex) -> NDArray:
        return (self._medium.impedance(v * self.speed) - 1j * v * self._drag) / self._strength

    def _poles_for(self, tol: float) -> Poles:
        if tol not in self._poles:
            self._poles[tol] = fit_poles(self._impedance, self._damping, MISFIT * tol)
        return self._poles[tol]

    def start(self, speed: float) -> SteadyPoint:
        """The steady point at this speed, from whose core a run starts."""
        if speed not in self._starts:
            self._starts[speed] = self._dislocation.at(Load.SPEED, speed)
        return self._starts[speed]

    def steady(self, stress: float) -> SteadyPoint | None:
        """The steady point under this stress. None with no drag, as nothing then holds a front back."""
        if self._dislocation.viscosity and stress not in self._steady:
            self._steady[stress] = self._dislocation.at(Load.STRESS, stress)
        return self._steady.get(stress)

    def scales(self, core: CoreProfile, duration: float) -> Scales:
        slip, slope = core.at(core.x)
        _, curvature = self._landscape.surface.derivatives(slip / self._burgers)
        rates = np.linalg.eigvals(np.linalg.inv(self._damping) @ curvature.T).real
        scales = Scales(
            duration=duration / self.time,
            relaxation_time=1 / float(rates[0].max()),
            shortest_time=1 / float(rates.max()),
            fastest_speed=self._medium.sonic_speeds[-1] / self.speed,
            steepness=0.0,
            width=self._width(core),
            fineness=_RIPPLED if self._landscape.waves > _FEW_WAVES and len(slip) > 1 else 1.0,
            terms=_USUAL_POLES * len(slip) + _WAVE_COST * self._landscape.waves,
        )
        return scales.with_room_for(float(np.linalg.norm(slope, axis=0).max()))

    def scenario(
        self,
        core: CoreProfile,
        stress: float,
        pieces: Sequence[Piece],
        settings: TransientSettings,
        scales: Scales,
    ) -> Scenario:
        load = (abs(stress) + abs(core.stress)) / self._strength
        far_field = FarField(
            self._landscape.surface.force,
            self._damping,
            core.well / self._burgers,
            scales.relaxation_time,
            load,
        )
        for piece in pieces:
            if not far_field.has_yielded:
                far_field.extend(
                    piece.end / self.time, partial(self._load, piece), is_constant=piece.is_constant
                )

        jumps = _jumps(pieces, core.stress, scales.relaxation_time * self.time)
        corners = [piece.start for piece in pieces] if len(pieces) <= _MOST_CORNERS else jumps
        return Scenario(
            poles=self._poles_for(settings.tol),
            force=self._landscape.surface.force,
            core=partial(_from_well, core),
            first_speed=settings.initial_speed / self.speed,
            widest_steady=self._widest_steady(core, pieces),
            levels=self.levels,
            far_field=far_field.curve(),
            corners=np.divide(corners, self.time),
            jumps=np.divide(jumps, self.time),
            relaxation_time=scales.relaxation_time,
            duration=scales.duration,
            end=far_field.end if far_field.has_yielded else scales.duration,
        )

    def _widest_steady(self, first: CoreProfile, pieces: Sequence[Piece]) -> float:
        loads = [piece.stress(time) for piece in pieces for time in (piece.start, piece.end)]
        points = [self.start(0.0), *map(self.steady, {min(loads), max(loads)})]
        cores = [first, *(point.core for point in points if point is not None and point.core is not None)]
        return max(map(self._width, cores))

    def _width(self, core: CoreProfile) -> float:
        """In b, between the two levels that are followed."""
        if self.levels is QUARTILES:
            return core.quartile_width / self._burgers
        slip, _ = core.at(core.x)
        along = (slip[0] - core.well[0]) / self._burgers
        return float(np.ptp(np.interp(self.levels, np.sort(along), core.x[::-1]))) / self._burgers

    def _load(self, piece: Piece, time: float) -> NDArray:
        return self._landscape.load(piece.stress(time * self.time) / self._strength)


def _from_well(core: CoreProfile, x: NDArray) -> tuple[NDArray, NDArray]:
    """The slip less its far field, and its slope. Lengths are in b, and x is from the core's centre."""
    slip, slope = core.at(x * core.burgers + core.centre)
    return (slip - core.well[:, None]) / core.burgers, slope


def _jumps(pieces: Sequence[Piece], first_stress: float, relaxation_time: float) -> list[float]:
    """The times at which the load jumps, or starts or ends a change that is as good as a jump."""
    befores = np.array([piece.stress(piece.start) for piece in pieces])
    afters = np.array([piece.stress(piece.end) for piece in pieces])
    notable = _JUMP * np.ptp([first_stress, *befores, *afters])
    times = set()
    for piece, last, before, after in zip(pieces, [first_stress, *afters], befores, afters, strict=False):
        if before != last:
            times.add(piece.start)
        if abs(after - before) > notable and piece.end - piece.start < relaxation_time:
            times |= {piece.start, piece.end}
    return sorted(times)
