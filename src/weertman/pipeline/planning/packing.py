"""Points into jobs, in a way that an edit of the study disturbs as little as possible.

Points are sorted by their hashes, the load's first, and split on one bit after another until each part is
cheap enough. A job is named by the hash of its points and of the solver's code, so Snakemake sees
a job whose name it already has as done. A new load falls into one part, and leaves the others' names alone.
"""

from collections.abc import Collection
from dataclasses import dataclass
from hashlib import blake2b

import numpy as np

from ..studies.grid import Point
from ..studies.study import Study
from ..studies.work import Work

_LONGEST_POINT = 1e6  # seconds: so that no sum overflows


@dataclass(frozen=True)
class Job:
    """The points from `start` to `stop` in the order of their hashes."""

    name: str
    start: int
    stop: int


def points_in(job_name: str) -> int:
    return int(job_name.partition("-")[0])


class Packing:
    """The jobs of one study. `code` is the fingerprint of what solves it."""

    def __init__(self, study: Study, code: str):
        self._study = study
        self._grid = study.grid
        self._code = code
        keys = study.keys()
        self._order = np.lexsort((keys[:, 1], keys[:, 0]))
        self._keys = keys[self._order]
        seconds = np.array([study.seconds(point) for point in study.grid.points()])[self._order]
        # Whole microseconds add up exactly, so a part's cost does not depend on the points before it.
        microseconds = (np.minimum(seconds, _LONGEST_POINT) * 1e6).astype(np.int64)
        self._spent = np.concatenate([[0], np.cumsum(microseconds)])

    def _job(self, start: int, stop: int) -> Job:
        digest = blake2b(self._code.encode() + self._keys[start:stop].tobytes(), digest_size=10)
        return Job(f"{stop - start}-{digest.hexdigest()}", start, stop)

    def _halves(self, job: Job) -> tuple[Job, Job]:
        """The two parts of a job, split at the first bit in which its hashes differ."""
        keys = self._keys[job.start : job.stop]
        column = keys[:, 0] if keys[0, 0] != keys[-1, 0] else keys[:, 1]
        bit = (int(column[0]) ^ int(column[-1])).bit_length() - 1
        middle = job.start + int(np.searchsorted(column, np.uint64(int(column[-1]) >> bit << bit)))
        return self._job(job.start, middle), self._job(middle, job.stop)

    @property
    def name(self) -> str:
        """The name of one job with all the points."""
        return self._job(0, self._grid.size).name

    @property
    def total_seconds(self) -> float:
        return float(self._spent[-1]) / 1e6

    def seconds(self, job: Job) -> float:
        return float(self._spent[job.stop] - self._spent[job.start]) / 1e6

    def jobs(self, budget: float, done: Collection[str] = ()) -> list[Job]:
        """Jobs of at most `budget` seconds, or of one point. Those in `done` are kept whatever their size."""
        smallest = min(map(points_in, done), default=np.inf)

        def pack(job: Job) -> list[Job]:
            size = job.stop - job.start
            fits = self.seconds(job) <= budget
            if job.name in done or size == 1 or (fits and size <= smallest):
                return [job]
            parts = [part for half in self._halves(job) for part in pack(half)]
            if fits and not any(part.name in done for part in parts):
                return [job]
            return parts

        return pack(self._job(0, self._grid.size))

    def find(self, name: str) -> Job:
        """The job of this name under any budget."""
        for job in self.jobs(np.inf, [name]):
            if job.name == name:
                return job
        raise ValueError(f"job {name} is not part of the study: was the config edited during the run?")

    def points(self, job: Job) -> list[Point]:
        grid = self._grid
        indices = np.unravel_index(self._order[job.start : job.stop], grid.shape)
        columns = [
            [values[i] for i in index.tolist()]
            for values, index in zip(grid.axes.values(), indices, strict=True)
        ]
        return [grid.fixed | dict(zip(grid.axes, row, strict=True)) for row in zip(*columns, strict=True)]

    def work(self, job: Job) -> Work:
        return self._study.work(self.points(job), self._keys[job.start : job.stop])
