"""The stored variables of a material that are the same at every load."""

from dataclasses import replace
from typing import Any

from ...results.variables import File, Traits, variables_of
from ..elastic.series import UnresolvedError
from ..model import Load
from .dislocation import Dislocation
from .energy import core_energy, core_energy_uncertainty
from .point import Energies
from .tension import line_tension


def energies_of(dislocation: Dislocation, tension_radius: float | None = None) -> Energies:
    """They are NaN under an Escaig stress, or with no core at rest."""
    model = dislocation.model
    core = None if model.escaig else dislocation.at(Load.STRESS, 0.0).core
    if core is None:
        return Energies()
    try:
        energies = Energies(
            core_energy=core_energy(model, dislocation.medium, core),
            core_energy_uncertainty=core_energy_uncertainty(model, dislocation.medium, core),
        )
    except UnresolvedError as error:
        return Energies(warnings=(f"core_energy is NaN, as {error}",))
    if tension_radius is None:
        return energies
    tension, message = line_tension(model, tension_radius)
    return replace(energies, line_tension=tension, warnings=(message,) if message else ())


def constants_of(dislocation: Dislocation, energies: Energies, traits: Traits) -> dict[str, Any]:
    known = vars(dislocation.constants) | vars(energies)
    variables = variables_of(traits, File.SUMMARY).values()
    return {one.name: known[one.name] for one in variables if one.is_constant(traits)}
