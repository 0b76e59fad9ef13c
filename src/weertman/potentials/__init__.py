"""Bistable potentials Fσ(η)."""

from .base import Function as Function
from .base import NotBistableError as NotBistableError
from .base import PeriodicPotential as PeriodicPotential
from .base import Potential as Potential
from .built_in import POTENTIALS as POTENTIALS
from .built_in import CamelHump as CamelHump
from .built_in import Cubic as Cubic
from .built_in import Sinusoidal as Sinusoidal
from .custom import Custom as Custom
from .fourier import FourierPotential as FourierPotential
