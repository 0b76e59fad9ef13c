"""The stored format: what each variable means, and what every file says about itself."""

import json
from collections.abc import Mapping
from typing import Any

from .._version import __version__
from .study import SETTINGS

FORMAT_VERSION = 1

# name: (long_name, units)
STUDY_VARIABLES = {
    "velocity": ("velocity c", "1"),
    "velocity_uncertainty": ("estimated relative error of c (absolute where c = 0)", "1"),
    "core_width": ("core width a of the arctangent fit", "1"),
    "converged": ("whether the solve converged", "1"),
    "status": ("how the solve ended", "1"),
    "iterations": ("iterations", "1"),
    "wall_time": ("time spent in the method", "s"),
    "error_eta": ("error on η, at the best shift", "1"),
    "error_density": ("relative error on ∂xη, at the best shift", "1"),
    "error_velocity": ("relative error on c (absolute where c = 0)", "1"),
    "error_reference": ("what the errors are measured against", "1"),
    "a_mean": ("characteristic length ā", "1"),
    "L": (SETTINGS["L"].long_name, "1"),
    "m": (SETTINGS["m"].long_name, "1"),
    "h": ("grid step h", "1"),
    "dt": (SETTINGS["dt"].long_name, "1"),
    "message": ("likely cause of a failure, and its remedy", "1"),
}
PROFILE_VARIABLES = {
    "x": ("position x", "1"),
    "eta": ("profile η", "1"),
    "density": ("dislocation density ∂xη", "1"),
    "history": ("largest change of the profile in one iteration", "1"),
}
MATERIAL_VARIABLES = {
    "stress": ("applied stress τ", "Pa"),
    "sigma": ("loading σ: the stress over the ideal strength", "1"),
    "speed": ("glide speed v", "m/s"),
    "half_width": ("half-width of the core", "m"),
    "ideal_strength": ("ideal strength, max γ′", "Pa"),
    "reverse_ideal_strength": ("ideal strength under negative stress, −min γ′", "Pa"),
    "unstable_energy": ("unstable stacking-fault energy, max γ", "J/m^2"),
    "misfit": ("root mean square misfit of the γ-line", "J/m^2"),
    "drag_coefficient": ("low-stress drag coefficient τb/v", "Pa s"),
    "limiting_speed": ("limiting speed", "m/s"),
    "burgers": ("Burgers vector b", "m"),
    "x": ("position x", "m"),
    "slip": ("slip u", "m"),
    "gamma": ("fitted γ-line", "J/m^2"),
    "gamma_derivative": ("derivative of the fitted γ-line", "Pa"),
    "data_slip": ("slip of the data, folded into one period", "m"),
    "data_gamma": ("energy of the data, above the fit's minimum", "J/m^2"),
    "density": ("dislocation density ∂xu", "1"),
}


def described(name: str, *first: Mapping[str, tuple[str, str]]) -> dict[str, str]:
    """The attributes of a variable. The tables in `first` take precedence."""
    for table in (*first, STUDY_VARIABLES, PROFILE_VARIABLES):
        if name in table:
            return {"long_name": table[name][0], "units": table[name][1]}
    return {"long_name": SETTINGS[name].long_name, "units": "1"}


def file_attributes(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "weertman_version": __version__,
        "settings": json.dumps(settings),
    }
