"""A material in numbers, in SI units: all that its solvers get, from Python, the command or a job."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple, Self

from numpy.typing import NDArray

from ..inputs.errors import naming
from ..results.variables import A_LINE, A_SURFACE, Traits
from .elastic.isotropic import Isotropic
from .elastic.medium import Medium, slip_directions
from .elastic.stiffness import ELASTIC, named_constants, require_stable, stiffness
from .elastic.stroh import Anisotropic
from .faults.landscape import Landscape, LineLandscape, SurfaceLandscape
from .geometry import Geometry
from .stacking import Stacking


class DragKind(Enum):
    """What a `drag` stands for, by its SI unit."""

    VISCOSITY = "Pa s/m"
    COEFFICIENT = "Pa s"  # τb/v at low speed
    RATIO = "1"  # 2η_v c_S/μ

    @property
    def traits(self) -> Traits:
        return Traits[f"DRAG_IS_{self.name}"]


class Load(Enum):
    """Which of the stress and the speed is given. The other is then found."""

    STRESS = "stress"
    SPEED = "speed"

    @property
    def traits(self) -> Traits:
        return Traits.STEADY | (Traits.AT_STRESS if self is Load.STRESS else Traits.AT_SPEED | Traits.FAST)


@dataclass(frozen=True, eq=False, kw_only=True)
class Fault:
    """The fault energies of a slip system: a γ-line or a γ-surface, without the table that it came from.

    Attributes:
        landscape: Without an Escaig stress. Its slips are over `burgers`, and its stresses over `strength`.
        geometry: None for a γ-line that lies in no lattice.
        side: The slip across b is along this times b × n; 0 on a γ-line.
        constants: The stored variables that the fit decides by itself.
        settings: The physical settings that it was built from.
        warnings: Those that its fit and its slip system gave.
        plane_spacing: The gap that `plane_spacing: auto` stands for, if it is known.
        stacking: Where its atoms are, if it was computed from them.
    """

    landscape: Landscape
    burgers: float
    strength: float
    geometry: Geometry | None
    side: int = 0
    constants: Mapping[str, float]
    settings: Mapping[str, float]
    warnings: tuple[str, ...]
    plane_spacing: float | None = None
    stacking: Stacking | None = None
    is_from_atoms: bool = False
    _loaded: dict[float, SurfaceLandscape] = field(default_factory=dict, init=False, repr=False)

    @property
    def is_line(self) -> bool:
        return isinstance(self.landscape, LineLandscape)

    @property
    def traits(self) -> Traits:
        kind = A_LINE if self.is_line else A_SURFACE
        if self.geometry is not None and not self.geometry.cell.is_cubic:
            return kind | Traits.NOT_CUBIC
        return kind

    def under(self, escaig: float) -> SurfaceLandscape:
        """A γ-surface's landscape under an Escaig stress. It is kept for the other models on this fault."""
        assert isinstance(self.landscape, SurfaceLandscape)
        if escaig not in self._loaded:
            unloaded = self.landscape
            self._loaded[escaig] = SurfaceLandscape(
                unloaded.surface, unloaded.routes, escaig / self.strength, unloaded.detour
            )
        return self._loaded[escaig]


class Moduli(NamedTuple):
    """An isotropic medium. A screw on a γ-line needs no Poisson's ratio."""

    shear_modulus: float
    poisson: float | None


@dataclass(frozen=True, eq=False, kw_only=True)
class Model:
    """One dislocation in one solid, before it is loaded. None stands for "not given".

    `elasticity` is that of an isotropic medium, or a 6 × 6 stiffness in the axes of the fault's cell.
    """

    fault: Fault
    elasticity: Moduli | NDArray
    density: float
    character: float
    drag: float | None
    drag_kind: DragKind
    escaig: float | None
    plane_spacing: float | None

    @classmethod
    def of(
        cls, fault: Fault, settings: Mapping[str, float], drag_kind: DragKind, *, has_spacing: bool
    ) -> Self:
        """The model among the SI values of a material's settings.

        If it `has_spacing` and they hold none, the fault's own is taken.
        """
        spacing = settings.get("plane_spacing", fault.plane_spacing) if has_spacing else None
        if has_spacing and spacing is None:
            raise ValueError(
                "plane_spacing: auto needs atoms, or a close-packed plane from its two energies or a "
                "partial's path. A table does not say where its atoms are: give the gap between the two "
                "planes, as a length"
            )
        check_combination(settings, drag_kind)
        elasticity = _elasticity(fault, settings)
        if fault.is_line and settings.get("escaig"):
            raise ValueError("escaig: a γ-line has no slip across b for it to act on: give a gamma_surface")
        return cls(
            fault=fault,
            elasticity=elasticity,
            density=settings["density"],
            character=settings["character"],
            drag=settings.get("drag"),
            drag_kind=drag_kind,
            escaig=settings.get("escaig"),
            plane_spacing=spacing,
        )

    @property
    def traits(self) -> Traits:
        gradient = Traits.ANY if self.plane_spacing is None else Traits.GRADIENT
        return self.fault.traits | self.drag_kind.traits | gradient

    @property
    def landscape(self) -> Landscape:
        return self.fault.under(self.escaig) if self.escaig else self.fault.landscape

    def medium(self) -> Medium:
        if isinstance(self.elasticity, Moduli):
            directions = slip_directions(self.character, self.fault.side)
            return Isotropic(self.elasticity.shear_modulus, self.elasticity.poisson, self.density, directions)
        assert self.fault.geometry is not None
        axes = self.fault.geometry.axes
        return Anisotropic(self.elasticity, axes, self.density, self.character, self.fault.side)

    @property
    def fault_constants(self) -> dict[str, float]:
        """The stored variables that the fault decides, under the Escaig stress."""
        constants = dict(self.fault.constants)
        if self.escaig:
            landscape = self.fault.under(self.escaig)
            reverse, forward = landscape.strengths
            constants["ideal_strength"] = forward * self.fault.strength
            constants["reverse_ideal_strength"] = -reverse * self.fault.strength
            constants["ideal_strength_uncertainty"] = landscape.strength_uncertainty
        return constants

    @property
    def settings(self) -> dict[str, float]:
        """The reverse of `of`, with the fault's settings too."""
        if isinstance(self.elasticity, Moduli):
            elastic = self.elasticity._asdict()
        else:
            assert self.fault.geometry is not None
            elastic = named_constants(self.elasticity, self.fault.geometry.cell.system)
        own = {
            "density": self.density,
            "character": self.character,
            "drag": self.drag,
            "escaig": self.escaig,
            "plane_spacing": self.plane_spacing,
        }
        given = {**self.fault.settings, **elastic, **own}
        return {name: value for name, value in given.items() if value is not None}


def _elasticity(fault: Fault, settings: Mapping[str, float]) -> Moduli | NDArray:
    if "shear_modulus" in settings:
        return Moduli(settings["shear_modulus"], settings.get("poisson"))
    with naming("elastic"):
        if fault.geometry is None:
            raise ValueError("the constants need the lattice, the plane and burgers as a vector")
        system = fault.geometry.cell.system
        matrix = stiffness({name: settings[name] for name in ELASTIC if name in settings}, system)
        require_stable(matrix, system)
    return matrix


def check_combination(names: Collection[str], drag_kind: DragKind) -> None:
    """Refuse settings that do not go together, whatever their values."""
    for name in "density", "character":
        if name not in names:
            raise ValueError(f"{name} has no value: give one")
    is_isotropic = "shear_modulus" in names
    is_crystal = any(name in names for name in ELASTIC)
    if is_isotropic == is_crystal or (is_crystal and "poisson" in names):
        raise ValueError("give either elastic, or shear_modulus and poisson")
    if drag_kind is DragKind.RATIO and not is_isotropic:
        raise ValueError(
            "drag: a bare number needs an isotropic medium: give a viscosity in Pa*s/m, or τb/v in Pa*s"
        )


def check_transient(*, has_drag: bool, has_spacing: bool) -> None:
    """Refuse what a run in time cannot have, or cannot do without."""
    if not has_drag:
        raise missing_drag()
    if has_spacing:
        raise ValueError("plane_spacing does not go with transient, which has no gradient term: remove one")


def missing_drag() -> ValueError:
    return ValueError("drag is missing: add it. Only a dislocation at rest, under no load, needs none")


def steady_without_drag() -> ValueError:
    return ValueError("drag: it must be above 0, or no speed is steady. Only a transient can do without")
