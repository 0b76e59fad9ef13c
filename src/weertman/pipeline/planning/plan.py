"""What the rules ask about a config: which files to make, from what, and with which resources."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from math import ceil
from pathlib import Path
from typing import Protocol

from ...figures.registry import COMPARISON, Subject, figures_of
from ...results.outcome import CONFIGURATIONS, SCALING_WORDS
from ..resolving.config import Config
from ..studies.atomic_work import SUFFIX, AtomicWork
from ..studies.crystal_files import KEYS_FILE, TABLE_FILE
from ..studies.crystal_work import CrystalWork
from ..studies.grid import digest
from ..studies.work import Work
from .code import fingerprint
from .crystals import CrystalPlan
from .packing import Job, Packing

FORMATS = ("pdf", "png")
_GATHERING = (
    "pipeline.jobs.gather_summary",
    "pipeline.jobs.gather_profiles",
    "pipeline.jobs.gather_fit",
    "pipeline.jobs.gather_relaxed",
    "pipeline.jobs.solve_diagram",
)
_JOB_FILE = re.compile(r"(\d+-[0-9a-f]+)\.")

# The size of a job.
_SHORTEST_JOB = 20.0  # seconds: its start takes one
_LONGEST_JOB = 300.0  # a crash loses the running jobs
_SHARE_OF_A_CORE = 0.6  # of a core's part of a study: halving then gives about two jobs a core

# What a job asks of a cluster. Each retry doubles it.
_START_MINUTES = 5
_SAFETY = 4  # times the estimate
_MEGABYTES_A_POINT = 0.004  # for its row


class JobWildcards(Protocol):
    study: str
    job: str


class AtomicWildcards(Protocol):
    study: str
    core: str


def any_of(names: Iterable[str]) -> str:
    """A wildcard constraint that matches these names."""
    return "|".join(map(re.escape, names)) or "(?!)"


class Plan:
    """The files of a run. Intermediate ones are named by a hash of what decides them, so none is stale."""

    def __init__(self, config: Config, cores: int = 1, wait: Callable[[str], None] = lambda study: None):
        """`wait` returns once the crystal of a material is computed, and raises until then."""
        self.settings = config.settings
        self.studies = dict(config.studies)
        self.awaited = config.awaited
        self.output = config.settings.output
        self.indicator_code = fingerprint("pipeline.jobs.measure_errors")
        self.crystals = CrystalPlan(config.awaited, self.output)
        self._cores = cores
        self._wait = wait
        self._packings: dict[str, Packing] = {}
        self._jobs: dict[str, dict[str, Job]] = {}

    # Jobs.

    def _packing(self, study: str) -> Packing:
        if study not in self._packings:
            if study in self.awaited:
                self._wait(study)
                self.studies[study] = self.awaited[study].study(Path(self.crystals.stored(study)))
            self._packings[study] = Packing(self.studies[study], fingerprint(self.studies[study].solver))
        return self._packings[study]

    def _budget(self, study: str) -> float:
        """The most seconds in one job."""
        if self.settings.job_seconds is not None:
            return self.settings.job_seconds
        if self.settings.cluster:
            return _LONGEST_JOB
        share = _SHARE_OF_A_CORE * self._packing(study).total_seconds / self._cores
        return min(max(share, _SHORTEST_JOB), _LONGEST_JOB)

    def _finished_jobs(self, study: str) -> set[str]:
        folder = self._work_folder(study)
        files = [*folder.glob("solves/*.zip"), *folder.glob("indicators/*.zip")]
        return {match[1] for file in files if (match := _JOB_FILE.match(file.name))}

    def jobs(self, study: str) -> dict[str, Job]:
        if study not in self._jobs:
            jobs = self._packing(study).jobs(self._budget(study), self._finished_jobs(study))
            self._jobs[study] = {job.name: job for job in jobs}
        return self._jobs[study]

    def _job(self, wildcards: JobWildcards) -> Job:
        planned = self.jobs(wildcards.study)
        if wildcards.job in planned:
            return planned[wildcards.job]
        return self._packing(wildcards.study).find(wildcards.job)

    def work(self, wildcards: JobWildcards) -> Work:
        return self._packing(wildcards.study).work(self._job(wildcards))

    def seconds(self, wildcards: JobWildcards) -> float:
        return self._packing(wildcards.study).seconds(self._job(wildcards))

    def minutes(self, wildcards: JobWildcards, attempt: int) -> int:
        return ceil(_START_MINUTES + _SAFETY * self.seconds(wildcards) / 60) * 2 ** (attempt - 1)

    def megabytes(self, wildcards: JobWildcards, attempt: int) -> int:
        points = self._packing(wildcards.study).points(self._job(wildcards))
        largest = max(map(self.studies[wildcards.study].megabytes, points))
        return ceil(largest + _MEGABYTES_A_POINT * len(points)) * 2 ** (attempt - 1)

    # Jobs on real atoms.

    def _atomic_jobs(self, study: str) -> dict[str, AtomicWork]:
        """By a hash of what decides each, besides the crystal: no load, no drag and no gradient term."""
        if study not in self.awaited or not self.awaited[study].spec.of_atoms:
            return {}
        self._packing(study)
        code = fingerprint("pipeline.jobs.relax_atoms", "materials.atoms.eam")
        return {
            digest(work.point, work.wanted.name, code): work for work in self.studies[study].atomic_work()
        }

    def atomic_task(self, wildcards: AtomicWildcards) -> tuple[CrystalWork, AtomicWork]:
        return self.crystals.work(wildcards), self._atomic_jobs(wildcards.study)[wildcards.core]

    def atomic_files(self, study: str) -> list[str]:
        folder = self._work_folder(study) / "atoms"
        return [
            str(folder / f"{self.crystals.digest(study)}.{job}{SUFFIX}") for job in self._atomic_jobs(study)
        ]

    # Files.

    def _work_folder(self, study: str) -> Path:
        return self.output / study / "work"

    @property
    def summary_only(self) -> set[str]:
        """The studies whose solves can go once their errors are measured."""
        return {
            name for name, one in self.studies.items() if one.has_indicators and not one.switches.profiles
        }

    def grid(self, name: str) -> str:
        """An empty file, whose name changes with anything that decides the study's datasets."""
        points = self._packing(name).name
        study = self.studies[name]
        code = fingerprint(*_GATHERING, type(study).__module__.removeprefix("weertman."))
        layout = [list(study.grid.axes.items()), study.stated, study.switches.profiles]
        decided_by = digest(layout, points, code, self.indicator_code, list(self._atomic_jobs(name)))
        return str(self._work_folder(name) / f"grid-{decided_by}")

    def solves(self, study: str) -> list[str]:
        return [str(self._work_folder(study) / "solves" / f"{job}.zip") for job in self.jobs(study)]

    def rows(self, study: str) -> list[str]:
        """The files with the finished rows of a study's summary."""
        if not self.studies[study].has_indicators:
            return self.solves(study)
        folder = self._work_folder(study) / "indicators"
        return [str(folder / f"{job}.{self.indicator_code}.zip") for job in self.jobs(study)]

    def beside_summary(self, study: str) -> list[str]:
        return [str(self.output / study / f"{file.value}.nc") for file in self.studies[study].datasets]

    def datasets(self, studies: Iterable[str]) -> list[str]:
        paths = []
        for study in studies:
            paths += [str(self.output / study / "summary.nc"), *self.beside_summary(study)]
            if self.studies[study].swept.any:
                paths.append(str(self.output / study / "scaling.nc"))
        return paths

    @property
    def scaled(self) -> list[str]:
        """The studies that get orders of convergence."""
        return [name for name, study in self.studies.items() if study.swept.any]

    # Figures.

    def _subject(self, name: str) -> Subject:
        study = self.studies[name]
        return Subject(study.kind, study.datasets, study.swept, study.has_law)

    def figures(self, study: str) -> list[str]:
        """Those that are drawn unasked. The main one comes first."""
        return figures_of(self._subject(study)) if self.studies[study].switches.figures else []

    def compared(self) -> list[str]:
        """The materials whose mobility laws share a figure."""
        drawn = [
            name for name in self.studies if COMPARISON.applies(self._subject(name)) and self.figures(name)
        ]
        return drawn if len(drawn) > 1 else []

    @property
    def outdated(self) -> list[Path]:
        """The comparison of an earlier run, if this one has laws and draws none."""
        if self.compared() or not any(study.has_law for study in self.studies.values()):
            return []
        return [self.output / "figures" / f"{COMPARISON.name}.{suffix}" for suffix in FORMATS]

    def figure_sets(self) -> dict[tuple[str, ...], list[str]]:
        """The default figures that one job draws, with the studies that can have them.

        Loading the libraries costs more than drawing a figure, so a study has just two such jobs:
        one for its main figure, and one beside it for the rest.
        """
        sets: dict[tuple[str, ...], list[str]] = defaultdict(list)
        for name in self.studies:
            main, *rest = figures_of(self._subject(name))
            sets[(main,)].append(name)
            if rest:
                sets[tuple(rest)].append(name)
        return sets

    def targets(self, figures: Iterable[str] = (), tables: Iterable[str] = ()) -> list[str]:
        """Every file of a whole run, with the given figures and tables of the paper."""
        paths = self.datasets(self.studies)
        drawn = [self.output / "figures" / name for name in figures]
        if self.compared():
            drawn.append(self.output / "figures" / COMPARISON.name)
        for name in self.scaled:
            paths += [str(self.output / name / "scaling.csv"), str(self._work_folder(name) / SCALING_WORDS)]
        for name in self.studies:
            if name in self.awaited:
                paths += [str(self.output / name / file) for file in (KEYS_FILE, TABLE_FILE)]
            else:
                paths.append(self.grid(name))
            paths.append(str(self.output / name / "summary.csv"))
            if self.studies[name].writes_atoms:
                paths.append(str(self.output / name / CONFIGURATIONS))
            paths.append(str(self._work_folder(name) / "outcome.json"))
            drawn += [self.output / name / figure for figure in self.figures(name)]
        paths += [f"{stem}.{suffix}" for stem in drawn for suffix in FORMATS]
        paths += [f"{self.output / 'tables' / name}.{suffix}" for name in tables for suffix in ("csv", "md")]
        return paths
