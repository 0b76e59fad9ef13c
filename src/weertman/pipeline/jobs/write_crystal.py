"""The job that writes crystal.yaml and gamma_surface.csv."""

from collections.abc import Sequence
from pathlib import Path

from ...materials.conditions import is_auto
from ..config.crystal_files import write_keys, write_surface
from ..config.crystal_study import AwaitedMaterial, read_stored


def run(material: AwaitedMaterial, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    keys_file, table_file = outputs
    bulk, energies = read_stored(Path(inputs[0]))
    with_spacing = is_auto(material.spec.raw.get("plane_spacing"))
    write_keys(keys_file, material.work.recipe, bulk, with_spacing=with_spacing)
    write_surface(table_file, material.work.recipe, energies)
