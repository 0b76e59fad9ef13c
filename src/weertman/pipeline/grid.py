"""The expanded grid of a study, which tells the gathering rules where each solved point belongs."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from .._types import Array
from .store import PathText, PipelineError, read_table, write_table
from .study import Study


def expand(settings: str, output: PathText) -> None:
    """`settings` is from `Study.to_json`."""
    study = Study(**json.loads(settings))
    write_table(output, {"settings": settings, "keys": study.keys().tobytes().hex()})
    print(f"{study.size} points over {', '.join(study.axes)}")


class Grid:
    def __init__(self, path: PathText):
        table = read_table(path)
        self.study = Study(**json.loads(table["settings"]))
        keys = _keys(table)
        self._order = np.argsort(keys)
        self._sorted = keys[self._order]
        self._filled = np.zeros(len(keys), int)

    def place(self, table: Mapping[str, Any], source: PathText) -> Array:
        """The positions in the flattened grid of a job's points."""
        keys = _keys(table)
        found = np.minimum(np.searchsorted(self._sorted, keys), len(self._sorted) - 1)
        if (self._sorted[found] != keys).any():
            raise PipelineError(f"{source} holds points of another study: delete it and run again")
        self._filled[found] += 1
        return self._order[found]

    def require_complete(self) -> None:
        if wrong := np.count_nonzero(self._filled != 1):
            raise PipelineError(
                f"{wrong} points were not solved exactly once: delete the study's work folder"
            )


def _keys(table: Mapping[str, Any]) -> Array:
    return np.frombuffer(bytes.fromhex(table["keys"]), "S16")
