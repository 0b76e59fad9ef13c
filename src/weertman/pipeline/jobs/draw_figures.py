"""The job that draws the default figures of a study or a material, or the one that compares materials."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

import xarray as xr

from ...figures import comparison, material, study, transient
from ...figures.style import save_each

_FIGURES: dict[str, Callable[..., None]] = {
    "overview": study.overview,
    "profiles": study.profiles,
    "fit": material.fit,
    "mobility": material.mobility,
    "cores": material.cores,
    "motion": transient.motion,
    "density": transient.density,
    "selection": transient.selection,
}


def run(_: None, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    with ExitStack() as stack:
        files = {
            path: stack.enter_context(xr.open_dataset(path, engine="netcdf4")) for path in map(Path, inputs)
        }
        save_each(partial(_draw, files), outputs)


def _draw(files: Mapping[Path, xr.Dataset], name: str, figure: Any) -> None:
    if name == "mobility_laws":
        summaries = {path.parent.name: data for path, data in files.items() if path.stem == "summary"}
        comparison.mobility_laws(figure, summaries)
    else:
        datasets = {path.stem: data for path, data in files.items()}
        _FIGURES[name](figure, datasets, next(iter(files)).parent.name)
