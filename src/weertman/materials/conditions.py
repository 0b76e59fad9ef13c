"""A material's physical settings: one table that reads them, and the typed values in SI units."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from enum import Enum
from typing import Any, Self

from ..inputs.units import (
    APPLIED_STRESS,
    AREA,
    DENSITY,
    DRAG,
    ENERGY,
    LENGTH,
    SPEED,
    STRESS,
    TIME,
    VISCOSITY,
    Kind,
    is_unit_of,
    split_quantity,
    to_si,
)
from ..inputs.values import Reader, naming, number, rounded
from ..results.variables import Case, Role
from .elastic.stiffness import ORTHORHOMBIC

AUTO = "auto"
_WIDEST_SPACING = 1e-8  # m: no crystal has planes so far apart
_CHARACTERS = {"screw": 0.0, "edge": 90.0}
_TEXT_OR_NUMBER = ["string", "number"]


class DragKind(Enum):
    """What a `drag` stands for, as its SI unit tells."""

    VISCOSITY = VISCOSITY.si
    COEFFICIENT = DRAG.si  # τb/v at low speed
    RATIO = "1"  # 2η_v c_S/μ

    @classmethod
    def of(cls, drag: Any) -> "DragKind":
        if drag is None:
            return cls.VISCOSITY
        try:
            _, unit = split_quantity(drag, "")
        except ValueError:  # reading it as a bare number says what is wrong with it
            return cls.RATIO
        if not unit:
            return cls.RATIO
        if is_unit_of(unit, DRAG):
            return cls.COEFFICIENT
        if is_unit_of(unit, VISCOSITY):
            return cls.VISCOSITY
        raise ValueError(
            f"{unit!r} is not the unit of a drag: give a viscosity in Pa*s/m, τb/v in Pa*s, or a bare number"
        )

    @property
    def case(self) -> Case:
        return Case[f"DRAG_IS_{self.name}"]


class Load(Enum):
    """Which of the stress and the speed is given. The other is then found."""

    STRESS = "stress"
    SPEED = "speed"

    @property
    def kind(self) -> Kind:
        return APPLIED_STRESS if self is Load.STRESS else SPEED

    @property
    def case(self) -> Case:
        return Case.STEADY | (Case.AT_STRESS if self is Load.STRESS else Case.AT_SPEED | Case.FAST)


@dataclass(frozen=True)
class PhysicalSetting:
    """One quantity that a material takes, and that a config can sweep.

    `section` is the key of the config under which it stands, if not directly under the material.
    """

    read: Reader
    meaning: str
    unit: str
    role: Role
    section: str | None = None


def _quantity(
    kind: Kind,
    meaning: str,
    role: Role,
    section: str | None = None,
    *,
    positive: bool = True,
    example: str | None = None,
) -> PhysicalSetting:
    """A setting with a unit. Its help and its errors show `example`, or else that of its kind."""
    kind = kind._replace(example=example or kind.example)
    schema = {"type": _TEXT_OR_NUMBER, "examples": [kind.example]}
    read = Reader(lambda raw: rounded(to_si(raw, kind, positive=positive)), schema)
    return PhysicalSetting(read, meaning, kind.si, role, section)


def _degrees(character: Any) -> float:
    text = str(character).strip()
    if text in _CHARACTERS:
        return _CHARACTERS[text]
    try:
        angle = number()(text.removesuffix("°").removesuffix("deg"))
    except ValueError:
        raise ValueError(f"{character!r} is not known: give screw, edge, or an angle in degrees") from None
    if abs(angle) > 360:
        raise ValueError(f"{character} is impossible: give an angle in degrees, between −360 and 360")
    return angle


def _drag(drag: Any) -> float:
    kind = DragKind.of(drag)
    if kind is DragKind.RATIO:
        return number()(drag)
    return to_si(drag, DRAG if kind is DragKind.COEFFICIENT else VISCOSITY)


def _spacing(raw: Any) -> float:
    if is_auto(raw):
        raise ValueError("auto stands alone: in a list or a range, give lengths")
    spacing = rounded(to_si(raw, LENGTH, positive=False))
    if not 0 <= spacing <= _WIDEST_SPACING:
        raise ValueError(
            f"{raw} is impossible: give a length from 0 to {_WIDEST_SPACING * 1e10:g} Å, or auto"
        )
    return spacing


def _time(raw: Any) -> float:
    time = rounded(to_si(raw, TIME, positive=False))
    if time < 0:
        raise ValueError(f"{raw} is impossible: give 0 or more")
    return time


def _copper(name: str) -> str:
    """An elastic constant of copper, as an example."""
    if name[1] != name[2]:
        return "123 GPa"
    return "170 GPa" if name[1] in "123" else "76 GPa"


def is_auto(raw: Any) -> bool:
    return isinstance(raw, str) and raw.strip() == AUTO


_READ_TIME = Reader(_time, {"type": _TEXT_OR_NUMBER, "examples": ["2 ps"]})
_READ_SPACING = Reader(_spacing, {"type": _TEXT_OR_NUMBER, "examples": [AUTO, "2.09 Å"]})
_READ_CHARACTER = Reader(_degrees, {"type": _TEXT_OR_NUMBER, "examples": ["screw", "edge"]})
_READ_POISSON = Reader(number().read, {**number().schema, "examples": [0.3]})
_READ_DRAG = Reader(_drag, {"type": _TEXT_OR_NUMBER, "examples": [VISCOSITY.example]})
FAULT_SECTION = "gamma_line or gamma_surface"

PHYSICAL = {
    "burgers": _quantity(LENGTH, "Burgers vector b", Role.FAULT),
    "a": _quantity(LENGTH, "lattice constant a", Role.CELL, "lattice", example="3.615 angstrom"),
    "b": _quantity(
        LENGTH, "lattice constant b, for perpendicular axes", Role.CELL, "lattice", example="5.87 angstrom"
    ),
    "c": _quantity(LENGTH, "lattice constant c", Role.CELL, "lattice", example="5.21 angstrom"),
    "area": _quantity(AREA, "area of the fault", Role.FAULT, FAULT_SECTION),
    "intrinsic": _quantity(
        ENERGY,
        "intrinsic stacking-fault energy",
        Role.FAULT,
        FAULT_SECTION,
        positive=False,
        example="44 mJ/m^2",
    ),
    "unstable": _quantity(
        ENERGY, "unstable stacking-fault energy", Role.FAULT, FAULT_SECTION, example="162 mJ/m^2"
    ),
    "shear_modulus": _quantity(STRESS, "shear modulus μ", Role.SHEAR_MODULUS),
    "poisson": PhysicalSetting(_READ_POISSON, "Poisson's ratio ν", "1", Role.OTHER_MODULI),
    **{
        name: _quantity(
            STRESS,
            f"elastic constant {name}",
            Role.OTHER_MODULI,
            "elastic",
            positive=False,
            example=_copper(name),
        )
        for name in ORTHORHOMBIC
    },
    "density": _quantity(DENSITY, "mass density ρ", Role.DENSITY),
    "character": PhysicalSetting(_READ_CHARACTER, "angle between the line and b", "degree", Role.CHARACTER),
    "drag": PhysicalSetting(_READ_DRAG, "drag", "1", Role.DRAG),  # or the unit of its `DragKind`
    "escaig": _quantity(APPLIED_STRESS, "Escaig stress", Role.ESCAIG, positive=False),
    "plane_spacing": PhysicalSetting(
        _READ_SPACING, "gap h between the two planes that slip", "m", Role.SPACING
    ),
    "rise": PhysicalSetting(_READ_TIME, "time of the load's rise", "s", Role.HISTORY, "transient"),
    "hold": PhysicalSetting(_READ_TIME, "time for which the load is held", "s", Role.HISTORY, "transient"),
    "initial_speed": _quantity(
        SPEED, "steady speed before the load", Role.HISTORY, "transient", positive=False
    ),
    "stress": _quantity(APPLIED_STRESS, "applied stress τ", Role.LOAD, positive=False),
    "speed": _quantity(SPEED, "glide speed v", Role.LOAD, positive=False),
}


def settings_of(roles: Role) -> list[str]:
    """The names of the settings that play one of these roles."""
    return [name for name, setting in PHYSICAL.items() if setting.role in roles]


def settings_in(section: str | None) -> list[str]:
    """The names of the settings that stand under this key of a config."""
    return [name for name, setting in PHYSICAL.items() if setting.section == section]


def unit_of(name: str, drag_kind: DragKind) -> str:
    """The SI unit of a setting."""
    return drag_kind.value if name == "drag" else PHYSICAL[name].unit


def stated_settings(settings: Mapping[str, float], drag_kind: DragKind) -> dict[str, tuple[float, str]]:
    """The value and the unit of each of these settings, as a table states them."""
    return {
        name: (rounded(settings[name]), unit_of(name, drag_kind)) for name in PHYSICAL if name in settings
    }


def missing_drag() -> ValueError:
    return ValueError("drag is missing: add it. Only a dislocation at rest, under no load, needs none")


def read_settings(given: Mapping[str, Any]) -> dict[str, float]:
    """The SI values of settings as people write them. Those that are None are left out."""
    values = {}
    for name, raw in given.items():
        if raw is not None:
            with naming(name):
                values[name] = PHYSICAL[name].read(raw)
    return values


@dataclass(frozen=True, kw_only=True)
class Conditions:
    """One value of each setting besides the fault energies and the load. None stands for "not given"."""

    shear_modulus: float | None = None
    poisson: float | None = None
    elastic: Mapping[str, float] = field(default_factory=dict)
    density: float
    character: float
    drag: float | None = None
    drag_kind: DragKind
    escaig: float | None = None
    plane_spacing: float | None = None

    def __post_init__(self) -> None:
        is_isotropic = self.shear_modulus is not None
        if is_isotropic == bool(self.elastic) or (self.elastic and self.poisson is not None):
            raise ValueError("give either elastic, or shear_modulus and poisson")
        if self.poisson is not None and not -1 < self.poisson < 0.5:
            raise ValueError(f"poisson: {self.poisson} is impossible; it lies between −1 and 0.5")
        if self.drag is not None and not self.drag > 0:
            raise ValueError(f"drag: {self.drag} must be above 0, or no speed is steady")
        if self.drag_kind is DragKind.RATIO and not is_isotropic:
            raise ValueError(
                "drag: a bare number needs an isotropic medium: give a viscosity in Pa*s/m, or τb/v in Pa*s"
            )

    def require_transient(self) -> None:
        """Refuse what a run in time cannot have, or cannot do without."""
        if self.drag is None:
            raise missing_drag()
        if self.plane_spacing is not None:
            raise ValueError(
                "plane_spacing does not go with transient, which has no gradient term: remove one"
            )

    @classmethod
    def of(cls, settings: Mapping[str, float], drag_kind: DragKind) -> Self:
        """The conditions among the SI values of a material's settings."""
        for name in "density", "character":
            if name not in settings:
                raise ValueError(f"{name} has no value: give one")
        own: dict[str, Any] = {one.name: settings[one.name] for one in fields(cls) if one.name in settings}
        elastic = {name: settings[name] for name in settings_in("elastic") if name in settings}
        return cls(**own, elastic=elastic, drag_kind=drag_kind)

    @property
    def case(self) -> Case:
        return self.drag_kind.case | (Case.ANY if self.plane_spacing is None else Case.GRADIENT)

    @property
    def settings(self) -> dict[str, float]:
        """The SI values of those that were given, by their names."""
        own = {name: value for name, value in vars(self).items() if name in PHYSICAL and value is not None}
        return own | dict(self.elastic)
