"""The job that solves some points of a material."""

from collections.abc import Iterator, Sequence
from functools import partial

from ...materials.steady.constants import constants_of, energies_of
from ...results.variables import File, variables_of
from ..studies.material_source import MaterialSource
from ..studies.work import Work
from .archive import Solved, all_or_failed, blank_row, logged, or_failed, write_archive


def run(work: Work, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    write_archive(outputs[0], work, logged(solved(work), work))


def solved(work: Work) -> Iterator[Solved]:
    for positions in work.groups([work.sources[0].load.value]):  # each follows its branches once
        yield from all_or_failed(work, positions, _solved_law(work, positions))


def _solved_law(work: Work, positions: list[int]) -> Iterator[Solved]:
    source: MaterialSource = work.sources[positions[0]]
    dislocation = source.dislocation(work.points[positions[0]])
    traits = source.traits
    energies = energies_of(dislocation, source.tension_radius)
    constants = constants_of(dislocation, energies, traits)
    others = [name for name in variables_of(traits, File.SUMMARY) if name not in constants]
    warnings = source.named([*dislocation.warnings, *energies.warnings])

    def solve(position: int) -> Solved:
        point = dislocation.at(source.load, work.points[position][source.load.value])
        row = constants | {name: getattr(point, name) for name in others}
        arrays = {}
        if point.core is not None:
            arrays = {name: getattr(point.core, name) for name in variables_of(traits, File.PROFILES)}
        return Solved(position, row, arrays, warnings)

    for position in positions:
        yield or_failed(position, partial(solve, position), blank_row(traits) | constants)
