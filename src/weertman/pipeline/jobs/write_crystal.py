"""The job that writes crystal.yaml and gamma_surface.csv."""

from collections.abc import Sequence

from ..studies.crystal_files import write_keys, write_surface
from ..studies.crystal_store import stored


def run(task: tuple[str, bool], inputs: Sequence[str], outputs: Sequence[str]) -> None:
    path, with_spacing = task
    keys_file, table_file = outputs
    computed = stored(path)
    write_keys(keys_file, computed, with_spacing=with_spacing)
    write_surface(table_file, computed)
