"""The job after which a material can be planned. It ends the run if the material's only crystal failed."""

from collections.abc import Sequence
from pathlib import Path

from ..errors import within
from ..studies.crystal_store import failure_in


def run(task: tuple[str, list[str]], inputs: Sequence[str], outputs: Sequence[str]) -> None:
    material, needed = task
    with within(f"material {material}"):
        for failure in filter(None, map(failure_in, needed)):
            raise ValueError(failure.reason)
    Path(outputs[0]).touch()
