"""summary.nc and summary.csv."""

import json
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from ..solver import DOUBTFUL
from .formats import STUDY_VARIABLES, described, file_attributes
from .grid import Grid
from .store import PathText, read_table, whole

_BLANK: dict[str, Any] = {
    "converged": False,
    "iterations": 0,
    "status": "",
    "message": "",
    "error_reference": "none",
}


def gather_summary(grid_path: PathText, jobs: Sequence[PathText]) -> xr.Dataset:
    grid = Grid(grid_path)
    study = grid.study
    blanks = {name: _BLANK.get(name, np.nan) for name in STUDY_VARIABLES if name not in study.axes}
    columns = {
        name: np.full(study.size, blank, object if isinstance(blank, str) else None)
        for name, blank in blanks.items()
    }
    for path in jobs:
        table = read_table(path)
        places = grid.place(table, path)
        for name, blank in blanks.items():
            columns[name][places] = [row.get(name, blank) for row in table["rows"]]
    grid.require_complete()

    coords: dict[str, Any] = {name: (name, values, described(name)) for name, values in study.axes.items()}
    coords |= {
        name: ((), value, described(name)) for name, value in study.fixed.items() if name not in columns
    }
    variables = {
        name: (tuple(study.axes), data.reshape(study.shape), described(name))
        for name, data in columns.items()
    }
    return xr.Dataset(variables, coords, file_attributes(study.fixed | study.axes))


def write_netcdf(dataset: xr.Dataset, path: PathText) -> None:
    compressed = {
        name: {"zlib": True} for name, data in dataset.data_vars.items() if data.ndim and data.dtype == float
    }
    with whole(path) as temporary:
        dataset.to_netcdf(temporary, engine="netcdf4", encoding=compressed)


def write_summary(
    summary: xr.Dataset,
    netcdf: PathText,
    csv: PathText,
    outcome: PathText,
    *,
    units: bool = False,
    notes: Sequence[str] = (),
) -> None:
    """`outcome` gets the counts that the run ends with. `units` adds a column for each unit to the CSV."""
    write_netcdf(summary, netcdf)
    table = summary.to_dataframe(dim_order=list(map(str, summary["velocity"].dims))).reset_index()
    if units:
        for name in list(table):
            if summary[name].attrs["units"] != "1":
                table[f"{name}_unit"] = summary[name].attrs["units"]
    with whole(csv) as temporary:
        table.to_csv(temporary, index=False)
    counts = {
        "points": len(table),
        "failed": Counter(table["status"][~table["converged"]]),
        "doubtful": int((table["velocity_uncertainty"] > DOUBTFUL).sum()),
        "notes": list(notes),
    }
    with whole(outcome) as temporary:
        temporary.write_text(json.dumps(counts))
