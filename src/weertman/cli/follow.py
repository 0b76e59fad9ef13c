"""Running Snakemake out of sight, and saying how it goes."""

import os
import re
import signal
import subprocess
import sys
from collections.abc import Iterable
from contextlib import closing, suppress
from pathlib import Path
from threading import Thread

from tqdm import tqdm

from ..pipeline import events
from .ending import TOUCHED, closing_words, failure_words
from .orphan import interrupt_family
from .progress import Progress, display
from .run_info import RunInfo

# The generic profile's messages are shown at once, as the run may go on for hours.
_LOST_JOB = "Error: cluster job"
_WARNING = "Warning: cannot"
_INTERRUPTED = 130  # the exit code
_REDRAW = 0.3  # seconds
_SIGNAL_DELAY = 1.0  # seconds, within which Snakemake tells of a Ctrl-C that it got from the terminal


class _Snakemake:
    """Snakemake as a child process, with all that it has said."""

    def __init__(self, command: list[str], *, echo: bool):
        self.lines: list[str] = []
        self.info: RunInfo | None = None
        self.idle: events.Idle | None = None
        self.progress: Progress | None = None  # None until the first job starts
        self.failed_logs: list[str] = []
        self._is_interrupted = False
        environment = os.environ | {events.FOLLOWED: "1", "PYTHONIOENCODING": "utf-8"}
        self.process = subprocess.Popen(
            command, env=environment, stderr=subprocess.PIPE, encoding="utf-8", errors="replace"
        )
        self._reader = Thread(target=self._read, args=(self.process.stderr, echo), daemon=True)
        self._reader.start()

    def _read(self, stream: Iterable[str], echo: bool) -> None:
        for line in stream:
            text, event = events.split(line)
            self.lines.append(text)
            is_lost = text.startswith(_LOST_JOB) and not self._is_interrupted  # else we have cancelled it
            if echo or is_lost or text.startswith(_WARNING):
                tqdm.write(text, end="", file=sys.stderr)
            if event is not None:
                self._note(event)

    def _note(self, event: events.Event) -> None:
        progress = self.progress
        match event:
            case RunInfo():
                self.info = event
            case events.Idle():
                self.idle = event
            case events.Interrupted():
                self._is_interrupted = True
            case events.Planned() if progress is None:
                self.progress = Progress(event)
            case events.Planned() if progress:
                progress.planned = event
            case events.Steps() if progress:
                progress.steps = event
            case events.Advanced(log) if progress:
                progress.jobs[log] = event
            case events.Failed(log) if progress:
                progress.jobs.pop(log, None)
                self.failed_logs.append(log)

    def ended(self, within: float | None) -> bool:
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(within)
            self._reader.join(1)
        return self.process.returncode is not None

    def interrupt(self) -> None:
        """Pass Ctrl-C on. A terminal sends it to Snakemake and its jobs too, but `kill` does not."""
        if not self.ended(_SIGNAL_DELAY) and not self._is_interrupted:
            interrupt_family(self.process.pid)
        self.process.wait()


def follow(command: list[str], folder: Path, *, verbose: bool) -> int:
    """Run Snakemake's command, which works in `folder`. Say how it went, and return its exit code."""
    snakemake = _Snakemake(command, echo=verbose)
    signal.signal(signal.SIGTERM, lambda *_: snakemake.process.terminate())
    try:
        if not verbose:
            _show_progress(snakemake)
        snakemake.ended(within=None)
    except KeyboardInterrupt:
        # Snakemake needs us to read on while it cancels the jobs. A terminal's next Ctrl-C still reaches it.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        snakemake.interrupt()
        print("Interrupted. Finished jobs are kept: the same command goes on from them.", file=sys.stderr)
        return _INTERRUPTED
    if words := _last_words(snakemake, folder, verbose):
        print(words, file=sys.stderr)
    return snakemake.process.returncode


def _show_progress(snakemake: _Snakemake) -> None:
    """Show the progress from the first job to the last."""
    while snakemake.progress is None:
        if snakemake.ended(_REDRAW):
            return
    with closing(display(snakemake.progress.planned)) as shown:
        while not snakemake.ended(_REDRAW):
            shown.show(snakemake.progress)


def _last_words(snakemake: _Snakemake, folder: Path, verbose: bool) -> str:
    info = snakemake.info
    has_jobs = snakemake.progress is not None
    if info is not None and snakemake.process.returncode == 0:
        if has_jobs:
            return closing_words(info)
        if snakemake.idle is not None and snakemake.idle.has_touched:
            return TOUCHED
        if snakemake.idle is not None:
            return closing_words(info) if verbose else f"Nothing to be done.\n{closing_words(info)}"
    if verbose:  # the user has seen the output
        return ""
    output = "".join(snakemake.lines)
    if has_jobs:
        return failure_words(output, snakemake.failed_logs, folder)
    # No job ran: a mistake in the config, a dry run, or a report, which lists every file that it takes.
    return re.sub(r"(?m)^(Adding|Using workflow specific profile) .*\n", "", output).rstrip()
