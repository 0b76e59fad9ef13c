"""How a rule hands work to its job: in a file, so that the job reads no config and no data."""

import atexit
import pickle
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from ...results.files import atomic_write
from ..config.grid import digest

_FOLDER = Path(".snakemake", "weertman")


def command(
    describe: Callable[[], tuple[str, Any]], inputs: Iterable[str], outputs: Iterable[str], *, write: bool
) -> list[str]:
    """The command line that calls `run(task, inputs, outputs)` in a module. `describe` gives both.

    The names of a job's files hold the hashes of all that decides its task, so they name the task too.
    """
    inputs = list(map(str, inputs))
    outputs = list(map(str, outputs))
    name = digest(inputs, outputs)
    if write:
        keep(name, lambda: pickle.dumps((*describe(), inputs, outputs)))
    return [sys.executable, "-m", "weertman.pipeline.jobs", str(_FOLDER / name)]


def keep(name: str, content: Callable[[], bytes]) -> Path:
    """Write a file that lasts as long as this process, unless another run has it already."""
    path = _FOLDER / name
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        with atomic_write(path) as temporary:
            temporary.write_bytes(content())
        atexit.register(path.absolute().unlink, missing_ok=True)
    return path
