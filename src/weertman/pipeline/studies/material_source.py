"""The model at a point of a material's grid."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...materials.model import DragKind, Fault, Load, Model
from ...materials.steady.dislocation import Dislocation
from ...materials.steady.kinds import dislocation_of
from ...results.variables import A_SURFACE, A_TRANSIENT, Traits
from ..errors import NoCrystalError
from .crystal_store import NoCrystal
from .grid import Point

if TYPE_CHECKING:
    from ...materials.transient.load import TransientSettings


@dataclass(frozen=True, eq=False)
class MaterialSource:
    """What the numbers of a point leave unsaid: its fault energies, and what its drag and its load are."""

    fault: Fault | NoCrystal
    fingerprint: str  # of the fault energies alone
    settings: Mapping[str, float]  # those that a crystal gives, where several are swept
    name: str  # and its own among them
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
        of_fault = A_SURFACE if isinstance(self.fault, NoCrystal) else self.fault.traits
        return of_fault | self.drag_kind.traits | motion | spacing | tension

    def model(self, point: Point) -> Model:
        if isinstance(self.fault, NoCrystal):
            raise NoCrystalError(self.fault.reason)
        return Model.of(self.fault, {**self.settings, **point}, self.drag_kind, has_spacing=self.has_spacing)

    def named(self, warnings: Iterable[str]) -> list[str]:
        """The warnings about its points, which say whose they are if crystals are swept."""
        return [f"{self.name}: {warning}" if self.name else warning for warning in warnings]

    def dislocation(self, point: Point) -> Dislocation:
        return dislocation_of(self.model(point))
