"""A slip system: a plane and a Burgers vector in a cubic, hexagonal, tetragonal or orthorhombic lattice."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from scipy.constants import angstrom

from ..inputs.errors import naming
from ..inputs.units import LENGTH, to_si
from ..inputs.values import indices, section
from .cell import Cell
from .geometry import Geometry


@dataclass(frozen=True)
class SlipSystem:
    """A plane and a Burgers vector.

    Attributes:
        lattice: {"a": "3.615 Å"} for a cubic lattice. With "c" it is hexagonal. With "b" and "c" its axes
            are perpendicular, as in a tetragonal or an orthorhombic crystal.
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
        given = section(system.lattice, ["a", "b", "c"], required=["a"])
        cell = Cell.with_lengths({key: to_si(value, LENGTH, key) for key, value in given.items()})
    return Geometry(cell, read_indices("plane", system.plane), read_indices("burgers", system.burgers))


def read_indices(key: str, raw: Any) -> list[float]:
    with naming(key):
        return indices(raw)


def slip_system_of(geometry: Geometry) -> SlipSystem:
    """A geometry as users see it. Its text is for them: our own code goes on with the geometry."""
    lattice = {name: f"{length / angstrom!r} Å" for name, length in geometry.cell.lengths.items()}
    return SlipSystem(lattice, _whole(geometry.plane), _whole(geometry.burgers))


def _whole(indices: Sequence[float]) -> list[float]:
    return [int(index) if index % 1 == 0 else index for index in indices]
