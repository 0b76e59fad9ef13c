"""A solver job's archive: a row of the summary for each point, and its profile."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...results.files import Archive, PathText, PipelineError
from ...results.variables import File, Traits, variables_of
from ...solution import Status
from ..errors import NoCrystalError
from ..studies.work import Work
from .progress import PROGRESS

Row = dict[str, Any]  # the stored variables by their names, and the `shapes` of the point's arrays


class Solved(NamedTuple):
    """One solved point, as it is stored."""

    position: int  # within its job
    row: Row
    arrays: Mapping[str, NDArray]
    warnings: Sequence[str] = ()


def or_failed(position: int, solve: Callable[[], Solved], blank: Row) -> Solved:
    """The point; or if solving it raises, its `blank` row with that as its status. Its job goes on."""
    try:
        return solve()
    except Exception as error:
        return _failed(position, error, blank)


def all_or_failed(work: Work, positions: Sequence[int], points: Iterable[Solved]) -> Iterator[Solved]:
    """The points of a material at these positions. If what they share raises, that is the status of each."""
    left = list(positions)
    try:
        for point in points:
            left.remove(point.position)
            yield point
    except Exception as error:
        for position in left:
            yield _failed(position, error, blank_row(work.sources[position].traits) | work.points[position])


def _failed(position: int, error: Exception, blank: Row) -> Solved:
    status = Status.NO_CRYSTAL if isinstance(error, NoCrystalError) else Status.FAILED
    return Solved(position, blank | {"status": status, "message": point_failure(error)}, {})


def point_failure(error: Exception) -> str:
    """The message of a point that raised this. A fault of the job is raised again, as a retry may cure it."""
    if isinstance(error, PipelineError | OSError | MemoryError):
        raise error
    is_ours = type(error) is ValueError or type(error).__module__.startswith("weertman.")
    return str(error) if is_ours else f"{type(error).__name__}: {error}"


def blank_row(traits: Traits) -> Row:
    variables = variables_of(traits, File.SUMMARY).values()
    return {one.name: [] if one.is_by_partial else one.blank for one in variables}


def logged(points: Iterable[Solved], work: Work) -> Iterator[Solved]:
    """The same points. The job's log gets a line for each, and the progress bar a step."""
    for count, point in enumerate(points, 1):
        ending = "{status} after {iterations} iterations. {message}".format_map(point.row)
        print(f"{count}/{len(work.points)}: {ending}")
        PROGRESS.tell(points=count)
        yield point


def write_archive(path: PathText, work: Work, points: Iterable[Solved]) -> None:
    """Store the points as they are solved."""
    rows: dict[int, Row] = {}
    warnings: set[str] = set()
    with Archive.create(path) as archive:
        for position, row, arrays, own_warnings in points:
            rows[position] = row | {"shapes": {name: array.shape for name, array in arrays.items()}}
            warnings.update(own_warnings)
            archive.put_array(str(position), np.concatenate([[], *map(np.ravel, arrays.values())]))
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
