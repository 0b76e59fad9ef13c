"""One running `lmp`, which reads its commands from a pipe."""

import os
import select
import shutil
import subprocess
import weakref
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from tempfile import mkdtemp
from time import monotonic, sleep

import psutil

_ANSWER = b"answer:"
_TO_QUIT = 2.0  # seconds, after its input has ended or it was killed
_POLL = 0.005  # seconds: about what a killed program needs to end
_SHOWN = 300  # characters of its last words, if it names no error


class LammpsError(ValueError):
    pass


def program_of(executable: str) -> str:
    program = shutil.which(executable)
    if program is None:
        raise LammpsError(f"there is no program {executable}: install LAMMPS, or give its path as executable")
    return program


class Pipe:
    """It ends when it is closed or forgotten, and by itself if we are killed. `folder` is for its files."""

    def __init__(self, executable: str):
        program = program_of(executable)
        self.folder = Path(mkdtemp(prefix="lammps-"))
        self._screen = self.folder / "screen"
        try:
            with (self.folder / "errors").open("wb") as errors:
                self._process = subprocess.Popen(
                    [program, "-log", "none", "-screen", str(self._screen), "-nocite"],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=errors,
                    bufsize=0,
                )
        except OSError as error:
            shutil.rmtree(self.folder)
            raise LammpsError(f"{program} does not start: {error.strerror}") from None
        self._owner = os.getpid()
        self.close = weakref.finalize(self, _end, self._process, self.folder, self._owner)

    @property
    def is_open(self) -> bool:
        """A forked process cannot share it."""
        return self.close.alive and self._owner == os.getpid() and self._process.poll() is None

    def ask(self, lines: Iterable[str], formulas: Iterable[str], seconds: float) -> list[float]:
        """The values of some formulas, after these commands. Whatever goes wrong ends the program."""
        values = " ".join(f"$({formula}:%.17g)" for formula in formulas)
        # A print to a file is the one that LAMMPS does not buffer.
        answer = f'print "{_ANSWER.decode()} {values}" append /dev/stdout screen no'
        try:
            return self._answer("\n".join([*lines, answer, ""]).encode(), seconds)
        except BaseException:
            _kill(self._process)
            self.close()
            raise

    def _answer(self, question: bytes, seconds: float) -> list[float]:
        source, sink = self._process.stdout, self._process.stdin
        assert source is not None and sink is not None
        with suppress(BrokenPipeError):
            sink.write(question)
        deadline = monotonic() + seconds
        said = b""
        while not said.partition(_ANSWER)[2].endswith(b"\n"):
            if not select.select([source], [], [], max(deadline - monotonic(), 0))[0]:
                raise LammpsError(
                    f"LAMMPS gave no answer in {seconds:g} s, and was ended. If it is slow, raise timeout"
                )
            if not (more := source.read(4096)):
                raise LammpsError(self._last_words(said))
            said += more
        return list(map(float, said.partition(_ANSWER)[2].splitlines()[0].split()))

    def _last_words(self, said: bytes) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_TO_QUIT)
        files = [file for file in (self._screen, self.folder / "errors") if file.exists()]
        text = b"\n".join([said, *(file.read_bytes() for file in files)]).decode(errors="replace")
        error = next((line.strip() for line in text.splitlines() if line.startswith("ERROR")), None)
        if error is None:
            return (
                f"LAMMPS ended with the status {self._process.returncode}: {' '.join(text.split())[-_SHOWN:]}"
            )
        if "Unrecognized pair style" in error:
            error += (
                ". This build lacks it: give another as executable, such as that of `pip install lammps[mpi]`"
            )
        return f"LAMMPS says: {error}"


def _end(process: subprocess.Popen, folder: Path, owner: int) -> None:
    assert process.stdin is not None and process.stdout is not None
    if owner == os.getpid():
        with suppress(OSError, subprocess.TimeoutExpired):
            process.stdin.write(b"quit\n")
            process.wait(_TO_QUIT)
        _kill(process)
        shutil.rmtree(folder, ignore_errors=True)
    process.stdin.close()
    process.stdout.close()


def _kill(process: subprocess.Popen) -> None:
    """With its children, as `lmp` may be a script that starts the real one."""
    if process.poll() is not None:
        return
    children = []
    with suppress(psutil.NoSuchProcess):
        children = psutil.Process(process.pid).children(recursive=True)
    process.kill()  # first, or a script would go on to its next line
    process.wait()
    for child in children:
        with suppress(psutil.NoSuchProcess):
            child.kill()
            _wait_for_death(child)


def _wait_for_death(process: psutil.Process) -> None:
    """psutil's own wait would also wait for the system to collect it, which a container may never do."""
    deadline = monotonic() + _TO_QUIT
    while process.status() != psutil.STATUS_ZOMBIE and monotonic() < deadline:
        sleep(_POLL)
