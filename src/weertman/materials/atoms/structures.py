"""The three structures, and the slip systems in them that the recipe can do."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from math import sqrt
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...inputs.values import naming
from ..lattice import Geometry, SlipSystem, conventional_cell

_IDEAL_RATIO = sqrt(8 / 3)  # c/a of touching spheres
_REACH = 4  # in primitive vectors: the periods of any plane that is allowed lie within this
# In neighbour distances. Planes that are closer interlock, and their atoms shuffle sideways as they slip.
_NARROWEST_GAP = 0.45


class Structure(NamedTuple):
    """The primitive vectors and the atoms, in the conventional cell's vectors, and the usual slip system."""

    primitive: NDArray
    basis: NDArray
    plane: Sequence[int]
    burgers: Sequence[float]
    neighbour_distance: float  # over a

    @property
    def is_hexagonal(self) -> bool:
        return len(self.basis) == 2

    @property
    def shape(self) -> list[float]:
        """The lattice constants of touching spheres, over a."""
        return [1.0, _IDEAL_RATIO] if self.is_hexagonal else [1.0]


_ONE_ATOM = np.zeros((1, 3))
STRUCTURES = {
    "fcc": Structure((1 - np.eye(3)) / 2, _ONE_ATOM, (1, 1, 1), (0.5, -0.5, 0), sqrt(1 / 2)),
    "bcc": Structure(0.5 - np.eye(3), _ONE_ATOM, (1, 1, 0), (0.5, -0.5, 0.5), sqrt(3 / 4)),
    "hcp": Structure(np.eye(3), np.array([[0, 0, 0], [1 / 3, 2 / 3, 1 / 2]]), (0, 0, 0, 1), (1, 0, 0), 1.0),
}


@dataclass(frozen=True)
class Glide:
    """A plane and a Burgers vector of a structure, before its size is known."""

    structure: Structure
    plane: Sequence[Any]
    burgers: Sequence[Any]

    def slip_system(self, lengths: Sequence[float]) -> SlipSystem:
        """The slip system, for lattice constants in Å."""
        lattice = {name: f"{float(length)!r} Å" for name, length in zip("ac", lengths, strict=False)}
        return SlipSystem(lattice, list(self.plane), list(self.burgers))

    @property
    def _ideal(self) -> Geometry:
        return Geometry(self.slip_system(self.structure.shape))

    @property
    def vectors(self) -> NDArray:
        """The indices of b, of a second period of the plane, and of a step to the next such plane."""
        geometry = self._ideal
        candidates = _lattice_vectors(self.structure, geometry.cell)
        cartesian = candidates @ geometry.cell @ geometry.axes.T / geometry.b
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
            indices = np.abs([*geometry.plane[:2], geometry.plane[:2].sum()])
            is_simple = geometry.has_threefold_axis or (geometry.plane[2] == 0 and indices.min() == 0)
            possible = "the basal plane or a first prismatic one"
        else:
            heights = _lattice_vectors(self.structure, geometry.cell) @ geometry.cell @ geometry.normal * 1e10
            is_simple = heights[heights > 1e-6].min() > _NARROWEST_GAP * self.structure.neighbour_distance
            possible = "{111}, {100} or {110} in fcc, and {110}, {100} or {112} in bcc"
        if not is_simple:
            raise ValueError(
                f"plane: on {list(self.plane)} the atoms also shuffle within their layers, and only the gaps "
                f"between layers are relaxed here. Take {possible}, or give a gamma_surface of your own"
            )


def glide_of(structure: Structure, plane: Any, burgers: Any) -> Glide:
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


def _lattice_vectors(structure: Structure, cell: NDArray) -> NDArray:
    """The indices of the short lattice vectors, from the shortest. Among equals, the highest come first."""
    steps = np.array(list(product(range(-_REACH, _REACH + 1), repeat=3))) @ structure.primitive
    lengths = np.linalg.norm(steps @ cell / cell[0, 0], axis=1).round(6)
    return steps[np.lexsort((*-steps.T[::-1], lengths))][1:] + 0.0


def _fits(structure: Structure, plane: Any, burgers: Any) -> bool:
    try:
        _ = Glide(structure, plane, burgers).slip_system(structure.shape)
    except ValueError as error:
        if "does not lie in the plane" not in str(error):
            raise
        return False
    return True


def _usual_plane_with(structure: Structure, burgers: Any) -> Sequence[int]:
    planes = [structure.plane]
    if not structure.is_hexagonal:
        signs = product((1, -1, 0), repeat=3)
        planes += [one for one in signs if np.abs(one).sum() == sum(structure.plane)]
    return next((plane for plane in planes if _fits(structure, plane, burgers)), structure.plane)


def _shortest_in(structure: Structure, plane: Any) -> Sequence[float]:
    cell = conventional_cell(structure.shape)
    for vector in [structure.burgers, *_lattice_vectors(structure, cell).tolist()]:
        if _fits(structure, plane, vector):
            return vector
    with naming("plane"):
        raise ValueError(f"{list(plane)} holds no short lattice vector: give a plane of low indices")
