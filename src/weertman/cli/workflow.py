"""The Snakefile's side of a run: what it asks of Snakemake, and what it tells the user."""

import atexit
import gc
import json
import os
import sys
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from ..paper.figures import FIGURES, HEADLINE
from ..paper.registry import Item
from ..paper.studies import of_the_paper, remarks
from ..paper.tables import TABLES
from ..pipeline.config.mending import as_typed
from ..pipeline.config.parsing import NAME, RunSettings
from ..pipeline.events import FOLLOWED
from ..pipeline.jobs import RARE_COLLECTION
from ..pipeline.planning.plan import Plan, any_of
from ..pipeline.planning.tasks import TaskFolder
from ..pipeline.resolving.config import Config, read_config
from ..pipeline.studies.grid import digest
from ..results.files import PipelineError
from . import report
from .ending import TOUCHED, closing_words
from .orphan import end_with_follower
from .run_info import RunInfo
from .snakemake.host import Host

# The only keys in the config of a cluster job.
_OUTPUT_KEY = "output_of_the_run"
_TASKS_KEY = "tasks_of_the_run"
_CRYSTAL_RULES = ("compute_crystals", "relax_bulk", "compute_faults", "relax_wells", "gather_crystal")


class WorkflowRun:
    """One reading of the Snakefile. In a cluster job its plan has no studies, as the work is in a task."""

    def __init__(self, workflow: Any, config: Mapping[str, Any], checkpoints: Any):
        # Searches of the libraries for garbage would take half a second, most of it at the end.
        gc.set_threshold(RARE_COLLECTION)
        atexit.register(gc.freeze)
        self._host = Host(workflow)
        self._checkpoints = checkpoints
        self._in_job = _OUTPUT_KEY in config
        self._is_followed = os.environ.pop(FOLLOWED, None) is not None  # which no job is to inherit
        self._tasks = TaskFolder(config.get(_TASKS_KEY))
        self.plan = Plan(
            self._read(config),
            self._host.cores,
            self._wait_for_crystal,
            self._tasks.path,
            is_forced=lambda: self._host.forces(_CRYSTAL_RULES),
        )
        if not self._in_job:
            atexit.register(self._delete_tasks)
        if self._speaks_to_user:
            self._host.guard_cluster_jobs(expects_cluster=self.plan.settings.cluster)
            report.describe(self.info)
        if self._is_followed:
            end_with_follower()
            self._host.relay_events()
            self.info.send()

    @property
    def _speaks_to_user(self) -> bool:
        return not self._in_job and self._host.is_main_process

    def _read(self, config: Mapping[str, Any]) -> Config:
        if self._in_job:
            return Config(RunSettings(output=Path(config[_OUTPUT_KEY])))
        files = self._host.config_files
        try:
            typed = as_typed(config, [*self._host.parent_config_files, *files], self._host.config_arguments)
            return read_config(typed, files)
        except PipelineError as error:
            sys.exit(error.sentence)

    def _wait_for_crystal(self, study: str) -> None:
        self._host.require(self.plan.crystals.mark(study))
        self._checkpoints.gather_crystal.get(study=study)

    @property
    def info(self) -> RunInfo:
        plan = self.plan
        drawn = [name for name in plan.studies if plan.figures(name)]
        drawn.sort(key=lambda name: not plan.studies[name].has_law)  # mobility laws come first
        pictures = [f"{name}/{plan.figures(name)[0]}.png" for name in drawn]
        pictures[:0] = [f"figures/{name}.png" for name in plan.compared()]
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

    def resource(self, estimate: Callable[..., float]) -> Any:
        """A resource or the priority of a rule that may run on a cluster. The job itself has it already."""
        return 1 if self._in_job else estimate

    def job(self, module: str | Callable[[Any], str], task: Callable[[Any], Any]) -> Callable[..., list[str]]:
        """The command of a rule that calls a module's `run`. Both arguments may depend on the wildcards.

        As the command takes `input`, Snakemake does not compare it, and a new path to Python reruns nothing.
        """

        def command(wildcards: Any, input: Any, output: Any) -> list[str]:
            def describe() -> tuple[str, Any]:
                return module if isinstance(module, str) else module(wildcards), task(wildcards)

            write = not self._in_job and not self._host.is_dry_run
            words = self._tasks.command(describe, input, output, write=write)
            return [*words, "--progress"] if self._is_followed else words

        return command

    def conda(self, environment: str) -> str | None:
        """The environment of a rule, which lists its libraries. Snakemake is never to build it.

        Jobs run in the Python that runs Snakemake, since they unpickle its tasks.
        """
        return None if self._host.uses_conda else environment

    def caption_file(self, caption: str) -> str:
        """The path of a file that holds this caption, for the report."""
        text = caption.replace("|", r"\|")
        return str(self._tasks.keep(f"{digest(text)}.rst", text.encode))

    def start(self) -> None:
        """Prepare for the jobs, just before the first one. A module does not get here."""
        if not self._speaks_to_user:
            return
        if self._host.only_touches:
            self._require_crystals()
        for path in self.plan.outdated:
            path.unlink(missing_ok=True)
        # Cluster jobs get a config of their own, as the user's may be large, or edited in the meantime.
        stand_in = json.dumps({_OUTPUT_KEY: str(self.plan.output), _TASKS_KEY: str(self._tasks.path)})
        self._host.give_jobs_config(self._tasks.keep("config.json", stand_in.encode))
        self._host.skip_unused_conda()
        self._host.drop_rate_limit()

    def _require_crystals(self) -> None:
        """Without its crystal, the later files of a material have no names yet."""
        for study in self.plan.awaited:
            if not self.plan.crystals.is_ready(study):
                sys.exit(f"Error: the crystal of {study} is not computed yet: run without --touch.")

    def finish(self) -> None:
        """Say the closing words, unless `weertman run` does."""
        if self._speaks_to_user and not self._is_followed:
            print(TOUCHED if self._host.only_touches else closing_words(self.info), file=sys.stderr)

    def _delete_tasks(self) -> None:
        if not (self._speaks_to_user and self._host.jobs_outlive_it):
            self._tasks.delete()
