"""The public names of the package."""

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
