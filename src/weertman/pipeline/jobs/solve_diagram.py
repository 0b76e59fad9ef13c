"""The job that writes diagram.nc: the steady fronts of a transient material's first law, at every speed."""

import warnings
from collections.abc import Sequence

from ...materials.steady.loads import diagram_speeds
from ...results.files import write_netcdf
from ...results.variables import file_attributes
from ..config.material_study import MaterialStudy


def run(study: MaterialStudy, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    point = next(study.grid.points())
    material = study.material_source(point).material(point)
    speeds = diagram_speeds([material.dislocation])
    if min(study.grid.values("stress")) < 0:
        speeds = [-speed for speed in speeds[:0:-1]] + speeds
    with warnings.catch_warnings(action="ignore"):  # they are about fronts that no run may reach
        diagram = material.mobility(speed=speeds, unit="m/s").to_xarray()
    write_netcdf(diagram.assign_attrs(file_attributes(study.stated)), outputs[0])
