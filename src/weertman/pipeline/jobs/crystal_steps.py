"""The jobs of one costly crystal: its bulk, each part of its fault energies, and then its wells."""

from collections.abc import Sequence
from typing import Any

from ...materials.atoms.bulk import Bulk
from ...materials.atoms.probe import Probe
from ...materials.atoms.slip_plane import SlipPlane
from ...materials.crystal import Computed, crystal_of
from ..errors import within
from ..studies.crystal_store import NoCrystal, store, stored
from ..studies.crystal_work import CrystalWork
from .archive import point_failure
from .progress import PROGRESS


def run(task: tuple[CrystalWork, int | None], inputs: Sequence[str], outputs: Sequence[str]) -> None:
    """The inputs tell the step: none, the bulk with the number of a part, or the bulk and all its parts."""
    work, part = task
    earlier = list(map(stored, inputs))
    result: Any = next((one for one in earlier if isinstance(one, NoCrystal)), None)
    with within(f"material {work.material}"):
        try:
            result = result or _step(work, part, earlier)
        except Exception as error:
            if not work.is_one_of_many:
                raise
            result = NoCrystal(point_failure(error))
            print(result.reason)
    store(outputs[0], result)


def _step(work: CrystalWork, part: int | None, earlier: list[Any]) -> Bulk | dict[int, float] | Computed:
    with work.probe() as probe:
        if not earlier:
            bulk = work.recipe.bulk(probe)
            print(f"{bulk.structure.cell.constants} and {bulk.elastic}, after {probe.calls} force calls")
            return bulk
        bulk, *parts = earlier
        plane = SlipPlane(work.recipe, bulk)
        if part is not None:
            return _fault_energies(plane, probe, plane.distinct_shifts[part :: work.potential.parts])
        energies = {shift: energy for one in parts for shift, energy in one.items()}
        return crystal_of(plane, probe, plane.whole_surface(energies))


def _fault_energies(plane: SlipPlane, probe: Probe, shifts: list[int]) -> dict[int, float]:
    energies = {}
    for shift, energy in zip(shifts, plane.fault_energies(probe, shifts), strict=True):
        energies[shift] = energy
        print(f"{len(energies)}/{len(shifts)}: {1e3 * energy:.6g} mJ/m², after {probe.calls} force calls")
        PROGRESS.tell(faults=len(energies), is_last=len(energies) == len(shifts))
    return energies
