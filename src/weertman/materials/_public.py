"""The public names of the package."""

from .core import Core
from .crystal import Crystal, compute_crystal
from .fit import GammaFit, fit_gamma_line
from .gamma_line import GammaLine, GammaLineError, read_gamma_line
from .lattice import SlipSystem
from .material import Material
from .mobility import Mobility
from .surface import GammaSurface, gamma_surface
from .trajectory import Trajectory

__all__ = [
    "Core",
    "Crystal",
    "GammaFit",
    "GammaLine",
    "GammaLineError",
    "GammaSurface",
    "Material",
    "Mobility",
    "SlipSystem",
    "Trajectory",
    "compute_crystal",
    "fit_gamma_line",
    "gamma_surface",
    "read_gamma_line",
]
