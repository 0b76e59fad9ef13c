"""The public names of the package."""

from .atoms.lammps import Lammps
from .core import Core
from .crystal import Crystal, compute_crystal
from .fit import GammaFit, fit_gamma_line
from .friction.peierls import Friction
from .gamma_line import GammaLine, GammaLineError, read_gamma_line
from .lattice import SlipSystem
from .material import Material
from .mobility import Mobility
from .relaxed import RelaxedCore
from .surface import GammaSurface, gamma_surface
from .trajectory import Trajectory

__all__ = [
    "Core",
    "Crystal",
    "Friction",
    "GammaFit",
    "GammaLine",
    "GammaLineError",
    "GammaSurface",
    "Lammps",
    "Material",
    "Mobility",
    "RelaxedCore",
    "SlipSystem",
    "Trajectory",
    "compute_crystal",
    "fit_gamma_line",
    "gamma_surface",
    "read_gamma_line",
]
