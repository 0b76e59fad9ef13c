"""The job that joins a crystal's parts, after which its material can be planned."""

from collections.abc import Sequence

from ...materials.atoms.bulk import Bulk
from ...results.files import read_table, write_table
from ..studies.crystal_work import CrystalWork


def run(work: CrystalWork, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    bulk, *parts = map(read_table, inputs)
    computed = {shift: energy for part in parts for shift, energy in part}
    energies = work.recipe.whole_surface(Bulk(**bulk), computed)
    write_table(outputs[0], {"bulk": bulk, "energies": energies.tolist()})
