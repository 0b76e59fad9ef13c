"""Finding the interatomic potential that `atoms` names."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from hashlib import blake2b
from importlib.machinery import PathFinder
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from ...inputs.errors import naming
from ...materials.atoms.eam_tables import EamTables
from ...materials.atoms.lammps import Lammps
from ...materials.atoms.lammps_pipe import program_of
from ...materials.atoms.recipe import Recipe
from ..studies.crystal_work import AtomicPotential, EamPotential, LammpsPotential, NamedCalculator
from ..studies.grid import digest
from .paths import content_of, located

_WORD = re.compile(r"""'([^']+)'|"([^"]+)"|(\S+)""")

EamReader = Callable[..., EamTables]  # of a path and some elements


def potential_of(
    given: Mapping[str, Any], recipe: Recipe, folders: Sequence[Path], read: EamReader
) -> AtomicPotential:
    """The potential, found and checked as far as that needs no calculation."""
    if "eam" in given:
        with naming("eam"):
            path = located(given["eam"], folders)
        with naming(str(path)):
            tables = recipe.of_own_atoms(read(path, *recipe.elements))
        *functions, species = tables
        numbers = np.concatenate([np.ravel(np.asarray(part)) for part in functions])
        return EamPotential(tables, digest(blake2b(numbers.tobytes()).hexdigest(), species))
    recipe.require_real_elements()
    if "calculator" in given:
        return _named_calculator(given["calculator"], given.get("arguments", {}), folders)
    with naming("lammps"):
        return _lammps(given["lammps"], recipe, folders)


def _lammps(keys: Mapping[str, Any], recipe: Recipe, folders: Sequence[Path]) -> LammpsPotential:
    """It counts by its lines, the files that they name, and the program's own content."""
    if os.sep in str(keys.get("executable")):
        with naming("executable"):
            keys = {**keys, "executable": located(keys["executable"], folders).absolute()}
    calculator = Lammps(**keys, _folders=folders)
    recipe.probe(calculator)
    files = [*calculator.script.files, Path(program_of(calculator.executable))]
    return LammpsPotential(
        calculator, digest(keys["commands"], calculator.types, list(map(content_of, files)))
    )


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
        if not isinstance(value, str):
            return value
        if _is_file(value, folders):
            files.append(located(value, folders).absolute())
            return str(files[-1])
        # Such as a command of LAMMPS's, in which quotes keep a name with spaces whole.
        words = ["".join(parts) for parts in _WORD.findall(value)]
        files.extend(located(word, folders) for word in words if _is_file(word, folders))
        return value

    with_paths = found(arguments)
    fingerprint = digest(name, arguments, [content_of(file) for file in files if file.is_file()])
    return NamedCalculator(name, with_paths, own[0] if own else None, fingerprint)


def _has_module(folder: Path, name: str) -> bool:
    return (folder / f"{name}.py").is_file() or (folder / name / "__init__.py").is_file()


def _is_file(name: str, folders: Sequence[Path]) -> bool:
    return any(os.path.isfile(folder / name) for folder in folders)  # noqa: PTH113  (any text will do)
