"""A dataset as named arrays, and its two files. Loading xarray for these would take most of a job."""

import csv
from collections.abc import Mapping, Sequence
from math import prod
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .files import PathText, atomic_write
from .variables import PARTIAL

if TYPE_CHECKING:
    import netCDF4
    from xarray import Dataset

_ROWS_AT_ONCE = 10_000


class Column(NamedTuple):
    """A variable or a coordinate."""

    dims: tuple[str, ...]
    values: NDArray
    attributes: Mapping[str, Any]


def padded(rows: Sequence[Sequence[float]]) -> NDArray:
    """Rows of any length as one array, with NaN after the shorter ones. It has a column at least."""
    array = np.full((len(rows), max([1, *map(len, rows)])), np.nan)
    for target, row in zip(array, rows, strict=True):
        target[: len(row)] = row
    return array


def put(dataset: "netCDF4.Dataset", name: str, column: Column) -> None:
    """Add a column to a file, so that xarray reads the same types back."""
    dims, values, attributes = column
    for dim, size in zip(dims, values.shape, strict=True):
        if dim not in dataset.dimensions:
            dataset.createDimension(dim, size)
    if values.dtype.kind == "f":
        stored = dataset.createVariable(name, "f8", dims, fill_value=np.nan, zlib=dims not in ((), (name,)))
    elif values.dtype.kind in "UO":
        # As characters. xarray would give strings the width of this file's longest, and cut others to it.
        values = _characters(values)
        length = dataset.createDimension(f"{name}_length", values.shape[-1])
        stored = dataset.createVariable(name, "S1", (*dims, length.name), zlib=True)
        stored.set_auto_chartostring(False)
        attributes = {**attributes, "_Encoding": "utf-8"}
    elif values.dtype.kind == "b":
        attributes = {**attributes, "dtype": "bool"}
        stored = dataset.createVariable(name, "i1", dims)
    else:
        stored = dataset.createVariable(name, values.dtype, dims)
    stored.setncatts(dict(attributes))
    stored[...] = values


def _characters(texts: NDArray) -> NDArray:
    """The bytes of each text, along one more axis."""
    encoded = np.array([str(text).encode() for text in texts.flat], "S")
    return encoded.view("S1").reshape(*texts.shape, encoded.itemsize)


def _column(stored: Any) -> Column:
    """The reverse of `put`."""
    attributes = {name: stored.getncattr(name) for name in ("long_name", "units")}
    values = np.asarray(stored[...])
    dims = stored.dimensions[: values.ndim]  # without that of a text's characters
    return Column(dims, values.astype(bool) if values.dtype == "i1" else values, attributes)


class Summary(NamedTuple):
    """`axes` are the swept settings, and `fixed` those that are stored as coordinates with one value."""

    axes: Mapping[str, Column]
    variables: Mapping[str, Column]
    fixed: Mapping[str, Column]

    @classmethod
    def read(cls, path: PathText) -> "Summary":
        import netCDF4

        with netCDF4.Dataset(path) as dataset:
            dataset.set_auto_mask(False)
            return cls._sorted({name: _column(stored) for name, stored in dataset.variables.items()})

    @classmethod
    def of(cls, dataset: "Dataset") -> "Summary":
        """From xarray, however its dimensions are selected or transposed."""
        aligned = dataset.transpose(*dataset["status"].dims, ...)
        names = [*aligned["status"].dims, *aligned.variables]
        stored = {str(name): aligned[name] for name in names}
        return cls._sorted(
            {name: Column(tuple(map(str, one.dims)), one.values, one.attrs) for name, one in stored.items()}
        )

    @classmethod
    def _sorted(cls, columns: Mapping[str, Column]) -> "Summary":
        axes = {name: column for name, column in columns.items() if column.dims == (name,)}
        fixed = {name: column for name, column in columns.items() if not column.dims}
        variables = {name: column for name, column in columns.items() if name not in axes | fixed}
        return cls(axes, variables, fixed)

    def to_xarray(self) -> "Dataset":
        import xarray as xr

        variables = {name: tuple(column) for name, column in self.variables.items()}
        coordinates = {name: tuple(column) for name, column in {**self.axes, **self.fixed}.items()}
        return xr.Dataset(variables, coordinates)

    @property
    def sizes(self) -> dict[str, int]:
        return {name: len(axis.values) for name, axis in self.axes.items()}

    @property
    def columns(self) -> dict[str, Column]:
        return {**self.axes, **self.variables, **self.fixed}

    def write_netcdf(self, path: PathText, attributes: Mapping[str, Any]) -> None:
        import netCDF4

        coordinates = {"coordinates": " ".join(sorted(self.fixed))} if self.fixed else {}
        with atomic_write(path) as temporary, netCDF4.Dataset(temporary, "w") as dataset:
            dataset.setncatts(dict(attributes))
            for name, column in self.columns.items():
                put(dataset, name, column)
                if name in self.variables:
                    dataset[name].setncatts(coordinates)

    def table(self) -> dict[str, NDArray]:
        """One row a point, in the order of the grid. So it lacks what has a value for each partial."""
        sizes = self.sizes
        table = {}
        for name, (dims, values, _) in self.columns.items():
            if PARTIAL in dims:
                continue
            aligned = values.reshape([size if axis in dims else 1 for axis, size in sizes.items()])
            table[name] = np.broadcast_to(aligned, tuple(sizes.values())).reshape(prod(sizes.values()))
        return table


def write_csv(path: PathText, table: Mapping[str, NDArray], constants: Mapping[str, Any]) -> None:
    """Write the table and then the constants, as pandas would: NaN is an empty cell."""
    with atomic_write(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow([*table, *constants])
        for start in range(0, len(next(iter(table.values()))), _ROWS_AT_ONCE):
            parts = [_cells(values[start : start + _ROWS_AT_ONCE]) for values in table.values()]
            writer.writerows([*row, *constants.values()] for row in zip(*parts, strict=True))


def _cells(values: NDArray) -> list[Any]:
    if values.dtype.kind == "f":
        return np.where(np.isnan(values), "", values.astype(object)).tolist()
    return values.tolist()
