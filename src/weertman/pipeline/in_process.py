"""A whole study in this process, with no Snakemake: what its jobs would store, for `weertman material`."""

from collections.abc import Callable, Iterable
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import xarray as xr

from ..results.files import write_table
from ..results.outcome import CONFIGURATIONS, Outcome
from ..results.variables import File
from .jobs import gather_field, gather_profiles, gather_relaxed, gather_summary, write_atoms
from .jobs.archive import Solved, write_archive
from .studies.atomic_work import SUFFIX
from .studies.material import MaterialStudy
from .studies.work import Work


class Gathered(NamedTuple):
    datasets: dict[str, xr.Dataset]  # under their files' names
    csv: bytes
    outcome: Outcome


_JOBS = {File.FIELD: gather_field, File.RELAXED: gather_relaxed}


def gathered(
    study: MaterialStudy,
    solve: Callable[[Work], Iterable[Solved]],
    files: Iterable[File] = (),
    of_atoms: Iterable[Any] = (),
) -> Gathered:
    """The summary and the other `files`. Any configurations are written into the working directory.

    `of_atoms` has the result of each of the study's jobs on real atoms.
    """
    work = study.work(list(study.grid.points()), study.keys())
    with TemporaryDirectory() as name:
        folder = Path(name)
        inputs = [str(folder / "points.zip")]
        write_archive(inputs[0], work, solve(work))
        for table in of_atoms:
            inputs.append(str(folder / f"{len(inputs)}{SUFFIX}"))
            write_table(inputs[-1], table)
        with redirect_stdout(StringIO()):  # it would be the jobs' log
            outputs = [str(folder / file) for file in ("summary.nc", "summary.csv", "outcome.json")]
            gather_summary.run(study, inputs, outputs)
            for file in files:
                _JOBS.get(file, gather_profiles).run(study, inputs, [str(folder / f"{file.value}.nc")])
            if study.writes_atoms:
                write_atoms.run(study, inputs, [CONFIGURATIONS])
        return Gathered(
            datasets={path.stem: xr.load_dataset(path, engine="netcdf4") for path in folder.glob("*.nc")},
            csv=(folder / "summary.csv").read_bytes(),
            outcome=Outcome.read(folder / "outcome.json"),
        )
