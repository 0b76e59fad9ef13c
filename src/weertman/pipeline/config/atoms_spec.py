"""A material's `atoms`: its potential, and the crystal that the pipeline is to compute from it."""

import os
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from hashlib import blake2b
from importlib.machinery import PathFinder
from importlib.util import find_spec
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, ClassVar, Protocol

from ...inputs.values import naming, section, text
from ...materials.atoms.eam_files import read_eam
from ...materials.atoms.probe import Probe
from ...materials.atoms.recipe import Recipe
from ...materials.crystal import eam_calculator, probe_of
from .fault_spec import located
from .grid import digest

ATOMS_KEYS = ("eam", "calculator", "arguments", "element", "structure", "grid")
_CALLABLE = "package.module:name"


class AtomicPotential(Protocol):
    """What a job needs to make a calculator, and what planning needs to know of it."""

    parts: ClassVar[int]  # the jobs that share a γ-surface
    minutes: ClassVar[int]  # that each asks of a cluster
    megabytes: ClassVar[int]

    @property
    def fingerprint(self) -> str: ...

    def probe(self, element: str) -> Probe: ...


@dataclass(frozen=True)
class EamFile:
    path: Path
    fingerprint: str

    parts: ClassVar[int] = 2
    minutes: ClassVar[int] = 10
    megabytes: ClassVar[int] = 500

    def probe(self, element: str) -> Probe:
        if _content(self.path) != self.fingerprint:
            raise ValueError(f"{self.path} has changed since the run began: run it again")
        return probe_of(eam_calculator(self.path, element), element)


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

    def probe(self, element: str) -> Probe:
        if self.folder is not None:
            sys.path.insert(0, str(self.folder))
        with naming(f"calculator: {self.name}"):
            try:
                calculator = resolve_name(self.name)(**self.arguments)
            except Exception as error:  # it is the user's code, and may fail in any way
                raise ValueError(f"{type(error).__name__}: {error}") from error
            if not hasattr(calculator, "get_potential_energy"):
                raise ValueError(f"it returns a {type(calculator).__name__}, and no ASE calculator")
        return probe_of(calculator, element)


@dataclass(frozen=True)
class AtomsSpec:
    """The keys of `atoms`, once they are checked."""

    given: Mapping[str, Any]
    recipe: Recipe

    def potential(self, folders: Sequence[Path]) -> AtomicPotential:
        """The potential, found and checked as far as that needs no calculation."""
        with naming("atoms"):
            if "calculator" in self.given:
                return _named_calculator(self.given["calculator"], self.given.get("arguments", {}), folders)
            with naming("eam"):
                path = located(self.given["eam"], folders)
            with naming(str(path)):
                read_eam(path, self.recipe.element)
            return EamFile(path.absolute(), _content(path))


def parse_atoms(raw: Any, plane: Any, burgers: Any) -> AtomsSpec:
    with naming("atoms"):
        given = section(raw, ATOMS_KEYS, required=["element", "structure"])
        if ("eam" in given) == ("calculator" in given):
            raise ValueError(f"give either eam, which is a file, or calculator, as {_CALLABLE}")
        if "arguments" in given and "eam" in given:
            raise ValueError("arguments go with calculator, and not with eam: remove them")
        if not isinstance(given.get("arguments", {}), Mapping):
            raise ValueError("arguments: expected `name: value` lines")
        if "calculator" in given:
            module, _, name = text(given["calculator"]).partition(":")
            if not all(word.isidentifier() for word in [*module.split("."), *name.split(".")]):
                raise ValueError(f"calculator: write it as {_CALLABLE}, such as ase.calculators.emt:EMT")
        return AtomsSpec(
            given, Recipe.read(given["element"], given["structure"], plane, burgers, given.get("grid"))
        )


def _content(path: Path) -> str:
    return blake2b(path.read_bytes()).hexdigest()


def _named_calculator(name: str, arguments: Mapping[str, Any], folders: Sequence[Path]) -> NamedCalculator:
    """The calculator, which counts by the source of its module and by the files that its arguments name."""
    package, *inner = name.partition(":")[0].split(".")
    own = [folder.absolute() for folder in folders if _has_module(folder, package)]
    spec = PathFinder.find_spec(package, [str(own[0])]) if own else find_spec(package)
    if spec is None:
        raise ValueError(f"calculator: there is no module {package}: install it, or put it beside the config")
    files = [Path(spec.origin or "")]
    for root in spec.submodule_search_locations or ():
        files += [Path(root, *inner).with_suffix(".py"), Path(root, *inner, "__init__.py")]

    def found(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: found(one) for key, one in value.items()}
        if isinstance(value, list):
            return list(map(found, value))
        if isinstance(value, str) and any(os.path.isfile(folder / value) for folder in folders):  # noqa: PTH113
            files.append(located(value, folders).absolute())
            return str(files[-1])
        return value

    with_paths = found(arguments)
    fingerprint = digest(name, arguments, [_content(file) for file in files if file.is_file()])
    return NamedCalculator(name, with_paths, own[0] if own else None, fingerprint)


def _has_module(folder: Path, name: str) -> bool:
    return (folder / f"{name}.py").is_file() or (folder / name / "__init__.py").is_file()
