"""The job that computes some cheap crystals. Each is stored at once, so a kill loses only one."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count
from pathlib import Path

from ...materials.crystal import computed_crystal
from ..studies.crystal_store import NoCrystal, store
from ..studies.crystal_work import CrystalWork
from .archive import point_failure
from .progress import PROGRESS


def run(works: Mapping[str, CrystalWork], inputs: Sequence[str], outputs: Sequence[str]) -> None:
    """The `works` are under the names of their files."""
    faults = count(1)

    def watched(energies: Iterable[float], _: int) -> Iterator[float]:
        for energy in energies:
            PROGRESS.tell(faults=next(faults))
            yield energy

    for done, (path, work) in enumerate(works.items(), 1):
        try:
            with work.probe() as probe:
                computed = computed_crystal(probe, work.recipe, watched)
        except Exception as error:
            reason = point_failure(error)
            store(path, NoCrystal(reason))
            print(f"{done}/{len(works)}: {reason}")
        else:
            store(path, computed)
            print(f"{done}/{len(works)}: {computed.crystal}, after {probe.calls} force calls")
    Path(outputs[0]).touch()
