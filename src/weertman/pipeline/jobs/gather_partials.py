"""The job that writes partials.nc, for a sweep of crystals."""

from collections.abc import Sequence

from ...results.variables import File, file_attributes
from ..studies.study import Study
from .gather_summary import gathered


def run(study: Study, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    partials, _ = gathered(study, inputs, File.PARTIALS)
    partials.write_netcdf(outputs[0], file_attributes(study.stated))
