"""A γ-line and a γ-surface behind one interface. Only `fault_of` asks which of the two it has."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

from ..potentials import Potential
from ..results.variables import A_LINE, A_SURFACE, Case, fit_constants
from .conditions import Conditions
from .elastic.isotropic import Isotropic
from .elastic.medium import Medium, slip_directions
from .elastic.stiffness import CUBIC, HEXAGONAL, ORTHORHOMBIC, stiffness
from .elastic.stroh import Anisotropic
from .faults.landscape import LineLandscape, SurfaceLandscape
from .faults.period import TOLERANCE
from .fit import GammaFit, line_warnings
from .lattice import Geometry, SlipSystem
from .steady.dislocation import Dislocation
from .steady.on_a_line import LineDislocation
from .steady.rescaled import ReducedFronts, RescaledDislocation
from .surface import FittedSurface, GammaSurface, surface_warnings


class Fault(ABC):
    """The fault energies of a slip system. Materials that share one share what is solved on it alone."""

    fit: GammaFit | GammaSurface
    slip_system: SlipSystem | None
    potential: Potential | None = None  # for a study of the paper's equation
    _kind: Case
    _side: int  # the slip across b is along this times b × n; 0 if there is none

    @abstractmethod
    def dislocation(self, conditions: Conditions) -> Dislocation: ...

    @property
    @abstractmethod
    def warnings(self) -> list[str]:
        """The warnings that fitting it gave."""

    @property
    @abstractmethod
    def settings(self) -> dict[str, float]:
        """The physical settings that it was built from, in SI units."""

    @property
    def later_warnings(self) -> list[str]:
        """The warnings about its slip system, unless fitting it gave those too."""
        return []

    def plane_spacing(self) -> float:
        """The gap that `plane_spacing: auto` stands for."""
        raise ValueError(
            "plane_spacing: auto needs atoms, or a close-packed plane from its two energies or a partial's "
            "path. A table does not say where its atoms are: give the gap between the two planes, as a length"
        )

    def constants(self, escaig: float | None) -> dict[str, float]:
        """The stored variables that depend on nothing else but the Escaig stress."""
        return fit_constants(self.fit, self._kind)

    @cached_property
    def geometry(self) -> Geometry | None:
        return None if self.slip_system is None else Geometry(self.slip_system)

    @property
    def case(self) -> Case:
        if self.geometry is not None and not self.geometry.is_cubic:
            return self._kind | Case.NOT_CUBIC
        return self._kind

    @property
    def _lattice_settings(self) -> dict[str, float]:
        return {} if self.geometry is None else self.geometry.lengths

    def __reduce__(self) -> tuple[Any, ...]:
        """How to pickle it, without what it keeps."""
        return fault_of, (self.fit, self.slip_system)

    def _medium(self, conditions: Conditions) -> Medium:
        if conditions.shear_modulus is not None:
            directions = slip_directions(conditions.character, self._side)
            return Isotropic(conditions.shear_modulus, conditions.poisson, conditions.density, directions)
        if self.geometry is None:
            raise ValueError("elastic: the constants need the lattice, the plane and burgers as a vector")
        if self.geometry.is_cubic:
            lattice = "a cubic lattice"
            needed: tuple[str, ...] = CUBIC
        elif self.geometry.hexagonal:
            lattice = "a hexagonal lattice, which is one with a and c but no b,"
            needed = HEXAGONAL
        else:
            lattice = "a lattice with a, b and c"
            needed = ORTHORHOMBIC
        if conditions.elastic.keys() != set(needed):
            raise ValueError(f"elastic: {lattice} has the constants {', '.join(needed)}")
        tensor = stiffness(conditions.elastic)
        return Anisotropic(tensor, self.geometry.axes, conditions.density, conditions.character, self._side)


class LineFault(Fault):
    """A fitted γ-line. It keeps the paper's solution at each stress."""

    fit: GammaFit
    _kind = A_LINE
    _side = 0

    def __init__(self, fit: GammaFit, slip_system: SlipSystem | None):
        self.fit = fit
        self.slip_system = slip_system
        self.potential = fit.potential
        self._fronts = ReducedFronts(LineLandscape(fit.potential))
        if self.geometry is not None and abs(self.geometry.b / fit.burgers - 1) > TOLERANCE:
            raise ValueError(
                f"slip_system: its b is {self.geometry.b * 1e10:.4g} Å, "
                f"but the γ-line's is {fit.burgers * 1e10:.4g} Å"
            )

    def dislocation(self, conditions: Conditions) -> Dislocation:
        medium = self._medium(conditions)
        if conditions.escaig:
            raise ValueError("escaig: a γ-line has no slip across b for it to act on: give a gamma_surface")
        scales = self.fit.burgers, self.fit.ideal_strength
        if conditions.plane_spacing:
            return LineDislocation(self._fronts.landscape, medium, conditions, *scales)
        return RescaledDislocation(self._fronts, medium, conditions, *scales)

    @cached_property
    def warnings(self) -> list[str]:
        return line_warnings(self.fit)

    @property
    def later_warnings(self) -> list[str]:
        return [] if self.geometry is None else self.geometry.warnings

    @property
    def settings(self) -> dict[str, float]:
        if self.fit.area is None:
            return self._lattice_settings
        return self._lattice_settings | {"area": self.fit.area}


class SurfaceFault(Fault):
    """A γ-surface. It keeps its landscape under each Escaig stress."""

    fit: FittedSurface
    _kind = A_SURFACE

    def __init__(self, fit: FittedSurface):
        self.fit = fit
        self.slip_system = fit.slip_system
        self._side = fit.side
        self._landscapes = {0.0: fit.landscape}

    def _landscape(self, escaig: float) -> SurfaceLandscape:
        if escaig not in self._landscapes:
            unloaded = self.fit.landscape
            reduced = escaig / self.fit.ideal_strength
            self._landscapes[escaig] = SurfaceLandscape(unloaded.surface, unloaded.routes, reduced)
        return self._landscapes[escaig]

    def dislocation(self, conditions: Conditions) -> Dislocation:
        landscape = self._landscape(conditions.escaig or 0.0)
        medium = self._medium(conditions)
        return Dislocation(landscape, medium, conditions, self.fit.burgers, self.fit.ideal_strength)

    @property
    def warnings(self) -> list[str]:
        return surface_warnings(self.fit)

    @property
    def settings(self) -> dict[str, float]:
        return self._lattice_settings | dict(self.fit.settings)

    def plane_spacing(self) -> float:
        return self.fit.plane_spacing or super().plane_spacing()

    def constants(self, escaig: float | None) -> dict[str, float]:
        constants = super().constants(escaig)
        if escaig:
            landscape = self._landscape(escaig)
            reverse, forward = landscape.strengths
            constants["ideal_strength"] = forward * self.fit.ideal_strength
            constants["reverse_ideal_strength"] = -reverse * self.fit.ideal_strength
            constants["ideal_strength_uncertainty"] = landscape.strength_uncertainty
        return constants


def fault_of(fit: GammaFit | GammaSurface, slip_system: SlipSystem | None = None) -> Fault:
    """The interface to a fit. A γ-line needs the `slip_system` only to lie in a crystal."""
    if isinstance(fit, GammaFit):
        return LineFault(fit, slip_system)
    if not isinstance(fit, FittedSurface):
        raise TypeError(f"a material needs the result of fit_gamma_line or gamma_surface, not {fit!r}")
    if slip_system is not None and slip_system is not fit.slip_system:
        raise ValueError("slip_system: a γ-surface has its own, so leave it out")
    return SurfaceFault(fit)
