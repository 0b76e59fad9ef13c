"""The job that writes relaxed.nc: the slip of real atoms at rest, for each character."""

from collections.abc import Sequence

import numpy as np

from ...results.columns import Column, Summary, padded
from ...results.files import read_table
from ...results.variables import file_attributes, variables_of
from ..studies.atomic_work import SUFFIX
from ..studies.material import MaterialStudy


def run(study: MaterialStudy, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    """The `inputs` are in the order of the grid."""
    found = [read_table(path)["found"] for path in inputs if path.endswith(SUFFIX)]
    variables = variables_of(study.traits)
    swept = {axis: study.grid.axes[axis] for axis in study.dimensions(variables["atomic_status"])}
    axes = {name: Column((name,), np.array(values), study.attributes(name)) for name, values in swept.items()}
    columns = {}
    for name in "x", "slip":
        values = padded([one.get(name, []) for one in found]).reshape(*map(len, swept.values()), -1)
        columns[name] = Column((*swept, "node"), values, variables[name].attributes)
    Summary(axes, columns, {}).write_netcdf(outputs[0], file_attributes(study.stated))
