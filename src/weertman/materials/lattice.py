"""A slip system: a plane and a Burgers vector in any lattice."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from scipy.constants import angstrom

from ..inputs.errors import naming
from ..inputs.units import LENGTH, to_si
from ..inputs.values import indices, number, reader, section
from .cell import ANGLES, Cell, CrystalSystem
from .geometry import Geometry


@dataclass(frozen=True)
class SlipSystem:
    """A plane and a Burgers vector.

    Attributes:
        lattice: {"a": "3.615 Å"} for a cubic lattice. With "c" it is hexagonal. With "b" and "c" its axes
            are perpendicular, as in a tetragonal or an orthorhombic crystal, unless it also has "angle_bc",
            "angle_ac" or "angle_ab", in degrees.
        plane: Miller indices. A hexagonal lattice takes three or four.
        burgers: In the conventional cell's vectors, such as [0.5, -0.5, 0]. It must lie in the plane.
    """

    lattice: Mapping[str, str]
    plane: Sequence[float]
    burgers: Sequence[float]

    def __post_init__(self) -> None:
        geometry_of(self)


def geometry_of(system: SlipSystem) -> Geometry:
    """The numbers that a slip system's text stands for."""
    if not isinstance(system, SlipSystem):
        raise TypeError(f"slip_system: give a SlipSystem, not a value of type {type(system).__name__}")
    with naming("lattice"):
        given = section(system.lattice, CrystalSystem.OBLIQUE.value, required=["a"])
        cell = Cell.with_constants({key: _constant(key, value) for key, value in given.items()})
    return Geometry(cell, read_indices("plane", system.plane), read_indices("burgers", system.burgers))


def _constant(key: str, raw: Any) -> float:
    if key not in ANGLES:
        return to_si(raw, LENGTH, key)
    with naming(key):
        return cell_angle(raw)


@reader(type=["string", "number"], examples=["101.5°"])
def cell_angle(raw: Any) -> float:
    degrees = re.sub(r"\s*(°|deg(rees?)?)$", "", str(raw).strip())
    return number(lambda angle: 0 < angle < 180, "an angle in degrees, between 0 and 180")(degrees)


def read_indices(key: str, raw: Any) -> list[float]:
    with naming(key):
        return indices(raw)


def slip_system_of(geometry: Geometry) -> SlipSystem:
    """A geometry as users see it. Its text is for them: our own code goes on with the geometry."""
    lattice = {name: f"{length / angstrom!r} Å" for name, length in geometry.cell.lengths.items()}
    lattice |= {name: f"{angle!r}°" for name, angle in geometry.cell.angles.items()}
    return SlipSystem(lattice, _whole(geometry.plane), _whole(geometry.burgers))


def _whole(indices: Sequence[float]) -> list[float]:
    return [int(index) if index % 1 == 0 else index for index in indices]
