"""How a rule hands work to its job: in a file, so that the job reads no config and no data."""

import pickle
import shutil
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any
from uuid import uuid4

from ...results.files import atomic_write
from ..studies.grid import digest


class TaskFolder:
    """The files that one run keeps for its jobs. Each run has its own, as several may share a project."""

    def __init__(self, path: str | None = None):
        """A cluster job gives the `path` of the folder of its run."""
        self.path = Path(path or Path(".snakemake", "weertman", uuid4().hex[:12]))
        self._absolute = self.path.absolute()

    def command(
        self,
        describe: Callable[[], tuple[str, Any]],
        inputs: Iterable[str],
        outputs: Iterable[str],
        *,
        write: bool,
    ) -> list[str]:
        """The command line that calls `run(task, inputs, outputs)` in a module. `describe` gives both."""
        inputs = list(map(str, inputs))
        outputs = list(map(str, outputs))
        name = digest(inputs, outputs)
        if write:
            self.keep(name, lambda: pickle.dumps((*describe(), inputs, outputs)))
        return [sys.executable, "-m", "weertman.pipeline.jobs", str(self.path / name)]

    def keep(self, name: str, content: Callable[[], bytes]) -> Path:
        """The absolute path of a file, which is written if it is not there yet."""
        path = self._absolute / name
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            with atomic_write(path) as temporary:
                temporary.write_bytes(content())
        return path

    def delete(self) -> None:
        shutil.rmtree(self._absolute, ignore_errors=True)
