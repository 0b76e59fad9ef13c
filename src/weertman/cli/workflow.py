"""The Snakefile's side of a run: what it asks of Snakemake, and what it tells the user."""

import atexit
import gc
import json
import logging
import os
import sys
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.settings.types import DeploymentMethod
from snakemake_interface_logger_plugins.common import LogEvent

from ..figures.registry import COMPARISON
from ..paper.figures import FIGURES, HEADLINE
from ..paper.registry import Item
from ..paper.studies import of_the_paper, remarks
from ..paper.tables import TABLES
from ..pipeline.config.grid import digest
from ..pipeline.config.mending import as_typed
from ..pipeline.config.parsing import NAME, RunSettings
from ..pipeline.config.resolving import Config, read_config
from ..pipeline.events import FOLLOWED
from ..pipeline.jobs import RARE_COLLECTION
from ..pipeline.planning.plan import Plan, any_of
from ..pipeline.planning.tasks import TaskFolder
from ..results.files import PipelineError
from . import report
from .cluster import prepare_for_cluster
from .ending import TOUCHED, closing_words
from .relay import Relay
from .run_info import RunInfo

_LONGEST_REASON = 150  # characters
_DEFAULT_RATE = (100, 1)  # Snakemake's limit, of jobs and seconds, which local jobs never reach
# The only keys in the config of a cluster job.
_OUTPUT_KEY = "output_of_the_run"
_TASKS_KEY = "tasks_of_the_run"


class Run:
    """One reading of the Snakefile. In a cluster job its plan has no studies, as the work is in a task."""

    def __init__(self, workflow: Any, config: Mapping[str, Any], checkpoints: Any):
        # Searches of the libraries for garbage would take half a second, most of it at the end.
        gc.set_threshold(RARE_COLLECTION)
        atexit.register(gc.freeze)
        self._workflow = workflow
        self._checkpoints = checkpoints
        self._in_job = _OUTPUT_KEY in config
        self._is_followed = os.environ.pop(FOLLOWED, None) is not None  # which no job is to inherit
        self._tasks = TaskFolder(config.get(_TASKS_KEY))
        cores = workflow.resource_settings.cores  # `workflow.cores` raises if there are none, as in a dry run
        self.plan = Plan(self._read(config), cores if isinstance(cores, int) else 1, self._wait_for_crystal)
        if not self._in_job:
            atexit.register(self._delete_tasks)
        logger = logging.getLogger("snakemake.logging")
        logger.addFilter(_shorten_reason)
        if self._speaks_to_user:
            logger.addFilter(self._prepare_executor)
            report.describe(self.info)
        if self._is_followed:
            logger.addHandler(Relay(workflow))
            self.info.send()

    @property
    def _speaks_to_user(self) -> bool:
        return not self._in_job and self._workflow.is_main_process

    def _read(self, config: Mapping[str, Any]) -> Config:
        if self._in_job:
            return Config(RunSettings(output=Path(config[_OUTPUT_KEY])))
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
        drawn = [name for name in plan.studies if plan.figures(name)]
        drawn.sort(key=lambda name: not plan.studies[name].has_law)  # mobility laws come first
        pictures = [f"{name}/{plan.figures(name)[0]}.png" for name in drawn]
        if plan.compared():
            pictures.insert(0, f"figures/{COMPARISON.name}.png")
        to_open = [*pictures, *(f"{name}/summary.csv" for name in plan.studies)]
        has_claims = "claims" in self.possible(TABLES)
        if has_claims:
            to_open.insert(0, "tables/claims.md")
        if HEADLINE in self.possible(FIGURES):
            pictures.insert(0, f"figures/{HEADLINE}.png")
        return RunInfo(
            output=str(plan.output.resolve()),
            paper=has_claims,
            remarks=remarks(plan.studies) if plan.settings.paper else [],
            scaled=[name for name in plan.scaled if name not in self._of_the_paper],
            expect_failures={name: study.switches.expect_failures for name, study in plan.studies.items()},
            to_open=to_open,
            pictures=pictures,
        )

    @cached_property
    def _of_the_paper(self) -> set[str]:
        return of_the_paper(self.plan.studies) if self.plan.settings.paper else set()

    def possible(self, items: Mapping[str, Item]) -> list[str]:
        """The paper's figures or tables that are wanted, and whose studies are all in the config."""
        return [name for name, item in items.items() if self._of_the_paper >= set(item.studies)]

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

            write = not self._in_job and not self._workflow.dryrun
            words = self._tasks.command(describe, input, output, write=write)
            return [*words, "--progress"] if self._is_followed else words

        return command

    def conda(self, environment: str) -> str | None:
        """The environment of a rule, which lists its libraries. Snakemake is never to build it.

        Jobs run in the Python that runs Snakemake, since they unpickle its tasks.
        """
        methods = self._workflow.deployment_settings.deployment_method
        return None if DeploymentMethod.CONDA in methods else environment

    def caption_file(self, caption: str) -> str:
        """The path of a file that holds this caption, for the report."""
        text = caption.replace("|", r"\|")
        return str(self._tasks.keep(f"{digest(text)}.rst", text.encode))

    def _prepare_executor(self, record: logging.LogRecord) -> bool:
        """Act when Snakemake lists the jobs that it is about to run, as a module has no `onstart`."""
        workflow = self._workflow
        if getattr(record, "event", None) is LogEvent.RUN_INFO and not workflow.local_exec:
            prepare_for_cluster(workflow.scheduler)
        return True

    def start(self) -> None:
        """Prepare for the jobs, just before the first one. A module does not get here."""
        if not self._speaks_to_user:
            return
        workflow = self._workflow
        if workflow.touch:
            self._require_crystals()
        # Cluster jobs get a config of their own, as the user's may be large, or edited in the meantime.
        stand_in = json.dumps({_OUTPUT_KEY: str(self.plan.output), _TASKS_KEY: str(self._tasks.path)})
        workflow.config_settings.configfiles = [self._tasks.keep("config.json", stand_in.encode)]
        needs_conda = any(rule.conda_env for rule in workflow.rules)
        if not needs_conda:  # Snakemake would still call it for each job
            deployment = workflow.deployment_settings
            deployment.deployment_method = deployment.deployment_method - {DeploymentMethod.CONDA}
        if workflow.local_exec and _is_default(workflow.scheduler.job_rate_limiter):
            workflow.scheduler.job_rate_limiter = None  # its timer would hold up the end by a second

    def _require_crystals(self) -> None:
        """Without its crystal, the later files of a material have no names yet."""
        for study in self.plan.awaited:
            if not Path(self.plan.crystals.stored(study)).exists():
                sys.exit(f"Error: the crystal of {study} is not computed yet: run without --touch.")

    def finish(self) -> None:
        """Say the closing words, unless `weertman run` does."""
        if self._speaks_to_user and not self._is_followed:
            print(TOUCHED if self._workflow.touch else closing_words(self.info), file=sys.stderr)

    def _delete_tasks(self) -> None:
        settings = self._workflow.remote_execution_settings
        jobs_outlive_us = self._speaks_to_user and settings is not None and settings.immediate_submit
        if not jobs_outlive_us:
            self._tasks.delete()


def _is_default(limiter: Any) -> bool:
    return limiter is not None and (limiter.max_jobs, limiter.timespan) == _DEFAULT_RATE


def _shorten_reason(record: logging.LogRecord) -> bool:
    """Cut Snakemake's reason for a job, which lists every input that changed."""
    reason = str(getattr(record, "reason", ""))
    if len(reason) > _LONGEST_REASON:
        record.reason = f"{reason[:_LONGEST_REASON]}…"
    return True
