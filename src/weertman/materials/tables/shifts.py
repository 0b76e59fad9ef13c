"""The numbers of a γ-surface's table, and the ways to read them as slips in a cell."""

from dataclasses import dataclass
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...inputs import values
from ...inputs.columns import INDEX
from ..faults.surface_fit import widest_hole
from ..faults.symmetry import group_of
from ..geometry import Geometry

FRACTION = "fraction"
_PARALLEL = 1e-3  # the sine of the angle between two vectors that span no cell
_BETTER_COVER = 0.7  # a mirror is needed if it shrinks the widest hole to this share
# How far a grid's last row is from its first, over how far the second is.
_SAME_ROW = 0.35
_OTHER_ROW = 0.6
_FAR_ROW = 1.4  # times the longest step between rows: the grid does not come back to its start


@dataclass(frozen=True, eq=False)
class Shifts:
    """Two rows of shifts as the user wrote them, and the energy in J/m² and the row of the file at each."""

    numbers: NDArray
    energy: NDArray
    rows: list[str]
    account: str  # which rows and columns these are
    swapping: str = "the two columns of shifts swapped"  # how the user would do that


@dataclass(frozen=True, eq=False)
class Reading:
    """What the shifts mean. `vectors` are Cartesian, and `unit` is a length in m, FRACTION or INDEX."""

    vectors: NDArray
    unit: float | str
    cartesian: bool = False
    mirror: bool = False
    lowest: bool = False
    is_swapped: bool = False  # the second shift comes first


class CellPoints(NamedTuple):
    """Two periods as rows and the slips as columns, in units of b, with their energies and rows."""

    periods: NDArray
    u: NDArray
    energy: NDArray
    rows: list[str]


def cell_vectors(raw: Any, geometry: Geometry) -> NDArray:
    """The two Cartesian vectors of a cell, from their indices."""
    if np.ndim(np.array(raw, object)) == 0 or len(raw) != 2:
        raise ValueError("give two, such as [[1/2, -1/2, 0], [1/2, 0, -1/2]]")
    vectors = np.array([geometry.vector(values.indices(one)) for one in raw])
    if np.linalg.norm(np.cross(*vectors)) < _PARALLEL * np.linalg.norm(vectors, axis=1).prod():
        raise ValueError("the two are parallel, so they span no cell")
    return vectors


def in_cell(shifts: Shifts, reading: Reading, geometry: Geometry) -> CellPoints:
    periods = geometry.in_plane(reading.vectors)
    if reading.unit == INDEX:
        u = periods.T @ _fractions_of_indices(shifts, reading.mirror)
    elif isinstance(reading.unit, str):
        u = periods.T @ shifts.numbers
    else:
        axes = periods / np.linalg.norm(periods, axis=1, keepdims=True)
        if reading.cartesian:
            across = axes[1] - axes[1] @ axes[0] * axes[0]
            axes[1] = across / np.linalg.norm(across)
        numbers = shifts.numbers[::-1] if reading.is_swapped else shifts.numbers
        u = axes.T @ numbers * (reading.unit / geometry.b)
    return CellPoints(periods, u, shifts.energy, shifts.rows)


def _fractions_of_indices(shifts: Shifts, mirror: bool) -> NDArray:
    """The shares of a period. The energies tell whether the last index repeats the first."""
    if np.abs(shifts.numbers - shifts.numbers.round()).max() > 1e-9:
        raise ValueError("slip_unit is index, but the shifts are not whole numbers")
    indices = (shifts.numbers - shifts.numbers.min(axis=1, keepdims=True)).round()
    counts = indices.max(axis=1) + 1
    if counts.min() < 3 or counts.prod() > 4 * len(shifts.energy):
        raise ValueError("the indices do not count the steps of a grid, from 3 along each vector")
    grid = np.full(counts.astype(int), np.nan)
    np.fmin.at(grid, tuple(indices.astype(int)), shifts.energy)
    return indices / [[_steps_in_period(grid, "row", mirror)], [_steps_in_period(grid.T, "column", mirror)]]


def _steps_in_period(rows: NDArray, name: str, mirror: bool) -> int:
    def distance(one: NDArray, other: NDArray) -> float:
        known = np.isfinite(one - other)
        return float(np.sqrt(np.mean((one - other)[known] ** 2))) if known.any() else np.nan

    back = distance(rows[-1], rows[0])
    steps = [distance(rows[i], rows[i + 1]) for i in range(len(rows) - 1)]
    if back > _FAR_ROW * np.nanmax(steps):
        if mirror:
            return 2 * (len(rows) - 1)
        raise ValueError(
            f"the last {name} of the grid does not lead back to the first, so it is no whole period. "
            "If it is half of one, cut along mirror lines, add `mirror: true`"
        )
    ratio = back / (steps[0] or 1.0)
    if ratio <= _SAME_ROW:
        return len(rows) - 1
    if ratio >= _OTHER_ROW:
        return len(rows)
    raise ValueError(f"it is unclear whether the last {name} repeats the first: give the shifts as fractions")


def mirrored(points: CellPoints, geometry: Geometry) -> CellPoints:
    """The whole cell, from a part of it: by the fewest of the plane's own mirrors that fill it."""
    normals = geometry.in_plane(geometry.mirror_normals)
    mirrors = [np.eye(2) - 2 * np.outer(normal, normal) / (normal @ normal) for normal in normals]
    chosen = [np.eye(2)]
    hole = widest_hole(points.periods, points.u)
    for count in 1, 2:
        groups = [group_of(some) for some in combinations(mirrors, count)]
        holes = [widest_hole(points.periods, _images(group, points.u)) for group in groups]
        if holes and min(holes) < _BETTER_COVER * hole:
            hole = min(holes)
            chosen = groups[int(np.argmin(np.round(holes, 6)))]
    if len(chosen) == 1:
        raise ValueError(
            "mirror needs a half or a quarter of the cell, cut along mirror lines that this plane has: "
            "remove mirror, or check vectors and slip_unit"
        )
    u = _images(chosen, points.u)
    return CellPoints(points.periods, u, np.tile(points.energy, len(chosen)), len(chosen) * points.rows)


def _images(turns: list[NDArray], u: NDArray) -> NDArray:
    return np.hstack([turn @ u for turn in turns])
