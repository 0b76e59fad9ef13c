"""The job that writes field.nc: the stress field of a few of a material's cores."""

from collections.abc import Sequence
from contextlib import suppress

import xarray as xr

from ...materials.elastic.series import UnresolvedError
from ...materials.steady.view import view_of
from ...results.files import write_netcdf
from ...results.reading import spread
from ...results.variables import dataset, file_attributes
from ..studies.material import MaterialStudy
from .stored_cores import stored_cores

_SHOWN = 3  # points: the first, the middle one and the last


def run(study: MaterialStudy, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    cores = [core for core in stored_cores(study, inputs) if core.row["converged"]]
    cores = [core for core in cores if core.row.get("regime", "subsonic") == "subsonic"] or cores
    views = []
    for i in spread(len(cores), _SHOWN):
        core = cores[i]
        with suppress(UnresolvedError):
            view = view_of(core.model, core.row["speed"], core.series(), core.row["partial_position"])
            views.append(view.merge(dataset({(): {"row": core.number}}, study.traits)))
    field = xr.concat(views, "point", data_vars="all") if views else xr.Dataset()
    write_netcdf(field.assign_attrs(file_attributes(study.stated)), outputs[0])
