"""The job that writes diagram.nc: the steady fronts of a transient material's first law, at every speed."""

from collections.abc import Sequence

from ...materials.model import Load
from ...materials.steady.law import Law
from ...materials.steady.loads import diagram_speeds
from ...results.files import PipelineError, write_netcdf
from ...results.variables import file_attributes
from ..studies.material import MaterialStudy


def run(study: MaterialStudy, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    point = next(filter(study.has_fault, study.grid.points()), None)
    if point is None:
        raise PipelineError("none of the material's crystals could be computed: their logs say why.")
    dislocation = study.material_source(point).dislocation(point)
    speeds = diagram_speeds([dislocation])
    if min(study.grid.values("stress")) < 0:
        speeds = [-speed for speed in speeds[:0:-1]] + speeds
    diagram = Law.solved(dislocation, Load.SPEED, speeds).summary()
    write_netcdf(diagram.assign_attrs(file_attributes(study.stated)), outputs[0])
