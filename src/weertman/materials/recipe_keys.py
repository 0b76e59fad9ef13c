"""The keys that say which crystal to compute, from values as people write them."""

import re
from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from ..inputs.errors import naming
from ..inputs.units import APPLIED_STRESS, to_si
from ..inputs.values import choice, number, reader, rounded, text
from .atoms.cuts import cuts_of
from .atoms.recipe import Recipe
from .atoms.stack import Relax
from .atoms.structure_files import GivenStructure, read_structure, structure_of
from .atoms.structures import PROTOTYPES
from .lattice import read_indices

GRID = 24  # it holds the faults at halves and thirds, and resolves the ripples of a tabulated potential
READ_GRID = number(lambda n: 4 <= n <= 100, "a whole number from 4 to 100", whole=True)
READ_RELAX = choice([Relax.LAYERS.value, Relax.NORMAL.value])
_COARSEST_CLOSE_PACKED = 5  # with 4 points, copper's barrier is 14 % off
_WHOLE = 2e-3  # shares may miss their sum by this part of it, as thirds are typed as 0.333
_HIGHEST_PRESSURE = 1e12  # in Pa: three times that at the Earth's centre
_CUTS_OF_DIAMOND = {"shuffle": 0, "glide": 1}
_KINDS = ("element", "elements", "composition")
_SUBSCRIPTS = str.maketrans("₀₁₂", "012", "_")


def read_recipe(given: Mapping[str, Any], located: Callable[[Any], Path] = Path) -> Recipe:
    """A key that is missing or None has its default. `located` finds a structure's file."""
    keys = {key: value for key, value in given.items() if value is not None}

    def read(key: str, reading: Callable[[Any], Any], default: Any = None) -> Any:
        with naming(key):
            return reading(keys[key]) if key in keys else default

    named = [key for key in _KINDS if key in keys]
    if len(named) > 1:
        raise ValueError(f"{named[0]} and {named[1]} are both set: remove one of them")
    composition = {name: share for name, share in read("composition", read_composition, {}).items() if share}
    elements = named_elements(keys) or list(composition)
    is_alloy = len(composition) > 1

    prototype = prototype_named(keys.get("structure"))
    if prototype is None:
        found = read("structure", lambda raw: _given_structure(raw, named_elements(keys), located))
    else:
        found = GivenStructure(PROTOTYPES[prototype].structure, tuple(elements), ())
    if composition:
        found = found._replace(elements=tuple(elements), moments=())
    _require_elements(found, prototype or "the structure", is_alloy=bool(composition))

    recipe = Recipe(
        structure=found.structure,
        prototype=prototype,
        elements=found.elements,
        shares=tuple(composition.values()) if is_alloy else (),
        moments=found.moments,
        plane=read_indices("plane", keys["plane"]) if "plane" in keys else None,
        burgers=read_indices("burgers", keys["burgers"]) if "burgers" in keys else None,
        cut=read("cut", _cut, 0),
        relax=Relax(read("relax", READ_RELAX, Relax.LAYERS.value)),
        pressure=read("pressure", read_pressure, 0.0),
        grid=read("grid", READ_GRID, GRID),
    )
    _require_plane(recipe, str(keys.get("cut")).strip())
    return recipe


def named_elements(keys: Mapping[str, Any]) -> list[str]:
    """Those of `element` or `elements`."""
    if keys.get("element") is not None:
        with naming("element"):
            return [text(keys["element"]).strip()]
    with naming("elements"):
        return [] if keys.get("elements") is None else _names(keys["elements"])


def prototype_named(raw: Any) -> str | None:
    """That of a name such as FCC, L12 or L1₂."""
    if not isinstance(raw, str):
        return None
    names = {name.casefold().translate(_SUBSCRIPTS): name for name in PROTOTYPES}
    return names.get(raw.strip().casefold().translate(_SUBSCRIPTS))


def _given_structure(raw: Any, elements: list[str], located: Callable[[Any], Path]) -> GivenStructure:
    if hasattr(raw, "get_positions"):
        return structure_of(raw, elements)
    name = str(raw) if isinstance(raw, PathLike) else text(raw)
    try:
        path = located(name)
        path.stat()
    except (ValueError, OSError):
        if re.fullmatch(r"[\w ]+", name) and not name.isupper():  # it looks like no file
            raise ValueError(
                f"{name!r} is no file, and is not known: choose from {', '.join(PROTOTYPES)}, or give a file"
            ) from None
    path = located(name)
    with naming(str(path)):
        return read_structure(path, elements)


def _names(raw: Any) -> list[str]:
    words = raw.replace(",", " ").split() if isinstance(raw, str) else raw
    if not isinstance(words, list | tuple) or not words:
        raise ValueError("give a list, such as [Ni, Al]")
    return [text(word).strip() for word in words]


def _require_elements(found: GivenStructure, name: str, *, is_alloy: bool) -> None:
    kinds = found.structure.kinds.max() + 1
    if is_alloy:
        if kinds > 1:
            raise ValueError(f"composition: {name} is ordered, and an average atom is not: give elements")
    elif not found.elements:
        raise ValueError(f"{'element' if kinds == 1 else 'elements'} is missing: add it")
    elif kinds == 1 < len(found.elements):
        raise ValueError(
            f"elements: {name} has one kind of atom: give element, or a random alloy's composition"
        )
    elif kinds != len(found.elements) or (not found.moments and len(set(found.elements)) < kinds):
        raise ValueError(
            f"elements: {name} needs {kinds} different ones, in the formula's order, such as [Ni, Al]"
        )


@reader(type="object", additionalProperties={"type": ["number", "string"]})
def read_composition(raw: Any) -> dict[str, float]:
    """Shares that add up to 1, from shares or per cent."""
    if not isinstance(raw, Mapping) or not raw:
        raise ValueError("give the share of each element, such as {Ni: 0.9, Al: 0.1}")
    read_share = number(lambda share: share >= 0, "a share of 0 or more")
    shares = {}
    for name, share in raw.items():
        with naming(str(name)):
            shares[text(name).strip()] = read_share(
                share.strip().removesuffix("%") if isinstance(share, str) else share
            )
    if len({name.casefold() for name in shares}) < len(raw):
        raise ValueError("an element is there twice: list each once")
    total = sum(shares.values())
    if min(abs(total - 1), abs(total / 100 - 1)) > _WHOLE:
        raise ValueError(f"its shares add up to {total:g}: make that 1, or in per cent 100")
    return {name: rounded(share / total) for name, share in shares.items()}


@reader(type=["string", "number"], examples=["20 GPa"])
def read_pressure(raw: Any) -> float:
    pressure = rounded(to_si(raw, APPLIED_STRESS._replace(example="20 GPa"), positive=False))
    if abs(pressure) > _HIGHEST_PRESSURE:
        raise ValueError(f"{raw} is past the limit of {_HIGHEST_PRESSURE / 1e9:g} GPa: check its unit")
    return pressure


def _cut(raw: Any) -> int:
    names = {"widest": 0, **_CUTS_OF_DIAMOND}
    if isinstance(raw, str) and raw.strip().isalpha():
        return names[choice(names)(raw)]
    return number(lambda n: n >= 0, "widest, or an index from 0", whole=True)(raw)


def _require_plane(recipe: Recipe, cut: str) -> None:
    """Refuse at once what the relaxed crystal would be refused for."""
    glide = recipe.glide(recipe.structure)
    cuts = cuts_of(glide)
    if cut in _CUTS_OF_DIAMOND:
        gaps = [one.stacking.gap for one in cuts]
        if len(gaps) != 2 or abs(gaps[0] / gaps[1] - 3) > 0.1:
            raise ValueError(f"cut: {cut} is one of diamond's {{111}}: here give widest, or an index from 0")
    recipe.chosen(cuts)
    if recipe.grid < _COARSEST_CLOSE_PACKED and glide.geometry.has_threefold_axis:
        raise ValueError(
            f"grid: {recipe.grid} points along each period miss the barrier of a close-packed plane: "
            f"give {GRID}"
        )
