"""How far a run has come, from its events, as a bar or as lines."""

import shutil
import sys
import time
from dataclasses import dataclass, field

from tqdm import tqdm

from ..pipeline.events import Advanced, Planned, Steps
from .ending import counted_points

_WIDEST_BAR = 100  # characters
# Without a terminal there is a line at each tenth of the way, within these seconds of the last.
_TENTH = 0.1
_SOONEST = 3.0
_LATEST = 300.0


@dataclass
class Progress:
    """The last event of each kind, and of each job."""

    planned: Planned
    steps: Steps = field(default_factory=lambda: Steps(0, 0))
    jobs: dict[str, Advanced] = field(default_factory=dict)

    @property
    def points(self) -> float:
        return sum(job.points for job in self.jobs.copy().values())

    @property
    def expected_calls(self) -> int:
        return sum(job.expected_calls for job in self.jobs.copy().values())

    @property
    def details(self) -> list[str]:
        parts = []
        faults = sum(job.faults for job in self.jobs.copy().values())
        if faults and not self.planned.points:
            parts.append(f"{faults} fault energies")
        if self.expected_calls:
            calls = sum(job.calls for job in self.jobs.copy().values())
            parts.append(f"{calls} of about {self.expected_calls} force calls")
        if self.steps.total:
            parts.append(f"{self.steps.done} of {self.steps.total} steps")
        return parts


class _Bar:
    """The progress on a terminal."""

    def __init__(self, total: int):
        width = min(shutil.get_terminal_size().columns, _WIDEST_BAR)
        form = "{percentage:3.0f}%|{bar}| {n:.7g}/{total} points{postfix} [{elapsed}]"
        self._bar = tqdm(total=total, bar_format=form, leave=False, ncols=width, nrows=3)

    def show(self, progress: Progress) -> None:
        self._bar.n = progress.points
        self._bar.total = progress.planned.points
        self._bar.set_postfix_str(", ".join(progress.details))

    def close(self) -> None:
        self._bar.close()


class _Lines:
    """The progress in a file or a pipe."""

    def __init__(self, total: int):
        self._start = time.monotonic()
        self._last_time = self._start
        self._last_share = 0.0
        self._has_told_calls = False
        if total:
            print(f"Solving {counted_points(total)}.", file=sys.stderr, flush=True)

    def show(self, progress: Progress) -> None:
        now = time.monotonic()
        points = progress.points
        total = progress.planned.points
        share = (points / (total or 1) + progress.steps.done / (progress.steps.total or 1)) / 2
        pause = _SOONEST if share >= self._last_share + _TENTH else _LATEST
        has_new_cost = progress.expected_calls and not self._has_told_calls
        if now - self._last_time <= pause and not has_new_cost:
            return
        self._has_told_calls = progress.expected_calls > 0
        self._last_time = now
        self._last_share = share
        parts = [f"{points:.7g} of {total} points"] if total else []
        parts += [*progress.details, f"{now - self._start:.0f} s"]
        print(", ".join(parts), file=sys.stderr, flush=True)

    def close(self) -> None:
        pass


def display(planned: Planned) -> _Bar | _Lines:
    if planned.has_atoms:
        print("Computing the constants and the γ-surface from the atoms.", file=sys.stderr, flush=True)
    return _Bar(planned.points) if sys.stderr.isatty() else _Lines(planned.points)
