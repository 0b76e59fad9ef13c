"""The job that draws a default figure of a study or a material, or the one that compares materials."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path

import xarray as xr

from ...figures import comparison, material, study, transient
from ...figures.style import save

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


def run(name: str, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    with ExitStack() as stack:
        files = {
            path: stack.enter_context(xr.open_dataset(path, engine="netcdf4")) for path in map(Path, inputs)
        }
        if name == "mobility_laws":
            summaries = {path.parent.name: data for path, data in files.items() if path.stem == "summary"}
            save(lambda figure: comparison.mobility_laws(figure, summaries), outputs)
        else:
            datasets = {path.stem: data for path, data in files.items()}
            save(lambda figure: _FIGURES[name](figure, datasets, Path(inputs[0]).parent.name), outputs)
