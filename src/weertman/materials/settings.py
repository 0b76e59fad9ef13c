"""A material's physical settings: one table that turns each from text into a number in SI units."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ..inputs.errors import naming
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
from ..inputs.values import Reader, number, rounded
from ..results.variables import CRYSTAL_AXES, Role
from ..results.words import character_of
from .cell import ANGLES
from .elastic.stiffness import ELASTIC
from .lattice import cell_angle
from .model import DragKind, Load

AUTO = "auto"
_WIDEST_SPACING = 1e-8  # m: no crystal has planes so far apart
_TEXT_OR_NUMBER = ["string", "number"]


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
    try:
        angle = number()(character_of(character))
    except ValueError:
        raise ValueError(f"{character!r} is not known: give screw, edge, or an angle in degrees") from None
    if abs(angle) > 360:
        raise ValueError(f"{character} is impossible: give an angle in degrees, between −360 and 360")
    return angle


def kind_of_drag(drag: Any) -> DragKind:
    """What a drag stands for, as its unit tells."""
    if drag is None or is_bare_zero(drag):
        return DragKind.VISCOSITY
    try:
        _, unit = split_quantity(drag, "")
    except ValueError:  # reading it as a bare number says what is wrong with it
        return DragKind.RATIO
    if not unit:
        return DragKind.RATIO
    if is_unit_of(unit, DRAG):
        return DragKind.COEFFICIENT
    if is_unit_of(unit, VISCOSITY):
        return DragKind.VISCOSITY
    raise ValueError(
        f"{unit!r} is not the unit of a drag: give a viscosity in Pa*s/m, τb/v in Pa*s, or a bare number"
    )


def _drag(raw: Any) -> float:
    kind = kind_of_drag(raw)
    if kind is DragKind.RATIO or is_bare_zero(raw):
        drag = number()(raw)
    else:
        drag = to_si(raw, DRAG if kind is DragKind.COEFFICIENT else VISCOSITY, positive=False)
    if drag < 0:
        raise ValueError(f"{raw} must be above 0, or in a transient 0")
    return drag


def is_bare_zero(raw: Any) -> bool:
    """Whether it is 0 with no unit, which goes with a drag of any kind."""
    with suppress(ValueError):
        return split_quantity(raw, "") == (0, "")
    return False


def _poisson(raw: Any) -> float:
    ratio = number()(raw)
    if not -1 < ratio < 0.5:
        raise ValueError(f"{ratio} is impossible; it lies between −1 and 0.5")
    return ratio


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
        return "123 GPa" if name[2] in "123" else "0 GPa"
    return "170 GPa" if name[1] in "123" else "76 GPa"


def is_auto(raw: Any) -> bool:
    return isinstance(raw, str) and raw.strip() == AUTO


_READ_TIME = Reader(_time, {"type": _TEXT_OR_NUMBER, "examples": ["2 ps"]})
_READ_SPACING = Reader(_spacing, {"type": _TEXT_OR_NUMBER, "examples": [AUTO, "2.09 Å"]})
_READ_CHARACTER = Reader(_degrees, {"type": _TEXT_OR_NUMBER, "examples": ["screw", "edge"]})
_READ_POISSON = Reader(_poisson, {**number().schema, "examples": [0.3]})
_READ_DRAG = Reader(_drag, {"type": _TEXT_OR_NUMBER, "examples": [VISCOSITY.example]})
LOAD_KINDS = {Load.STRESS: APPLIED_STRESS, Load.SPEED: SPEED}
FAULT_SECTION = "gamma_line or gamma_surface"

PHYSICAL = {
    "burgers": _quantity(LENGTH, "Burgers vector b", Role.FAULT),
    "a": _quantity(LENGTH, "lattice constant a", Role.CELL, "lattice", example="3.615 angstrom"),
    "b": _quantity(
        LENGTH, "lattice constant b, for perpendicular axes", Role.CELL, "lattice", example="5.87 angstrom"
    ),
    "c": _quantity(LENGTH, "lattice constant c", Role.CELL, "lattice", example="5.21 angstrom"),
    **{
        name: PhysicalSetting(
            cell_angle, f"angle between {name[-2]} and {name[-1]}", "degree", Role.CELL, "lattice"
        )
        for name in ANGLES
    },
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
        for name in ELASTIC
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


_OF_A_CRYSTAL = Role.FIT | Role.OTHER_MODULI | Role.DENSITY  # the settings that it gives


def settings_of(roles: Role) -> list[str]:
    """The names of the settings that play one of these roles."""
    of_crystals = list(CRYSTAL_AXES) if roles & _OF_A_CRYSTAL else []
    return of_crystals + [name for name, setting in PHYSICAL.items() if setting.role in roles]


def settings_in(section: str | None) -> list[str]:
    """The names of the settings that stand under this key of a config."""
    return [name for name, setting in PHYSICAL.items() if setting.section == section]


def unit_of(name: str, drag_kind: DragKind) -> str:
    """The SI unit of a setting."""
    return drag_kind.value if name == "drag" else (PHYSICAL | CRYSTAL_AXES)[name].unit


def meaning_of(name: str) -> str:
    return (PHYSICAL | CRYSTAL_AXES)[name].meaning


def stated_settings(settings: Mapping[str, float], drag_kind: DragKind) -> dict[str, tuple[float, str]]:
    """The value and the unit of each of these settings, as a table states them."""
    return {
        name: (rounded(settings[name]), unit_of(name, drag_kind)) for name in PHYSICAL if name in settings
    }


def read_settings(given: Mapping[str, Any]) -> dict[str, float]:
    """The SI values of settings as people write them. Those that are None are left out."""
    values = {}
    for name, raw in given.items():
        if raw is not None:
            with naming(name):
                values[name] = PHYSICAL[name].read(raw)
    return values
