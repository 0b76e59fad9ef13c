"""Reading a γ-surface: atomman's maps, tables of two shifts and an energy, and matrices."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...inputs.columns import Column, choose, energy_role, slip_role
from ...inputs.documents import find, parse_document, read_table
from ...inputs.table import Table
from ...inputs.text import read_bytes
from ...inputs.units import ENERGY, factor
from ...inputs.values import naming
from ..lattice import Geometry, three_index_direction
from .period import TOLERANCE
from .rounding import unround

MOST_BYTES = 10_000_000
MOST_POINTS = 50_000
_SHIFT_WORDS = r"slip|disp|shift|disreg|frac|^[uxyas]_?[12xy]?\b"
_PARALLEL = 1e-3  # the sine of the angle between two vectors that span no cell
_MAP_DENOMINATOR = 6  # the indices of a map's shifts are halves, thirds or sixths
_TALLEST_MATRIX = 3.5  # rows a column: a taller table is a list of points
_EVEN_LABELS = 0.3  # the steps between a matrix's labels differ by less than this share
# How far a matrix's last row is from its first, over how far the second is.
_SAME_ROW = 0.35
_OTHER_ROW = 0.6


@dataclass(frozen=True)
class TableKeys:
    """What the user says about a table. None stands for "not given"."""

    vectors: Any = None
    slip_unit: str | None = None
    energy_unit: str | None = None
    slip_column: Any = None
    energy_column: Column = None
    area: str | None = None

    @property
    def given(self) -> list[str]:
        return [key for key, value in vars(self).items() if value is not None]


class SurfacePoints(NamedTuple):
    """Two periods as rows and the slips as columns, in units of b, and the energies in J/m²."""

    periods: NDArray
    u: NDArray
    energy: NDArray


def read_surface(path: Path, geometry: Geometry, keys: TableKeys) -> SurfacePoints:
    data = read_bytes(path, MOST_BYTES)
    maps = list(find(parse_document(data), "stacking-fault-map"))
    if len(maps) > 1:
        raise ValueError(f"the file holds {len(maps)} stacking-fault maps: keep one")
    if maps:
        if keys.given:
            raise ValueError(
                f"a stacking-fault-map states its own vectors and units: remove {', '.join(keys.given)}"
            )
        vectors, fractions, energy = _from_map(maps[0], geometry)
    else:
        missing = [key for key in ("vectors", "energy_unit") if key not in keys.given]
        if missing:
            raise ValueError(
                f"this is no atomman stacking-fault-map, and a table needs {' and '.join(missing)}"
            )
        with naming("vectors"):
            vectors = _vectors(keys.vectors, geometry)
        fractions, energy = _from_table(read_table(data), np.linalg.norm(vectors, axis=1), keys)
    if len(energy) > MOST_POINTS:
        raise ValueError(f"{len(energy):,} points are more than the limit of {MOST_POINTS:,}: thin the grid")
    periods = geometry.in_plane(vectors)
    return SurfacePoints(periods, periods.T @ fractions, energy)


def _vectors(raw: Any, geometry: Geometry) -> NDArray:
    """The two Cartesian vectors of a cell, from their indices."""
    if np.ndim(np.array(raw, object)) == 0 or len(raw) != 2:
        raise ValueError("give two, such as [[1/2, -1/2, 0], [1/2, 0, -1/2]]")
    vectors = np.array([geometry.vector(one) for one in raw])
    if np.linalg.norm(np.cross(*vectors)) < _PARALLEL * np.linalg.norm(vectors, axis=1).prod():
        raise ValueError("the two are parallel, so they span no cell")
    return vectors


def _from_map(record: Any, geometry: Geometry) -> tuple[NDArray, NDArray, NDArray]:
    """The vectors, fractions and energies of a map, whose own lattice may differ a little from ours."""
    try:
        relation = record["stacking-fault-relation"]
        box = np.array([record["box"][f"{axis}vect"] for axis in "abc"], float) * 1e-10
        shifts = [np.array(record[f"shift-vector-{i}"], float) for i in (1, 2)]
        cartesian = np.array([three_index_direction(s) if len(s) == 4 else s for s in shifts]) @ box
        rows = [relation[f"shift-vector-{i}-fraction"] for i in (1, 2)]
        values = np.array([*rows, relation["energy"]["value"]], float)
        unit = relation["energy"]["unit"]
    except KeyError as error:
        raise ValueError(f"the stacking-fault-map has no {error}") from None
    except (TypeError, ValueError, IndexError):
        raise ValueError(
            "the stacking-fault-map has a value that is no number, or lists of unequal length"
        ) from None
    if values.ndim != 2 or not np.isfinite(values).all():
        raise ValueError("the stacking-fault-map needs a finite energy at each of many shifts")

    indices = cartesian @ np.linalg.inv(geometry.cell)
    nearest = np.round(indices * _MAP_DENOMINATOR) / _MAP_DENOMINATOR
    if np.abs(indices - nearest).max() > TOLERANCE * np.abs(indices).max():
        lengths = " and ".join(f"{length * 1e10:.4g}" for length in np.linalg.norm(cartesian, axis=1))
        raise ValueError(
            f"the map's shifts, of {lengths} Å in a box with a = {np.linalg.norm(box[0]) * 1e10:.5g} Å, "
            "are no vectors of this lattice: check lattice"
        )
    with naming("the map's shift"):
        vectors = _vectors(nearest.round(6).tolist(), geometry)
    with naming("the map's energy"):
        return vectors, values[:2], values[2] * factor(unit, ENERGY)


def _from_table(table: Table, lengths: NDArray, keys: TableKeys) -> tuple[NDArray, NDArray]:
    """The fractions and energies of a table, on vectors of these lengths."""
    of_energy = energy_role(keys.energy_unit, keys.energy_column, keys.area)
    count = len(table.numeric)
    has_names = keys.slip_column is not None or keys.energy_column or len(of_energy.named(table)) in (1, 2)
    if count > 3 and not has_names and len(table.lines(*table.numeric)) < _TALLEST_MATRIX * count:
        fractions, values = _from_matrix(table.columns(*table.numeric).T)
        return fractions, values * of_energy.scale

    if keys.slip_unit is None or str(keys.slip_unit).strip() == "b":
        raise ValueError("slip_unit: give `fraction` (of each vector), or a unit of length")
    if count < 3:
        raise ValueError(
            "a γ-surface needs three columns: two shifts and an energy. For one curve, use gamma_line"
        )
    columns = (None, None) if keys.slip_column is None else keys.slip_column
    if not isinstance(columns, list | tuple) or len(columns) != 2:
        raise ValueError("slip_column: give the columns of the two shifts, such as [1, 2]")
    of_shifts = [slip_role(keys.slip_unit, column, words=_SHIFT_WORDS) for column in columns]
    *shifts, values = table.columns(*choose(table, [*of_shifts, of_energy]))
    fractions = np.array([unround(shift) for shift in shifts])
    if not of_shifts[0].is_fraction:
        fractions *= (of_shifts[0].scale / lengths)[:, None]
    return fractions, values * of_energy.scale


def _from_matrix(matrix: NDArray) -> tuple[NDArray, NDArray]:
    """The fractions and energies of a matrix that spans one period each way, with or without labels."""
    first_row = 1 if _are_labels(matrix[0, 1:]) else 0
    first_column = 1 if _are_labels(matrix[1:, 0]) else 0
    matrix = matrix[first_row:, first_column:]
    steps = np.meshgrid(_fractions(matrix, "row"), _fractions(matrix.T, "column"), indexing="ij")
    return np.reshape(steps, (2, -1)), matrix.ravel()


def _are_labels(values: NDArray) -> bool:
    steps = np.diff(values)
    return bool(steps.min() > 0 and np.ptp(steps) < _EVEN_LABELS * steps.mean())


def _fractions(rows: NDArray, name: str) -> NDArray:
    """The shift of each row, in equal steps. The last row may be the first again."""
    ratio = np.linalg.norm(rows[-1] - rows[0]) / (np.linalg.norm(rows[1] - rows[0]) or 1.0)
    if _SAME_ROW < ratio < _OTHER_ROW:
        raise ValueError(
            f"it is unclear whether the last {name} repeats the first: give a table with the shifts"
        )
    return np.linspace(0, 1, len(rows), endpoint=bool(ratio <= _SAME_ROW))
