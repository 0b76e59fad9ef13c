"""Snakemake's log events, passed on to `weertman run` as ours."""

import logging
import signal
import sys
from collections.abc import Callable, Sized
from functools import partial
from typing import Any

from snakemake_interface_logger_plugins.common import LogEvent

from ...pipeline.events import Advanced, Failed, Idle, Interrupted, Planned, Steps
from ...pipeline.planning.packing import points_in
from . import part


class Relay(logging.Handler):
    def __init__(self, workflow: Any, only_touches: Callable[[], bool]):
        super().__init__()
        self._workflow = workflow
        self._only_touches = only_touches
        self._idle_message = part(sys.modules.get("snakemake.common"), "NOTHING_TO_BE_DONE_MSG")
        self._steps: int | None = None
        self._solves: dict[int, Advanced] = {}  # by Snakemake's number of the job: what to say at its end

    def emit(self, record: logging.LogRecord) -> None:
        event = getattr(record, "event", None)
        fields = vars(record)
        if self._idle_message and record.msg == self._idle_message:
            Idle(has_touched=False).send()
        elif self._only_touches():
            if event is LogEvent.RUN_INFO:
                Idle(has_touched=True).send()
        elif event is LogEvent.JOB_STARTED:
            self._plan()
        elif event is LogEvent.JOB_FINISHED and fields["job_id"] in self._solves:
            self._solves[fields["job_id"]].send()
        elif event is LogEvent.PROGRESS:
            Steps(fields["done"], fields["total"]).send()
        elif event is LogEvent.JOB_ERROR:
            for log in fields["log"]:
                Failed(log).send()

    def _plan(self) -> None:
        """Count the points before the first job, and again whenever a checkpoint has added jobs."""
        dag = part(self._workflow, "dag", ())
        steps = len(dag) if isinstance(dag, Sized) else 0
        if steps == self._steps:
            return
        if self._steps is None:
            signal.signal(signal.SIGINT, partial(_interrupt, signal.getsignal(signal.SIGINT)))
            if part(self._workflow, "scheduler.print_progress") is not None:
                self._workflow.scheduler.print_progress = True  # with --quiet it would not log the events
        self._steps = steps
        has_atoms = False
        for job in part(dag, "needrun_jobs", list)():
            rule = part(job, "rule.name", "")
            has_atoms |= rule in ("compute_crystals", "compute_faults")
            if rule.startswith("solve"):
                self._note_solve(job)
        Planned(sum(int(solve.points) for solve in set(self._solves.values())), has_atoms).send()

    def _note_solve(self, job: Any) -> None:
        number = part(job, "jobid")
        logs = part(job, "log")
        name = part(job, "wildcards.job")
        if number is not None and logs and name:
            self._solves[number] = Advanced(str(logs[0]), points_in(name))


def _interrupt(earlier_handler: object, *arguments: object) -> None:
    Interrupted().send()
    if callable(earlier_handler):
        earlier_handler(*arguments)
    raise KeyboardInterrupt
