"""The job that relaxes a perfect crystal, and finds its elastic constants."""

from collections.abc import Sequence

from ...materials.atoms.bulk import relaxed_bulk
from ...results.files import write_table
from ..errors import within
from ..studies.crystal_work import CrystalWork


def run(work: CrystalWork, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    with within(f"material {work.material}"):
        probe = work.potential.probe(work.recipe)
        bulk = relaxed_bulk(probe, work.recipe.structure)
    print(f"{bulk}, after {probe.calls} force calls")
    write_table(outputs[0], bulk._asdict())
