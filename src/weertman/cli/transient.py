"""`weertman material --duration`: print and plot the motion under each load."""

import sys
from pathlib import Path

import xarray as xr

from ..figures.style import save
from ..figures.transient import motion
from ..materials.transient.progress import progress_bar
from ..pipeline.config.transient_study import TransientStudy
from ..results.files import atomic_write
from ..results.reading import material_table
from .laws import print_motion


def run_transients(study: TransientStudy, figure: Path, csv: Path | None) -> None:
    """Run each point. The table has a row for each time of each."""
    laws = []
    characters = study.grid.values("character")
    for character in characters:
        point = next(study.grid.points()) | {"character": character}
        material = study.material_source(point).material(point)
        runs = []
        for stress in study.grid.values("stress"):
            with progress_bar(stress) as report:
                stored = material.motion(stress, study.transient.at(point), report)
            print_motion(stored, character)
            runs.append(stored.datasets())
        summary = xr.concat([run["summary"] for run in runs], "stress")
        laws.append(
            {
                "summary": summary,
                "trajectories": xr.concat([run["trajectories"] for run in runs], summary.stress),
            }
        )
    for message in material.warnings:
        print(f"Warning: {message}", file=sys.stderr)

    along = xr.DataArray(characters, dims="character", name="character", attrs=study.attributes("character"))
    data = {name: xr.concat([law[name] for law in laws], along) for name in laws[0]}
    if csv:
        status = (
            data["summary"]["status"]
            .broadcast_like(data["trajectories"])
            .transpose("character", "stress", "time")
        )
        with atomic_write(csv) as temporary:
            material_table(data["trajectories"].assign(status=status.assign_attrs(units="1")), {}).to_csv(
                temporary, index=False
            )
    save(lambda drawn: motion(drawn, data, ""), [figure])
    print(f"The figure is {figure}")
