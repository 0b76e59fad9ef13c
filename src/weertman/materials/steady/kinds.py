"""The solver that suits a model."""

from ..model import Model
from .dislocation import Dislocation
from .on_a_line import LineDislocation
from .rescaled import RescaledDislocation


def dislocation_of(model: Model) -> Dislocation:
    if not model.fault.is_line:
        return Dislocation(model)
    return LineDislocation(model) if model.plane_spacing else RescaledDislocation(model)
