"""A material with `atoms`, before its crystals are computed."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from ...inputs.errors import naming
from ...inputs.values import sweep, text
from ...materials.atoms.eam_files import read_eam
from ...materials.atoms.structure_files import read_structure
from ...materials.recipe_keys import named_elements, prototype_named, read_recipe
from ..config.atoms_spec import MOST_CRYSTALS, AtomsSpec, Block, label
from ..config.material_spec import MaterialSpec
from ..studies.crystal_store import NoCrystal
from ..studies.crystal_work import CrystalWork
from ..studies.grid import Grid, Point
from ..studies.material import FitKey, fit_key
from .paths import is_pattern, located, matching
from .potentials import EamReader, potential_of


@dataclass(frozen=True)
class AwaitedMaterial:
    """A material that becomes a study when its jobs have stored its crystals. Its spec has their axes."""

    spec: MaterialSpec
    crystals: Mapping[FitKey, CrystalWork | NoCrystal]

    @property
    def works(self) -> list[CrystalWork]:
        return [one for one in self.crystals.values() if isinstance(one, CrystalWork)]


def awaited_material(
    name: str, spec: MaterialSpec, folders: Sequence[Path], max_points: int
) -> AwaitedMaterial:
    assert isinstance(spec.fault, AtomsSpec)
    with naming("atoms"):
        blocks = {key: _with_patterns_matched(block, folders) for key, block in spec.fault.blocks.items()}
        axes = _axes(blocks)
        of_crystals = Grid({}, axes)
        if of_crystals.size > MOST_CRYSTALS:
            raise ValueError(f"{of_crystals.size:,} crystals are more than the limit of {MOST_CRYSTALS:,}")
    spec = replace(spec, grid=Grid(spec.grid.fixed, axes | spec.grid.axes))
    spec.grid.check_size(max_points)

    read = cache(read_eam)
    crystals = {}
    for point in of_crystals.points():
        with naming("atoms"), naming(point["atoms"]) if "atoms" in point else nullcontext():
            crystals[fit_key(point)] = _crystal(
                name, _keys_at(blocks, point), folders, read, is_swept=bool(axes)
            )
    material = AwaitedMaterial(spec, crystals)
    if spec.configuration or spec.of_atoms:
        for work in material.works:
            for character in spec.grid.values("character"):
                work.recipe.require_lattice_line(character)
    return material


def _with_patterns_matched(block: Block, folders: Sequence[Path]) -> Block:
    if "eam" not in block.given:
        return block
    with naming("eam"):
        typed = list(block.swept.get("eam") or [text(block.given["eam"])])
        if not any(is_pattern(name, folders) for name in typed):
            return block

        def names() -> Iterator[str]:
            for name in typed:
                yield from matching(name, folders) if is_pattern(name, folders) else [name]

        files = sweep(list(dict.fromkeys(names())), label, MOST_CRYSTALS)
    return replace(block, swept={**block.swept, "eam": {name: name for name in files}})


def _axes(blocks: Mapping[str | None, Block]) -> dict[str, list[Any]]:
    first, *others = ({key: list(labels) for key, labels in block.swept.items()} for block in blocks.values())
    if any(other != first for other in others):
        raise ValueError("the crystals of a list must sweep the same values, or none: split the material")
    return first if None in blocks else {"atoms": list(blocks), **first}


def _keys_at(blocks: Mapping[str | None, Block], point: Point) -> dict[str, Any]:
    block = blocks[point.get("atoms")]
    return {**block.given, **{key: values[point[key]] for key, values in block.swept.items()}}


def _crystal(
    material: str, keys: Mapping[str, Any], folders: Sequence[Path], read: EamReader, *, is_swept: bool
) -> CrystalWork | NoCrystal:
    """In a sweep, a file that is there but cannot serve is that crystal's failure. Any other fault raises."""
    find = partial(located, folders=folders)
    if is_swept and prototype_named(keys["structure"]) is None:
        with naming("structure"):
            path = find(keys["structure"])
        try:
            read_structure(path, named_elements(keys))
        except ValueError as error:
            return NoCrystal(f"{keys['structure']}: {error}")
    recipe = read_recipe(keys, find)
    if is_swept and "eam" in keys:
        with naming("eam"):
            path = find(keys["eam"])
        try:
            read(path, *recipe.elements)
        except ValueError as error:
            return NoCrystal(str(error))
    return CrystalWork(material, recipe, potential_of(keys, recipe, folders, read), is_swept)
