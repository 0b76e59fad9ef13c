"""The `Material` at a point of a material's grid."""

from dataclasses import dataclass

from ...materials.conditions import Conditions, DragKind, Load
from ...materials.fault import Fault
from ...materials.material import ConfiguredMaterial
from ...results.variables import Case
from .grid import Point


@dataclass(frozen=True, eq=False)
class MaterialSource:
    """What the numbers of a point leave unsaid: its fault energies, and what its drag and its load are."""

    fault: Fault
    fingerprint: str  # of the fault energies alone
    drag_kind: DragKind
    load: Load

    @property
    def case(self) -> Case:
        return self.fault.case | self.drag_kind.case | self.load.case

    def material(self, point: Point) -> ConfiguredMaterial:
        return ConfiguredMaterial(self.fault, Conditions.of(point, self.drag_kind))
