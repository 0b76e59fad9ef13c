"""profiles.nc, written one point at a time."""

import zlib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import h5py
import netCDF4
import numpy as np

from .._types import Array
from .formats import PROFILE_VARIABLES, described, file_attributes
from .grid import Grid
from .solve_job import stored_arrays
from .store import Archive, PathText, read_table, whole
from .study import Study

_CHUNKS = {"node": 8192, "iteration": 512}


def gather_profiles(grid_path: PathText, solves: Sequence[PathText], output: PathText) -> None:
    """Short profiles are padded with NaN. A chunk holds one point, and unwritten chunks take no space."""
    grid = Grid(grid_path)
    lengths = {"node": 1, "iteration": 1}
    for path in solves:
        for row in read_table(path)["rows"]:
            lengths["node"] = max(lengths["node"], row.get("nodes", 0))
            lengths["iteration"] = max(lengths["iteration"], row["iterations"] + 1)

    with whole(output) as temporary:
        _create(temporary, grid.study, lengths)
        with h5py.File(temporary, "r+") as file:
            variables = {name: (file[name].id, file[name].chunks[-1]) for name in PROFILE_VARIABLES}
            for done, path in enumerate(solves, 1):
                with Archive.open(path) as archive:
                    table = archive.table()
                    indices = np.transpose(
                        np.unravel_index(grid.place(table, path), grid.study.shape)
                    ).tolist()
                    for i, (row, index) in enumerate(zip(table["rows"], indices, strict=True)):
                        for name, array in stored_arrays(archive, i, row).items():
                            _write(*variables[name], index, array)
                print(f"{done}/{len(solves)} jobs gathered")
        grid.require_complete()


def _create(path: Path, study: Study, lengths: Mapping[str, int]) -> None:
    """The file with its coordinates, and its variables still empty."""
    with netCDF4.Dataset(path, "w") as dataset:
        dataset.setncatts(file_attributes(study.fixed | study.axes))
        for name, values in study.axes.items():
            dataset.createDimension(name, len(values))
            array = np.array(values)
            axis = dataset.createVariable(name, str if array.dtype.kind == "U" else array.dtype, (name,))
            axis.setncatts(described(name))
            axis[:] = array
        for name, length in lengths.items():
            dataset.createDimension(name, length)
        for name in PROFILE_VARIABLES:
            along = "iteration" if name == "history" else "node"
            dataset.createVariable(
                name,
                "f8",
                (*study.axes, along),
                compression="zlib",
                shuffle=True,
                complevel=1,
                chunksizes=(*[1] * len(study.axes), min(_CHUNKS[along], lengths[along])),
                fill_value=np.nan,
            ).setncatts(described(name))


def _write(variable: Any, size: int, index: Sequence[int], values: Array) -> None:
    """Shuffle and deflate each chunk here, as HDF5's filters would, in a third of their time.

    The leading bytes of a smooth profile come in runs, and the rest do not compress, so zlib need not
    search for anything but runs.
    """
    for start in range(0, len(values), size):
        chunk = np.full(size, np.nan)
        chunk[: len(values) - start] = values[start : start + size]
        deflate = zlib.compressobj(1, strategy=zlib.Z_RLE)
        shuffled = chunk.view(np.uint8).reshape(size, 8).T.tobytes()
        variable.write_direct_chunk((*index, start), deflate.compress(shuffled) + deflate.flush())
