"""What the Snakefile tells the command, and the report, about its run."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Self

from ..results.files import atomic_write

FILE_VARIABLE = "WEERTMAN_RUN_INFO"  # of the environment: it names the file that the command reads


@dataclass(frozen=True, kw_only=True)
class RunInfo:
    """A run's studies and its most telling files. Those are relative to `output`."""

    output: str
    paper: bool
    expect_failures: dict[str, bool]  # of each study
    to_open: list[str]  # the first of these that exists is the one to open first
    pictures: list[str]  # for the report's first page
    logs: dict[str, int] | None = None  # each solver job's log and its points; None until the jobs start
    fault_logs: list[str] = field(default_factory=list)  # those of the jobs that compute a γ-surface

    def write(self, path: str) -> None:
        with atomic_write(path) as temporary:
            temporary.write_text(json.dumps(asdict(self)))

    @classmethod
    def read(cls, path: Path) -> Self | None:
        return cls(**json.loads(path.read_text())) if path.exists() else None
