"""The job that runs some loads of a material in time."""

from collections.abc import Iterator, Sequence
from itertools import chain
from time import monotonic

from ...materials.conditions import settings_of
from ...results.files import PipelineError
from ...results.variables import Role
from ..config.material_source import MaterialSource
from ..config.work import Work
from .archive import Solved, write_archive
from .progress import PROGRESS
from .solve_material import laws_of

_BETWEEN_LINES = 2.0  # seconds, in the log


class _Log:
    """The progress within a run, as a count of points with a fraction."""

    def __init__(self, points: int):
        self.done = 0
        self._points = points
        self._last = monotonic()

    def __call__(self, share: float) -> None:
        points = round(self.done + min(share, 0.99), 2)
        PROGRESS.tell(points=points)
        if monotonic() - self._last > _BETWEEN_LINES:
            self._last = monotonic()
            print(f"{points:.2f}/{self._points}: running")


def run(work: Work, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    log = _Log(len(work.points))
    laws = laws_of(work, settings_of(Role.LOAD | Role.HISTORY))  # each fits its poles once
    write_archive(outputs[0], work, chain.from_iterable(_runs(work, positions, log) for positions in laws))


def _runs(work: Work, positions: list[int], log: _Log) -> Iterator[Solved]:
    source: MaterialSource = work.sources[positions[0]]
    assert source.transient is not None
    material = source.material(work.points[positions[0]])
    for position in positions:
        point = work.points[position]
        try:
            stored = material.motion(point["stress"], source.transient.at(point), log)
        except ValueError as error:
            raise PipelineError(str(error)) from None
        log.done += 1
        yield Solved(
            position, stored.row, vars(stored.motion.course) | stored.motion.cores, material.warnings
        )
