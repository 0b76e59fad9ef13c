"""Reading stored results."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .variables import PARTIAL, PROFILE_DIMENSIONS


def spread(count: int, most: int) -> Any:
    """Up to `most` positions among `count`, evenly from the first to the last."""
    return np.unique(np.linspace(0, count - 1, min(most, count)).round().astype(int))


def table_of(summary: Any) -> Any:
    """One row a point, in the order of the grid."""
    summary = summary.drop_dims(PARTIAL, errors="ignore")
    return summary.to_dataframe(dim_order=summary["status"].dims).reset_index()


def material_table(summary: Any, settings: Mapping[str, tuple[float, str]]) -> Any:
    table = table_of(summary)
    return table.assign(**stated_columns({name: summary[name].attrs["units"] for name in table}, settings))


def stated_columns(units: Mapping[str, str], settings: Mapping[str, tuple[float, str]]) -> dict[str, Any]:
    """What follows the summary in a material's table: its fixed settings, then each column's unit."""
    others = {name: stated for name, stated in settings.items() if name not in units}
    values = {name: value for name, (value, _) in others.items()}
    units = {**units, **{name: unit for name, (_, unit) in others.items()}}
    return values | {f"{name}_unit": unit for name, unit in units.items() if unit != "1"}


def at_row(data: Any, row: Any) -> Any:
    """The part of a dataset that belongs to one row of the summary."""
    setting_of = {dim: setting for setting, dim in PROFILE_DIMENSIONS.items()}
    swept = [dim for dim in data.dims if dim in data.coords and dim != "time"]
    return data.sel({dim: row[setting_of.get(dim, dim)] for dim in swept})


def profile_of(profiles: Any, row: Any) -> dict[str, Any]:
    """The profile at one row of the summary, without its padding."""
    point = at_row(profiles, row)
    arrays = {name: point[name].values for name in point.data_vars}
    return {name: values[~np.isnan(values)] for name, values in arrays.items()}


class Results:
    """The datasets in one output folder."""

    def __init__(self, folder: Path):
        self._folder = folder
        self._tables: dict[str, Any] = {}

    def dataset(self, study: str, name: str = "summary") -> Any:
        import xarray as xr  # not when the Snakefile only lists the figures

        return xr.open_dataset(self._folder / study / f"{name}.nc", engine="netcdf4")

    def __getitem__(self, study: str) -> Any:
        """The summary, with one row a point."""
        if study not in self._tables:
            with self.dataset(study) as summary:
                self._tables[study] = table_of(summary)
        return self._tables[study].copy()

    def profile(self, study: str, row: Any) -> dict[str, Any]:
        with self.dataset(study, "profiles") as profiles:
            return profile_of(profiles, row)
