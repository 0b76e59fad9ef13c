"""The mobility job of a material, and its three netCDF files."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from ..materials import GammaFit, Material, Mobility
from .formats import MATERIAL_VARIABLES, described, file_attributes
from .material import MaterialSettings, load_fit
from .store import PathText
from .summary import write_netcdf, write_summary

_OF_SOLUTION = {
    "velocity": np.nan,
    "velocity_uncertainty": np.nan,
    "core_width": np.nan,
    "converged": False,
    "iterations": 0,
    "wall_time": np.nan,
    "message": "",
}


def mobility_job(settings: MaterialSettings, fit_path: PathText, outputs: Mapping[str, PathText]) -> None:
    fit = load_fit(fit_path)
    with warnings.catch_warnings(record=True, action="always") as caught:
        material = Material(fit, **settings.medium)
    law = material.mobility(None if settings.stress is None else [f"{tau!r} Pa" for tau in settings.stress])
    stated = {"gamma_line": settings.line, **settings.medium, "stress": settings.stress}

    def dataset(variables: Mapping[str, tuple[Any, Any]]) -> xr.Dataset:
        labelled = {name: (*entry, described(name, MATERIAL_VARIABLES)) for name, entry in variables.items()}
        return xr.Dataset(labelled, attrs=file_attributes(stated))

    write_netcdf(dataset(_fit_variables(fit)), outputs["fit"])
    write_netcdf(dataset(_profile_variables(law, fit)), outputs["profiles"])
    summary = dataset(_summary_variables(law, material))
    notes = [str(warning.message) for warning in caught]
    write_summary(summary, outputs["summary"], outputs["csv"], outputs["outcome"], units=True, notes=notes)


def _constants(fit: GammaFit) -> dict[str, tuple[Any, Any]]:
    names = ("ideal_strength", "reverse_ideal_strength", "unstable_energy", "misfit", "burgers")
    return {name: ((), getattr(fit, name)) for name in names}


def _fit_variables(fit: GammaFit) -> dict[str, tuple[Any, Any]]:
    slip = np.linspace(0, fit.burgers, 501)
    return _constants(fit) | {
        "slip": ("slip", slip),
        "gamma": ("slip", fit.gamma(slip)),
        "gamma_derivative": ("slip", fit.stress(slip)),
        "data_slip": ("point", fit.slip),
        "data_gamma": ("point", fit.energy),
    }


def _summary_variables(law: Mobility, material: Material) -> dict[str, tuple[Any, Any]]:
    columns = {
        "stress": law.stress,
        "speed": law.speed,
        "half_width": law.half_width,
        "status": list(law.status),
        "sigma": law.stress / material.fit.ideal_strength,
        **{name: [getattr(s, name, blank) for s in law.solutions] for name, blank in _OF_SOLUTION.items()},
    }
    return {
        **{name: ("stress", values) for name, values in columns.items()},
        **_constants(material.fit),
        "drag_coefficient": ((), material.drag_coefficient),
        "limiting_speed": ((), material.limiting_speed),
    }


def _profile_variables(law: Mobility, fit: GammaFit) -> dict[str, tuple[Any, Any]]:
    solved = {i: solution for i, solution in enumerate(law.solutions) if solution and solution.converged}
    nodes = max((len(solution.x) for solution in solved.values()), default=1)
    x, eta, density = np.full((3, len(law.stress), nodes), np.nan)
    for i, solution in solved.items():
        n, scale = len(solution.x), law.length_scale[i]
        x[i, :n], eta[i, :n], density[i, :n] = (
            solution.x * scale,
            solution.eta,
            solution.density * fit.burgers / scale,
        )
    profiles = {"x": x, "slip": eta * fit.burgers, "eta": eta, "density": density}
    return {"stress": ("stress", law.stress)} | {
        name: (("stress", "node"), a) for name, a in profiles.items()
    }
