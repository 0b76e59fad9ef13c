"""A slip plane and a Burgers vector in a cell, in Cartesian axes."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from ..inputs.errors import naming
from .cell import Cell, as_fractions, in_brackets

_NEARLY_CUBIC = 0.15  # few hexagonal crystals have a c/a this close to 1
_HALF = 1e-3  # an index this close to a half is one


class Geometry:
    """A slip system in SI units. `axes` has the rows b/|b|, b × n/|b| and n.

    `plane` and `burgers` are three indices each, or in a hexagonal cell four.
    """

    def __init__(self, cell: Cell, plane: Sequence[float], burgers: Sequence[float]):
        self.cell = cell
        self.plane = tuple(plane)
        self.burgers = tuple(burgers)
        with naming("plane"):
            self.plane_indices = cell.plane_indices(plane)
        self.normal = cell.normal(plane)
        with naming("burgers"):
            vector = self.vector(burgers)
        self.b = float(np.linalg.norm(vector))
        self.axes = np.array([vector / self.b, np.cross(vector / self.b, self.normal), self.normal])

    def vector(self, direction: Sequence[float]) -> NDArray:
        """The Cartesian vector with these indices, which must lie in the plane."""
        if not self.cell.is_in_plane(direction, self.plane):
            angle = np.degrees(np.arcsin(self.cell.tilt(direction, self.plane)))
            raise ValueError(
                f"{in_brackets(direction)} does not lie in the plane: it is {angle:.3g}° out of it"
            )
        vector = self.cell.vector(direction)
        return vector - vector @ self.normal * self.normal

    def in_plane(self, vectors: NDArray) -> NDArray:
        """The components along b and along b × n, in units of b."""
        return vectors @ self.axes[:2].T / self.b

    def indices_of(self, vector: NDArray) -> str:
        """A Cartesian vector as a user would write it."""
        return f"[{', '.join(map(str, as_fractions(self.cell.indices_of(vector))))}]"

    @property
    def has_threefold_axis(self) -> bool:
        """Whether the plane is a cubic {111} or a hexagonal basal plane."""
        if self.cell.is_hexagonal:
            return not self.plane_indices[:2].any()
        return self.cell.is_cubic and bool(np.ptp(np.abs(self.plane_indices)) < 1e-9)

    @property
    def mirror_normals(self) -> NDArray:
        """The normals of the lattice's mirrors that stand upright on the plane, as rows."""
        lengths = np.linalg.norm(self.cell.vectors, axis=1)
        sides = self.cell.vectors / lengths[:, None]
        normals = list(sides)
        if self.cell.is_hexagonal:
            rows = [sides[0], sides[1], sides[0] + sides[1]]
            normals.append(rows[2])
            if not self.has_threefold_axis:  # the stacking of basal planes breaks these
                normals += [np.cross(row, sides[2]) for row in rows]
        elif self.cell.angles:  # only an axis at right angles to the other two
            normals = [side for side in sides if np.count_nonzero(np.abs(sides @ side) > 1e-9) == 1]
        else:
            for i, j in combinations(range(3), 2):
                if np.isclose(lengths[i], lengths[j], rtol=1e-9, atol=0):
                    normals += [sides[i] + sides[j], sides[i] - sides[j]]
        return np.reshape([one for one in normals if abs(one @ self.normal) < 1e-6], (-1, 3))

    @property
    def warnings(self) -> list[str]:
        """The warning about a lattice that was taken for hexagonal, but looks tetragonal."""
        if not self.cell.is_hexagonal or len(self.plane) == 4:
            return []
        indices = self.cell.indices_of(self.axes[0] * self.b)
        has_halves = np.any(np.abs(indices % 1 - 0.5) < _HALF)
        lengths = self.cell.lengths
        if not has_halves and abs(lengths["c"] / lengths["a"] - 1) > _NEARLY_CUBIC:
            return []
        return [
            f"a lattice with a and c alone is hexagonal, which makes b {self.b * 1e10:.4g} Å long. If it is "
            "tetragonal, add `b` to `lattice`, equal to a. If it is hexagonal, give the plane four indices"
        ]
