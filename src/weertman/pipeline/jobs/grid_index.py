"""The place of each solved point in its study's grid."""

import numpy as np
from numpy.typing import NDArray

from ...results.files import PathText, PipelineError
from ..studies.study import Study

_KEY = "S16"  # a point's two hashes, as one string of bytes


class GridIndex:
    """The indices of a study's points by their hashes. It counts how often each point is looked up."""

    def __init__(self, study: Study):
        self._grid = study.grid
        keys = np.frombuffer(study.keys().tobytes(), _KEY)
        self._order = np.argsort(keys)
        self._sorted = keys[self._order]
        self._lookups = np.zeros(len(keys), int)

    def of(self, hashes: str, archive: PathText) -> dict[str, NDArray]:
        """The indices along each axis of the points of one archive."""
        keys = np.frombuffer(bytes.fromhex(hashes), _KEY)
        found = np.minimum(np.searchsorted(self._sorted, keys), len(self._sorted) - 1)
        if (self._sorted[found] != keys).any():
            raise PipelineError(f"{archive} holds points of another study: delete it and run again")
        self._lookups[found] += 1
        indices = np.unravel_index(self._order[found], self._grid.shape)
        return dict(zip(self._grid.axes, indices, strict=True))

    def require_complete(self) -> None:
        if wrong := np.count_nonzero(self._lookups != 1):
            raise PipelineError(
                f"{wrong} points were not solved exactly once: delete the study's work folder"
            )
