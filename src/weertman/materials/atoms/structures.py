"""The three structures, and the slip systems in them that the recipe can do."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from math import sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.constants import angstrom

from ...inputs.errors import naming
from ..cell import Cell, CrystalSystem, in_brackets
from ..geometry import Geometry

_IDEAL_RATIO = sqrt(8 / 3)  # c/a of touching spheres
_REACH = 4  # in primitive vectors: the periods of any plane that is allowed lie within this
# In neighbour distances. Planes that are closer interlock, and their atoms shuffle sideways as they slip.
_NARROWEST_GAP = 0.45


class Structure(NamedTuple):
    """The primitive vectors and the atoms, in the conventional cell's vectors, and the usual slip system."""

    system: CrystalSystem
    primitive: NDArray
    basis: NDArray
    plane: Sequence[int]
    burgers: Sequence[float]
    neighbour_distance: float  # over a

    @property
    def is_hexagonal(self) -> bool:
        return self.system is CrystalSystem.HEXAGONAL

    @property
    def shape(self) -> list[float]:
        """The lattice constants of touching spheres, over a."""
        return [1.0, _IDEAL_RATIO] if self.is_hexagonal else [1.0]

    @property
    def ideal_cell(self) -> Cell:
        return Cell.of(self.system, self.shape)


_CUBIC = CrystalSystem.CUBIC
_HEXAGONAL = CrystalSystem.HEXAGONAL
_ONE_ATOM = np.zeros((1, 3))
_TWO_ATOMS = np.array([[0, 0, 0], [1 / 3, 2 / 3, 1 / 2]])
STRUCTURES = {
    "fcc": Structure(_CUBIC, (1 - np.eye(3)) / 2, _ONE_ATOM, (1, 1, 1), (0.5, -0.5, 0), sqrt(1 / 2)),
    "bcc": Structure(_CUBIC, 0.5 - np.eye(3), _ONE_ATOM, (1, 1, 0), (0.5, -0.5, 0.5), sqrt(3 / 4)),
    "hcp": Structure(_HEXAGONAL, np.eye(3), _TWO_ATOMS, (0, 0, 0, 1), (1, 0, 0), 1.0),
}


@dataclass(frozen=True)
class Glide:
    """A plane and a Burgers vector of a structure, before its size is known."""

    structure: Structure
    plane: Sequence[float]
    burgers: Sequence[float]

    def geometry(self, lengths: Sequence[float]) -> Geometry:
        """The slip system in SI units, for lattice constants in Å."""
        cell = Cell.of(self.structure.system, [length * angstrom for length in lengths])
        return Geometry(cell, self.plane, self.burgers)

    @property
    def _ideal(self) -> Geometry:
        return Geometry(self.structure.ideal_cell, self.plane, self.burgers)

    @property
    def vectors(self) -> NDArray:
        """The indices of b, of a second period of the plane, and of a step to the next such plane."""
        geometry = self._ideal
        candidates = _lattice_vectors(self.structure)
        cartesian = candidates @ geometry.cell.vectors @ geometry.axes.T / geometry.b
        along, across, up = cartesian.T.round(6)
        burgers = (along == 1) & (across == 0) & (up == 0)
        if not burgers.any() or ((along > 0) & (along < 1) & (across == 0) & (up == 0)).any():
            raise ValueError(
                "burgers is no shortest lattice vector in its direction: give a perfect dislocation's, "
                "or leave it out"
            )
        # Each is the first of its kind, and so the shortest.
        second = np.where((up == 0) & (across > 0), across, np.inf).argmin()
        step = np.where(up > 0, up, np.inf).argmin()
        return candidates[[burgers.argmax(), second, step]]

    def require_simple(self) -> None:
        """Refuse a plane on which more must relax than the gaps between layers."""
        geometry = self._ideal
        if self.structure.is_hexagonal:
            h, k, along_c = geometry.plane_indices
            is_first_prismatic = along_c == 0 and 0 in (h, k, h + k)
            is_simple = geometry.has_threefold_axis or is_first_prismatic
            possible = "the basal plane or a first prismatic one"
        else:
            heights = _lattice_vectors(self.structure) @ geometry.cell.vectors @ geometry.normal
            is_simple = heights[heights > 1e-6].min() > _NARROWEST_GAP * self.structure.neighbour_distance
            possible = "{111}, {100} or {110} in fcc, and {110}, {100} or {112} in bcc"
        if not is_simple:
            raise ValueError(
                f"plane: on {in_brackets(self.plane)} the atoms also shuffle within their layers, and only "
                f"the gaps between layers are relaxed here. Take {possible}, "
                "or give a gamma_surface of your own"
            )


def glide_of(structure: Structure, plane: Sequence[float] | None, burgers: Sequence[float] | None) -> Glide:
    """The glide with what is not given filled in: the usual kind of plane, and a plane's shortest vector."""
    if plane is None and burgers is not None:
        plane = _usual_plane_with(structure, burgers)
    if plane is None:
        return Glide(structure, structure.plane, structure.burgers)
    if burgers is None:
        burgers = _shortest_in(structure, plane)
    glide = Glide(structure, plane, burgers)
    glide.require_simple()
    _ = glide.vectors
    return glide


def _lattice_vectors(structure: Structure) -> NDArray:
    """The indices of the short lattice vectors, from the shortest. Among equals, the highest come first."""
    steps = np.array(list(product(range(-_REACH, _REACH + 1), repeat=3))) @ structure.primitive
    lengths = np.linalg.norm(steps @ structure.ideal_cell.vectors, axis=1).round(6)
    return steps[np.lexsort((*-steps.T[::-1], lengths))][1:] + 0.0


def _usual_plane_with(structure: Structure, burgers: Sequence[float]) -> Sequence[int]:
    planes = [structure.plane]
    if not structure.is_hexagonal:
        signs = product((1, -1, 0), repeat=3)
        planes += [one for one in signs if np.abs(one).sum() == sum(structure.plane)]
    with naming("burgers"):
        holding = [plane for plane in planes if structure.ideal_cell.is_in_plane(burgers, plane)]
    return holding[0] if holding else structure.plane


def _shortest_in(structure: Structure, plane: Sequence[float]) -> Sequence[float]:
    with naming("plane"):
        for vector in [structure.burgers, *_lattice_vectors(structure).tolist()]:
            if structure.ideal_cell.is_in_plane(vector, plane):
                return vector
        raise ValueError(f"{in_brackets(plane)} holds no short lattice vector: give a plane of low indices")
