"""What the rules ask about a config: which files to make, from what, and with which resources."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from math import ceil
from pathlib import Path
from typing import Protocol

from ...figures.registry import SHARED, Subject, figures_of
from ...materials.settings import is_auto
from ...results.outcome import CONFIGURATIONS, SCALING_WORDS
from ..errors import within
from ..jobs.relax_atoms import AtomicTask
from ..resolving.config import Config
from ..resolving.materials import crystal_study
from ..studies.atomic_work import SUFFIX
from ..studies.cost import for_attempt
from ..studies.crystal_store import KEYS_FILE, TABLE_FILE
from ..studies.crystal_work import CrystalWork
from ..studies.grid import digest
from ..studies.material import MaterialStudy, fit_key
from ..studies.work import Work
from .code import fingerprint
from .crystals import CrystalPlan
from .packing import Job, Packing

FORMATS = ("pdf", "png")
_GATHERING = (
    "pipeline.jobs.gather_summary",
    "pipeline.jobs.gather_profiles",
    "pipeline.jobs.gather_fit",
    "pipeline.jobs.gather_partials",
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
_ATOMIC_MEMORY = 4  # times a crystal's job, for the thousands of atoms around a core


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

    def __init__(
        self,
        config: Config,
        cores: int = 1,
        wait: Callable[[str], None] = lambda study: None,
        marks: Path = Path(),
        *,
        is_forced: Callable[[], bool] = lambda: False,
    ):
        """`wait` returns once the crystals of a material are computed, and raises until then.

        `marks` is a folder of this run alone. If it `is_forced`, the stored crystals do not count.
        """
        self.settings = config.settings
        self.studies = dict(config.studies)
        self.awaited = config.awaited
        self.output = config.settings.output
        self.indicator_code = fingerprint("pipeline.jobs.measure_errors")
        self.crystals = CrystalPlan(
            config.awaited,
            self.output,
            marks,
            cores=cores,
            budget=self._fixed_budget,
            longest=_LONGEST_JOB,
            is_forced=is_forced,
        )
        self._cores = cores
        self._wait = wait
        self._packings: dict[str, Packing] = {}
        self._jobs: dict[str, dict[str, Job]] = {}
        self._atomic: dict[str, dict[str, AtomicTask]] = {}

    # Jobs.

    def _packing(self, study: str) -> Packing:
        if study not in self._packings:
            if study in self.awaited:
                self.studies[study] = self._with_crystals(study)
            self._packings[study] = Packing(self.studies[study], fingerprint(self.studies[study].solver))
        return self._packings[study]

    def _with_crystals(self, study: str) -> MaterialStudy:
        if not self.crystals.is_ready(study):
            self._wait(study)
        with within(f"material {study}"):
            crystals = self.crystals.crystals(study)
            return crystal_study(self.awaited[study].spec, crystals, self.settings.max_points)

    @property
    def _fixed_budget(self) -> float | None:
        """The most seconds in one job, unless that follows from the cores."""
        if self.settings.job_seconds is None and self.settings.cluster:
            return _LONGEST_JOB
        return self.settings.job_seconds

    def _budget(self, study: str) -> float:
        """The most seconds in one job."""
        if self._fixed_budget is not None:
            return self._fixed_budget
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

    def urgency(self, wildcards: JobWildcards) -> float:
        """From 0 to 1. The longest jobs start first, so that none is left to run alone at the end."""
        seconds = self.seconds(wildcards)
        return seconds / (1 + seconds)

    def minutes(self, wildcards: JobWildcards, attempt: int) -> int:
        return for_attempt(ceil(_START_MINUTES + _SAFETY * self.seconds(wildcards) / 60), attempt)

    def megabytes(self, wildcards: JobWildcards, attempt: int) -> int:
        points = self._packing(wildcards.study).points(self._job(wildcards))
        largest = max(map(self.studies[wildcards.study].megabytes, points))
        return for_attempt(ceil(largest + _MEGABYTES_A_POINT * len(points)), attempt)

    # Jobs on real atoms.

    def _atomic_jobs(self, study: str) -> dict[str, AtomicTask]:
        """By a hash of what decides each: no load, no drag and no gradient term."""
        if study not in self.awaited or not self.awaited[study].spec.of_atoms:
            return {}
        if study not in self._atomic:
            self._packing(study)
            code = fingerprint("pipeline.jobs.relax_atoms")
            self._atomic[study] = {}
            for work in self.studies[study].atomic_work():
                labels = {axis: work.point[axis] for axis in self.studies[study].crystal_axes}
                crystal = self.awaited[study].crystals[fit_key(labels)]
                assert isinstance(crystal, CrystalWork)
                deciding = labels, work.model.character, work.model.escaig, work.wanted.name
                name = digest(self.crystals.digest(crystal), *deciding, code)
                self._atomic[study][name] = AtomicTask(crystal, self.crystals.file(crystal), work)
        return self._atomic[study]

    def atomic_task(self, wildcards: AtomicWildcards) -> AtomicTask:
        return self._atomic_jobs(wildcards.study)[wildcards.core]

    def atomic_files(self, study: str) -> list[str]:
        return [
            str(self._work_folder(study) / "atoms" / f"{job}{SUFFIX}") for job in self._atomic_jobs(study)
        ]

    def atomic_minutes(self, wildcards: AtomicWildcards, attempt: int) -> int:
        return for_attempt(self.atomic_task(wildcards).crystal.potential.atomic_minutes, attempt)

    def atomic_megabytes(self, wildcards: AtomicWildcards, attempt: int) -> int:
        return for_attempt(_ATOMIC_MEMORY * self.atomic_task(wildcards).crystal.potential.megabytes, attempt)

    def to_write(self, study: str) -> tuple[str, bool]:
        """The file of a material's only crystal, and whether crystal.yaml turns the gradient term on."""
        (path,) = self.crystals.indispensable(study)
        return path, is_auto(self.awaited[study].spec.raw.get("plane_spacing"))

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
        return Subject(study.kind, study.datasets, study.swept, study.has_law, bool(study.crystal_axes))

    def figures(self, study: str) -> list[str]:
        """Those that are drawn unasked. The main one comes first."""
        return figures_of(self._subject(study)) if self.studies[study].switches.figures else []

    def compared(self) -> dict[str, list[str]]:
        """Each figure that materials share, with those materials."""
        subjects = {name: self._subject(name) for name in self.studies if self.figures(name)}
        shared = {}
        for figure in SHARED.values():
            names = [name for name, subject in subjects.items() if figure.applies(subject)]
            if len(names) > 1 and any(figure.asks(subjects[name]) for name in names):
                shared[figure.name] = names
        return shared

    @property
    def outdated(self) -> list[Path]:
        """The shared figures of an earlier run that this one does not draw, though it has such materials."""
        subjects = list(map(self._subject, self.studies))
        names = [name for name, figure in SHARED.items() if any(map(figure.applies, subjects))]
        stale = [name for name in names if name not in self.compared()]
        return [self.output / "figures" / f"{name}.{suffix}" for name in stale for suffix in FORMATS]

    def figure_sets(self) -> dict[tuple[str, ...], list[str]]:
        """The default figures that one job draws, with the studies that can have them.

        Loading the libraries costs more than drawing a figure, so a study has just two such jobs:
        one for its main figure, and one beside it for the rest. A sweep of crystals has one.
        """
        sets: dict[tuple[str, ...], list[str]] = defaultdict(list)
        for name in self.studies:
            main, *rest = figures_of(self._subject(name))
            if self.studies[name].crystal_axes:
                sets[main, *rest].append(name)
                continue
            sets[(main,)].append(name)
            if rest:
                sets[tuple(rest)].append(name)
        return sets

    def targets(self, figures: Iterable[str] = (), tables: Iterable[str] = ()) -> list[str]:
        """Every file of a whole run, with the given figures and tables of the paper."""
        paths = self.datasets(self.studies)
        drawn = [self.output / "figures" / name for name in (*figures, *self.compared())]
        for name in self.scaled:
            paths += [str(self.output / name / "scaling.csv"), str(self._work_folder(name) / SCALING_WORDS)]
        for name in self.studies:
            if name not in self.awaited:
                paths.append(self.grid(name))
            elif not self.studies[name].crystal_axes:
                paths += [str(self.output / name / file) for file in (KEYS_FILE, TABLE_FILE)]
            paths.append(str(self.output / name / "summary.csv"))
            if self.studies[name].writes_atoms:
                paths.append(str(self.output / name / CONFIGURATIONS))
            paths.append(str(self._work_folder(name) / "outcome.json"))
            drawn += [self.output / name / figure for figure in self.figures(name)]
        paths += [f"{stem}.{suffix}" for stem in drawn for suffix in FORMATS]
        paths += [f"{self.output / 'tables' / name}.{suffix}" for name in tables for suffix in ("csv", "md")]
        return paths
