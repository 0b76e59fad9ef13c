"""What a run's closing words need to know about one study."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Self

from .files import PathText, atomic_write

CONFIGURATIONS = "configurations.csv"  # beside a material's summary: the file of atoms at each point
SCALING_WORDS = "scaling.txt"  # in a study's work folder: its orders and its best box, a remark a line


@dataclass(frozen=True)
class Outcome:
    points: int
    failed: dict[str, int]  # the number of points with each status but `converged`
    notes: list[str]  # the warnings
    doubtful_velocities: int = 0
    cured: int = 0  # the points whose grid was too fine for the PCS as printed
    findings: list[str] = field(default_factory=list)  # results that are few enough to print
    missing: list[str] = field(default_factory=list)  # the count of crystals that failed, and their reasons

    def write(self, path: PathText) -> None:
        with atomic_write(path) as temporary:
            temporary.write_text(json.dumps(asdict(self)))

    @classmethod
    def read(cls, path: Path) -> Self:
        return cls(**json.loads(path.read_text()))
