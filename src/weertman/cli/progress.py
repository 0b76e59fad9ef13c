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
    """Snakemake's count of its jobs."""

    done: int = 0
    total: int = 0


class _Counter:
    """The count of solved points. A solver job logs a line a point."""

    def __init__(self, logs: dict[str, int]):
        self.total = sum(logs.values())
        self._logs = logs
        self._done = dict.fromkeys(logs, 0)

    def count(self) -> int:
        for log, points in self._logs.items():
            if self._done[log] < points:
                with suppress(OSError), Path(log).open("rb") as file:
                    file.seek(max(file.seek(0, os.SEEK_END) - _LOG_TAIL, 0))
                    if counts := re.findall(rb"^(\d+)/\d+: ", file.read(), re.MULTILINE):
                        self._done[log] = int(counts[-1])
        return sum(self._done.values())


class _Bar:
    """The progress on a terminal."""

    def __init__(self, total: int):
        width = min(shutil.get_terminal_size().columns, _WIDEST_BAR)
        form = "{percentage:3.0f}%|{bar}| {n}/{total} points{postfix} [{elapsed}]"
        self._bar = tqdm(total=total, bar_format=form, leave=False, ncols=width, nrows=3)

    def show(self, points: int, steps: _Steps) -> None:
        self._bar.n = points
        self._bar.set_postfix_str(f"{steps.done} of {steps.total} steps" if steps.total else "")

    def close(self) -> None:
        self._bar.close()


class _Lines:
    """The progress in a file or a pipe."""

    def __init__(self, total: int):
        self._total = total
        self._start = time.monotonic()
        self._last_time = self._start
        self._last_share = 0.0
        if total:
            print(f"Solving {counted_points(total)}.", file=sys.stderr, flush=True)

    def show(self, points: int, steps: _Steps) -> None:
        now = time.monotonic()
        share = (points / (self._total or 1) + steps.done / (steps.total or 1)) / 2
        pause = _SOONEST if share >= self._last_share + _TENTH else _LATEST
        if now - self._last_time <= pause:
            return
        self._last_time = now
        self._last_share = share
        parts = []
        if self._total:
            parts.append(f"{points} of {self._total} points")
        if steps.total:
            parts.append(f"{steps.done} of {steps.total} steps")
        parts.append(f"{now - self._start:.0f} s")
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
    counter = _Counter(info.logs)
    with closing(_Bar(counter.total) if sys.stderr.isatty() else _Lines(counter.total)) as display:
        while not snakemake.ended(_POLL):
            display.show(counter.count(), snakemake.steps)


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
