"""The line tension E + E″(θ), from the energies of static cores at nearby characters.

The differences are local, so that a core which changes its form at one character spoils no other.
"""

from dataclasses import replace
from functools import cache
from math import factorial, log, nan, radians
from typing import NamedTuple

import numpy as np

from ..elastic.series import UnresolvedError
from ..model import Load, Model, Moduli
from .energy import core_energy, prelogarithmic_energy, require_unloaded
from .kinds import dislocation_of

_STEPS = (5.0, 1.0)  # in degrees: the second serves near a change of form
_REACH = 6  # steps to either side, for a difference of order 12
_ROUGH_REACH = 4  # for one of order 8, which must agree with it
_AGREE = 1e-4  # of E₀


class Tension(NamedTuple):
    """In N. If it is NaN, the message says why."""

    value: float
    message: str = ""


def check_tension(model: Model) -> None:
    """Refuse a model that has no line tension at any character."""
    require_unloaded(model)
    if isinstance(model.elasticity, Moduli) and model.elasticity.poisson is None:
        raise ValueError("poisson: the line tension needs Poisson's ratio, as a bent screw has an edge part")


def line_tension(model: Model, radius: float) -> Tension:
    """For a disc of this radius. The cutoff r_c drops out of E."""
    check_tension(model)
    try:
        return _by_differences(model, radius)
    except UnresolvedError as error:
        return Tension(nan, f"line_tension is NaN at {model.character:g}°, as {error}")


def _by_differences(model: Model, radius: float) -> Tension:
    b = model.fault.burgers

    @cache
    def energy(turn: float) -> float:
        turned = replace(model, character=model.character + turn, drag=None)
        dislocation = dislocation_of(turned)
        core = dislocation.at(Load.STRESS, 0.0).core
        if core is None:
            return nan
        of_field = prelogarithmic_energy(dislocation.medium, b) * log(radius / b)
        return core_energy(turned, dislocation.medium, core) + of_field

    def bend(step: float, reach: int) -> float:
        """E″, by the central difference over so many steps to either side."""
        total = 0.0
        for k in range(1, reach + 1):
            weight = -2 * (-1) ** k * factorial(reach) ** 2 / (factorial(reach - k) * factorial(reach + k))
            total += weight * (energy(k * step) - 2 * energy(0.0) + energy(-k * step)) / k**2
        return total / radians(step) ** 2

    place = f"line_tension is NaN at {model.character:g}°"
    if np.isnan(energy(0.0)):
        return Tension(nan, f"{place}, where there is no core at rest")
    tolerance = _AGREE * prelogarithmic_energy(model.medium(), b)
    for step in _STEPS:
        if abs(bend(step, _REACH) - bend(step, _ROUGH_REACH)) < tolerance:
            return Tension(energy(0.0) + bend(step, _REACH))
    return Tension(
        nan,
        f"{place}: the core changes its form within {_REACH * _STEPS[-1]:g}° of that character, "
        "and its energy has no second derivative there",
    )
