"""A material, and the speed and core of a dislocation in it: the one way in, for every caller."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from os import PathLike
from time import perf_counter

import numpy as np
from numpy.typing import ArrayLike

from ..inputs.units import APPLIED_STRESS, all_to_si, to_si
from ..inputs.values import naming, section
from ..results.variables import A_TRANSIENT
from .accuracy import law_warnings, strength_warnings, warn_caller
from .conditions import Conditions, DragKind, Load, is_auto, missing_drag, read_settings, settings_in
from .crystal import Crystal
from .fault import Fault, fault_of
from .fit import GammaFit
from .lattice import SlipSystem
from .mobility import Law, mobility_of
from .mobility import Mobility as Mobility
from .steady.dislocation import Dislocation
from .steady.loads import default_stresses, diagram_speeds, rising_stresses
from .steady.point import Constants, SteadyPoint
from .surface import GammaSurface
from .trajectory import StoredMotion, Trajectory, trajectory_of
from .transient.convergence import Cost, Report
from .transient.dynamics import Dynamics
from .transient.progress import progress_bar
from .transient.settings import TOL, TransientSettings

Loads = Iterable[str] | str | ArrayLike


class Material:
    """A solid with one slip system, and a dislocation of one character.

    Args:
        fit: Its fitted γ-line, or its γ-surface; or a `Crystal`, which brings its constants and density.
        shear_modulus, density: With their units, such as "82 GPa" and "7874 kg/m^3".
        poisson: Poisson's ratio. A screw on a γ-line does not depend on it.
        elastic: In place of those two, {"C11": "169.9 GPa", …} with C12 and C44, and C13 and C33 if
            hexagonal. With perpendicular axes a, b and c, also C22, C23, C55 and C66.
        slip_system: For a γ-line with `elastic`. A γ-surface has its own.
        character: "screw", "edge", or the angle between the line and b in degrees.
        drag: A viscosity such as "5e5 Pa*s/m"; τb/v at low speed, such as "2e-5 Pa*s"; or in an isotropic
            medium a bare number, with B = drag·μv/(2c_S). Without it, the dislocation stays at rest.
        escaig: The stress across b on a γ-surface. A positive one widens the fault.
        plane_spacing: The gap between the two planes that slip, which turns on the gradient term. "auto"
            takes that of a `Crystal`, or of a close-packed plane from its energies or its path.
    """

    def __init__(
        self,
        fit: GammaFit | GammaSurface | Crystal,
        *,
        shear_modulus: str | None = None,
        density: str | None = None,
        character: str | float,
        drag: float | str | None = None,
        poisson: float | None = None,
        elastic: Mapping[str, str] | None = None,
        slip_system: SlipSystem | None = None,
        escaig: str | None = None,
        plane_spacing: str | None = None,
    ):
        is_from_atoms = isinstance(fit, Crystal)
        if isinstance(fit, Crystal):
            if any(one is not None for one in (shear_modulus, poisson, elastic, density)):
                raise ValueError("a Crystal has its own constants and density: for others, give its surface")
            elastic = {name: f"{value!r} Pa" for name, value in fit.elastic.items()}
            density = f"{fit.density!r} kg/m^3"
            fit = fit.surface
        fault = fault_of(fit, slip_system)
        if is_auto(plane_spacing):
            plane_spacing = f"{fault.plane_spacing()!r} m"
        given = {
            "shear_modulus": shear_modulus,
            "poisson": poisson,
            "density": density,
            "character": character,
            "drag": drag,
            "escaig": escaig,
            "plane_spacing": plane_spacing,
        }
        if elastic is not None:
            with naming("elastic"):
                given |= section(elastic, settings_in("elastic"))
        self._set_up(fault, Conditions.of(read_settings(given), DragKind.of(drag)), is_from_atoms)
        warn_caller(self._own_warnings())

    def _set_up(self, fault: Fault, conditions: Conditions, is_from_atoms: bool = False) -> None:
        self.fit = fault.fit
        self._is_from_atoms = is_from_atoms
        self._fault = fault
        self._conditions = conditions
        self._dislocation = fault.dislocation(conditions)

    def _own_warnings(self) -> list[str]:
        modulus = self._dislocation.medium.shear_modulus
        return self._fault.later_warnings + strength_warnings(self.fit.ideal_strength, modulus)

    @property
    def character(self) -> float:
        """The angle between the line and b, in degrees."""
        return self._conditions.character

    @property
    def density(self) -> float:
        """The mass density, in kg/m³."""
        return self._conditions.density

    @property
    def burgers(self) -> float:
        """The length of the Burgers vector, in m."""
        return self.fit.burgers

    @property
    def limiting_speed(self) -> float:
        """The end of the subsonic branch, in m/s: the Rayleigh speed, or else the first sonic speed."""
        return self._dislocation.medium.limit

    @property
    def rayleigh_speed(self) -> float:
        """The speed of the surface wave along the motion, in m/s; NaN if none is subsonic."""
        return self._dislocation.medium.rayleigh_speed

    @property
    def sonic_speeds(self) -> tuple[float, ...]:
        """The speeds at which a bulk wave starts to keep up with the dislocation, in m/s, from the lowest."""
        return tuple(self._dislocation.medium.sonic_speeds)

    @property
    def drag_coefficient(self) -> float:
        """The ratio τb/v as τ tends to 0, in Pa·s: the viscosity times ∫|∂xu|² of the static core."""
        return self._dislocation.drag_coefficient

    @property
    def viscosity(self) -> float:
        """The viscosity η_v in B = η_v v, in Pa·s/m."""
        return self._dislocation.viscosity

    def mobility(
        self, stress: Loads | None = None, *, speed: Loads | None = None, unit: str | None = None
    ) -> Mobility:
        """The steady glide at each stress, such as ["1 GPa", "-2 GPa"], or at each speed, such as "2 km/s".

        A stress gives the slowest front. `speed="all"` gives the whole diagram, past the sonic speeds.
        `stress="auto"` gives 50 stresses over which the speed rises. That is the default for a `Crystal`
        or with `plane_spacing`. Otherwise they run to 98 % of the ideal strength. With no drag it is 0.
        With a `unit`, such as "MPa" or "m/s", the values are plain numbers or an array.

        Warns:
            AccuracyWarning: If an uncertainty is above 5 %, or a core is narrower than b/2.
        """
        if stress is not None and speed is not None:
            raise ValueError("stress and speed are both given: each decides the other, so remove one")
        load = Load.STRESS if speed is None else Load.SPEED
        values = self._values(load, stress if speed is None else speed, unit)
        if self._conditions.drag is None and any(values):
            raise missing_drag()
        law = self._law(load, list(self._solve(load, values)))
        warn_caller(law_warnings(law.columns, law.case))
        return mobility_of(law)

    def transient(
        self,
        stress: str,
        *,
        duration: str,
        rise: str | None = None,
        hold: str | None = None,
        initial_speed: str | None = None,
        history: Callable[[float], float] | str | PathLike[str] | ArrayLike | None = None,
        time_unit: str | None = None,
        tol: float = TOL,
    ) -> Trajectory:
        """The motion under a load of this height, such as "0.6 GPa", that starts at t = 0.

        Args:
            duration: Such as "20 ps". One that would take too long is refused at once.
            rise: The time of a linear rise. By default the load is a step.
            hold: After this time at its height, the load falls as it rose. By default it stays.
            initial_speed: Start from the steady front at this speed. The load then rises from its stress.
            history: In place of `rise` and `hold`, the share of `stress`: a function of the time in seconds,
                or a table or file of times and shares, which are joined by straight lines.
            time_unit: That of the table's times, such as "ps".
            tol: Of the position, the speed and the width, each relative to its largest value.
        """
        self._conditions.require_transient()
        height = to_si(stress, APPLIED_STRESS, "stress", positive=False)
        swept = {"rise": rise, "hold": hold, "initial_speed": initial_speed}
        keys = swept | {"duration": duration, "history": history, "time_unit": time_unit, "tol": tol}
        settings = TransientSettings.read({key: value for key, value in keys.items() if value is not None})
        if history is not None:
            settings = settings.with_history(history, time_unit)
        with progress_bar(height) as report:
            return trajectory_of(self._motion(height, settings.at(read_settings(swept)), report))

    @cached_property
    def _dynamics(self) -> Dynamics:
        return Dynamics(self._dislocation, self.fit.burgers, self.fit.ideal_strength)

    def _motion(self, stress: float, settings: TransientSettings, report: Report) -> StoredMotion:
        motion = self._dynamics.run(stress, settings, report)
        case = self._fault.case | self._conditions.case | A_TRANSIENT
        return StoredMotion(motion, self._constants, case, settings.duration)

    def _values(self, load: Load, given: Loads | None, unit: str | None) -> list[float]:
        """The loads in SI units."""
        is_diagram = load is Load.SPEED and isinstance(given, str) and given == "all"
        is_rising = load is Load.STRESS and is_auto(given)
        if given is not None and not is_diagram and not is_rising:
            with naming(load.value):
                return all_to_si(given, load.kind, unit)
        if unit is not None:
            raise ValueError("unit: it is that of the stresses or speeds that you give, and there are none")
        if self._conditions.drag is None:
            if given is not None:
                raise missing_drag()
            return [0.0]
        if is_diagram:
            return diagram_speeds([self._dislocation])
        if is_rising or self._is_from_atoms or self._conditions.plane_spacing is not None:
            return rising_stresses([self._dislocation], self.fit.ideal_strength)
        return default_stresses(self.fit.ideal_strength)

    def _solve(self, load: Load, values: Sequence[float]) -> Iterator[SteadyPoint]:
        """The point at each value."""
        solve = self._dislocation.at_stress if load is Load.STRESS else self._dislocation.at_speed
        for value in values:
            start = perf_counter()
            with np.errstate(all="ignore"):
                point = solve(value)
            if np.isnan(point.wall_time):
                point = replace(point, wall_time=perf_counter() - start)
            yield point

    @cached_property
    def _constants(self) -> Constants:
        sonic = self.sonic_speeds
        return Constants(
            **self._fault.constants(self._conditions.escaig),
            viscosity=self.viscosity,
            drag_coefficient=self.drag_coefficient,
            plane_spacing=self._conditions.plane_spacing or 0.0,
            limiting_speed=self.limiting_speed,
            rayleigh_speed=self.rayleigh_speed,
            first_sonic_speed=sonic[0],
            second_sonic_speed=sonic[1] if len(sonic) > 2 else sonic[0],  # two shear waves may be one
            last_sonic_speed=sonic[-1],
        )

    def _law(self, load: Load, points: Sequence[SteadyPoint]) -> Law:
        case = self._fault.case | load.case | self._conditions.case
        settings = self._fault.settings | self._conditions.settings
        return Law(load, case, self._conditions.drag_kind, settings, self._constants, points)

    def __getstate__(self) -> tuple[Fault, Conditions, bool]:
        """What defines it. The fronts that it has found are large, and are found again when needed."""
        return self._fault, self._conditions, self._is_from_atoms

    def __setstate__(self, state: tuple[Fault, Conditions, bool]) -> None:
        self._set_up(*state)

    def __repr__(self) -> str:
        limit = f"{self.limiting_speed:.5g} m/s"
        return f"<Material at {self.character:g}°, limiting speed {limit}, on {self.fit!r}>"


class ConfiguredMaterial(Material):
    """A material of a config or of the command, whose conditions are typed already.

    It keeps its warnings for the caller to print, and gives its points one at a time, for a job's log.
    """

    def __init__(self, fault: Fault, conditions: Conditions):
        self._set_up(fault, conditions)

    @property
    def dislocation(self) -> Dislocation:
        return self._dislocation

    @property
    def constants(self) -> Constants:
        return self._constants

    @property
    def warnings(self) -> list[str]:
        """The warnings that hold at every load."""
        return self._own_warnings() + self._fault.warnings

    def points(self, load: Load, values: Sequence[float]) -> Iterator[SteadyPoint]:
        """The point at each value, as soon as it is solved."""
        return self._solve(load, values)

    def motion(self, stress: float, settings: TransientSettings, report: Report) -> StoredMotion:
        return self._motion(stress, settings, report)

    def transient_cost(self, settings: TransientSettings) -> Cost:
        return self._dynamics.cost(settings)
