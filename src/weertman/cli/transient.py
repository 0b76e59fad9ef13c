"""`weertman material --duration`: print and plot the motion under each load."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from ..figures.style import save
from ..figures.transient import motion
from ..materials.transient.motion import sample_times
from ..materials.transient.progress import progress_bar
from ..pipeline.in_process import gathered
from ..pipeline.jobs import solve_transient
from ..pipeline.jobs.archive import Solved
from ..pipeline.studies.transient import TransientStudy
from ..pipeline.studies.work import Work
from ..results.files import atomic_write
from ..results.reading import material_table
from ..results.variables import File
from .laws import print_atoms, print_motion, print_warnings


def run_transients(study: TransientStudy, figure: Path, csv: Path | None, of_atoms: list[Any]) -> None:
    """Run each point. The table has a row for each time of each."""

    def printed(work: Work) -> Iterator[Solved]:
        for run in solve_transient.solved(work, progress_bar):
            character = work.points[run.position]["character"]
            print_motion(run, character, sample_times(study.transient.duration))
            yield run

    results = gathered(study, printed, [File.TRAJECTORIES], of_atoms)
    print_atoms(study, results.datasets["summary"])
    print_warnings(results.outcome)
    if csv:
        with atomic_write(csv) as temporary:
            _table(study, results.datasets).to_csv(temporary, index=False)
    save(lambda drawn: motion(drawn, results.datasets, ""), [figure])
    print(f"The figure is {figure}")


def _table(study: TransientStudy, datasets: Mapping[str, xr.Dataset]) -> pd.DataFrame:
    runs = datasets["trajectories"].assign(status=datasets["summary"]["status"])
    if "character" not in runs.dims:
        runs = runs.expand_dims(character=study.grid.values("character"))
        runs["character"].attrs.update(study.attributes("character"))
    runs["status"] = runs["status"].broadcast_like(runs).transpose("character", "stress", "time")
    return material_table(runs, {})
