"""The energy of a core at rest, with no load.

A disc of radius R → ∞ around the line holds E_core + E₀ ln(R/r_c) for each length, with E₀ = K b²/4π.
"""

from math import log, pi

import numpy as np

from ..elastic.field import rim_energy
from ..elastic.medium import Medium
from ..model import Model
from ..profile import CoreProfile
from .corrector import TOL


def require_unloaded(model: Model, profile: CoreProfile | None = None) -> None:
    if profile is not None and profile.speed:
        raise ValueError(
            "a moving core has no core energy: its field holds kinetic energy too, and its load does work. "
            "Take the core at rest"
        )
    if model.escaig or (profile is not None and profile.stress):
        raise ValueError(
            "a core under a load has no energy of its own, as the load's work depends on where it started: "
            "leave out the stress and escaig"
        )


def prelogarithmic_energy(medium: Medium, burgers: float) -> float:
    """E₀."""
    return medium.energy_factor * burgers**2 / (4 * pi)


def core_energy(model: Model, medium: Medium, profile: CoreProfile, cutoff: float | None = None) -> float:
    """E_core = E_cut + E_rim + ∫γ dx + ½∫d·Λ·d dx. The cutoff r_c is b by default."""
    form = profile.form
    b = profile.burgers
    A, _ = medium.matrices(0.0)
    energy = profile.series.cut_energy(A) + rim_energy(medium, b)

    gamma = model.landscape.energy(form.u) - model.landscape.energy(form.well[:, None])
    energy += float(gamma @ form.spacing) * model.fault.strength * b * profile.length_scale
    if model.plane_spacing:
        squares = (form.slope * form.spacing) @ form.slope.T * b**2 / profile.length_scale
        energy += float(np.sum(medium.gradient(model.plane_spacing) * squares)) / 2
    return energy + prelogarithmic_energy(medium, b) * log((cutoff or b) / b)


def core_energy_uncertainty(model: Model, medium: Medium, profile: CoreProfile) -> float:
    """One standard deviation, in J/m. As the core is a minimum, an error δγ of the fit adds ∫δγ dx.

    That is −∫x δ∇γ·∂xu dx, with slips taken from the well, which the error moves too.
    """
    form = profile.form
    of_solver = TOL * prelogarithmic_energy(medium, profile.burgers)
    slips = np.hstack([form.u, form.well[:, None]])
    forces = model.landscape.force_deviations(slips)
    if not len(forces):
        return of_solver
    _, curvatures = model.landscape.surface.derivatives(slips)
    well_moves = -np.linalg.solve(curvatures[..., -1], forces[..., -1].T)
    forces = forces + np.einsum("ijn,jk->kin", curvatures, well_moves)
    changes = np.sum(forces[..., :-1] * form.slope, axis=1) @ (form.x * form.spacing)
    unit = model.fault.strength * profile.burgers * profile.length_scale
    return float(np.hypot(unit * np.linalg.norm(changes), of_solver))
