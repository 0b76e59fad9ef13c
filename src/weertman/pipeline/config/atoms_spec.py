"""Parsing a material's `atoms`: the keys of each crystal, and the dimensions along which they are swept."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...inputs.errors import naming
from ...inputs.values import number, reader, section, sweep, text
from ...materials.atoms.species import alloy_name
from ...materials.recipe_keys import read_composition, read_pressure

POTENTIALS = ("eam", "lammps", "calculator")
RECIPE_KEYS = ("element", "elements", "composition", "structure", "pressure", "cut", "relax", "grid")
ATOMS_KEYS = (*POTENTIALS, "arguments", *RECIPE_KEYS)
LAMMPS_KEYS = ("commands", "types", "executable", "timeout")
MOST_CRYSTALS = 2000  # whose fits every job that gathers them holds, in about 1 GB
_CALLABLE = "package.module:name"


@dataclass(frozen=True)
class Block:
    """The keys of one crystal, or of a sweep. `swept` has the value of each label, for each swept key.

    A swept `eam` may still hold patterns.
    """

    given: Mapping[str, Any]
    swept: Mapping[str, Mapping[Any, Any]]


@dataclass(frozen=True)
class AtomsSpec:
    """The blocks by their names. A single one has the name None."""

    blocks: Mapping[str | None, Block]


def parse_atoms(raw: Any, plane: Any, burgers: Any) -> AtomsSpec:
    slip_system = {"plane": plane, "burgers": burgers}
    with naming("atoms"):
        if not isinstance(raw, list):
            return AtomsSpec({None: _block(section(raw, ATOMS_KEYS) | slip_system)})
        if not raw:
            raise ValueError("the list is empty: give at least one crystal")
        blocks: dict[str | None, Block] = {}
        for entry in raw:
            keys = section(entry, ["name", *ATOMS_KEYS], required=["name"])
            with naming("name"):
                name = label(keys.pop("name"))
            if name in blocks:
                raise ValueError(f"the name {name} is there twice: give each crystal its own")
            with naming(name):
                blocks[name] = _block(keys | slip_system)
        return AtomsSpec(blocks)


def _block(given: Mapping[str, Any]) -> Block:
    if "structure" not in given:
        raise ValueError("structure is missing: add it")
    potentials = [key for key in POTENTIALS if key in given]
    if len(potentials) != 1:
        raise ValueError(f"give either eam, which is a file, or lammps, or calculator, as {_CALLABLE}")
    if "arguments" in given and potentials != ["calculator"]:
        raise ValueError(f"arguments go with calculator, and not with {potentials[0]}: remove them")
    if not isinstance(given.get("arguments", {}), Mapping):
        raise ValueError("arguments: expected `name: value` lines")
    if "calculator" in given:
        module, _, name = text(given["calculator"]).partition(":")
        if not all(word.isidentifier() for word in [*module.split("."), *name.split(".")]):
            raise ValueError(f"calculator: write it as {_CALLABLE}, such as ase.calculators.emt:EMT")
    if "lammps" in given:
        with naming("lammps"):
            section(given["lammps"], LAMMPS_KEYS, required=["commands", "types"])

    swept = {}
    for key, raw in given.items():
        if key in _SWEEPS and (isinstance(raw, list) or _is_range(raw)):
            with naming(key):
                swept[key] = _SWEEPS[key](raw)
    return Block(given, swept)


@reader(**text.schema)
def label(raw: Any) -> str:
    """The name of a crystal, which will stand in a CSV file."""
    name = text(raw)
    if name.lstrip().startswith(tuple("=+-@")):
        raise ValueError(
            f"a spreadsheet would take {name!r} for a formula: start it with a letter, or a file with ./"
        )
    return name


def _is_range(raw: Any) -> bool:
    return isinstance(raw, Mapping) and bool(raw.keys() & {"linspace", "geomspace"})


def _files(raw: Any) -> dict[str, str]:
    return {name: name for name in sweep(raw, label, MOST_CRYSTALS)}


def _pressures(raw: Any) -> dict[float, str]:
    return {pressure: f"{pressure!r} Pa" for pressure in sweep(raw, read_pressure, MOST_CRYSTALS)}


def _compositions(raw: Any) -> dict[str, dict[str, float]]:
    """Each has every element that any has, in one order."""
    listed = [read_composition(one) for one in (_between(raw) if _is_range(raw) else raw)]
    elements = list(dict.fromkeys(element for one in listed for element in one))
    whole = [{element: one.get(element, 0.0) for element in elements} for one in listed]
    labels = sweep([alloy_name(elements, list(one.values())) for one in whole], text, MOST_CRYSTALS)
    return dict(zip(labels, whole, strict=True))


def _between(raw: Mapping[str, Any]) -> list[dict[str, float]]:
    """The compositions of {linspace: [first, last, count]}."""
    arguments = raw.get("linspace")
    if len(raw) != 1 or not isinstance(arguments, list) or len(arguments) != 3:
        raise ValueError("write a range as {linspace: [{Ni: 1}, {Ni: 0.8, Al: 0.2}, 11]}")
    first, last = map(read_composition, arguments[:2])
    count = number(lambda n: 1 <= n <= MOST_CRYSTALS, f"a count from 1 to {MOST_CRYSTALS}", whole=True)(
        arguments[2]
    )
    elements = list(first | last)
    start, stop = ([end.get(element, 0.0) for element in elements] for end in (first, last))
    return [
        dict(zip(elements, shares, strict=True))
        for shares in np.linspace(start, stop, count).round(12).tolist()
    ]


_SWEEPS: Mapping[str, Any] = {"eam": _files, "composition": _compositions, "pressure": _pressures}
