"""Finding the interatomic potential that `atoms` names."""

import os
import re
from collections.abc import Mapping, Sequence
from hashlib import blake2b
from importlib.machinery import PathFinder
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from ...inputs.errors import naming
from ...materials.atoms.eam_files import read_eam
from ...materials.atoms.species import of_element
from ..config.atoms_spec import AtomsSpec
from ..studies.crystal_work import AtomicPotential, EamPotential, NamedCalculator
from ..studies.grid import digest
from .paths import content_of, located

_WORD = re.compile(r"""'([^']+)'|"([^"]+)"|(\S+)""")


def potential_of(spec: AtomsSpec, folders: Sequence[Path]) -> AtomicPotential:
    """The potential, found and checked as far as that needs no calculation."""
    with naming("atoms"):
        if "calculator" in spec.given:
            of_element(spec.recipe.element)  # only a file may have other names
            return _named_calculator(spec.given["calculator"], spec.given.get("arguments", {}), folders)
        with naming("eam"):
            path = located(spec.given["eam"], folders)
        with naming(str(path)):
            tables = read_eam(path, spec.recipe.element)
    *functions, species = tables
    numbers = np.concatenate([np.ravel(np.asarray(part)) for part in functions])
    return EamPotential(tables, digest(blake2b(numbers.tobytes()).hexdigest(), species))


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
