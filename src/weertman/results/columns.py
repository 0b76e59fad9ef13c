"""A summary as named arrays, and its two files. Loading xarray for these would take most of a job."""

import csv
from collections.abc import Mapping
from math import prod
from typing import Any, NamedTuple

import netCDF4
import numpy as np
from numpy.typing import NDArray

from .files import PathText, atomic_write

_ROWS_AT_ONCE = 10_000


class Column(NamedTuple):
    """A variable or a coordinate."""

    dims: tuple[str, ...]
    values: NDArray
    attributes: Mapping[str, Any]


def put(dataset: netCDF4.Dataset, name: str, column: Column) -> None:
    """Add a column to a file as xarray would, so that it reads the same types back."""
    dims, values, attributes = column
    if dims == (name,):
        dataset.createDimension(name, len(values))
    if values.dtype.kind == "f":
        stored = dataset.createVariable(name, "f8", dims, fill_value=np.nan, zlib=dims not in ((), (name,)))
    elif values.dtype.kind in "UO":
        values = values.astype(object)
        stored = dataset.createVariable(name, str, dims)
    elif values.dtype.kind == "b":
        attributes = {**attributes, "dtype": "bool"}
        stored = dataset.createVariable(name, "i1", dims)
    else:
        stored = dataset.createVariable(name, values.dtype, dims)
    stored.setncatts(dict(attributes))
    stored[...] = values


class Summary(NamedTuple):
    """`axes` are the swept settings, and `fixed` those that are stored as coordinates with one value."""

    axes: Mapping[str, Column]
    variables: Mapping[str, Column]
    fixed: Mapping[str, Column]

    @property
    def columns(self) -> dict[str, Column]:
        return {**self.axes, **self.variables, **self.fixed}

    def write_netcdf(self, path: PathText, attributes: Mapping[str, Any]) -> None:
        coordinates = {"coordinates": " ".join(sorted(self.fixed))} if self.fixed else {}
        with atomic_write(path) as temporary, netCDF4.Dataset(temporary, "w") as dataset:
            dataset.setncatts(dict(attributes))
            for name, column in self.columns.items():
                put(dataset, name, column)
                if name in self.variables:
                    dataset[name].setncatts(coordinates)

    def table(self) -> dict[str, NDArray]:
        """One row a point, in the order of the grid."""
        sizes = {name: len(axis.values) for name, axis in self.axes.items()}
        table = {}
        for name, (dims, values, _) in self.columns.items():
            aligned = values.reshape([size if axis in dims else 1 for axis, size in sizes.items()])
            table[name] = np.broadcast_to(aligned, tuple(sizes.values())).reshape(prod(sizes.values()))
        return table


def write_csv(path: PathText, table: Mapping[str, NDArray], constants: Mapping[str, Any]) -> None:
    """Write the table and then the constants, as pandas would: NaN is an empty cell."""
    with atomic_write(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow([*table, *constants])
        for start in range(0, len(table["status"]), _ROWS_AT_ONCE):
            parts = [_cells(values[start : start + _ROWS_AT_ONCE]) for values in table.values()]
            writer.writerows([*row, *constants.values()] for row in zip(*parts, strict=True))


def _cells(values: NDArray) -> list[Any]:
    if values.dtype.kind == "f":
        return np.where(np.isnan(values), "", values.astype(object)).tolist()
    return values.tolist()
