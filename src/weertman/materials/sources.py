"""What a fitted γ-line, a γ-surface or a computed crystal gives to a `Model`."""

from dataclasses import replace

from ..inputs.values import rounded
from ..results.variables import A_LINE, A_SURFACE, fit_constants
from .crystal import Crystal
from .faults.landscape import LineLandscape
from .fit import GammaFit, line_warnings
from .geometry import Geometry
from .model import Fault
from .surface import FittedSurface, GammaSurface, surface_warnings
from .tables.period import TOLERANCE


def line_fault(fit: GammaFit, geometry: Geometry | None) -> Fault:
    """A γ-line needs the `geometry` only to lie in a crystal."""
    settings = {} if fit.area is None else {"area": fit.area}
    warnings = line_warnings(fit)
    if geometry is not None:
        if abs(geometry.b / fit.burgers - 1) > TOLERANCE:
            raise ValueError(
                f"slip_system: its b is {geometry.b * 1e10:.4g} Å, "
                f"but the γ-line's is {fit.burgers * 1e10:.4g} Å"
            )
        settings |= geometry.cell.constants
        warnings += geometry.warnings
    return Fault(
        landscape=LineLandscape(fit.potential),
        burgers=fit.burgers,
        strength=fit.ideal_strength,
        geometry=geometry,
        constants=fit_constants(fit, A_LINE),
        settings=settings,
        warnings=tuple(warnings),
    )


def surface_fault(surface: GammaSurface) -> Fault:
    if not isinstance(surface, FittedSurface):
        raise TypeError(f"a material needs the result of fit_gamma_line or gamma_surface, not {surface!r}")
    return Fault(
        landscape=surface.landscape,
        burgers=surface.burgers,
        strength=surface.ideal_strength,
        geometry=surface.geometry,
        side=surface.side,
        constants=fit_constants(surface, A_SURFACE),
        settings=surface.geometry.cell.constants | dict(surface.settings),
        warnings=tuple(surface_warnings(surface)),
        plane_spacing=None if surface.plane_spacing is None else rounded(surface.plane_spacing),
        stacking=surface.stacking,
    )


def unpacked(crystal: Crystal) -> tuple[Fault, dict[str, float]]:
    """A crystal's fault energies, and the settings that it stands for."""
    fault = replace(
        surface_fault(crystal.surface), plane_spacing=rounded(crystal.plane_spacing), is_from_atoms=True
    )
    settings = {**fault.settings, **crystal.elastic, "density": crystal.density}
    return fault, {name: rounded(value) for name, value in settings.items()}
