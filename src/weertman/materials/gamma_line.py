"""A generalised stacking-fault curve, and reading one from a table."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..inputs.columns import ColumnKey
from ..inputs.text import as_path
from ..inputs.units import AREA, LENGTH, to_si
from .tables.curve_files import read_curve
from .tables.period import PARTIALS_PATH

_IN_PARTIALS = re.compile(r"[/(\[_]\s*b_?p\b|partial", re.IGNORECASE)
_HALF_MARGIN = 0.1  # how far, in b, half a curve may fall short of b/2 or pass it


class GammaLineError(ValueError):
    """A γ-line cannot be read or fitted."""


@dataclass(frozen=True, eq=False)
class GammaLine:
    """The points of a γ-line in SI units: `slip` in m, `energy` in J/m², and the Burgers vector in m.

    `area` records that of the fault, in m², if the energies were read as totals.
    `reading` says which rows and columns of a file were used, and which were skipped.
    """

    slip: NDArray
    energy: NDArray
    burgers: float
    area: float | None = None
    reading: str = ""

    def __post_init__(self) -> None:
        slips = _count_numbers("slip", self.slip)
        energies = _count_numbers("energy", self.energy)
        if slips != energies:
            raise GammaLineError(f"there are {slips} slips and {energies} energies: give one energy a slip")
        burgers = np.asarray(self.burgers)
        if burgers.ndim or burgers.dtype.kind not in "iuf" or not 0 < burgers < np.inf:
            raise GammaLineError(f"burgers: give a number of metres above 0, not {self.burgers!r}")


def _count_numbers(name: str, values: NDArray) -> int:
    try:
        array = np.asarray(values, float)
    except (TypeError, ValueError):
        raise GammaLineError(f"{name}: give an array of plain numbers, in SI units") from None
    if array.ndim != 1:
        raise GammaLineError(f"{name}: give an array of one dimension, not one of shape {array.shape}")
    if not np.isfinite(array).all():
        first = int(np.argmin(np.isfinite(array)))
        raise GammaLineError(f"{name}[{first}] is {array[first]}: correct that point or remove it")
    return len(array)


def read_gamma_line(
    file: str | PathLike[str],
    *,
    burgers: str,
    slip_unit: str,
    energy_unit: str,
    slip_column: str | int | None = None,
    energy_column: str | int | None = None,
    area: str | None = None,
    mirror: bool = False,
) -> GammaLine:
    """Read a table of slips and energies: text, .xlsx, JSON, XML, .npy or .npz.

    Args:
        file: The table, of at most 2 MB.
        burgers: The Burgers vector, such as "2.48 angstrom". It is the period of the curve.
        slip_unit: "b", a unit of length, or any length such as "2.48 Å".
        energy_unit: A unit of energy per area; with `area`, a unit of energy.
        slip_column, energy_column: A name from the header, or a position counted from 1. They are needed
            only if the table has more than two numeric columns and its header does not settle the matter.
        area: The area of the fault, such as "7.3 Å^2", for a table of total energies.
        mirror: The table is one half of a symmetric curve.
    """
    b = to_si(burgers, LENGTH, "burgers")
    path = as_path("file", file, "For arrays, use GammaLine(slip, energy, burgers)")
    with _about(file):
        fault_area = None if area is None else to_si(area, AREA, "area")
    return line_in(
        path,
        b,
        slip_unit=slip_unit,
        energy_unit=energy_unit,
        slip_column=slip_column,
        energy_column=energy_column,
        area=fault_area,
        mirror=mirror,
    )


def line_in(
    path: Path,
    b: float,
    *,
    slip_unit: str,
    energy_unit: str,
    slip_column: ColumnKey = None,
    energy_column: ColumnKey = None,
    area: float | None = None,
    mirror: bool = False,
) -> GammaLine:
    """As `read_gamma_line`, for a b and an area in SI units."""
    with _about(path):
        slip, energy, heading, account = read_curve(
            path, b, slip_unit, energy_unit, slip_column, energy_column, area
        )
        if _IN_PARTIALS.search(heading):
            raise ValueError(
                f"the heading {heading!r} shows a partial's path, and no whole period: {PARTIALS_PATH}"
            )
        if mirror:
            slip, energy = _mirrored(slip, energy, b)
        return GammaLine(slip, energy, b, area, account)


@contextmanager
def _about(file: str | PathLike[str]) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise GammaLineError(f"{file}: {error}") from None


def _mirrored(slip: NDArray, energy: NDArray, b: float) -> tuple[NDArray, NDArray]:
    """The whole curve, from one half of it."""
    if abs(np.ptp(slip) / b - 0.5) > _HALF_MARGIN:
        raise ValueError(
            f"mirror needs half a period, but the slips run from {slip[0] / b:.3g} b "
            f"to {slip[-1] / b:.3g} b: remove mirror, or check slip_unit and burgers"
        )
    half = np.abs(slip / b - np.round(slip / b))
    phase, energy = np.unique([np.append(half, 1 - half).round(12), np.tile(energy, 2)], axis=1)
    return phase * b, energy
