"""The files and the jobs that compute the crystal of each material with `atoms`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Protocol

from ...materials.atoms.recipe import Recipe
from ...materials.settings import is_auto
from ..resolving.awaited import AwaitedMaterial
from ..studies.crystal_work import CrystalWork
from ..studies.grid import digest
from .code import fingerprint

# The jobs that decide a crystal, and what they load on demand.
CODE = (
    "pipeline.jobs.relax_bulk",
    "pipeline.jobs.compute_faults",
    "pipeline.jobs.gather_crystal",
    "materials.atoms.eam",
)
_ATOMIC_MEMORY = 4  # times a crystal's job, for the thousands of atoms around a core


class StudyWildcards(Protocol):
    study: str


class CrystalPlan:
    """The files are named by a hash of the potential's content, the recipe and the code: not the loads."""

    def __init__(self, awaited: Mapping[str, AwaitedMaterial], output: Path):
        self._awaited = awaited
        self._output = output

    def work(self, wildcards: StudyWildcards) -> CrystalWork:
        return self._awaited[wildcards.study].work

    def to_write(self, wildcards: StudyWildcards) -> tuple[Recipe, bool]:
        """The recipe, and whether crystal.yaml turns the gradient term on."""
        material = self._awaited[wildcards.study]
        return material.work.recipe, is_auto(material.spec.raw.get("plane_spacing"))

    def minutes(self, wildcards: StudyWildcards, attempt: int) -> int:
        return self.work(wildcards).potential.minutes * 2 ** (attempt - 1)

    def megabytes(self, wildcards: StudyWildcards, attempt: int) -> int:
        return self.work(wildcards).potential.megabytes * 2 ** (attempt - 1)

    def atomic_minutes(self, wildcards: StudyWildcards, attempt: int) -> int:
        return self.work(wildcards).potential.atomic_minutes * 2 ** (attempt - 1)

    def atomic_megabytes(self, wildcards: StudyWildcards, attempt: int) -> int:
        return _ATOMIC_MEMORY * self.megabytes(wildcards, attempt)

    def digest(self, study: str) -> str:
        return digest(self._awaited[study].work.fingerprint, fingerprint(*CODE))

    def _file(self, study: str, name: str) -> str:
        return str(self._output / study / "work" / "atoms" / f"{self.digest(study)}.{name}.zip")

    def parts(self, study: str) -> list[str]:
        """The file of the bulk, and then those of the fault energies."""
        count = self._awaited[study].work.potential.parts
        return [self._file(study, "bulk"), *(self._file(study, f"part{part}") for part in range(count))]

    def stored(self, study: str) -> str:
        return self._file(study, "crystal")
