"""Running Snakemake out of sight, and showing how far it has come."""

import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from contextlib import closing, suppress
from pathlib import Path
from threading import Thread
from typing import NamedTuple

from tqdm import tqdm

from .ending import closing_words, counted_points, failure_words
from .run_info import FILE_VARIABLE, RunInfo

# The generic profile's messages are shown at once, as the run may go on for hours.
_AT_ONCE = ("Error: cluster job", "Warning: cannot ask")
_INTERRUPTED = 130  # the exit code
_WIDEST_BAR = 100  # characters
_POLL = 0.3  # seconds
_LOG_TAIL = 2000  # bytes, which hold a log's last line
# Without a terminal there is a line at each tenth of the way, within these seconds of the last.
_TENTH = 0.1
_SOONEST = 3.0
_LATEST = 300.0


class _Steps(NamedTuple):
    """A count of jobs, or of the points of one."""

    done: float = 0  # a long run counts by its share
    total: int = 0


class _Progress(NamedTuple):
    points: float
    total_points: int
    faults: float  # the fault energies that are computed
    steps: _Steps

    @property
    def details(self) -> list[str]:
        parts = []
        if self.faults and not self.total_points:
            parts.append(f"{self.faults:.0f} fault energies")
        if self.steps.total:
            parts.append(f"{self.steps.done} of {self.steps.total} steps")
        return parts


class _Counter:
    """The count of what is done. A job logs a line for each point or fault energy."""

    def __init__(self) -> None:
        self._counts: dict[str, _Steps] = {}

    def count(self, logs: Iterable[str]) -> float:
        return sum(self._count(log).done for log in logs)

    def _count(self, log: str) -> _Steps:
        known = self._counts.get(log, _Steps())
        if not 0 < known.done == known.total:
            with suppress(OSError), Path(log).open("rb") as file:
                file.seek(max(file.seek(0, os.SEEK_END) - _LOG_TAIL, 0))
                if counts := re.findall(rb"^([\d.]+)/(\d+): ", file.read(), re.MULTILINE):
                    done, total = counts[-1]
                    self._counts[log] = known = _Steps(float(done), int(total))
        return known


class _Bar:
    """The progress on a terminal."""

    def __init__(self, total: int):
        width = min(shutil.get_terminal_size().columns, _WIDEST_BAR)
        form = "{percentage:3.0f}%|{bar}| {n:.7g}/{total} points{postfix} [{elapsed}]"
        self._bar = tqdm(total=total, bar_format=form, leave=False, ncols=width, nrows=3)

    def show(self, progress: _Progress) -> None:
        self._bar.n = progress.points
        self._bar.total = progress.total_points
        self._bar.set_postfix_str(", ".join(progress.details))

    def close(self) -> None:
        self._bar.close()


class _Lines:
    """The progress in a file or a pipe."""

    def __init__(self, total: int):
        self._start = time.monotonic()
        self._last_time = self._start
        self._last_share = 0.0
        if total:
            print(f"Solving {counted_points(total)}.", file=sys.stderr, flush=True)

    def show(self, progress: _Progress) -> None:
        now = time.monotonic()
        points, total, _, steps = progress
        share = (points / (total or 1) + steps.done / (steps.total or 1)) / 2
        pause = _SOONEST if share >= self._last_share + _TENTH else _LATEST
        if now - self._last_time <= pause:
            return
        self._last_time = now
        self._last_share = share
        parts = [f"{points:.7g} of {total} points"] if total else []
        parts += [*progress.details, f"{now - self._start:.0f} s"]
        print(", ".join(parts), file=sys.stderr, flush=True)

    def close(self) -> None:
        pass


class _Snakemake:
    """Snakemake as a child process, whose messages are kept."""

    def __init__(self, command: list[str], info_file: Path, *, echo: bool):
        self._info_file = info_file
        self.lines: list[str] = []
        self.steps = _Steps()
        environment = os.environ | {FILE_VARIABLE: str(info_file), "PYTHONIOENCODING": "utf-8"}
        self.process = subprocess.Popen(
            command, env=environment, stderr=subprocess.PIPE, encoding="utf-8", errors="replace"
        )
        self._reader = Thread(target=self._read, args=(self.process.stderr, echo), daemon=True)
        self._reader.start()

    def _read(self, stream: Iterable[str], echo: bool) -> None:
        for line in stream:
            self.lines.append(line)
            if match := re.match(r"(\d+) of (\d+) steps", line):
                self.steps = _Steps(int(match[1]), int(match[2]))
            if echo or line.startswith(_AT_ONCE):
                tqdm.write(line, end="", file=sys.stderr)

    def info(self) -> RunInfo | None:
        return RunInfo.read(self._info_file)

    def ended(self, within: float | None) -> bool:
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(within)
            self._reader.join(1)
        return self.process.returncode is not None

    def interrupt(self) -> None:
        """Pass Ctrl-C on. A terminal sends it to Snakemake and its jobs too, but `kill` does not."""
        import psutil

        if not self.ended(1) and not any("Terminating processes" in line for line in self.lines):
            with suppress(psutil.Error):
                parent = psutil.Process(self.process.pid)
                for process in parent, *parent.children(recursive=True):
                    process.send_signal(signal.SIGINT if os.name == "posix" else signal.SIGTERM)
        self.process.wait()


def follow(command: list[str], *, verbose: bool) -> int:
    """Run Snakemake's command to its end, say how it went, and return its exit code."""
    with tempfile.TemporaryDirectory() as folder:
        snakemake = _Snakemake(command, Path(folder, "run.json"), echo=verbose)
        signal.signal(signal.SIGTERM, lambda *_: snakemake.process.terminate())
        try:
            if not verbose:
                _show_progress(snakemake)
            snakemake.ended(within=None)
        except KeyboardInterrupt:
            with suppress(KeyboardInterrupt):
                snakemake.interrupt()
            print("Interrupted. Finished jobs are kept: the same command goes on from them.", file=sys.stderr)
            return _INTERRUPTED
        if words := _last_words(snakemake, verbose):
            print(words, file=sys.stderr)
    return snakemake.process.returncode


def _show_progress(snakemake: _Snakemake) -> None:
    """Show the progress from the first job to the last."""
    info = None
    while info is None or info.logs is None:
        if snakemake.ended(_POLL):
            return
        info = snakemake.info()
    logs = info.logs
    fault_logs = info.fault_logs
    if fault_logs:
        print("Computing the constants and the γ-surface from the atoms.", file=sys.stderr, flush=True)
    counter = _Counter()
    total = sum(logs.values())
    with closing(_Bar(total) if sys.stderr.isatty() else _Lines(total)) as display:
        while not snakemake.ended(_POLL):
            if fault_logs:  # more solves are planned as each crystal is done
                logs = (snakemake.info() or info).logs or logs
            faults = counter.count(fault_logs)
            display.show(_Progress(counter.count(logs), sum(logs.values()), faults, snakemake.steps))


def _last_words(snakemake: _Snakemake, verbose: bool) -> str:
    info = snakemake.info()
    output = "".join(snakemake.lines)
    has_jobs = info is not None and info.logs is not None
    if info is not None and snakemake.process.returncode == 0:
        if has_jobs:
            return closing_words(info)
        if "Nothing to be done" in output:
            return closing_words(info) if verbose else f"Nothing to be done.\n{closing_words(info)}"
    if verbose:  # the user has seen the output
        return ""
    if has_jobs:
        return failure_words(output)
    # No job ran: a mistake in the config, a dry run, or a report, which lists every file that it takes.
    return re.sub(r"(?m)^(Adding|Using workflow specific profile) .*\n", "", output).rstrip()
