"""Snakemake's log events, passed on to `weertman run` as ours."""

import logging
import signal
from typing import Any

from snakemake.common import NOTHING_TO_BE_DONE_MSG
from snakemake_interface_logger_plugins.common import LogEvent

from ..pipeline.events import Advanced, Failed, Idle, Interrupted, Planned, Steps
from ..pipeline.planning.packing import points_in


class Relay(logging.Handler):
    def __init__(self, workflow: Any):
        super().__init__()
        self._workflow = workflow
        self._steps = 0
        self._solves: dict[int, Advanced] = {}  # by Snakemake's number of the job: what to say at its end

    def emit(self, record: logging.LogRecord) -> None:
        event = getattr(record, "event", None)
        fields = vars(record)
        if record.msg == NOTHING_TO_BE_DONE_MSG:
            Idle(has_touched=False).send()
        elif self._workflow.touch:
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
        dag = self._workflow.dag
        if len(dag) == self._steps:
            return
        if not self._steps:
            self._workflow.scheduler.print_progress = True  # with --quiet it would not even log the events
            signal.signal(signal.SIGINT, _interrupt)
        self._steps = len(dag)
        jobs = list(dag.needrun_jobs())
        for job in jobs:
            if job.rule.name.startswith("solve"):
                self._solves[job.jobid] = Advanced(str(job.log[0]), points_in(job.wildcards.job))
        points = sum(int(solve.points) for solve in set(self._solves.values()))
        Planned(points, has_atoms=any(job.rule.name == "compute_faults" for job in jobs)).send()


def _interrupt(*_: object) -> None:
    Interrupted().send()
    raise KeyboardInterrupt
