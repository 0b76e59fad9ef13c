"""The job that computes one part of a crystal's fault energies."""

from collections.abc import Sequence

from ...materials.atoms.bulk import Bulk
from ...results.files import read_table, write_table
from ..errors import within
from ..studies.crystal_work import CrystalWork
from .progress import PROGRESS


def run(task: tuple[CrystalWork, int], inputs: Sequence[str], outputs: Sequence[str]) -> None:
    work, part = task
    bulk = Bulk(**read_table(inputs[0]))
    shifts = work.recipe.distinct_shifts(bulk)[part :: work.potential.parts]
    computed = []
    with within(f"material {work.material}"):
        probe = work.potential.probe(work.recipe)
        for shift, energy in zip(shifts, work.recipe.fault_energies(probe, bulk, shifts), strict=True):
            computed.append((shift, energy))
            print(f"{len(computed)}/{len(shifts)}: {1e3 * energy:.6g} mJ/m², after {probe.calls} force calls")
            PROGRESS.tell(faults=len(computed), is_last=len(computed) == len(shifts))
    write_table(outputs[0], computed)
