"""The job that runs some loads of a material in time."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from time import monotonic

from ...materials.transient.convergence import Report
from ...materials.transient.dynamics import Dynamics
from ...materials.transient.load import SWEPT
from ..studies.material_source import MaterialSource
from ..studies.work import Work
from .archive import Solved, all_or_failed, logged, or_failed, write_archive
from .progress import PROGRESS

_BETWEEN_LINES = 2.0  # seconds, in the log

Watch = Callable[[float], AbstractContextManager[Report]]  # of one run, by its stress


class _Log:
    """The progress within a run, as a count of points with a fraction."""

    def __init__(self, points: int):
        self._done = 0
        self._points = points
        self._last = monotonic()

    @contextmanager
    def watch(self, stress: float) -> Iterator[Report]:
        try:
            yield self._report
        finally:
            self._done += 1

    def _report(self, share: float) -> None:
        points = round(self._done + min(share, 0.99), 2)
        PROGRESS.tell(points=points)
        if monotonic() - self._last > _BETWEEN_LINES:
            self._last = monotonic()
            print(f"{points:.2f}/{self._points}: running")


def run(work: Work, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    write_archive(outputs[0], work, logged(solved(work, _Log(len(work.points)).watch), work))


def solved(work: Work, watch: Watch) -> Iterator[Solved]:
    for positions in work.groups(["stress", *SWEPT]):  # each fits its poles once
        yield from all_or_failed(work, positions, _runs(work, positions, watch))


def _runs(work: Work, positions: list[int], watch: Watch) -> Iterator[Solved]:
    source: MaterialSource = work.sources[positions[0]]
    assert source.transient is not None
    dislocation = source.dislocation(work.points[positions[0]])
    dynamics = Dynamics(dislocation)
    settings = source.transient

    def run_one(position: int) -> Solved:
        point = work.points[position]
        with watch(point["stress"]) as report:
            stored = dynamics.run(point["stress"], settings.at(point), report)
        arrays = vars(stored.motion.series) | stored.motion.cores
        return Solved(position, stored.row, arrays, source.named(dislocation.warnings + stored.warnings))

    for position in positions:
        blank = dynamics.unstarted(work.points[position]["stress"], settings).row
        yield or_failed(position, partial(run_one, position), blank)
