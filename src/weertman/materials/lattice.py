"""A slip system: a plane and a Burgers vector in a cubic or hexagonal lattice."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import sqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..inputs.units import LENGTH, to_si
from ..inputs.values import indices, naming, section

_IN_PLANE = 1e-3  # the cosine with the normal: enough for thirds that were typed as 0.333
_DENOMINATOR = 24  # indices within `_IN_PLANE` of a multiple of its inverse are taken for that fraction


@dataclass(frozen=True)
class SlipSystem:
    """A plane and a Burgers vector.

    Attributes:
        lattice: {"a": "3.615 Å"} for a cubic lattice. With "c" it is hexagonal.
        plane: Miller indices. A hexagonal lattice takes three or four.
        burgers: In the conventional cell's vectors, such as [0.5, -0.5, 0]. It must lie in the plane.
    """

    lattice: Mapping[str, str]
    plane: Sequence[float]
    burgers: Sequence[float]

    def __post_init__(self) -> None:
        Geometry(self)


class Geometry:
    """A slip system in Cartesian axes and SI units. `axes` has the rows b/|b|, b × n/|b| and n."""

    def __init__(self, system: SlipSystem):
        if not isinstance(system, SlipSystem):
            raise TypeError(f"slip_system: give a SlipSystem, not a value of type {type(system).__name__}")
        with naming("lattice"):
            given = section(system.lattice, ["a", "c"], required=["a"])
            self.lengths = {key: to_si(value, LENGTH, key) for key, value in given.items()}
        self.hexagonal = "c" in self.lengths
        a = self.lengths["a"]
        if self.hexagonal:
            self.cell = np.array([[a, 0, 0], [-a / 2, a * sqrt(3) / 2, 0], [0, 0, self.lengths["c"]]])
        else:
            self.cell = a * np.eye(3)

        with naming("plane"):
            self.plane = self._three_indices(system.plane, is_direction=False)
        normal = np.linalg.solve(self.cell, self.plane)
        self.normal = normal / np.linalg.norm(normal)

        with naming("burgers"):
            vector = self.vector(system.burgers)
        self.b = float(np.linalg.norm(vector))
        self.axes = np.array([vector / self.b, np.cross(vector / self.b, self.normal), self.normal])

    def _three_indices(self, raw: Any, *, is_direction: bool) -> NDArray:
        given = np.array(indices(raw))
        nearest = np.round(given * _DENOMINATOR) / _DENOMINATOR
        given = np.where(np.abs(given - nearest) < _IN_PLANE, nearest, given)
        if len(given) == 4:
            if not self.hexagonal:
                raise ValueError("four indices need a hexagonal lattice: add c to it, or give three")
            if abs(given[:3].sum()) > _IN_PLANE:
                raise ValueError(f"the first three of the four indices {list(raw)} must add up to 0")
            given = three_index_direction(given) if is_direction else given[[0, 1, 3]]
        if not given.any():
            raise ValueError("the indices are all 0")
        return given

    def vector(self, raw: Any) -> NDArray:
        """The Cartesian vector with these indices, which must lie in the plane."""
        vector = self._three_indices(raw, is_direction=True) @ self.cell
        cosine = abs(vector @ self.normal / np.linalg.norm(vector))
        if cosine > _IN_PLANE:
            angle = np.degrees(np.arcsin(min(cosine, 1)))
            raise ValueError(f"{list(raw)} does not lie in the plane: it is {angle:.3g}° out of it")
        return vector - vector @ self.normal * self.normal

    def in_plane(self, vectors: NDArray) -> NDArray:
        """The components along b and along b × n, in units of b."""
        return vectors @ self.axes[:2].T / self.b


def three_index_direction(direction: NDArray) -> NDArray:
    """A hexagonal direction [u v t w] as [u − t, v − t, w]."""
    u, v, t, w = direction
    return np.array([u - t, v - t, w])
