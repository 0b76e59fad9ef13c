"""The model at a point of a material's grid."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...materials.model import DragKind, Fault, Load, Model
from ...materials.steady.dislocation import Dislocation
from ...materials.steady.kinds import dislocation_of
from ...results.variables import A_TRANSIENT, Traits
from .grid import Point

if TYPE_CHECKING:
    from ...materials.transient.load import TransientSettings


@dataclass(frozen=True, eq=False)
class MaterialSource:
    """What the numbers of a point leave unsaid: its fault energies, and what its drag and its load are."""

    fault: Fault
    fingerprint: str  # of the fault energies alone
    drag_kind: DragKind
    load: Load
    has_spacing: bool  # given, or else automatic
    transient: "TransientSettings | None"
    tension_radius: float | None

    @property
    def traits(self) -> Traits:
        spacing = Traits.GRADIENT if self.has_spacing else Traits.ANY
        motion = self.load.traits if self.transient is None else A_TRANSIENT
        tension = Traits.ANY if self.tension_radius is None else Traits.TENSION
        return self.fault.traits | self.drag_kind.traits | motion | spacing | tension

    def model(self, point: Point) -> Model:
        return Model.of(self.fault, point, self.drag_kind, has_spacing=self.has_spacing)

    def dislocation(self, point: Point) -> Dislocation:
        return dislocation_of(self.model(point))
