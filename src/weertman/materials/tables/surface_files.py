"""The shifts and energies of a γ-surface, from a file or from arrays, and how the user's keys read them."""

from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...inputs.columns import INDEX, ColumnKey, ColumnRole, choose, energy_role, slip_role
from ...inputs.documents import find
from ...inputs.errors import naming
from ...inputs.formats import DataFile
from ...inputs.table import Table, require_at_most
from ..geometry import Geometry
from .even_steps import unround
from .fault_maps import read_map
from .shifts import FRACTION, Reading, Shifts, cell_vectors

MOST_BYTES = 10_000_000
MOST_POINTS = 50_000
_SHIFT_WORDS = r"slip|disp|shift|disreg|frac|^[uxyas]_?[12xy]?\b"
_TALLEST_MATRIX = 3.5  # rows a column: a taller table is a list of points
_EVEN = 0.3  # the steps between a grid's shifts differ by less than this share
_FIRST_COLUMNS = 12  # among which a list of points would have its shifts


@dataclass(frozen=True)
class TableKeys:
    """What the user says about a table. None stands for "not given"."""

    vectors: Any = None
    slip_unit: str | None = None
    energy_unit: str | None = None
    slip_column: Any = None
    energy_column: ColumnKey = None
    area: float | None = None  # in m²
    cartesian: bool | None = None
    mirror: bool | None = None
    lowest: bool | None = None

    @property
    def given(self) -> list[str]:
        return [key for key, value in vars(self).items() if value is not None]

    def reading(self, geometry: Geometry, *, is_matrix: bool) -> Reading:
        with naming("vectors"):
            vectors = cell_vectors(self.vectors, geometry)
        unit: float | str = INDEX
        if not is_matrix:
            role = self.slip_role(None)
            unit = FRACTION if role.is_fraction else role.scale or INDEX
        if self.cartesian and is_matrix:
            raise ValueError("cartesian: a matrix has no shifts for it to apply to: remove it")
        if self.cartesian and isinstance(unit, str):
            raise ValueError("cartesian: the shifts are then lengths, so give a slip_unit such as Å or 3.2 Å")
        return Reading(vectors, unit, bool(self.cartesian), bool(self.mirror), bool(self.lowest))

    def slip_role(self, column: ColumnKey) -> ColumnRole:
        if self.slip_unit is None or str(self.slip_unit).strip() == "b":
            raise ValueError("slip_unit: give `fraction` (of each vector), `index`, or a unit of length")
        return slip_role(self.slip_unit, column, words=_SHIFT_WORDS)

    @property
    def energy_role(self) -> ColumnRole:
        return energy_role(self.energy_unit, self.energy_column, self.area)


def read_surface(path: Path, geometry: Geometry, keys: TableKeys) -> tuple[Shifts, Reading]:
    file = DataFile(path, MOST_BYTES)
    maps = list(find(file.document, "stacking-fault-map"))
    if len(maps) > 1:
        raise ValueError(f"the file holds {len(maps)} stacking-fault maps: keep one")
    if maps:
        if stated := [key for key in keys.given if key not in ("mirror", "lowest")]:
            raise ValueError(
                f"a stacking-fault-map states its own vectors and units: remove {', '.join(stated)}"
            )
        shifts, vectors = read_map(maps[0], geometry, MOST_POINTS)
        return shifts, Reading(vectors, FRACTION, mirror=bool(keys.mirror), lowest=bool(keys.lowest))

    if missing := [key for key in ("vectors", "energy_unit") if key not in keys.given]:
        raise ValueError(f"this is no atomman stacking-fault-map, and a table needs {' and '.join(missing)}")
    table = file.table(MOST_POINTS)
    is_matrix = _is_matrix(table, keys)
    reading = keys.reading(geometry, is_matrix=is_matrix)
    if is_matrix:
        return _from_matrix(table.columns(*table.numeric).T * keys.energy_role.scale, table.skipped), reading
    return _from_list(table, keys), reading


def from_arrays(shifts: Any, energies: Any, geometry: Geometry, keys: TableKeys) -> tuple[Shifts, Reading]:
    """The same for n × 2 shifts and n energies, or for a matrix of energies alone."""
    energy = _numbers("energies", energies) * keys.energy_role.scale
    require_at_most(energy.size, MOST_POINTS)
    if shifts is None:
        if energy.ndim != 2 or min(energy.shape) < 3:
            raise ValueError(
                f"energies: without shifts, give a matrix, and not an array of shape {energy.shape}"
            )
        return _from_matrix(energy, may_have_labels=False), keys.reading(geometry, is_matrix=True)
    numbers = _numbers("shifts", shifts)
    if energy.ndim != 1 or numbers.shape != (len(energy), 2):
        raise ValueError(
            f"shifts has the shape {numbers.shape} and energies {energy.shape}: give n × 2 and n, "
            "or a matrix of energies alone"
        )
    rows = [f"point {i}" for i in range(len(energy))]
    read = Shifts(
        np.array(list(map(unround, numbers.T))), energy, rows, f"{len(energy)} points of the arrays"
    )
    return read, keys.reading(geometry, is_matrix=False)


def _numbers(name: str, values: Any) -> NDArray:
    try:
        if hasattr(values, "magnitude") or np.iscomplexobj(values):
            raise TypeError
        array: NDArray = np.ma.filled(np.ma.asarray(values, float), np.nan)
    except (TypeError, ValueError):
        raise ValueError(f"{name}: give an array of plain numbers") from None
    if not array.size:
        raise ValueError(f"{name}: the array is empty")
    if not np.isfinite(array).all():
        first = np.argwhere(~np.isfinite(array))[0].tolist()
        raise ValueError(f"{name}{first} is not finite: correct that point or remove it")
    return array


def _is_matrix(table: Table, keys: TableKeys) -> bool:
    """Whether each number is an energy. A wide list of points has names, or two columns that form a grid."""
    width = len(table.numeric)
    is_named = keys.slip_column is not None or keys.energy_column is not None
    if width <= 3 or is_named or len(keys.energy_role.named(table)) in (1, 2):
        return False
    if len(table.lines(*table.numeric)) >= _TALLEST_MATRIX * width:
        return False
    columns = table.columns(*table.numeric[:_FIRST_COLUMNS])
    return not any(_form_a_grid(one, other) for one, other in combinations(columns, 2))


def _form_a_grid(one: NDArray, other: NDArray) -> bool:
    levels = [np.unique(one), np.unique(other)]
    is_each_once = np.unique([one, other], axis=1).shape[1] == len(one)
    is_full = len(levels[0]) * len(levels[1]) <= 2 * len(one) and min(map(len, levels)) >= 3
    return is_each_once and is_full and all(map(_are_even_steps, levels))


def _are_even_steps(values: NDArray) -> bool:
    steps = np.diff(values)
    return bool(steps.min() > 0 and np.ptp(steps) < _EVEN * steps.mean())


def _from_list(table: Table, keys: TableKeys) -> Shifts:
    if len(table.numeric) < 3:
        others = f" (skipped: {'; '.join(table.skipped)})" if table.skipped else ""
        raise ValueError(
            f"a γ-surface needs three columns, two shifts and an energy, and this table has two{others}. "
            "For one curve, use gamma_line"
        )
    given = (None, None) if keys.slip_column is None else keys.slip_column
    if not isinstance(given, list | tuple) or len(given) != 2:
        raise ValueError("slip_column: give the columns of the two shifts, such as [1, 2]")
    columns = choose(table, [*map(keys.slip_role, given), keys.energy_role])
    *shifts, energy = table.columns(*columns)
    require_at_most(len(energy), MOST_POINTS)
    rows = [f"{table.noun} {line}" for line in table.lines(*columns)]
    numbers = np.array(list(map(unround, shifts)))
    swapping = f"`slip_column: [{columns[1] + 1}, {columns[0] + 1}]`"
    return Shifts(numbers, energy * keys.energy_role.scale, rows, table.account(columns), swapping)


def _from_matrix(matrix: NDArray, skipped: tuple[str, ...] = (), *, may_have_labels: bool = True) -> Shifts:
    """The energies of a matrix, at the indices of its rows and columns."""
    skipped_parts = list(skipped)
    if may_have_labels and len(matrix) > 3:
        has_top_labels = _are_even_steps(matrix[0, 1:]) and not _are_even_steps(matrix[1, 1:])
        has_side_labels = _are_even_steps(matrix[1:, 0]) and not _are_even_steps(matrix[1:, 1])
        if has_top_labels:
            matrix = matrix[1:]
            skipped_parts.append("the labels in its first row")
        if has_side_labels:
            matrix = matrix[:, 1:]
            skipped_parts.append("the labels in its first column")
    require_at_most(matrix.size, MOST_POINTS)
    account = f"a matrix of {len(matrix)} rows along the first vector and {len(matrix.T)} columns"
    if skipped_parts:
        account += f"; skipped: {'; '.join(skipped_parts)}"
    rows = [f"row {i + 1}, column {j + 1}" for i, j in np.ndindex(matrix.shape)]
    return Shifts(np.indices(matrix.shape, float).reshape(2, -1), matrix.ravel(), rows, account)
