"""From a tabulated γ-line and elastic constants to a mobility law in SI units."""

from .fit import GammaFit, fit_gamma_line
from .gamma_line import GammaLine, GammaLineError, read_gamma_line
from .material import Material, Mobility

__all__ = [
    "GammaFit",
    "GammaLine",
    "GammaLineError",
    "Material",
    "Mobility",
    "fit_gamma_line",
    "read_gamma_line",
]
