"""What the jobs of one crystal get: a recipe, and the means to make its calculator."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, ClassVar, Protocol

from ...inputs.errors import naming
from ...materials.atoms.eam_tables import EamTables
from ...materials.atoms.probe import Probe, eam_probe, probe_of
from ...materials.atoms.recipe import Recipe
from .grid import digest


class AtomicPotential(Protocol):
    """What a job needs to make a calculator, and what planning needs to know of it."""

    parts: ClassVar[int]  # the jobs that share a γ-surface
    minutes: ClassVar[int]  # that each asks of a cluster
    megabytes: ClassVar[int]
    atomic_minutes: ClassVar[int]  # for the atoms around a core

    @property
    def fingerprint(self) -> str: ...

    def probe(self, recipe: Recipe) -> Probe: ...


@dataclass(frozen=True)
class EamPotential:
    """The tables of an EAM file, as they were when the run began."""

    tables: EamTables
    fingerprint: str

    parts: ClassVar[int] = 2
    minutes: ClassVar[int] = 10
    megabytes: ClassVar[int] = 500
    atomic_minutes: ClassVar[int] = 20

    def probe(self, recipe: Recipe) -> Probe:
        return eam_probe(self.tables)


@dataclass(frozen=True)
class NamedCalculator:
    """The user's own code, which only a job imports. `folder` holds it, if it is not installed."""

    name: str
    arguments: Mapping[str, Any]
    folder: Path | None
    fingerprint: str

    # A machine-learned potential takes about a second a call, and loads PyTorch.
    parts: ClassVar[int] = 8
    minutes: ClassVar[int] = 60
    megabytes: ClassVar[int] = 4000
    atomic_minutes: ClassVar[int] = 480

    def probe(self, recipe: Recipe) -> Probe:
        if self.folder is not None:
            sys.path.insert(0, str(self.folder))
        with naming(f"calculator: {self.name}"):
            try:
                calculator = resolve_name(self.name)(**self.arguments)
            except Exception as error:  # it is the user's code, and may fail in any way
                raise ValueError(f"{type(error).__name__}: {error}") from error
            if not hasattr(calculator, "get_potential_energy"):
                raise ValueError(f"it returns a {type(calculator).__name__}, and no ASE calculator")
        return probe_of(calculator, recipe.element, recipe.structure)


@dataclass(frozen=True)
class CrystalWork:
    """What the jobs of one crystal get. Its `fingerprint` stands for all that decides the crystal."""

    material: str
    recipe: Recipe
    potential: AtomicPotential

    @property
    def fingerprint(self) -> str:
        glide = self.recipe.glide
        slip_system = [list(map(float, glide.plane)), list(map(float, glide.burgers))]
        return digest(
            self.potential.fingerprint,
            self.recipe.element,
            self.recipe.structure,
            slip_system,
            self.recipe.grid,
        )
