"""The job that writes relaxed.nc: the slip of real atoms at rest, for each character."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from ...results.columns import Column, Summary, padded
from ...results.files import read_table
from ...results.variables import file_attributes, variables_of
from ..studies.atomic_work import SUFFIX, AtomicWork
from ..studies.study import Study


def atomic_results(study: Study, inputs: Sequence[str]) -> list[tuple[AtomicWork, Any]]:
    """Each job on real atoms with its table. Those are among the `inputs`, in the same order."""
    tables = [read_table(path) for path in inputs if path.endswith(SUFFIX)]
    return list(zip(study.atomic_work(), tables, strict=True))


def run(study: Study, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    variables = variables_of(study.traits)
    swept = {axis: study.grid.axes[axis] for axis in study.dimensions(variables["atomic_status"])}
    found = {
        tuple(work.point[axis] for axis in swept): table["found"]
        for work, table in atomic_results(study, inputs)
    }
    axes = {name: Column((name,), np.array(values), study.attributes(name)) for name, values in swept.items()}
    columns = {}
    for name in "x", "slip":
        rows = padded([found.get(key, {}).get(name, []) for key in product(*swept.values())])
        columns[name] = Column(
            (*swept, "node"), rows.reshape(*map(len, swept.values()), -1), variables[name].attributes
        )
    Summary(axes, columns, {}).write_netcdf(outputs[0], file_attributes(study.stated))
