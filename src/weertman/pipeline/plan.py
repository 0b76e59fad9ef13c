"""What the rules ask about a config: which files to make, from what, and with which resources."""

import re
from collections.abc import Iterable
from hashlib import blake2b
from math import ceil
from pathlib import Path
from typing import Any

from . import cost
from .code import fingerprint
from .config import Config
from .packing import Job, Packing

FORMATS = ("pdf", "png")
_SHORTEST_JOB, _LONGEST_JOB = 20.0, 300.0  # seconds: start-up takes one, and a crash loses the running jobs
_JOB_FILE = re.compile(r"(\d+-[0-9a-f]+)\.")


def any_of(names: Iterable[str]) -> str:
    """A wildcard constraint."""
    return "|".join(map(re.escape, names)) or "(?!)"


class Plan:
    """Intermediate files are named by a hash of what decides them, so a stale one is never taken for new."""

    def __init__(self, config: Config, cores: int = 1):
        self.config, self.output, self._cores = config, config.output, cores
        self.indicator_code = fingerprint("indicators")
        self._packings: dict[str, Packing] = {}
        self._jobs: dict[str, dict[str, Job]] = {}

    def _work(self, study: str) -> Path:
        return self.output / study / "work"

    def _packing(self, study: str) -> Packing:
        if study not in self._packings:
            self._packings[study] = Packing(self.config.studies[study], fingerprint("solver"))
        return self._packings[study]

    def _budget(self, study: str) -> float:
        """The most seconds in one job. On one machine, a large study gets about two jobs a core."""
        if self.config.job_seconds is not None:
            return self.config.job_seconds
        if self.config.cluster:
            return _LONGEST_JOB
        share = 0.6 * self._packing(study).total_seconds / self._cores
        return min(max(share, _SHORTEST_JOB), _LONGEST_JOB)

    def jobs(self, study: str) -> dict[str, Job]:
        if study not in self._jobs:
            files = (
                file
                for stage in ("solves", "indicators")
                for file in (self._work(study) / stage).glob("*.zip")
            )
            done = {match[1] for file in files if (match := _JOB_FILE.match(file.name))}
            self._jobs[study] = {
                job.name: job for job in self._packing(study).jobs(self._budget(study), done)
            }
        return self._jobs[study]

    def _job(self, wildcards: Any) -> Job:
        return self.jobs(wildcards.study).get(wildcards.job) or self._packing(wildcards.study).find(
            wildcards.job
        )

    def grid(self, study: str) -> str:
        decided_by = self.config.studies[study].to_json() + fingerprint("solver", "indicators", "gather")
        return str(self._work(study) / f"grid-{blake2b(decided_by.encode(), digest_size=10).hexdigest()}.zip")

    def solves(self, study: str) -> list[str]:
        return [str(self._work(study) / "solves" / f"{job}.zip") for job in self.jobs(study)]

    def indicators(self, study: str) -> list[str]:
        return [
            str(self._work(study) / "indicators" / f"{job}.{self.indicator_code}.zip")
            for job in self.jobs(study)
        ]

    def profiles(self, name: str) -> list[str]:
        kept = name in self.config.materials or self.config.studies[name].profiles
        return [str(self.output / name / "profiles.nc")] if kept else []

    def datasets(self, names: Iterable[str]) -> list[str]:
        return [
            path for name in names for path in (str(self.output / name / "summary.nc"), *self.profiles(name))
        ]

    def work(self, wildcards: Any) -> dict[str, object]:
        """A solver job's points, and the materials among their potentials."""
        work = self._packing(wildcards.study).describe(self._job(wildcards))
        return work | {"materials": self._materials(wildcards)}

    def _materials(self, wildcards: Any) -> list[str]:
        if not self.config.studies[wildcards.study].fits:
            return []
        used = {point["potential"] for point in self._packing(wildcards.study).points(self._job(wildcards))}
        return sorted(used & self.config.fits.keys())

    def fits(self, wildcards: Any) -> list[str]:
        return [str(self.config.fits[name]) for name in self._materials(wildcards)]

    def seconds(self, wildcards: Any) -> float:
        return self._packing(wildcards.study).seconds(self._job(wildcards))

    def minutes(self, wildcards: Any, attempt: int) -> int:
        """Four times the estimate and five minutes to start, doubled at each retry."""
        return ceil(5 + 4 * self.seconds(wildcards) / 60) * 2 ** (attempt - 1)

    def megabytes(self, wildcards: Any, attempt: int) -> int:
        points = self._packing(wildcards.study).points(self._job(wildcards))
        return ceil(max(map(cost.megabytes, points)) + 0.004 * len(points)) * 2 ** (attempt - 1)

    def own_figures(self, name: str) -> list[str]:
        """The default figures of a study or a material."""
        if name in self.config.materials:
            return ["fit", "mobility", "cores"]
        study = self.config.studies[name]
        return ["overview", *(["profiles"] if study.profiles else [])] if study.figures else []

    def paper_items(self, kind: str) -> dict[str, Any]:
        """The paper's figures or tables whose studies are all in the config."""
        if not self.config.paper:
            return {}
        from ..figures.paper import FIGURES
        from ..tables.paper import TABLES

        studies = self.config.studies
        items: dict[str, Any] = {"figures": FIGURES, "tables": TABLES}[kind]
        return {name: item for name, item in items.items() if all(study in studies for study in item.studies)}

    def targets(self) -> list[str]:
        names = [*self.config.studies, *self.config.materials]
        paths: list[Any] = [
            *map(self.grid, self.config.studies),
            *self.config.fits.values(),
            *self.datasets(names),
        ]
        for name in names:
            paths += [self.output / name / "summary.csv", self._work(name) / "outcome.json"]
            paths += [
                self.output / name / f"{figure}.{ext}" for figure in self.own_figures(name) for ext in FORMATS
            ]
        paths += [
            self.output / "figures" / f"{name}.{ext}"
            for name in self.paper_items("figures")
            for ext in FORMATS
        ]
        paths += [
            self.output / "tables" / f"{name}.{ext}"
            for name in self.paper_items("tables")
            for ext in ("csv", "md")
        ]
        return list(map(str, paths))
