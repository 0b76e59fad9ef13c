"""A whole study in this process, with no Snakemake: what its jobs would store, for `weertman material`."""

from collections.abc import Callable, Iterable
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import xarray as xr

from ..results.outcome import Outcome
from ..results.variables import File
from .jobs import gather_profiles, gather_summary
from .jobs.archive import Solved, write_archive
from .studies.study import Study
from .studies.work import Work


class Gathered(NamedTuple):
    datasets: dict[str, xr.Dataset]  # under their files' names
    csv: bytes
    outcome: Outcome


def gathered(study: Study, solve: Callable[[Work], Iterable[Solved]], files: Iterable[File] = ()) -> Gathered:
    """The summary, and those of the profiles and the trajectories that are among the `files`."""
    work = study.work(list(study.grid.points()), study.keys())
    with TemporaryDirectory() as name:
        folder = Path(name)
        archive = str(folder / "points.zip")
        write_archive(archive, work, solve(work))
        with redirect_stdout(StringIO()):  # it would be the jobs' log
            outputs = [str(folder / file) for file in ("summary.nc", "summary.csv", "outcome.json")]
            gather_summary.run(study, [archive], outputs)
            for file in files:
                gather_profiles.run(study, [archive], [str(folder / f"{file.value}.nc")])
        return Gathered(
            datasets={path.stem: xr.load_dataset(path, engine="netcdf4") for path in folder.glob("*.nc")},
            csv=(folder / "summary.csv").read_bytes(),
            outcome=Outcome.read(folder / "outcome.json"),
        )
