"""The files that a crystal's jobs leave: each holds a step's result, or the reason why there is none."""

import pickle
from pathlib import Path
from typing import Any, NamedTuple

from ...results.files import PathText, PipelineError, atomic_write

FOLDER = ".crystals"  # in the output folder, where all materials share it. No study can have this name
KEYS_FILE = "crystal.yaml"  # beside the summary of a material with one crystal
TABLE_FILE = "gamma_surface.csv"
_FAILED = b"failed: "


class NoCrystal(NamedTuple):
    reason: str


def store(path: PathText, result: Any) -> None:
    content = _FAILED + result.reason.encode() if isinstance(result, NoCrystal) else pickle.dumps(result)
    with atomic_write(path) as temporary:
        temporary.write_bytes(content)


def failure_in(path: PathText) -> NoCrystal | None:
    """It loads none of the modules that a result would need."""
    with Path(path).open("rb") as file:
        return NoCrystal(file.read().decode()) if file.read(len(_FAILED)) == _FAILED else None


def stored(path: PathText) -> Any:
    try:
        return failure_in(path) or pickle.loads(Path(path).read_bytes())
    except (pickle.UnpicklingError, EOFError, ImportError, AttributeError):
        raise PipelineError(
            f"{path} is damaged, or of other libraries' versions: delete it and run again."
        ) from None
