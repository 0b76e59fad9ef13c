"""A periodic crystal, and the prototypes that have a name. Lengths are in Å."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from math import sqrt
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ..cell import Cell, CrystalSystem

_ADJACENT = np.array(list(product((-1, 0, 1), repeat=3)))


@dataclass(frozen=True, eq=False)
class Structure:
    """A crystal in the terms of one cell, to which all indices refer. So a strain changes that cell alone.

    Attributes:
        vectors: That cell's, as rows, in the standard axes of the crystal's symmetry.
        primitive: The indices of three short vectors that span the lattice.
        basis: The indices of the atoms that those repeat.
        kinds: The kind of each such atom, from 0.
    """

    vectors: NDArray
    primitive: NDArray
    basis: NDArray
    kinds: NDArray

    @cached_property
    def cell(self) -> Cell:
        """The same cell in its own axes."""
        return Cell.like(self.vectors)

    @property
    def lattice(self) -> NDArray:
        return self.primitive @ self.vectors

    @property
    def positions(self) -> NDArray:
        return self.basis @ self.vectors

    @property
    def fractions(self) -> NDArray:
        """The atoms' places in the primitive cell."""
        return self.basis @ np.linalg.inv(self.primitive)

    @property
    def volume(self) -> float:
        """That of the primitive cell."""
        return float(abs(np.linalg.det(self.lattice)))

    @cached_property
    def neighbour_distance(self) -> float:
        steps = self.fractions[:, None] - self.fractions
        distances = np.linalg.norm(((steps - steps.round())[:, :, None] + _ADJACENT) @ self.lattice, axis=-1)
        return float(distances[distances > 0].min())

    def with_neighbours_at(self, distance: float) -> Self:
        return replace(self, vectors=self.vectors * (distance / self.neighbour_distance))

    def deformed(self, strain: NDArray, moves: NDArray) -> Self:
        """With its atoms moved, and then strained."""
        basis = self.basis + moves @ np.linalg.inv(self.vectors)
        return replace(self, vectors=self.vectors @ (np.eye(3) + strain), basis=basis)


class Prototype(NamedTuple):
    """A structure of touching spheres with a = 1, and its usual slip system."""

    structure: Structure
    plane: Sequence[int]
    burgers: Sequence[float]
    stretches: Sequence[float] = ()  # the values of c/a to start from the lowest of, if nothing else tells it


def _structure(vectors: NDArray, primitive: NDArray, *sites: Sequence[Sequence[float]]) -> Structure:
    """`sites` has those of each kind of atom."""
    kinds = np.repeat(np.arange(len(sites)), list(map(len, sites)))
    return Structure(vectors, primitive, np.vstack(sites).astype(float), kinds)


_CUBE = np.eye(3)
_PRISM = Cell.of(CrystalSystem.HEXAGONAL, [1.0, sqrt(8 / 3)]).vectors
_FACE_CENTRED = (1 - np.eye(3)) / 2
_BODY_CENTRED = 0.5 - np.eye(3)
_BASE_CENTRED = np.array([[0.5, -0.5, 0], [0.5, 0.5, 0], [0, 0, 1]])
_CORNER = [0, 0, 0]
_BAIN_PATH = np.linspace(0.7, 1.25, 12).tolist()  # from bcc's sites to past fcc's
_HALF_FACE = (0.5, -0.5, 0)

PROTOTYPES = {
    "fcc": Prototype(_structure(_CUBE, _FACE_CENTRED, [_CORNER]), (1, 1, 1), _HALF_FACE),
    "bcc": Prototype(_structure(_CUBE, _BODY_CENTRED, [_CORNER]), (1, 1, 0), (0.5, -0.5, 0.5)),
    "hcp": Prototype(_structure(_PRISM, _CUBE, [_CORNER, [1 / 3, 2 / 3, 1 / 2]]), (0, 0, 0, 1), (1, 0, 0)),
    "diamond": Prototype(_structure(_CUBE, _FACE_CENTRED, [_CORNER, 3 * [1 / 4]]), (1, 1, 1), _HALF_FACE),
    "B2": Prototype(_structure(_CUBE, _CUBE, [_CORNER], [3 * [1 / 2]]), (1, 1, 0), (0, 0, 1)),
    "L1_2": Prototype(_structure(_CUBE, _CUBE, _FACE_CENTRED.tolist(), [_CORNER]), (1, 1, 1), (1, -1, 0)),
    "L1_0": Prototype(
        _structure(_CUBE, _BASE_CENTRED, [_CORNER], [[0.5, 0, 0.5]]), (1, 1, 1), _HALF_FACE, _BAIN_PATH
    ),
}
