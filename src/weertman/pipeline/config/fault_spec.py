"""Parsing the source of a material's fault energies: a `gamma_line` or a `gamma_surface`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ...inputs.errors import naming
from ...inputs.values import flag, section
from ...materials.cell import Cell
from ...materials.geometry import Geometry
from ...materials.lattice import read_indices
from ...materials.settings import settings_in
from ...materials.surface import SURFACE_FLAGS, SURFACE_KEYS, check_form
from ..studies.grid import Point

FAULT_KEYS = {
    "gamma_line": ("file", "slip_unit", "energy_unit", "slip_column", "energy_column", "area", "mirror"),
    "gamma_surface": SURFACE_KEYS,
}


@dataclass(frozen=True)
class FaultSpec:
    """The keys under one of the `FAULT_KEYS`, and in a lattice the indices of the plane and of b."""

    name: str
    given: Mapping[str, Any]
    indices: tuple[list[float], list[float]] | None

    @property
    def is_line(self) -> bool:
        return self.name == "gamma_line"

    def geometry(self, point: Point) -> Geometry | None:
        if self.indices is None:
            return None
        with naming("lattice"):
            cell = Cell.with_constants({key: point[key] for key in settings_in("lattice") if key in point})
        return Geometry(cell, *self.indices)


def parse_fault(name: str, material: Mapping[str, Any], *, is_in_lattice: bool) -> FaultSpec:
    with naming(name):
        given = section(material[name], FAULT_KEYS[name])
        if name == "gamma_line":
            section(given, FAULT_KEYS[name], required=["file", "slip_unit", "energy_unit"])
        else:
            check_form(given)
        for key in given.keys() & SURFACE_FLAGS:
            with naming(key):
                given[key] = flag(given[key])
    if not is_in_lattice:
        return FaultSpec(name, given, None)
    plane = read_indices("plane", material["plane"])
    burgers = read_indices("burgers", material["burgers"])
    return FaultSpec(name, given, (plane, burgers))
