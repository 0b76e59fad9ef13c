"""A crystal's conventional cell, and the meaning of Miller indices in it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from math import cos, radians, sqrt
from typing import Self

import numpy as np
from numpy.typing import NDArray

_IN_PLANE = 1e-3  # the cosine with the normal: enough for thirds that were typed as 0.333
_DENOMINATOR = 24  # indices within `_IN_PLANE` of a multiple of its inverse are taken for that fraction
_SAME_SHAPE = 1e-9  # of the longest vector
_FLAT = 1e-6  # the square of a cell's volume over that of its sides' product
_ANGLE_DIGITS = 11  # so that a right angle is 90
ANGLES = ("angle_bc", "angle_ac", "angle_ab")  # α, β and γ, in degrees


class CrystalSystem(Enum):
    """The shape of a cell, by the constants that define it. A tetragonal cell counts as orthorhombic."""

    CUBIC = ("a",)
    HEXAGONAL = ("a", "c")
    ORTHORHOMBIC = ("a", "b", "c")
    OBLIQUE = ("a", "b", "c", *ANGLES)


@dataclass(frozen=True, eq=False)
class Cell:
    """The three vectors of a cell, as rows: a along x, and b in the plane of x and y."""

    vectors: NDArray
    system: CrystalSystem

    @classmethod
    def of(cls, system: CrystalSystem, constants: Sequence[float]) -> Self:
        """The cell with the constants that its system names."""
        if system is CrystalSystem.HEXAGONAL:
            a, c = constants
            return cls(np.array([[a, 0, 0], [-a / 2, a * sqrt(3) / 2, 0], [0, 0, c]]), system)
        if system is not CrystalSystem.OBLIQUE:
            return cls(np.eye(3) * constants, system)
        bc, ac, ab = (cos(radians(angle)) for angle in constants[3:])
        cosines = np.array([[1, ab, ac], [ab, 1, bc], [ac, bc, 1]])
        if np.linalg.det(cosines) < _FLAT:
            raise ValueError(f"no cell has the angles {in_brackets(constants[3:])}")
        return cls(np.diag(constants[:3]) @ np.linalg.cholesky(cosines), system)

    @classmethod
    def with_constants(cls, constants: Mapping[str, float]) -> Self:
        """The cell of the system that has just these. An oblique cell's other angles are right ones."""
        if constants.keys() & ANGLES:
            if not constants.keys() >= {"b", "c"}:
                raise ValueError("a lattice with an angle needs a, b and c: add those that are missing")
            system = CrystalSystem.OBLIQUE
        elif "b" in constants and "c" not in constants:
            raise ValueError("c is missing: add it")
        else:
            system = CrystalSystem(tuple(sorted(constants)))
        return cls.of(system, [constants.get(name, 90.0) for name in system.value])

    @classmethod
    def like(cls, vectors: NDArray) -> Self:
        """The cell of the simplest system that has the lengths and the angles of these vectors."""
        constants = cls(vectors, CrystalSystem.OBLIQUE).constants
        metric = vectors @ vectors.T
        cells = (cls.of(system, [constants[name] for name in system.value]) for system in CrystalSystem)
        allowed = _SAME_SHAPE * metric.max()
        return next(cell for cell in cells if np.abs(cell.vectors @ cell.vectors.T - metric).max() < allowed)

    @property
    def lengths(self) -> dict[str, float]:
        """Those that define it, under their names."""
        sides = dict(zip("abc", np.linalg.norm(self.vectors, axis=1).tolist(), strict=True))
        return {name: sides[name] for name in sides if name in self.system.value}

    @property
    def angles(self) -> dict[str, float]:
        """Those that define it, in degrees."""
        if self.system is not CrystalSystem.OBLIQUE:
            return {}
        a, b, c = self.vectors / np.linalg.norm(self.vectors, axis=1, keepdims=True)
        angles = np.degrees(np.arccos([b @ c, a @ c, a @ b])).round(_ANGLE_DIGITS)
        return dict(zip(ANGLES, angles.tolist(), strict=True))

    @property
    def constants(self) -> dict[str, float]:
        return self.lengths | self.angles

    @property
    def is_cubic(self) -> bool:
        return self.system is CrystalSystem.CUBIC

    @property
    def is_hexagonal(self) -> bool:
        return self.system is CrystalSystem.HEXAGONAL

    def plane_indices(self, plane: Sequence[float]) -> NDArray:
        """The three indices of a plane that is given by three or four."""
        exact = self._exact(plane)
        return _not_zero(exact[[0, 1, 3]] if len(exact) == 4 else exact)

    def normal(self, plane: Sequence[float]) -> NDArray:
        """The Cartesian unit normal of a plane."""
        normal = np.linalg.solve(self.vectors, self.plane_indices(plane))
        return normal / np.linalg.norm(normal)

    def vector(self, direction: Sequence[float]) -> NDArray:
        """The Cartesian vector with these three or four indices."""
        exact = self._exact(direction)
        return _not_zero(three_index_direction(exact) if len(exact) == 4 else exact) @ self.vectors

    def indices_of(self, vector: NDArray) -> NDArray:
        """The three indices of a Cartesian vector."""
        return np.linalg.solve(self.vectors.T, vector)

    def tilt(self, direction: Sequence[float], plane: Sequence[float]) -> float:
        """The sine of the angle by which a direction leaves a plane."""
        vector = self.vector(direction)
        return min(abs(float(vector @ self.normal(plane) / np.linalg.norm(vector))), 1.0)

    def is_in_plane(self, direction: Sequence[float], plane: Sequence[float]) -> bool:
        return self.tilt(direction, plane) <= _IN_PLANE

    def _exact(self, indices: Sequence[float]) -> NDArray:
        """The indices, with those that are nearly a simple fraction made so."""
        given = np.array(indices, float)
        nearest = np.round(given * _DENOMINATOR) / _DENOMINATOR
        exact = np.where(np.abs(given - nearest) < _IN_PLANE, nearest, given)
        if len(exact) == 4 and not self.is_hexagonal:
            raise ValueError("four indices need a hexagonal lattice: give it a and c alone, or give three")
        if len(exact) == 4 and abs(exact[:3].sum()) > _IN_PLANE:
            raise ValueError(f"the first three of the four indices {in_brackets(indices)} must add up to 0")
        return exact


def _not_zero(indices: NDArray) -> NDArray:
    if not indices.any():
        raise ValueError("the indices are all 0")
    return indices


def in_brackets(indices: Iterable[float]) -> str:
    """Indices for a message, to as many digits as they were likely given."""
    return f"[{', '.join(f'{index:g}' for index in indices)}]"


def as_fractions(indices: Iterable[float], largest: int = _DENOMINATOR) -> list[int | str]:
    """Indices as a config writes them, with denominators up to the `largest`."""
    fractions = [Fraction(index).limit_denominator(largest) for index in indices]
    return [int(one) if one.denominator == 1 else str(one) for one in fractions]


def three_index_direction(direction: NDArray) -> NDArray:
    """A hexagonal direction [u v t w] as [u − t, v − t, w]."""
    u, v, t, w = direction
    return np.array([u - t, v - t, w])
