"""What the jobs of one crystal get: a recipe, and the means to make its calculator."""

import sys
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, ClassVar, Protocol

from ...inputs.errors import naming
from ...materials.atoms.eam_tables import EamTables
from ...materials.atoms.lammps import Lammps
from ...materials.atoms.probe import KeptPotential, Probe
from ...materials.atoms.recipe import Recipe
from ...materials.recipe_keys import GRID
from .grid import digest

_SECONDS_AN_ATOM = 1.0  # of the primitive cell, for an EAM file's crystal on the usual grid
_LONGEST_SHARED = 30.0  # seconds: a crystal that takes longer gets jobs of its own


class AtomicPotential(Protocol):
    """What a job needs to make a calculator, and what planning needs to know of it."""

    parts: ClassVar[int]  # the jobs that share a γ-surface
    minutes: ClassVar[int]  # that each asks of a cluster
    megabytes: ClassVar[int]
    atomic_minutes: ClassVar[int]  # for the atoms around a core

    @property
    def fingerprint(self) -> str: ...

    def kept(self, recipe: Recipe) -> KeptPotential: ...


@dataclass(frozen=True)
class EamPotential:
    """The tables of an EAM file, as they were when the run began."""

    tables: EamTables
    fingerprint: str

    parts: ClassVar[int] = 4
    minutes: ClassVar[int] = 30
    megabytes: ClassVar[int] = 500
    atomic_minutes: ClassVar[int] = 20

    def kept(self, recipe: Recipe) -> KeptPotential:
        return KeptPotential(self.tables)


@dataclass(frozen=True)
class LammpsPotential:
    """A calculator that has not started its program yet."""

    calculator: Lammps
    fingerprint: str

    # Its pair style may be a machine-learned one.
    parts: ClassVar[int] = 4
    minutes: ClassVar[int] = 60
    megabytes: ClassVar[int] = 1000
    atomic_minutes: ClassVar[int] = 240

    def kept(self, recipe: Recipe) -> KeptPotential:
        return KeptPotential(recipe.probe(self.calculator))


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

    def kept(self, recipe: Recipe) -> KeptPotential:
        if self.folder is not None:
            sys.path.insert(0, str(self.folder))
        with naming(f"calculator: {self.name}"):
            try:
                calculator = resolve_name(self.name)(**self.arguments)
            except Exception as error:  # it is the user's code, and may fail in any way
                raise ValueError(f"{type(error).__name__}: {error}") from error
            if not hasattr(calculator, "get_potential_energy"):
                raise ValueError(f"it returns a {type(calculator).__name__}, and no ASE calculator")
        return KeptPotential(recipe.probe(calculator))


@dataclass(frozen=True, eq=False)
class CrystalWork:
    """What the jobs of one crystal get. If it `is_one_of_many`, its failure is stored, and ends no run."""

    material: str
    recipe: Recipe
    potential: AtomicPotential
    is_one_of_many: bool = False

    @cached_property
    def fingerprint(self) -> str:
        """It stands for all that decides the crystal."""
        structure = self.recipe.structure
        arrays = structure.vectors, structure.primitive, structure.basis, structure.kinds
        numbers = [(one.round(9) + 0.0).tolist() for one in arrays]  # without the machine's own rounding
        glide = self.recipe.glide(structure)
        slip_system = {"plane": list(map(float, glide.plane)), "burgers": list(map(float, glide.burgers))}
        return digest(self.potential.fingerprint, vars(self.recipe) | slip_system | {"structure": numbers})

    @property
    def seconds(self) -> float:
        """With an EAM file, on a core of about 2020."""
        return _SECONDS_AN_ATOM * len(self.recipe.structure.kinds) * (self.recipe.grid / GRID) ** 2

    @property
    def is_cheap(self) -> bool:
        """Whether it shares a job with others."""
        return isinstance(self.potential, EamPotential) and self.seconds <= _LONGEST_SHARED

    @contextmanager
    def probe(self) -> Iterator[Probe]:
        with closing(self.potential.kept(self.recipe).probe()) as probe:
            yield probe
