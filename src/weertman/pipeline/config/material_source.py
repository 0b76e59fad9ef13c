"""The `Material` at a point of a material's grid."""

from dataclasses import dataclass

from ...inputs.values import rounded
from ...materials.conditions import Conditions, DragKind, Load
from ...materials.fault import Fault
from ...materials.material import ConfiguredMaterial
from ...materials.transient.settings import TransientSettings
from ...results.variables import A_TRANSIENT, Case
from .grid import Point


@dataclass(frozen=True, eq=False)
class MaterialSource:
    """What the numbers of a point leave unsaid: its fault energies, and what its drag and its load are."""

    fault: Fault
    fingerprint: str  # of the fault energies alone
    drag_kind: DragKind
    load: Load
    has_spacing: bool  # given, or else automatic
    transient: TransientSettings | None

    @property
    def case(self) -> Case:
        spacing = Case.GRADIENT if self.has_spacing else Case.ANY
        motion = self.load.case if self.transient is None else A_TRANSIENT
        return self.fault.case | self.drag_kind.case | motion | spacing

    def material(self, point: Point) -> ConfiguredMaterial:
        if self.has_spacing and "plane_spacing" not in point:
            point = point | {"plane_spacing": rounded(self.fault.plane_spacing())}
        return ConfiguredMaterial(self.fault, Conditions.of(point, self.drag_kind))
