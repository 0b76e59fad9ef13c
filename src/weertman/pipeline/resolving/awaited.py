"""A material with `atoms`, before its crystal is computed."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ...materials.crystal import crystal_of
from ..config.atoms_spec import AtomsSpec
from ..config.material_spec import MaterialSpec
from ..errors import within
from ..studies.crystal_files import read_stored
from ..studies.crystal_work import CrystalWork
from ..studies.material import MaterialStudy
from .materials import crystal_study
from .potentials import potential_of


@dataclass(frozen=True)
class AwaitedMaterial:
    """A material that becomes a study when its jobs have stored its crystal."""

    spec: MaterialSpec
    work: CrystalWork
    max_points: int

    @classmethod
    def of(cls, name: str, spec: MaterialSpec, folders: Sequence[Path], max_points: int) -> "AwaitedMaterial":
        assert isinstance(spec.fault, AtomsSpec)
        return cls(spec, CrystalWork(name, spec.fault.recipe, potential_of(spec.fault, folders)), max_points)

    def study(self, stored: Path) -> MaterialStudy:
        with within(f"material {self.work.material}"):
            return crystal_study(
                self.spec, crystal_of(self.work.recipe, *read_stored(stored)), self.max_points
            )
