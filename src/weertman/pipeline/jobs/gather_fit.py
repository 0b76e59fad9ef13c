"""The job that writes fit.nc: a material's fault energies, and the smooth function through them."""

from collections.abc import Mapping, Sequence
from math import nan

import xarray as xr

from ...materials.settings import settings_in
from ...results.files import write_netcdf
from ...results.variables import file_attributes
from ..studies.material import FIT_SETTINGS, MaterialStudy, fit_key

_SAMPLE_DIMENSIONS = {"slip": "sample", "slip_across": "sample_across"}


def run(study: MaterialStudy, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    found = {key: fit.to_xarray() for key, fit in study.fits.items()}
    if not found:
        write_netcdf(xr.Dataset(attrs=file_attributes(study.stated)), outputs[0])
        return
    print(next(iter(found.values())).attrs["reading"])
    axes = [axis for axis in study.grid.axes if axis in FIT_SETTINGS]
    if {"burgers", *settings_in("lattice"), *study.crystal_axes} & set(axes):
        found = {
            key: _with_slips_as_variables(fit).drop_vars(axes, errors="ignore") for key, fit in found.items()
        }
    # At another lattice constant a table's end points may be points of their own, and crystals' wells differ.
    sizes = {dim: max(fit.sizes.get(dim, 0) for fit in found.values()) for dim in ("point", "well")}
    blank = _blank(_padded(max(found.values(), key=len), sizes))
    keys = map(fit_key, study.grid.points(FIT_SETTINGS))
    fits = [
        blank.assign(_padded(found[key], sizes)).assign_attrs(found[key].attrs) if key in found else blank
        for key in keys
    ]
    for axis in reversed(axes):
        values = xr.DataArray(study.grid.axes[axis], dims=axis, name=axis, attrs=study.attributes(axis))
        starts = range(0, len(fits), len(values))
        fits = [xr.concat(fits[start : start + len(values)], values, data_vars="all") for start in starts]
    write_netcdf(fits[0].assign_attrs(file_attributes(study.stated)), outputs[0])


def _with_slips_as_variables(fit: xr.Dataset) -> xr.Dataset:
    """The fit along numbered samples. Where b is swept the slips differ, and cannot be dimensions."""
    renamed = {slip: sample for slip, sample in _SAMPLE_DIMENSIONS.items() if slip in fit.dims}
    return fit.swap_dims(renamed).reset_coords()


def _padded(fit: xr.Dataset, sizes: Mapping[str, int]) -> xr.Dataset:
    missing = {
        dim: (0, size - fit.sizes[dim]) for dim, size in sizes.items() if fit.sizes.get(dim, size) < size
    }
    if not missing:
        return fit
    padded = fit.pad(missing, keep_attrs=True)
    return padded.assign(well_name=padded.well_name.fillna("").astype(str)) if "well" in missing else padded


def _blank(fit: xr.Dataset) -> xr.Dataset:
    """The same variables, for a crystal that could not be computed."""
    return fit.map(lambda one: xr.full_like(one, nan if one.dtype == float else ""), keep_attrs=True)
