"""A whole study in this process, with no Snakemake: what its jobs would store, for `weertman material`."""

from collections.abc import Callable, Iterable
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import xarray as xr

from ..results.outcome import CONFIGURATIONS, Outcome
from ..results.variables import File
from .jobs import gather_field, gather_profiles, gather_summary, write_atoms
from .jobs.archive import Solved, write_archive
from .studies.material import MaterialStudy
from .studies.work import Work


class Gathered(NamedTuple):
    datasets: dict[str, xr.Dataset]  # under their files' names
    csv: bytes
    outcome: Outcome


def gathered(
    study: MaterialStudy, solve: Callable[[Work], Iterable[Solved]], files: Iterable[File] = ()
) -> Gathered:
    """The summary and the other `files`. Any atoms are written into the working directory."""
    work = study.work(list(study.grid.points()), study.keys())
    with TemporaryDirectory() as name:
        folder = Path(name)
        archive = str(folder / "points.zip")
        write_archive(archive, work, solve(work))
        with redirect_stdout(StringIO()):  # it would be the jobs' log
            outputs = [str(folder / file) for file in ("summary.nc", "summary.csv", "outcome.json")]
            gather_summary.run(study, [archive], outputs)
            for file in files:
                job = gather_field if file is File.FIELD else gather_profiles
                job.run(study, [archive], [str(folder / f"{file.value}.nc")])
            if study.writes_atoms:
                write_atoms.run(study, [archive], [CONFIGURATIONS])
        return Gathered(
            datasets={path.stem: xr.load_dataset(path, engine="netcdf4") for path in folder.glob("*.nc")},
            csv=(folder / "summary.csv").read_bytes(),
            outcome=Outcome.read(folder / "outcome.json"),
        )
