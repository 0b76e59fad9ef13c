"""A solver job's archive: a row of the summary for each point, and its profile."""

from collections.abc import Iterable, Mapping, Sequence
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...results.files import Archive, PathText
from ..config.work import Work
from .progress import PROGRESS

Row = dict[str, Any]  # the stored variables by their names, and the `shapes` of the point's arrays


class Solved(NamedTuple):
    """One solved point, as it is stored."""

    position: int  # within its job
    row: Row
    arrays: Mapping[str, NDArray]
    warnings: Sequence[str] = ()


def write_archive(path: PathText, work: Work, points: Iterable[Solved]) -> None:
    """Store the points as they are solved. The log gets one line a point."""
    rows: dict[int, Row] = {}
    warnings: set[str] = set()
    with Archive.create(path) as archive:
        for position, row, arrays, own_warnings in points:
            rows[position] = row | {"shapes": {name: array.shape for name, array in arrays.items()}}
            warnings.update(own_warnings)
            archive.put_array(str(position), np.concatenate([[], *map(np.ravel, arrays.values())]))
            count = f"{len(rows)}/{len(work.points)}"
            print(f"{count}: {row['status']} after {row['iterations']} iterations. {row['message']}")
            PROGRESS.tell(points=len(rows))
        in_order = [rows[position] for position in range(len(work.points))]
        archive.put_table({"keys": work.keys, "rows": in_order, "warnings": sorted(warnings)})


def stored_arrays(archive: Archive, position: int, row: Row) -> dict[str, NDArray]:
    """The arrays of one point."""
    joined = archive.array(str(position))
    arrays = {}
    start = 0
    for name, shape in row["shapes"].items():
        arrays[name] = joined[start : start + prod(shape)].reshape(shape)
        start += prod(shape)
    if "eta" in arrays and "x" not in arrays:  # the nodes of a box follow from h
        arrays["x"] = row["h"] * np.arange(-row["m"], row["m"])
    return arrays
