"""From the settings of a point to a problem, and back from a stored fit to a potential."""

from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import Any

from ..box.defaults import box_size
from ..fourier import FourierPotential
from ..initial import rough
from ..options import MIN_M, Options
from ..potentials import Potential
from ..problem import Problem
from .store import PathText, read_table
from .study import Point, built_in

_MOST_CHOSEN_M = 2**20


def stored_potential(fit: Mapping[str, Any]) -> FourierPotential:
    return FourierPotential(tuple(complex(*pair) for pair in fit["harmonics"]))


def load_fits(materials: Iterable[str], paths: Iterable[PathText]) -> dict[str, Potential]:
    return {name: stored_potential(read_table(path)) for name, path in zip(materials, paths, strict=True)}


def problem_of(point: Point, fits: Mapping[str, Potential]) -> Problem:
    name = point["potential"]
    potential = fits[name] if name in fits else built_in(name, point.get("r"))
    return Problem(potential, point["sigma"], alpha=point["alpha"], gradient=point["gradient"])


def arguments_of(point: Point, problem: Problem) -> dict[str, Any]:
    """The keyword arguments of `solve`."""
    arguments = {field.name: point[field.name] for field in fields(Options) if field.name in point}
    if "L_over_a" in point:
        arguments["L"] = point["L_over_a"] * problem.a_mean
    if "h_over_a" in point and point["method"] != "spectral":
        h = point["h_over_a"] * problem.a_mean
        if "L" not in arguments:
            chosen = round(box_size(problem, Options(**arguments))[0] / h)
            arguments["L"] = h * min(max(chosen, MIN_M), _MOST_CHOSEN_M)
        arguments["m"] = max(round(arguments["L"] / h), MIN_M)
    return arguments | {
        "method": point["method"],
        "initial": rough(problem) if point["initial"] == "rough" else None,
    }
