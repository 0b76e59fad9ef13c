"""The job that writes crystal.yaml and gamma_surface.csv."""

from collections.abc import Sequence
from pathlib import Path

from ...materials.atoms.recipe import Recipe
from ..studies.crystal_files import read_stored, write_keys, write_surface


def run(task: tuple[Recipe, bool], inputs: Sequence[str], outputs: Sequence[str]) -> None:
    recipe, with_spacing = task
    keys_file, table_file = outputs
    bulk, energies = read_stored(Path(inputs[0]))
    write_keys(keys_file, recipe, bulk, with_spacing=with_spacing)
    write_surface(table_file, recipe, energies)
