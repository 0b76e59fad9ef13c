"""The Snakemake that reads our Snakefile: how it was called, and the changes that a run makes to it."""

import logging
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.common import LogEvent

from . import part
from .cluster import prepare_for_cluster
from .relay import Relay

_LOGGER = "snakemake.logging"
_LONGEST_REASON = 150  # characters
_DEFAULT_RATE = (100, 1)  # Snakemake's limit, of jobs and seconds, which local jobs never reach


class Host:
    def __init__(self, workflow: Any):
        self._workflow = workflow
        logging.getLogger(_LOGGER).addFilter(_shorten_reason)

    # How it was called.

    @property
    def cores(self) -> int:
        cores = part(self._workflow, "resource_settings.cores")  # `workflow.cores` raises in a dry run
        return cores if isinstance(cores, int) else 1

    @property
    def is_main_process(self) -> bool:
        return part(self._workflow, "is_main_process", True)

    @property
    def is_dry_run(self) -> bool:
        return part(self._workflow, "dryrun", False)

    @property
    def only_touches(self) -> bool:
        return part(self._workflow, "touch", "--touch" in sys.argv)

    @property
    def jobs_outlive_it(self) -> bool:
        return part(self._workflow, "remote_execution_settings.immediate_submit", False)

    @property
    def uses_conda(self) -> bool:
        return any(map(_is_conda, part(self._workflow, "deployment_settings.deployment_method", ())))

    def forces(self, rules: Sequence[str]) -> bool:
        """Whether any of these rules is to run again, even if its files are there."""
        forced = map(str, part(self._workflow, "dag_settings.forcerun", ()))
        return part(self._workflow, "dag_settings.forceall", False) or any(rule in rules for rule in forced)

    @property
    def config_files(self) -> list[Path]:
        """Those of its command line."""
        every = part(self._workflow, "configfiles", ())
        return [Path(file) for file in part(self._workflow, "config_settings.configfiles", every)]

    @property
    def parent_config_files(self) -> list[Path]:
        """Those of a Snakefile that uses ours as a module."""
        return [Path(file) for file in part(self._workflow, "configfiles", ())][len(self.config_files) :]

    @property
    def config_arguments(self) -> Sequence[str]:
        return part(self._workflow, "config_settings.config_args") or ()

    # What a run changes.

    def require(self, path: str) -> None:
        """Have a checkpoint's file made. Without it, a target that is named and there passes for current."""
        part(self._workflow, "dag.forcefiles", set()).add(path)

    def relay_events(self) -> None:
        logging.getLogger(_LOGGER).addHandler(Relay(self._workflow, lambda: self.only_touches))

    def guard_cluster_jobs(self, *, expects_cluster: bool) -> None:
        """It acts when Snakemake lists the jobs that it is about to run, as a module has no `onstart`."""

        def prepare(record: logging.LogRecord) -> bool:
            is_listing = getattr(record, "event", None) is LogEvent.RUN_INFO
            if is_listing and not part(self._workflow, "local_exec", not expects_cluster):
                prepare_for_cluster(part(self._workflow, "scheduler"), outlives_run=self.jobs_outlive_it)
            return True

        logging.getLogger(_LOGGER).addFilter(prepare)

    def give_jobs_config(self, path: Path) -> None:
        """Without this, each cluster job reads the user's config again."""
        if part(self._workflow, "config_settings.configfiles") is not None:
            self._workflow.config_settings.configfiles = [path]

    def skip_unused_conda(self) -> None:
        """Snakemake would call conda for each job, even if no rule has an environment."""
        rules = part(self._workflow, "rules")
        if self.uses_conda and rules is not None and not any(part(rule, "conda_env", True) for rule in rules):
            settings = self._workflow.deployment_settings
            settings.deployment_method = {one for one in settings.deployment_method if not _is_conda(one)}

    def drop_rate_limit(self) -> None:
        """The limiter's timer would hold up the end of a local run by a second."""
        limiter = part(self._workflow, "scheduler.job_rate_limiter")
        rate = part(limiter, "max_jobs"), part(limiter, "timespan")
        if rate == _DEFAULT_RATE and part(self._workflow, "local_exec", False):
            self._workflow.scheduler.job_rate_limiter = None


def _is_conda(method: Any) -> bool:
    return part(method, "name") == "CONDA"


def _shorten_reason(record: logging.LogRecord) -> bool:
    """Cut Snakemake's reason for a job, which lists every input that changed."""
    reason = str(getattr(record, "reason", ""))
    if len(reason) > _LONGEST_REASON:
        record.reason = f"{reason[:_LONGEST_REASON]}…"
    return True
