"""The job that writes profiles.nc or trajectories.nc, one point at a time."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

import netCDF4
import numpy as np

from ...results.columns import Column, put
from ...results.files import Archive, atomic_write, read_table
from ...results.variables import PROFILE_DIMENSIONS, TIME, File, file_attributes
from ..studies.study import Study
from .archive import stored_arrays
from .grid_index import GridIndex

_CHUNKS = {"node": 8192, "iteration": 512, "time": 256}
_MANY_VALUES = 10**7  # which take two seconds to compress


def run(study: Study, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    """Gather the archives among the `inputs`. Short profiles are padded with NaN."""
    archives = [path for path in inputs if path.endswith(".zip")]
    file = File(Path(outputs[0]).stem)
    variables = study.variables(file)
    axes = {variable.name: study.dimensions(variable) for variable in variables}
    grid_index = GridIndex(study)
    lengths = _lengths({variable.name: study.along(variable) for variable in variables}, archives)
    with atomic_write(outputs[0]) as temporary, netCDF4.Dataset(temporary, "w") as dataset:
        _create(dataset, study, file, lengths)
        # Points share the profile of a variable that does not depend on every axis.
        is_written = {name: np.zeros(dataset[name].shape[: len(axes[name])], bool) for name in axes}
        for done, path in enumerate(archives, 1):
            with Archive.open(path) as archive:
                table = archive.table()
                indices = grid_index.of(table["keys"], path)
                for position, row in enumerate(table["rows"]):
                    arrays = stored_arrays(archive, position, row)
                    for name, array in arrays.items():
                        if name not in axes:
                            continue
                        index = tuple(int(indices[axis][position]) for axis in axes[name])
                        if not is_written[name][index]:
                            dataset.variables[name][(*index, *map(slice, array.shape))] = array
                            is_written[name][index] = True
            print(f"{done}/{len(archives)} jobs gathered")
        grid_index.require_complete()


def _lengths(along: Mapping[str, tuple[str, ...]], archives: Sequence[str]) -> dict[str, Counter[int]]:
    """The number of arrays of each length, along each inner dimension."""
    lengths = {dimension: Counter[int]() for dimensions in along.values() for dimension in dimensions}
    for path in archives:
        for row in read_table(path)["rows"]:
            for name in along.keys() & row["shapes"]:
                for dimension, length in zip(along[name], row["shapes"][name], strict=True):
                    lengths[dimension][length] += 1
    return lengths


def _is_worth_compressing(lengths: Counter[int]) -> bool:
    """Padding shrinks to nothing. Digits shrink by a quarter, and that doubles the time of gathering."""
    is_padded = len(lengths) > 1
    return is_padded or sum(length * count for length, count in lengths.items()) <= _MANY_VALUES


def _create(dataset: netCDF4.Dataset, study: Study, file: File, found: Mapping[str, Counter[int]]) -> None:
    """Write the coordinates, and the variables still empty. A chunk that is never written takes no space."""
    dataset.setncatts(file_attributes(study.stated))
    variables = study.variables(file)
    dimension_of = {axis: PROFILE_DIMENSIONS.get(axis, axis) for axis in study.grid.axes}
    for axis, values in study.grid.axes.items():
        name = dimension_of[axis]
        put(dataset, name, Column((name,), np.array(values), study.attributes(axis)))
    inner = study.inner_coordinates(file)
    lengths = {name: len(inner[name]) if name in inner else max(found[name], default=1) for name in found}
    for name, length in lengths.items():
        if name in inner:
            put(dataset, name, Column((name,), inner[name], TIME.attributes))
        else:
            dataset.createDimension(name, length)

    for variable in variables:
        outer = [dimension_of[axis] for axis in study.dimensions(variable)]
        *dimensions, last = outer + list(study.along(variable))
        chunk = min(_CHUNKS[last], lengths[last])
        stored = dataset.createVariable(
            variable.name,
            "f8",
            (*dimensions, last),
            compression="zlib" if _is_worth_compressing(found[last]) else None,
            complevel=1,
            chunksizes=(*[1] * len(dimensions), chunk),  # one point a chunk
            fill_value=np.nan,
            chunk_cache=8 * chunk,  # each chunk is written once
        )
        stored.setncatts(variable.attributes)
    dataset.set_auto_maskandscale(False)
