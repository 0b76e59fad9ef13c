"""The job that writes a cylinder of atoms for each point of a material, and the table that lists them."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ...materials.atoms.cylinder import Cylinder
from ...materials.elastic.field import ElasticField
from ...results.columns import write_csv
from ..studies.configuration import FOLDER, Configuration, delete_written, note_written
from ..studies.material import MaterialStudy
from .stored_cores import StoredCore, stored_cores


def run(study: MaterialStudy, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    assert study.configuration is not None
    cores = stored_cores(study, inputs)
    folder = Path(outputs[0]).with_name(FOLDER)
    digits = len(str(len(cores) - 1))
    names = [f"point_{core.number:0{digits}}.{study.configuration.format}" for core in cores]
    delete_written(folder)
    note_written(folder, names)

    files = []
    messages = []
    for core, name in zip(cores, names, strict=True):
        try:
            messages.append(_write(core, study.configuration, folder / name))
            files.append(f"{FOLDER}/{name}")
        except ValueError as error:
            messages.append(str(error))
            files.append("")
        print(f"{len(files)}/{len(cores)}: {files[-1]} {messages[-1]}")
    settings = {axis: np.array([core.point[axis] for core in cores]) for axis in study.grid.axes}
    write_csv(outputs[0], settings | {"file": np.array(files), "message": np.array(messages)}, {})


def _write(core: StoredCore, configuration: Configuration, path: Path) -> str:
    """It returns any warning."""
    if not core.row["converged"]:
        raise ValueError(f"there is no core: {core.row['status']}")
    cylinder = Cylinder(core.model, configuration.radius)
    field = ElasticField(core.model.medium(), core.row["speed"], core.series)
    configuration.write(cylinder.atoms(field), path)
    return " ".join(cylinder.warnings(core.row["partial_position"]))
