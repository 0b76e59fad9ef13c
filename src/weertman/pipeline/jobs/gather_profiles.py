"""The job that writes profiles.nc, one point at a time."""

from collections.abc import Mapping, Sequence

import netCDF4
import numpy as np

from ...results.files import Archive, atomic_write, read_table
from ...results.variables import PROFILE_DIMENSIONS, File, Variable, file_attributes
from ..config.study import Study
from .archive import stored_arrays
from .grid_index import GridIndex

_CHUNKS = {"node": 8192, "iteration": 512}


def run(study: Study, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    """Gather the archives, which follow the grid's file in `inputs`. Short profiles are padded with NaN."""
    archives = inputs[1:]
    variables = study.variables(File.PROFILES)
    axes = {variable.name: study.dimensions(variable) for variable in variables}
    grid_index = GridIndex(study)
    lengths = _longest(variables, archives)
    with atomic_write(outputs[0]) as temporary, netCDF4.Dataset(temporary, "w") as dataset:
        _create(dataset, study, lengths)
        # Points share the profile of a variable that does not depend on every axis.
        is_written = {name: np.zeros(dataset[name].shape[:-1], bool) for name in axes}
        for done, path in enumerate(archives, 1):
            with Archive.open(path) as archive:
                table = archive.table()
                indices = grid_index.of(table["keys"], path)
                for position, row in enumerate(table["rows"]):
                    for name, array in stored_arrays(archive, position, row).items():
                        index = tuple(int(indices[axis][position]) for axis in axes[name])
                        if not is_written[name][index]:
                            dataset.variables[name][(*index, slice(len(array)))] = array
                            is_written[name][index] = True
            print(f"{done}/{len(archives)} jobs gathered")
        grid_index.require_complete()


def _longest(variables: Sequence[Variable], archives: Sequence[str]) -> dict[str, int]:
    """The length of the longest array along each last dimension."""
    along = {variable.name: variable.along for variable in variables}
    longest = dict.fromkeys(along.values(), 1)
    for path in archives:
        for row in read_table(path)["rows"]:
            for name, length in row["lengths"].items():
                longest[along[name]] = max(longest[along[name]], length)
    return longest


def _create(dataset: netCDF4.Dataset, study: Study, lengths: Mapping[str, int]) -> None:
    """Write the coordinates, and the variables still empty. A chunk that is never written takes no space."""
    dataset.setncatts(file_attributes(study.stated))
    variables = study.variables(File.PROFILES)
    dimension_of = {axis: PROFILE_DIMENSIONS.get(axis, axis) for axis in study.grid.axes}
    for axis, values in study.grid.axes.items():
        name = dimension_of[axis]
        array = np.array(values)
        dataset.createDimension(name, len(array))
        coordinate = dataset.createVariable(name, str if array.dtype.kind == "U" else array.dtype, (name,))
        coordinate.setncatts(study.attributes(axis))
        coordinate[:] = array
    for name, length in lengths.items():
        dataset.createDimension(name, length)

    for variable in variables:
        dimensions = [dimension_of[axis] for axis in study.dimensions(variable)]
        chunk = min(_CHUNKS[variable.along], lengths[variable.along])
        stored = dataset.createVariable(
            variable.name,
            "f8",
            (*dimensions, variable.along),
            compression="zlib",
            complevel=1,
            chunksizes=(*[1] * len(dimensions), chunk),  # one point a chunk
            fill_value=np.nan,
            chunk_cache=8 * chunk,  # each chunk is written once
        )
        stored.setncatts(variable.attributes)
    dataset.set_auto_maskandscale(False)
