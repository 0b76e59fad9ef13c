"""A material with `atoms`, before its crystal is computed."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ...inputs.values import indices
from ...materials.atoms.bulk import Bulk
from ...materials.atoms.recipe import Recipe
from ...materials.crystal import crystal_of
from ...results.files import read_table
from .atoms_spec import AtomicPotential, AtomsSpec
from .file import within
from .grid import digest
from .material_resolving import crystal_study
from .material_spec import MaterialSpec
from .material_study import MaterialStudy


@dataclass(frozen=True)
class CrystalWork:
    """What the jobs of one crystal get. Its `fingerprint` stands for all that decides the crystal."""

    material: str
    recipe: Recipe
    potential: AtomicPotential

    @property
    def fingerprint(self) -> str:
        glide = self.recipe.glide
        slip_system = [indices(glide.plane), indices(glide.burgers)]
        return digest(
            self.potential.fingerprint,
            self.recipe.element,
            self.recipe.structure,
            slip_system,
            self.recipe.grid,
        )


@dataclass(frozen=True)
class AwaitedMaterial:
    """A material that becomes a study when its jobs have stored its crystal."""

    spec: MaterialSpec
    work: CrystalWork
    max_points: int

    @classmethod
    def of(cls, name: str, spec: MaterialSpec, folders: Sequence[Path], max_points: int) -> "AwaitedMaterial":
        assert isinstance(spec.fault, AtomsSpec)
        return cls(spec, CrystalWork(name, spec.fault.recipe, spec.fault.potential(folders)), max_points)

    def study(self, stored: Path) -> MaterialStudy:
        with within(f"material {self.work.material}"):
            return crystal_study(
                self.spec, crystal_of(self.work.recipe, *read_stored(stored)), self.max_points
            )


def read_stored(path: Path) -> tuple[Bulk, NDArray]:
    """The bulk and the fault energies that a crystal's jobs have stored."""
    stored = read_table(path)
    return Bulk(**stored["bulk"]), np.array(stored["energies"])
