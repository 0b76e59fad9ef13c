"""Parsing a material's `atoms`: its potential, and the crystal to compute from it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ...inputs.errors import naming
from ...inputs.values import section, text
from ...materials.atoms.recipe import Recipe
from ...materials.crystal import read_recipe

ATOMS_KEYS = ("eam", "calculator", "arguments", "element", "structure", "grid")
_CALLABLE = "package.module:name"


@dataclass(frozen=True)
class AtomsSpec:
    """The keys of `atoms`, once they are checked."""

    given: Mapping[str, Any]
    recipe: Recipe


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
            given, read_recipe(given["element"], given["structure"], plane, burgers, given.get("grid"))
        )
