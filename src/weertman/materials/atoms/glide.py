"""A slip system in a structure: the lattice vectors that span its plane, and its defaults.

A plane and a direction have whole indices in the primitive cell. Euclid's algorithm on the plane's gives two
of its periods, and the step to the next such plane.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product
from math import gcd, lcm

import numpy as np
from numpy.typing import NDArray
from scipy.constants import angstrom

from ...inputs.errors import naming
from ...inputs.values import rounded
from ..cell import Cell, in_brackets
from ..faults.waves import reduced
from ..geometry import Geometry
from .structures import Prototype, Structure

_LOW = 2  # the primitive indices of a plane that is chosen by default are at most this
_HIGHEST_INDEX = 100  # no plane with a higher one has a gap to slip in
_WHOLE = 5e-3  # an index this close to a whole number is one, as thirds are typed as 0.333
_DIGITS = 6  # lengths in Å that agree to so many decimals are equal

Indices = Sequence[float]


@dataclass(frozen=True, eq=False)
class Glide:
    """A plane and a perfect dislocation's Burgers vector in it."""

    structure: Structure
    plane: Indices
    burgers: Indices

    @cached_property
    def geometry(self) -> Geometry:
        """The slip system in SI units. Its cell is rounded as a config's is, so that both give one fit."""
        cell = self.structure.cell
        lengths = {name: rounded(length * angstrom) for name, length in cell.lengths.items()}
        return Geometry(Cell.with_constants(lengths | cell.angles), self.plane, self.burgers)

    @cached_property
    def frame(self) -> NDArray:
        """The map from indices to lengths in Å along b, b × n and n."""
        return self.structure.cell.vectors @ self.geometry.axes.T

    @cached_property
    def vectors(self) -> NDArray:
        """The indices of b, of a second period of the plane, and of a step to the next such plane."""
        periods, step = _spanning(self.structure, self.plane)
        b = self.geometry.b / angstrom
        counts = np.linalg.solve((periods @ self.frame)[:, :2].T, [b, 0])
        if np.abs(counts - counts.round()).max() > _WHOLE:
            raise _not_perfect("it is no period of the crystal")
        counts = counts.round().astype(int)
        if (multiple := gcd(*counts)) > 1:
            raise _not_perfect(f"it is {multiple} periods of the crystal")
        burgers = counts @ periods
        second = _euclid(counts[::-1] * [1, -1])[0] @ periods
        second *= np.sign((second @ self.frame)[1])
        second -= np.ceil(round((second @ self.frame)[0] / b - 0.5, _DIGITS)) * burgers
        in_plane = np.array([burgers, second])
        step -= np.linalg.solve((in_plane @ self.frame)[:, :2].T, (step @ self.frame)[:2]).round() @ in_plane
        return np.array([burgers, second, step]) + 0.0


def _not_perfect(reason: str) -> ValueError:
    return ValueError(
        f"burgers is no shortest lattice vector in its direction, as {reason}: give a perfect dislocation's, "
        "or leave it out"
    )


def glide_of(
    structure: Structure, plane: Indices | None, burgers: Indices | None, usual: Prototype | None = None
) -> Glide:
    """The glide with what is not given filled in: the plane with the widest gap, and its shortest vector.

    Among equals, the `usual` ones come first.
    """
    if plane is None and burgers is None and usual is not None:
        plane = usual.plane
    if plane is None:
        plane = _widest_plane(structure, burgers, usual)
    if burgers is None:
        burgers = _shortest_in(structure, plane, usual)
    glide = Glide(structure, plane, burgers)
    if glide.geometry.warnings:  # that the cell might be tetragonal, which here is known
        glide = Glide(structure, _four_indices(plane), burgers)
    _ = glide.vectors
    return glide


def _euclid(numbers: NDArray) -> NDArray:
    """Whole vectors that span the lattice. Their products with coprime `numbers` are 1, and then all 0."""
    rows = np.column_stack([numbers, np.eye(len(numbers), dtype=int)])
    rows *= np.where(rows[:, :1] < 0, -1, 1)
    while True:
        rows = rows[np.argsort(-rows[:, 0], kind="stable")]
        if rows[1, 0] == 0:
            return rows[:, 1:]
        rows[0] -= rows[0, 0] // rows[1, 0] * rows[1]


def _coprime(indices: NDArray) -> NDArray:
    """The least whole numbers in the same ratios, or nearly."""
    ratios = [Fraction(index).limit_denominator(_HIGHEST_INDEX) for index in indices / np.abs(indices).max()]
    multiple = lcm(*(ratio.denominator for ratio in ratios))
    return np.array([int(ratio * multiple) for ratio in ratios])


def _spanning(structure: Structure, plane: Indices) -> tuple[NDArray, NDArray]:
    """The indices of the plane's two shortest periods, and of a step along its normal."""
    with naming("plane"):
        indices = structure.primitive @ structure.cell.plane_indices(plane)
        whole = _coprime(indices)
        if np.abs(whole / np.abs(whole).max() - indices / np.abs(indices).max()).max() > 1e-9:
            raise ValueError(f"{in_brackets(plane)} is no lattice plane of low indices: give whole ones")
    step, *periods = _euclid(whole)
    counts = reduced(np.array(periods) @ structure.lattice) @ np.linalg.inv(structure.lattice)
    return counts.round() @ structure.primitive, step @ structure.primitive


def _shortest_in(structure: Structure, plane: Indices, usual: Prototype | None) -> Indices:
    periods, _ = _spanning(structure, plane)
    vectors = [pair @ periods for pair in product((-1, 0, 1), repeat=2) if any(pair)]

    def order(vector: NDArray) -> tuple[float, ...]:
        is_usual = usual is not None and np.allclose(vector, usual.burgers)
        return (
            round(float(np.linalg.norm(vector @ structure.vectors)), _DIGITS),
            not is_usual,
            *-vector.round(_DIGITS),
        )

    return (min(vectors, key=order) + 0.0).tolist()


def _widest_plane(structure: Structure, burgers: Indices | None, usual: Prototype | None) -> Indices:
    cell = structure.cell
    low = [one for one in product(range(-_LOW, _LOW + 1), repeat=3) if gcd(*one) == 1]
    planes = dict(zip(low, np.linalg.solve(structure.primitive, np.transpose(low)).T, strict=True))
    if burgers is not None:
        with naming("burgers"):
            planes = {whole: one for whole, one in planes.items() if cell.is_in_plane(burgers, one)}
            if not planes:
                raise ValueError(f"{in_brackets(burgers)} lies in no plane of low indices: give plane")

    def order(whole: tuple[int, ...]) -> tuple[float, ...]:
        heights = np.sort(structure.fractions @ whole % 1)
        gap = np.diff(heights, append=heights[0] + 1).max() / np.linalg.norm(
            np.linalg.solve(structure.lattice, whole)
        )
        indices = _coprime(planes[whole])
        is_usual = usual is not None and np.allclose(cell.normal(usual.plane), cell.normal(indices.tolist()))
        return -round(gap, _DIGITS), not is_usual, *-np.abs(indices), *-indices

    plane = _coprime(planes[min(planes, key=order)]).tolist()
    return _four_indices(plane) if cell.is_hexagonal else plane


def _four_indices(plane: Indices) -> Indices:
    h, k, along_c = plane
    return [h, k, -h - k, along_c]
