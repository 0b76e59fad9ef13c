"""profiles.nc, written one point at a time."""

from collections.abc import Sequence

import netCDF4
import numpy as np

from .formats import PROFILE_VARIABLES, described, file_attributes
from .grid import Grid
from .solve_job import stored_arrays
from .store import Archive, PathText, read_table, whole


def gather_profiles(grid_path: PathText, solves: Sequence[PathText], output: PathText) -> None:
    """Short profiles are padded with NaN. A chunk holds one point, and unwritten chunks take no space."""
    grid = Grid(grid_path)
    study = grid.study
    lengths = {"node": 1, "iteration": 1}
    for path in solves:
        for row in read_table(path)["rows"]:
            lengths["node"] = max(lengths["node"], row.get("nodes", 0))
            lengths["iteration"] = max(lengths["iteration"], row["iterations"] + 1)

    with whole(output) as temporary, netCDF4.Dataset(temporary, "w") as dataset:
        dataset.setncatts(file_attributes(study.fixed | study.axes))
        for name, values in study.axes.items():
            dataset.createDimension(name, len(values))
            array = np.array(values)
            axis = dataset.createVariable(name, str if array.dtype.kind == "U" else array.dtype, (name,))
            axis.setncatts(described(name))
            axis[:] = array
        for name, length in lengths.items():
            dataset.createDimension(name, length)

        variables = {}
        for name in PROFILE_VARIABLES:
            along, chunk = ("iteration", 512) if name == "history" else ("node", 8192)
            variables[name] = variable = dataset.createVariable(
                name,
                "f8",
                (*study.axes, along),
                compression="zlib",
                complevel=1,
                chunksizes=(*[1] * len(study.axes), min(chunk, lengths[along])),
                fill_value=np.nan,
                chunk_cache=2**20,
            )
            variable.setncatts(described(name))
            variable.set_auto_maskandscale(False)

        for done, path in enumerate(solves, 1):
            with Archive.open(path) as archive:
                table = archive.table()
                indices = np.transpose(np.unravel_index(grid.place(table, path), study.shape)).tolist()
                for i, (row, index) in enumerate(zip(table["rows"], indices, strict=True)):
                    for name, array in stored_arrays(archive, i, row).items():
                        variables[name][(*index, slice(len(array)))] = array
            print(f"{done}/{len(solves)} jobs gathered")
        grid.require_complete()
