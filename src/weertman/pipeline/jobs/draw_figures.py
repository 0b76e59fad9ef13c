"""The job that draws the default figures of a study or a material, or one that compares materials."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

import xarray as xr

from ...figures.registry import FIGURES, SHARED
from ...figures.style import save_each


def run(_: None, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    with ExitStack() as stack:
        files = {
            path: stack.enter_context(xr.open_dataset(path, engine="netcdf4")) for path in map(Path, inputs)
        }
        save_each(partial(_draw, files), outputs)


def _draw(files: Mapping[Path, xr.Dataset], name: str, figure: Any) -> None:
    if len({path.parent for path in files}) > 1:
        summaries = {path.parent.name: data for path, data in files.items() if path.stem == "summary"}
        SHARED[name].draw(figure, summaries)
    else:
        datasets = {path.stem: data for path, data in files.items()}
        FIGURES[name].draw(figure, datasets, next(iter(files)).parent.name)
