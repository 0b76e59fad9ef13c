"""Reading and fitting a material's fault energies, at one value of each of their settings."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...inputs.errors import naming
from ...materials.fit import GammaFit, fitted_line
from ...materials.gamma_line import line_in
from ...materials.geometry import Geometry
from ...materials.model import Fault
from ...materials.settings import settings_in
from ...materials.sources import line_fault, surface_fault
from ...materials.surface import GammaSurface, fitted_surface
from ..config.fault_spec import FaultSpec
from ..studies.grid import Point, digest
from .paths import content_of, located

_FILE_KEYS = ("file", "partial_path")
_PROBES = np.array([np.linspace(0.03, 0.97, 13), np.linspace(-0.3, 0.4, 13)])  # slips, in b
_DIGITS = 7  # of a fit: the solver's tolerance, and far above what differs between machines


class Fitted(NamedTuple):
    fit: GammaFit | GammaSurface
    fault: Fault
    fingerprint: str


def fitted(spec: FaultSpec, point: Point, folders: Sequence[Path]) -> Fitted:
    """A relative path is looked for in each of `folders`."""
    geometry = spec.geometry(point)
    settings = {key: value for key, value in point.items() if key not in settings_in("lattice")}
    keys = {key: value for key, value in spec.given.items() if key not in settings}
    files = {}
    with naming(spec.name):
        for key in keys.keys() & _FILE_KEYS:
            with naming(key):
                files[key] = located(keys[key], folders)
        fit, fault = (_line if spec.is_line else _surface)(keys | files, settings, geometry)
    contents = {key: content_of(path) for key, path in files.items()}
    return Fitted(fit, fault, digest(keys | contents, point, spec.indices, signature(fault)))


def _line(keys: dict[str, Any], settings: Point, geometry: Geometry | None) -> tuple[GammaFit, Fault]:
    path = keys.pop("file")
    b = settings["burgers"] if geometry is None else geometry.b
    line = line_in(path, b, area=settings.get("area"), **keys)
    with naming(str(path)):
        fit = fitted_line(line)
        return fit, line_fault(fit, geometry)


def _surface(keys: dict[str, Any], settings: Point, geometry: Geometry | None) -> tuple[GammaSurface, Fault]:
    assert geometry is not None
    surface = fitted_surface(geometry, keys | settings, settings)
    return surface, surface_fault(surface)


def signature(fault: Fault) -> list[Any]:
    """What the reading and the fit gave. A change to their code then reruns a solve only if it matters."""
    slips = _PROBES[:1] if fault.is_line else _PROBES
    energies = fault.landscape.energy(slips)
    deviations = np.linalg.norm(fault.landscape.force_deviations(slips), axis=0)
    misfit = fault.constants["misfit"] / fault.constants["unstable_energy"]
    shares = np.round([*energies, *deviations.flat, misfit], _DIGITS) + 0.0  # which makes −0 into 0
    sizes = [f"{size:.{_DIGITS}g}" for size in (fault.strength, fault.burgers, fault.plane_spacing or 0.0)]
    return [shares.tolist(), sizes, fault.side, fault.warnings]
