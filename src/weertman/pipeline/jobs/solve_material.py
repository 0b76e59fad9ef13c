"""The job that solves some points of a material."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import chain

from ...materials.conditions import settings_of
from ...results.variables import File, Role, variables_of
from ..config.material_source import MaterialSource
from ..config.work import Work
from .archive import Solved, write_archive


def run(work: Work, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    solved = (_solved_law(work, positions) for positions in laws_of(work, settings_of(Role.LOAD)))
    write_archive(outputs[0], work, chain.from_iterable(solved))


def laws_of(work: Work, loads: Collection[str]) -> list[list[int]]:
    """The positions of the points, in groups that differ in these settings alone."""
    laws = defaultdict(list)
    for position, point in enumerate(work.points):
        others = tuple(value for key, value in point.items() if key not in loads)
        laws[others].append(position)
    return list(laws.values())


def _solved_law(work: Work, positions: list[int]) -> Iterator[Solved]:
    source: MaterialSource = work.sources[positions[0]]
    material = source.material(work.points[positions[0]])
    loads = [work.points[position][source.load.value] for position in positions]
    variables = variables_of(source.case, File.SUMMARY).values()
    constants = {
        one.name: getattr(material.constants, one.name) for one in variables if one.is_constant(source.case)
    }
    others = [one.name for one in variables if one.name not in constants]
    warnings = material.warnings
    for position, point in zip(positions, material.points(source.load, loads), strict=True):
        row = constants | {name: getattr(point, name) for name in others}
        arrays = {}
        if point.profile is not None:
            arrays = {name: getattr(point.profile, name) for name in variables_of(source.case, File.PROFILES)}
        yield Solved(position, row, arrays, warnings)
