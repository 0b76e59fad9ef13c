"""Reading one curve of fault energies from a table."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from ...inputs.columns import ColumnKey, choose, energy_role, slip_role
from ...inputs.formats import DataFile
from .even_steps import unround

MOST_BYTES = 2_000_000
_SHORTEST_RUN = 4  # rows: fewer are stray points, which the fit judges
# Two passes over the same slips are two curves if they differ by these shares of the range.
_SMOOTHLY_APART = 0.005
_APART = 0.06
_SMOOTH = 3  # a difference is smooth if it is this many times its own scatter


class Curve(NamedTuple):
    """Sorted slips and their energies in SI units, and the heading of the slips."""

    slip: NDArray
    energy: NDArray
    heading: str
    account: str  # which rows and columns these are


def read_curve(
    path: Path,
    b: float,
    slip_unit: str | None,
    energy_unit: str | None,
    slip_column: ColumnKey = None,
    energy_column: ColumnKey = None,
    area: float | None = None,
) -> Curve:
    """The curve in a file. `b` is the length that the unit "b" stands for."""
    of_slip = slip_role(slip_unit, slip_column, b)
    of_energy = energy_role(energy_unit, energy_column, area)
    table = DataFile(path, MOST_BYTES).table()
    columns = choose(table, [of_slip, of_energy])
    points = table.columns(*columns)
    second = _start_of_second_curve(*points)
    if second is not None:
        raise ValueError(
            f"{table.noun} {table.lines(*columns)[second]}: a second curve starts here, with other energies "
            "at the same slips. Keep one curve in the file"
        )
    slip, energy = np.unique(points, axis=1)
    heading = table.names[columns[0]] if table.names else ""
    return Curve(unround(slip) * of_slip.scale, energy * of_energy.scale, heading, table.account(columns))


def _start_of_second_curve(slip: NDArray, energy: NDArray) -> int | None:
    """The row at which the slips start over with other energies, one curve after the other or interleaved."""
    passes = []
    runs = _monotone_runs(slip)
    if len(runs) < len(slip) / _SHORTEST_RUN:  # else the rows are in no order
        passes += [(np.array(runs[0]), np.array(run)) for run in runs[1:]]
    _, first_rows, counts = np.unique(slip, return_index=True, return_counts=True)
    last_rows = len(slip) - 1 - np.unique(slip[::-1], return_index=True)[1]
    passes.append((first_rows[counts > 1], last_rows[counts > 1]))
    for one, other in passes:
        if _are_two_curves(slip, energy, one, other):
            return int(other.min())
    return None


def _monotone_runs(slip: NDArray) -> list[list[int]]:
    """The rows, cut wherever the slip repeats or turns back."""
    runs = [[0]]
    direction = 0.0
    for row, step in enumerate(np.sign(np.diff(slip)).tolist(), 1):
        if step in (0, -direction):
            runs.append([row])
            direction = 0.0
        else:
            runs[-1].append(row)
            direction = step
    return runs


def _are_two_curves(slip: NDArray, energy: NDArray, one: NDArray, other: NDArray) -> bool:
    """Whether two sets of rows have other energies where their slips overlap."""
    if len(one) < _SHORTEST_RUN:
        return False
    one = one[np.argsort(slip[one])]
    shared = other[(slip[other] >= slip[one[0]]) & (slip[other] <= slip[one[-1]])]
    if len(shared) < _SHORTEST_RUN:
        return False
    spline = scipy.interpolate.CubicSpline(slip[one], energy[one])(slip[shared])
    interpolation_error = np.std(spline - np.interp(slip[shared], slip[one], energy[one]))
    gap = energy[shared] - spline
    size = np.sqrt(np.mean(gap**2))
    scatter = np.sqrt(np.mean(np.diff(gap, 2) ** 2) / 6)
    allowed = _SMOOTHLY_APART if size > _SMOOTH * scatter else _APART
    return bool(size - 2 * interpolation_error > allowed * np.ptp(energy))
