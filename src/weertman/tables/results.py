"""Reading stored results, and declaring what is made from them."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np


class Item(NamedTuple):
    """A figure or a table: the studies that it needs, its caption, and the function that makes it."""

    studies: tuple[str, ...]
    caption: str
    make: Callable[..., Any]


class Registry(dict[str, Item]):
    def of(self, *studies: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
        """Register a function under its name, with its docstring as the caption."""

        def register(make: Callable[..., Any]) -> Callable[..., Any]:
            self[make.__name__] = Item(studies, " ".join((make.__doc__ or "").split()), make)
            return make

        return register


class Results:
    """The datasets in one output folder."""

    def __init__(self, folder: Path):
        self._folder = folder

    def dataset(self, study: str, name: str = "summary") -> Any:
        import xarray as xr  # not when the Snakefile only lists the figures

        return xr.open_dataset(self._folder / study / f"{name}.nc")

    def __getitem__(self, study: str) -> Any:
        """The summary, with one row a point."""
        with self.dataset(study) as summary:
            return summary.to_dataframe().reset_index()

    def profile(self, study: str, row: Any) -> dict[str, Any]:
        """x, eta, density and history at one row of the summary, without their padding."""
        with self.dataset(study, "profiles") as profiles:
            point = profiles.sel({dim: row[dim] for dim in profiles.dims if dim in profiles.coords})
            return {
                name: values[~np.isnan(values)] for name in point.data_vars for values in [point[name].values]
            }
