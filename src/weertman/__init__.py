"""Steadily moving dislocations: the profile η and velocity c with −|∂x|η + c ∂xη = F′σ(η).

>>> import weertman
>>> solution = weertman.solve(weertman.Problem(weertman.CamelHump(r=5), sigma=0.5274), "spectral")
>>> round(solution.velocity, 9)
2.546371096
"""

from ._version import __version__
from .exact import exact_solution
from .indicators import Errors, errors, velocity_from_energy, velocity_from_force
from .location import snakefile
from .potentials import CamelHump, Cubic, Custom, NotBistableError, Potential, Sinusoidal
from .problem import Problem
from .solution import AccuracyWarning, ConvergenceError, Solution, Status
from .solver import solve

__all__ = [
    "AccuracyWarning",
    "CamelHump",
    "ConvergenceError",
    "Cubic",
    "Custom",
    "Errors",
    "NotBistableError",
    "Potential",
    "Problem",
    "Sinusoidal",
    "Solution",
    "Status",
    "__version__",
    "errors",
    "exact_solution",
    "snakefile",
    "solve",
    "velocity_from_energy",
    "velocity_from_force",
]
