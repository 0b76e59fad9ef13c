"""The job that writes fit.nc: a material's fault energies, and the smooth function through them."""

from collections.abc import Sequence

import xarray as xr

from ...materials.settings import settings_in
from ...results.files import write_netcdf
from ...results.variables import file_attributes
from ..studies.material import FIT_SETTINGS, MaterialStudy, fit_key

_SAMPLE_DIMENSIONS = {"slip": "sample", "slip_across": "sample_across"}


def run(study: MaterialStudy, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    fits = [study.fits[fit_key(point)].to_xarray() for point in study.grid.points(FIT_SETTINGS)]
    print(fits[0].attrs["reading"])
    axes = [axis for axis in study.grid.axes if axis in FIT_SETTINGS]
    if {"burgers", *settings_in("lattice")} & set(axes):
        fits = [_with_slips_as_variables(fit).drop_vars(axes, errors="ignore") for fit in fits]
    if (
        "point" in fits[0].dims
    ):  # at another lattice constant, a table's end points may be points of their own
        most = max(fit.sizes["point"] for fit in fits)
        fits = [_padded(fit, most) for fit in fits]
    for axis in reversed(axes):
        values = xr.DataArray(study.grid.axes[axis], dims=axis, name=axis, attrs=study.attributes(axis))
        starts = range(0, len(fits), len(values))
        fits = [xr.concat(fits[start : start + len(values)], values, data_vars="all") for start in starts]
    write_netcdf(fits[0].assign_attrs(file_attributes(study.stated)), outputs[0])


def _with_slips_as_variables(fit: xr.Dataset) -> xr.Dataset:
    """The fit along numbered samples. Where b is swept the slips differ, and cannot be dimensions."""
    renamed = {slip: sample for slip, sample in _SAMPLE_DIMENSIONS.items() if slip in fit.dims}
    return fit.swap_dims(renamed).reset_coords()


def _padded(fit: xr.Dataset, points: int) -> xr.Dataset:
    missing = points - fit.sizes["point"]
    return fit.pad(point=(0, missing), keep_attrs=True) if missing else fit
