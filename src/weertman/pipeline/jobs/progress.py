"""A job's word of how far it has come, for the progress bar of `weertman run`."""

from math import inf
from time import monotonic
from typing import Any

from ..events import Advanced

_PAUSE = 0.2  # seconds between two words


class JobProgress:
    """It is silent unless it is given the job's log, which only a local job of `weertman run` does."""

    def __init__(self) -> None:
        self.log: str | None = None
        self._last = -inf

    def tell(self, *, is_last: bool = False, **counts: Any) -> None:
        """The `counts` are fields of `Advanced`."""
        if self.log is not None and (is_last or monotonic() - self._last > _PAUSE):
            self._last = monotonic()
            Advanced(self.log, **counts).send()


PROGRESS = JobProgress()
