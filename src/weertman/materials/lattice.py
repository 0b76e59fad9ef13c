"""A slip system: a plane and a Burgers vector in a cubic, hexagonal, tetragonal or orthorhombic lattice."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from math import sqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..inputs.units import LENGTH, to_si
from ..inputs.values import indices, naming, section

_IN_PLANE = 1e-3  # the cosine with the normal: enough for thirds that were typed as 0.333
_NEARLY_CUBIC = 0.15  # few hexagonal crystals have a c/a this close to 1
_DENOMINATOR = 24  # indices within `_IN_PLANE` of a multiple of its inverse are taken for that fraction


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
        Geometry(self)


class Geometry:
    """A slip system in Cartesian axes and SI units. `axes` has the rows b/|b|, b × n/|b| and n."""

    def __init__(self, system: SlipSystem):
        if not isinstance(system, SlipSystem):
            raise TypeError(f"slip_system: give a SlipSystem, not a value of type {type(system).__name__}")
        with naming("lattice"):
            given = section(system.lattice, ["a", "b", "c"], required=["a"])
            if "b" in given:
                section(given, ["a", "b", "c"], required=["c"])
            self.lengths = {key: to_si(value, LENGTH, key) for key, value in given.items()}
        self.is_cubic = len(self.lengths) == 1
        self.hexagonal = len(self.lengths) == 2
        self._has_four_indices = len(np.ravel(np.array(system.plane, object))) == 4
        self.cell = conventional_cell([self.lengths[key] for key in "abc" if key in self.lengths])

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
                raise ValueError(
                    "four indices need a hexagonal lattice: give it a and c alone, or give three"
                )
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

    def indices_of(self, vector: NDArray) -> str:
        """A Cartesian vector as a user would write it."""
        indices = np.linalg.solve(self.cell.T, vector)
        return f"[{', '.join(map(str, as_fractions(indices)))}]"

    @property
    def has_threefold_axis(self) -> bool:
        """Whether the plane is a cubic {111} or a hexagonal basal plane."""
        if self.hexagonal:
            return not self.plane[:2].any()
        return self.is_cubic and bool(np.ptp(np.abs(self.plane)) < 1e-9)

    @property
    def mirror_normals(self) -> NDArray:
        """The normals of the lattice's mirrors that stand upright on the plane, as rows."""
        sides = self.cell / np.linalg.norm(self.cell, axis=1, keepdims=True)
        normals = list(sides)
        lengths = np.linalg.norm(self.cell, axis=1)
        if self.hexagonal:
            rows = [sides[0], sides[1], sides[0] + sides[1]]
            normals.append(rows[2])
            if not self.has_threefold_axis:  # the stacking of basal planes breaks these
                normals += [np.cross(row, sides[2]) for row in rows]
        else:
            for i, j in combinations(range(3), 2):
                if np.isclose(lengths[i], lengths[j], rtol=1e-9, atol=0):
                    normals += [sides[i] + sides[j], sides[i] - sides[j]]
        return np.array(normals)[np.abs(normals @ self.normal) < 1e-6]

    @property
    def warnings(self) -> list[str]:
        """The warning about a lattice that was taken for hexagonal, but looks tetragonal."""
        if not self.hexagonal or self._has_four_indices:
            return []
        indices = np.linalg.solve(self.cell.T, self.axes[0] * self.b)
        has_halves = np.any(np.abs(indices % 1 - 0.5) < _IN_PLANE)
        if not has_halves and abs(self.lengths["c"] / self.lengths["a"] - 1) > _NEARLY_CUBIC:
            return []
        return [
            f"a lattice with a and c alone is hexagonal, which makes b {self.b * 1e10:.4g} Å long. If it is "
            "tetragonal, add `b` to `lattice`, equal to a. If it is hexagonal, give the plane four indices"
        ]

    def in_plane(self, vectors: NDArray) -> NDArray:
        """The components along b and along b × n, in units of b."""
        return vectors @ self.axes[:2].T / self.b


def conventional_cell(lengths: Sequence[float]) -> NDArray:
    """The cell's vectors as rows: from a, from a and c if it is hexagonal, or from a, b and c."""
    if len(lengths) == 2:
        a, c = lengths
        return np.array([[a, 0, 0], [-a / 2, a * sqrt(3) / 2, 0], [0, 0, c]])
    return np.eye(3) * lengths


def as_fractions(indices: NDArray) -> list[int | str]:
    """Indices as a config writes them."""
    fractions = [Fraction(index).limit_denominator(_DENOMINATOR) for index in indices]
    return [int(one) if one.denominator == 1 else str(one) for one in fractions]


def three_index_direction(direction: NDArray) -> NDArray:
    """A hexagonal direction [u v t w] as [u − t, v − t, w]."""
    u, v, t, w = direction
    return np.array([u - t, v - t, w])
