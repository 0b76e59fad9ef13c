"""A material as Python users give it. Its text becomes a `Model` here, and no solver reads text."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from functools import cached_property
from os import PathLike

from numpy.typing import ArrayLike

from ..inputs.errors import naming
from ..inputs.units import APPLIED_STRESS, LENGTH, all_to_si, to_si
from ..inputs.values import section
from .accuracy import law_warnings, warn_caller
from .atoms.probe import NO_POTENTIAL, KeptPotential
from .core import Core
from .crystal import Crystal
from .fit import GammaFit, line_warnings
from .friction import peierls, shape
from .friction.peierls import Friction
from .friction.progress import counting
from .friction.setting import Surroundings
from .lattice import SlipSystem, geometry_of
from .mobility import Mobility as Mobility
from .mobility import mobility_of
from .model import Fault, Load, Model, check_transient, missing_drag, steady_without_drag
from .plausible import load_warnings
from .relaxed import RelaxedCore
from .settings import LOAD_KINDS, is_auto, kind_of_drag, read_settings, settings_in
from .sources import line_fault, surface_fault, unpacked
from .steady.kinds import dislocation_of
from .steady.law import Law
from .steady.loads import chosen_loads
from .steady.tension import line_tension
from .surface import GammaSurface
from .trajectory import Trajectory, trajectory_of
from .transient.dynamics import Dynamics
from .transient.progress import progress_bar
from .transient_keys import TOL, read_transient, with_history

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
        has_own_medium = any(one is not None for one in (shear_modulus, poisson, elastic, density))
        if isinstance(fit, Crystal) and has_own_medium:
            raise ValueError("a Crystal has its own constants and density: for others, give its surface")
        fault, settings = _fault_and_settings(fit, slip_system)
        given = {
            "shear_modulus": shear_modulus,
            "poisson": poisson,
            "density": density,
            "character": character,
            "drag": drag,
            "escaig": escaig,
            "plane_spacing": None if is_auto(plane_spacing) else plane_spacing,
        }
        if elastic is not None:
            with naming("elastic"):
                given |= section(elastic, settings_in("elastic"))
        settings |= read_settings(given)
        model = Model.of(fault, settings, kind_of_drag(drag), has_spacing=plane_spacing is not None)
        if isinstance(fit, Crystal):
            self._set_up(fit.surface, model, fit._potential)  # noqa: SLF001  (it is private only to users)
        else:
            self._set_up(fit, model)

        told = line_warnings(fit) if isinstance(fit, GammaFit) else fault.warnings  # when it was fitted
        warn_caller([warning for warning in self._dislocation.warnings if warning not in told])

    def _set_up(
        self, fit: GammaFit | GammaSurface, model: Model, potential: KeptPotential = NO_POTENTIAL
    ) -> None:
        self.fit = fit
        self._potential = potential
        self._model = model
        self._dislocation = dislocation_of(model)

    @property
    def character(self) -> float:
        """The angle between the line and b, in degrees."""
        return self._model.character

    @property
    def density(self) -> float:
        """The mass density, in kg/m³."""
        return self._model.density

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

    @property
    def energy_factor(self) -> float:
        """K at rest, in Pa: the energy for each length of line rises as (K b²/4π) ln R."""
        return self._dislocation.medium.energy_factor

    def core(self, stress: str | None = None, *, speed: str | None = None) -> Core:
        """The core at rest, or in steady glide at one stress or speed, such as "100 MPa" or "800 m/s".

        Raises:
            ValueError: If there is no front. It gives the status.

        Warns:
            AccuracyWarning: As `mobility` does.
        """
        load = _given_load(stress, speed)
        given = stress if speed is None else speed
        value = 0.0 if given is None else to_si(given, LOAD_KINDS[load], load.value, positive=False)
        if value == 0:
            load = Load.STRESS
        elif not self._model.drag:
            raise missing_drag() if self._model.drag is None else steady_without_drag()
        law = Law.solved(self._dislocation, load, [value])
        core = Core(self._model, law.points[0])
        warn_caller(load_warnings({load.value: [value]}) + law_warnings(law.value, law.traits))
        return core

    def line_tension(self, radius: str, cutoff: str | None = None) -> float:
        """E + E″(θ) at rest, in N, for the energy E within a radius such as "1 µm".

        The `cutoff` only divides E between the core and its field, so the result is the same for any.

        Warns:
            AccuracyWarning: With the reason, if the result is NaN, as where the core changes its form.
        """
        if cutoff is not None:
            to_si(cutoff, LENGTH, "cutoff")
        tension, message = line_tension(self._model, to_si(radius, LENGTH, "radius"))
        warn_caller([message] if message else [])
        return tension

    def relaxed_core(self) -> RelaxedCore:
        """The core that real atoms relax to from the model's, in about 50 force calls. It needs a `Crystal`.

        Warns:
            AccuracyWarning: If that core leaves its plane.
        """
        with self._surroundings(shape.CALLS) as setting:
            relaxed = shape.relaxed_shape(setting)
        warn_caller([] if relaxed.is_planar else [shape.NOT_PLANAR])
        return RelaxedCore(**vars(relaxed), _of_model=self._dislocation.at(Load.STRESS, 0.0).core)

    def peierls(self) -> Friction:
        """The Peierls stress of real atoms at 0 K, in about 600 force calls. It needs a `Crystal`.

        Warns:
            AccuracyWarning: With the result's message, if it has one.
        """
        with self._surroundings(peierls.CALLS) as setting:
            friction = peierls.friction_of(setting)
        warn_caller([friction.message] if friction.message else [])
        return friction

    @contextmanager
    def _surroundings(self, calls: int) -> Iterator[Surroundings]:
        with closing(self._potential.probe()) as probe:
            setting = Surroundings(self._model, probe)
            with counting(setting, calls, is_cheap=self._potential.is_cheap):
                yield setting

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
        load = _given_load(stress, speed)
        if self._model.drag == 0:
            raise steady_without_drag()
        values = self._values(load, stress if speed is None else speed, unit)
        if self._model.drag is None and any(values):
            raise missing_drag()
        law = Law.solved(self._dislocation, load, values)
        warn_caller(load_warnings({load.value: values}) + law_warnings(law.value, law.traits))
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

        Warns:
            AccuracyWarning: If the core starts or ends narrower than b/2.
        """
        check_transient(
            has_drag=self._model.drag is not None, has_spacing=self._model.plane_spacing is not None
        )
        height = to_si(stress, APPLIED_STRESS, "stress", positive=False)
        swept = {"rise": rise, "hold": hold, "initial_speed": initial_speed}
        keys = swept | {"duration": duration, "history": history, "time_unit": time_unit, "tol": tol}
        settings = read_transient({key: value for key, value in keys.items() if value is not None})
        if history is not None:
            settings = with_history(settings, history, time_unit)
        loads = read_settings(swept)
        with progress_bar(height) as report:
            stored = self._dynamics.run(height, settings.at(loads), report)
        warn_caller(load_warnings(loads | {"stress": height}) + stored.warnings)
        return trajectory_of(stored)

    @cached_property
    def _dynamics(self) -> Dynamics:
        return Dynamics(self._dislocation)

    def _values(self, load: Load, given: Loads | None, unit: str | None) -> list[float]:
        """The loads in SI units."""
        is_diagram = load is Load.SPEED and isinstance(given, str) and given == "all"
        is_rising = load is Load.STRESS and is_auto(given)
        if given is not None and not is_diagram and not is_rising:
            with naming(load.value):
                return all_to_si(given, LOAD_KINDS[load], unit)
        if unit is not None:
            raise ValueError("unit: it is that of the stresses or speeds that you give, and there are none")
        if self._model.drag is None and given is not None:
            raise missing_drag()
        return chosen_loads(load, [self._dislocation], self.fit.ideal_strength, is_auto=is_rising)

    def __getstate__(self) -> tuple[GammaFit | GammaSurface, Model, KeptPotential]:
        """What defines it. The fronts that it has found are large, and are found again when needed."""
        return self.fit, self._model, self._potential

    def __setstate__(self, state: tuple[GammaFit | GammaSurface, Model, KeptPotential]) -> None:
        self._set_up(*state)

    def __repr__(self) -> str:
        limit = f"{self.limiting_speed:.5g} m/s"
        return f"<Material at {self.character:g}°, limiting speed {limit}, on {self.fit!r}>"


def _given_load(stress: object, speed: object) -> Load:
    if stress is not None and speed is not None:
        raise ValueError("stress and speed are both given: each decides the other, so remove one")
    return Load.STRESS if speed is None else Load.SPEED


def _fault_and_settings(
    fit: GammaFit | GammaSurface | Crystal, slip_system: SlipSystem | None
) -> tuple[Fault, dict[str, float]]:
    """The fault energies, and the settings that come with them."""
    if isinstance(fit, GammaFit):
        return line_fault(fit, None if slip_system is None else geometry_of(slip_system)), {}
    found = unpacked(fit) if isinstance(fit, Crystal) else (surface_fault(fit), {})
    if slip_system is not None and slip_system is not fit.slip_system:
        raise ValueError("slip_system: a γ-surface has its own, so leave it out")
    return found
