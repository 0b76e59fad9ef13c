"""The problem, and the arguments of `solve`, at a point of a study."""

from collections.abc import Mapping
from dataclasses import fields
from functools import cache
from typing import Any

from ...methods.box.defaults import box_size
from ...methods.equation import Equation
from ...methods.initial import rough
from ...methods.options import MIN_M, Options
from ...potentials import POTENTIALS, Potential
from ...problem import Problem
from .own_potentials import OwnPotential

_MOST_CHOSEN_M = 2**20


@cache
def built_in(name: str, r: float | None) -> Potential:
    if name == "camel_hump":
        return POTENTIALS[name](r)
    return POTENTIALS[name]()


def problem_of(point: Mapping[str, Any], own: Potential | OwnPotential | None = None) -> Problem:
    """The problem at a point. `own` is its potential, if that is not built in."""
    if own is None:
        potential = built_in(point["potential"], point.get("r"))
    elif isinstance(own, OwnPotential):
        potential = own.at(point)
    else:
        potential = own
    return Problem(potential, point["sigma"], alpha=point["alpha"], gradient=point["gradient"])


def arguments_of(point: Mapping[str, Any], problem: Problem) -> dict[str, Any]:
    """The keyword arguments of `solve`."""
    arguments = {field.name: point[field.name] for field in fields(Options) if field.name in point}
    if "L_over_a" in point:
        arguments["L"] = point["L_over_a"] * problem.a_mean
    if "h_over_a" in point and point["method"] != "spectral":
        h = point["h_over_a"] * problem.a_mean
        if "L" not in arguments:
            chosen_L = box_size(Equation(problem), Options(**arguments))[0]
            arguments["L"] = h * min(max(round(chosen_L / h), MIN_M), _MOST_CHOSEN_M)
        arguments["m"] = max(round(arguments["L"] / h), MIN_M)
    arguments["method"] = point["method"]
    if point["initial"] == "rough":
        arguments["initial"] = rough(Equation(problem))
    return arguments
