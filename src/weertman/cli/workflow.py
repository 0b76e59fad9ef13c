"""The Snakefile's side of a run: what it asks of Snakemake, and what it tells the user."""

import json
import logging
import os
import re
import shlex
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..paper.figures import HEADLINE
from ..paper.registry import Item
from ..pipeline.config.grid import digest
from ..pipeline.config.mending import as_typed
from ..pipeline.config.parsing import NAME, RunSettings
from ..pipeline.config.resolving import Config, read_config
from ..pipeline.planning import tasks
from ..pipeline.planning.packing import points_in
from ..pipeline.planning.plan import COMPARISON, Plan, any_of
from ..results.files import PipelineError
from . import report
from .ending import closing_words
from .run_info import FILE_VARIABLE, RunInfo

_LONGEST_REASON = 150  # characters
_JOB_KEY = "output_of_the_run"  # the only key in the config of a cluster job


class Run:
    """One reading of the Snakefile. In a cluster job its plan has no studies, as the work is in a task."""

    def __init__(self, workflow: Any, config: Mapping[str, Any], checkpoints: Any):
        self._workflow = workflow
        self._checkpoints = checkpoints
        self._started: RunInfo | None = None
        self._in_job = _JOB_KEY in config
        self._info_file: str | None = None
        cores = workflow.resource_settings.cores  # `workflow.cores` raises if there are none, as in a dry run
        self.plan = Plan(self._read(config), cores if isinstance(cores, int) else 1, self._wait_for_crystal)
        logging.getLogger("snakemake.logging").addFilter(_shorten_reason)
        if self._speaks_to_user:
            self._info_file = os.environ.pop(FILE_VARIABLE, None)
            self._tell_command(self.info)
            report.describe(self.info)

    @property
    def _speaks_to_user(self) -> bool:
        return not self._in_job and self._workflow.is_main_process

    def _read(self, config: Mapping[str, Any]) -> Config:
        if self._in_job:
            return Config(RunSettings(output=Path(config[_JOB_KEY])))
        settings = self._workflow.config_settings
        files = list(settings.configfiles)
        of_a_parent = [Path(file) for file in self._workflow.configfiles[len(files) :]]
        try:
            return read_config(as_typed(config, [*of_a_parent, *files], settings.config_args or ()), files)
        except PipelineError as error:
            sys.exit(str(error))

    def _wait_for_crystal(self, study: str) -> None:
        self._checkpoints.gather_crystal.get(study=study, digest=self.plan.crystals.digest(study))

    @property
    def info(self) -> RunInfo:
        plan = self.plan
        drawn = [name for name, study in plan.studies.items() if study.figures]
        drawn.sort(key=lambda name: not plan.studies[name].is_compared)  # mobility laws come first
        pictures = [f"{name}/{plan.studies[name].main_figure}.png" for name in drawn]
        if plan.compared():
            pictures.insert(0, f"figures/{COMPARISON}.png")
        to_open = [*pictures, *(f"{name}/summary.csv" for name in plan.studies)]
        if plan.settings.paper:
            to_open.insert(0, "tables/claims.md")
            pictures.insert(0, f"figures/{HEADLINE}.png")
        return RunInfo(
            output=str(plan.output.resolve()),
            paper=plan.settings.paper,
            expect_failures={name: study.switches.expect_failures for name, study in plan.studies.items()},
            to_open=to_open,
            pictures=pictures,
        )

    def _tell_command(self, info: RunInfo) -> None:
        """Pass the run's description to `weertman run`, if that started it."""
        if self._info_file:
            info.write(self._info_file)

    def possible(self, items: Mapping[str, Item]) -> list[str]:
        """The paper's figures or tables that are wanted, and whose studies are all in the config."""
        if not self.plan.settings.paper:
            return []
        return [name for name, item in items.items() if self.plan.studies.keys() >= set(item.studies)]

    def studies(self, names: Iterable[str]) -> str:
        """A wildcard constraint, for a rule that may run on a cluster."""
        return NAME if self._in_job else any_of(sorted(names))

    def resource(self, estimate: Callable[..., int]) -> Any:
        """A resource of a rule that may run on a cluster. The job itself has it already."""
        return 1 if self._in_job else estimate

    def job(self, module: str | Callable[[Any], str], task: Callable[[Any], Any]) -> Callable[..., list[str]]:
        """The command of a rule that calls a module's `run`. Both arguments may depend on the wildcards.

        As the command takes `input`, Snakemake does not compare it, and a new path to Python reruns nothing.
        """

        def command(wildcards: Any, input: Any, output: Any) -> list[str]:
            def describe() -> tuple[str, Any]:
                return module if isinstance(module, str) else module(wildcards), task(wildcards)

            write = self._workflow.is_main_process and not self._workflow.dryrun
            if write:
                self._follow_late_solve(Path(output[0]))
            return tasks.command(describe, input, output, write=write)

        return command

    def start(self) -> None:
        """Prepare for the jobs, just before the first one."""
        if not self._speaks_to_user:
            return
        workflow = self._workflow
        if not workflow.local_exec:
            _prepare_for_cluster(workflow.executor_settings)
        # Snakemake gives each cluster job the config files, which may be large, or edited in the meantime.
        stand_in = json.dumps({_JOB_KEY: str(self.plan.output)})
        workflow.config_settings.configfiles = [
            tasks.keep(f"{digest(stand_in)}.json", stand_in.encode).absolute()
        ]

        logs = {}
        fault_logs = []
        for job in workflow.dag.needrun_jobs():
            if job.rule.name.startswith("solve"):
                log = Path(job.log[0]).absolute()
                log.unlink(missing_ok=True)  # that of a job that was cut short
                logs[str(log)] = points_in(job.wildcards.job)
            elif job.rule.name == "compute_faults":
                fault_logs.append(str(Path(job.log[0]).absolute()))
        self._started = replace(self.info, logs=logs, fault_logs=fault_logs)
        self._tell_command(self._started)

    def _follow_late_solve(self, output: Path) -> None:
        """Add a solver job to the progress, if it was planned late because it awaited a crystal."""
        if self._started is None or self._started.logs is None or output.parent.name != "solves":
            return
        log = str((output.parents[1] / "logs" / f"solve-{output.stem}.log").absolute())
        if log not in self._started.logs and not output.exists():
            self._started.logs[log] = points_in(output.stem)
            self._tell_command(self._started)

    def finish(self) -> None:
        """Say the closing words, unless `weertman run` does."""
        if self._speaks_to_user and not self._info_file:
            print(closing_words(self.info), file=sys.stderr)


def _prepare_for_cluster(settings: Any) -> None:
    """Guard the paths that Snakemake puts into shell commands without quotes: Python's, and a profile's."""
    if re.search(r"[\s'\"$&;()<>{}]", sys.executable):
        sys.exit(
            f"Error: Snakemake cannot start cluster jobs from {sys.executable}, as that path has a space or "
            "a shell's special character. Make the environment in another folder; "
            "the project may stay where it is."
        )
    for name in "submit_cmd", "status_cmd":
        command = getattr(settings, name, None)
        if command and os.path.isfile(command):  # noqa: PTH113  (it may be too long for a path)
            setattr(settings, name, shlex.quote(command))


def _shorten_reason(record: logging.LogRecord) -> bool:
    """Cut Snakemake's reason for a job, which lists every input that changed."""
    reason = str(getattr(record, "reason", ""))
    if len(reason) > _LONGEST_REASON:
        record.reason = f"{reason[:_LONGEST_REASON]}…"
    return True
