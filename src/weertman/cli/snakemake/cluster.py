"""What a run adds to Snakemake's cluster executors: safe commands, and no job left in the queue."""

import atexit
import os
import re
import shlex
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from threading import Lock, current_thread, main_thread
from typing import Any

from . import part

# All that cancelling needs of the scheduler.
_FOR_CANCELLING = (
    "running",
    "_executor.run_job",
    "_executor.report_job_submission",
    "_executor.check_active_jobs",
    "_executor.shutdown",
    "_executor.cancel",
    "_executor.cancel_jobs",
)


@cache  # a Snakefile may use the workflow as several modules
def prepare_for_cluster(scheduler: Any, *, outlives_run: bool) -> None:
    """Call this with Snakemake's scheduler, before the first job."""
    if re.search(r"[\s'\"$&;()<>{}]", sys.executable):
        sys.exit(
            f"Error: Snakemake cannot start cluster jobs from {sys.executable}, as that path has a space or "
            "a shell's special character. Make the environment in another folder; "
            "the project may stay where it is."
        )
    settings = part(scheduler, "workflow.executor_settings")
    for name in "submit_cmd", "status_cmd":
        if words := _script(getattr(settings, name, None)):
            # These go to a shell. They outlast Ctrl-C, so that a job that is on its way gets its id.
            setattr(settings, name, f"trap '' INT; {shlex.join(words)}")
    if outlives_run:
        return
    if any(part(scheduler, name) is None for name in _FOR_CANCELLING):
        _warn()
    else:
        _Queue(scheduler, _script(getattr(settings, "cancel_cmd", None)))


@cache
def _warn() -> None:
    print(
        "Warning: cannot follow the cluster jobs with this version of Snakemake. "
        "After Ctrl-C, cancel any that are left in the queue.",
        file=sys.stderr,
    )


def _script(command: str | None) -> list[str]:
    """The words that run a profile's command, if that is a file.

    The generic profile's scripts get our Python, as the `python3` of a login node may be far older.
    """
    if not command or not os.path.isfile(command):  # noqa: PTH113  (it may be too long for a path)
        return []
    is_ours = command.endswith(".py") and Path(command).with_name("schedulers.py").exists()
    return [sys.executable, command] if is_ours else [command]


class _Queue:
    """The jobs that a run has submitted. Those that are unfinished when it ends are cancelled.

    Snakemake's executor empties its own list for each round of status checks, and so cancels nothing then.
    This takes the place of five of its methods.
    """

    def __init__(self, scheduler: Any, cancel_command: list[str]):
        self._scheduler = scheduler
        self._cancel_command = cancel_command
        self._submitted: dict[Any, Any] = {}  # the last submission of each job
        self._round: list[Any] = []
        self._has_ended = False
        self._is_interrupted = False
        self._lock = Lock()

        self._executor = executor = scheduler._executor  # noqa: SLF001  (it has no other way to it)
        self._run_job = executor.run_job
        self._report = executor.report_job_submission
        self._check = executor.check_active_jobs
        self._shutdown = executor.shutdown
        executor.run_job = self.run_job
        executor.report_job_submission = self.report_job_submission
        executor.check_active_jobs = self.check_active_jobs
        executor.shutdown = self.shutdown
        executor.cancel = self.cancel
        atexit.register(self._end)  # a second Ctrl-C may keep Snakemake from calling either
        if (
            current_thread() is main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        ):
            signal.signal(signal.SIGINT, self._interrupt)

    def _interrupt(self, *_: object) -> None:
        self._is_interrupted = True
        raise KeyboardInterrupt

    def run_job(self, job: Any) -> None:
        """Submit a job. Ctrl-C waits until its id is known."""
        if self._has_ended:
            return
        if self._is_interrupted:  # Python drops an interrupt that lands in a finaliser
            raise KeyboardInterrupt
        interrupts = []
        with _on_ctrl_c(lambda *_: interrupts.append(signal.SIGINT)):
            self._run_job(job)
        if interrupts:
            signal.raise_signal(signal.SIGINT)

    def report_job_submission(self, submission: Any, **keywords: Any) -> None:
        if part(submission, "job") is None or not hasattr(submission, "external_jobid"):
            _warn()
        else:
            self._submitted[submission.job] = submission
        self._report(submission, **keywords)
        if self._has_ended:  # SLURM's executor submits in threads of its own
            self._cancel_unfinished()

    def check_active_jobs(self, submissions: list[Any]) -> Any:
        self._round = submissions
        return self._check(submissions)

    def cancel(self) -> None:
        name = part(self._executor, "run_uuid")
        if name and type(self._executor).__module__ == "snakemake_executor_plugin_slurm":
            # Ctrl-C may end its sbatch before that has told a job's id. The run's jobs all have one name.
            atexit.register(subprocess.run, ["scancel", f"--name={name}"], check=False)
        self.shutdown()

    def shutdown(self) -> None:
        self._end()
        self._shutdown()

    def _end(self) -> None:
        self._has_ended = True
        self._round.clear()  # a round may last a minute
        with _on_ctrl_c(signal.SIG_IGN):
            self._cancel_unfinished()

    def _cancel_unfinished(self) -> None:
        with self._lock:
            jobs = [job for job in list(self._submitted) if job in self._scheduler.running]
            unfinished = [self._submitted.pop(job) for job in jobs]
        if unfinished and sys.executable in self._cancel_command:  # Snakemake would give it two seconds
            subprocess.run([*self._cancel_command, *(one.external_jobid for one in unfinished)], check=False)
        elif unfinished:
            self._executor.cancel_jobs(unfinished)


@contextmanager
def _on_ctrl_c(handler: Callable[..., None] | signal.Handlers) -> Iterator[None]:
    if current_thread() is not main_thread():  # which alone is interrupted
        yield
        return
    before = signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
