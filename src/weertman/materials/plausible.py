"""The warnings about settings that no solid has. Most of them are a slip of the unit."""

from collections.abc import Mapping
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .cell import CrystalSystem
from .elastic.stiffness import CONSTANTS, ELASTIC
from .model import DragKind, Fault, Model


class _Range(NamedTuple):
    """The magnitudes that a setting may have without a warning, in a unit of this `size`. So may 0."""

    low: float
    high: float
    unit: str
    size: float


# Each is some times wider than the range of real solids, and yet narrow enough to catch a wrong prefix.
_MODULUS = _Range(0.5, 3000, "GPa", 1e9)
_RANGES = {
    "burgers": _Range(1, 20, "Å", 1e-10),
    "a": _Range(1.5, 25, "Å", 1e-10),
    "b": _Range(1.5, 25, "Å", 1e-10),
    "c": _Range(1.5, 40, "Å", 1e-10),
    "area": _Range(1, 1e7, "Å²", 1e-20),
    "intrinsic": _Range(0, 3e4, "mJ/m²", 1e-3),
    "unstable": _Range(1, 3e4, "mJ/m²", 1e-3),
    "shear_modulus": _MODULUS,
    **dict.fromkeys(ELASTIC, _MODULUS._replace(low=0)),
    **dict.fromkeys(CONSTANTS[CrystalSystem.ORTHORHOMBIC], _MODULUS),
    "density": _Range(50, 1e5, "kg/m³", 1),
    "plane_spacing": _Range(0.005, 3, "b", 1),
    "escaig": _Range(1e-9, 300, "GPa", 1e9),
    "stress": _Range(1e-9, 3000, "GPa", 1e9),
    "speed": _Range(0, 1e5, "m/s", 1),
    "initial_speed": _Range(0, 1e5, "m/s", 1),
    "rise": _Range(0, 1e5, "ps", 1e-12),
    "hold": _Range(0, 1e5, "ps", 1e-12),
}
_DRAGS = {
    DragKind.VISCOSITY: _Range(1, 1e11, "Pa s/m", 1),
    DragKind.COEFFICIENT: _Range(1e-10, 10, "Pa s", 1),
    DragKind.RATIO: _Range(1e-4, 1e4, "", 1),
}
_NEARLY_SCREW = 5.0  # degrees


def model_warnings(model: Model) -> list[str]:
    settings = model.settings
    if model.fault.geometry is None:
        settings["burgers"] = model.fault.burgers
    if model.plane_spacing:
        settings["plane_spacing"] = model.plane_spacing / model.fault.burgers
    messages = _warnings(settings, _RANGES | {"drag": _DRAGS[model.drag_kind]})
    if is_bcc_screw(model):
        messages.append(
            "a bcc screw spreads over several planes, and this model holds it in one: "
            "its core and its mobility are not the real one's"
        )
    return messages


def load_warnings(loads: Mapping[str, ArrayLike]) -> list[str]:
    """For the values of each setting of a load. The largest tells, as a sweep may start anywhere."""
    return _warnings({name: float(np.abs(values).max(initial=0)) for name, values in loads.items()}, _RANGES)


def _warnings(settings: Mapping[str, float], ranges: Mapping[str, _Range]) -> list[str]:
    messages = []
    for name, value in settings.items():
        low, high, unit, size = ranges.get(name, _Range(0, inf, "", 1))
        if value and not low <= abs(value) / size <= high:
            stated = f"{value / size:.4g} {unit}".strip()
            side = "below" if abs(value) / size < low else "above"
            messages.append(f"{name} is {stated}, far {side} what a solid has: check its unit")
    return messages


def is_bcc_screw(model: Model) -> bool:
    return _is_along_bcc_neighbours(model.fault) and abs((model.character + 90) % 180 - 90) < _NEARLY_SCREW


def _is_along_bcc_neighbours(fault: Fault) -> bool:
    if fault.stacking is not None:
        return fault.stacking.is_along_bcc_neighbours
    if fault.geometry is None or not fault.geometry.cell.is_cubic:
        return False
    return np.allclose(np.abs(fault.geometry.burgers), 0.5, atol=1e-3)
