"""The files and the jobs that compute the crystals of the materials with `atoms`.

A crystal's file is named by a hash of its potential, its recipe and the code, so materials share it. Only
those that are missing get jobs: the cheap ones share a few, and a costly one has several.
"""

from collections.abc import Callable, Mapping
from functools import cached_property
from math import ceil
from pathlib import Path
from typing import Protocol

from ...materials.crystal import Crystal
from ..resolving.awaited import AwaitedMaterial
from ..studies.cost import for_attempt
from ..studies.crystal_store import FOLDER, NoCrystal, failure_in, stored
from ..studies.crystal_work import CrystalWork, EamPotential
from ..studies.grid import digest
from ..studies.material import FitKey
from .code import fingerprint

CODE = ("pipeline.jobs.compute_crystals", "pipeline.jobs.crystal_steps")
_SHORTEST_BATCH = 4.0  # seconds: its start takes one


class CrystalWildcards(Protocol):
    digest: str


class BatchWildcards(Protocol):
    batch: str


class CrystalPlan:
    """`marks` is a folder of this run alone, for the empty files that tell Snakemake what is done.

    With no `budget` of seconds for a job, the cheap crystals are shared among the `cores`.
    """

    def __init__(
        self,
        awaited: Mapping[str, AwaitedMaterial],
        output: Path,
        marks: Path,
        *,
        cores: int,
        budget: float | None,
        longest: float,
        is_forced: Callable[[], bool],
    ):
        self.folder = output / FOLDER
        self.marks = marks
        self._awaited = awaited
        self._cores = cores
        self._budget = budget
        self._longest = longest
        works = [work for material in awaited.values() for work in material.works]
        works.sort(key=lambda work: work.is_one_of_many)  # so that no other material's crystal ends a sweep
        self._works = {self.digest(work): work for work in works}
        self._is_forced = is_forced

    @cached_property
    def _missing(self) -> set[str]:
        """As it was before the first job."""
        return {name for name in self._works if self._is_forced() or not Path(self._file(name)).exists()}

    def digest(self, work: CrystalWork) -> str:
        return digest(work.fingerprint, fingerprint(*CODE))

    def _file(self, name: str, step: str = "crystal") -> str:
        return str(self.folder / f"{name}.{step}")

    def file(self, work: CrystalWork) -> str:
        return self._file(self.digest(work))

    # A material's crystals.

    def _missing_of(self, study: str) -> set[str]:
        return self._missing & set(map(self.digest, self._awaited[study].works))

    def is_ready(self, study: str) -> bool:
        """Whether it can be planned without any job."""
        if self._missing_of(study):
            return False
        return not any(map(failure_in, self.indispensable(study)))

    def mark(self, study: str) -> str:
        """The file that its checkpoint leaves."""
        return str(self.marks / f"crystals-of-{study}")

    def indispensable(self, study: str) -> list[str]:
        """The file of its crystal, unless it has several."""
        return [self.file(work) for work in self._awaited[study].works if not work.is_one_of_many]

    def awaited_files(self, study: str) -> list[str]:
        names = self._missing_of(study)
        batches = [
            str(self.marks / f"batch{i}") for i, batch in enumerate(self._batches) if names & set(batch)
        ]
        return batches + [self._file(name) for name in sorted(names) if not self._works[name].is_cheap]

    def crystals(self, study: str) -> dict[FitKey, Crystal | NoCrystal]:
        def crystal(work: CrystalWork | NoCrystal) -> Crystal | NoCrystal:
            found = stored(self.file(work)) if isinstance(work, CrystalWork) else work
            return found if isinstance(found, NoCrystal) else found.crystal

        return {key: crystal(work) for key, work in self._awaited[study].crystals.items()}

    # The jobs of cheap crystals.

    @cached_property
    def _batches(self) -> list[list[str]]:
        names = [name for name, work in self._works.items() if name in self._missing and work.is_cheap]
        seconds = sum(self._works[name].seconds for name in names)
        budget = self._budget
        if budget is None:
            budget = min(max(seconds / self._cores, _SHORTEST_BATCH), self._longest)
        count = min(ceil(round(seconds / budget, 6)), len(names)) if budget else len(names)
        return [names[start::count] for start in range(count)]

    def batch(self, wildcards: BatchWildcards) -> dict[str, CrystalWork]:
        return {self._file(name): self._works[name] for name in self._batches[int(wildcards.batch)]}

    def batch_minutes(self, wildcards: BatchWildcards, attempt: int) -> int:
        return for_attempt(EamPotential.minutes, attempt)

    def batch_megabytes(self, wildcards: BatchWildcards, attempt: int) -> int:
        return for_attempt(EamPotential.megabytes, attempt)

    # The jobs of a costly one.

    def work(self, wildcards: CrystalWildcards) -> CrystalWork:
        return self._works[wildcards.digest]

    def parts(self, wildcards: CrystalWildcards) -> list[str]:
        """The file of the bulk, and then those of the fault energies. A cluster job counts what is there."""
        if self._works:
            count = self.work(wildcards).potential.parts
        else:
            count = len(list(self.folder.glob(f"{wildcards.digest}.part*")))
        parts = [f"part{part}" for part in range(count)]
        return [self._file(wildcards.digest, step) for step in ("bulk", *parts)]

    def minutes(self, wildcards: CrystalWildcards, attempt: int) -> int:
        return for_attempt(self.work(wildcards).potential.minutes, attempt)

    def megabytes(self, wildcards: CrystalWildcards, attempt: int) -> int:
        return for_attempt(self.work(wildcards).potential.megabytes, attempt)
