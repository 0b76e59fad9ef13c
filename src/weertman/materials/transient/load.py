"""The load of a run in time. Times are in seconds."""

from bisect import bisect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple, Self

SWEPT = ("rise", "hold", "initial_speed")  # the settings that a config can sweep
STEADY_REMEDY = "For longer times use the steady law, by leaving out `transient`"


class Piece(NamedTuple):
    """A stretch of time over which the load is smooth."""

    start: float
    end: float
    stress: Callable[[float], float]
    is_constant: bool


@dataclass(frozen=True)
class TransientSettings:
    """One run's keys. `history` is a function of the time, or the corners of a broken line."""

    duration: float
    tol: float
    rise: float = 0.0
    hold: float | None = None
    initial_speed: float = 0.0
    history: Callable[[float], float] | tuple[tuple[float, float], ...] | None = None

    def at(self, point: Mapping[str, float]) -> Self:
        """The settings with those of a point of a sweep."""
        swept: dict[str, Any] = {key: point[key] for key in SWEPT if key in point}
        return replace(self, **swept)

    def pieces(self, stress: float, first: float) -> list[Piece]:
        """The load of this height, up to the duration. It rises from `first`, and falls back to that."""
        if callable(self.history):
            share_at = self.history
            return [Piece(0.0, self.duration, lambda time: stress * share_at(time), is_constant=False)]
        if self.history is not None:
            corners = [(time, share * stress) for time, share in self.history]
        else:
            corners = [(0.0, first), (self.rise, stress)]
            if self.hold is not None:
                corners += [(self.rise + self.hold, stress), (2 * self.rise + self.hold, first)]
        corners.append((max(self.duration, corners[-1][0]), corners[-1][1]))
        return [
            Piece(start, min(end, self.duration), _line(start, end, before, after), before == after)
            for (start, before), (end, after) in pairwise(corners)
            if start < min(end, self.duration)
        ]


def stress_at(pieces: Sequence[Piece], time: float) -> float:
    """The load at a time; at a jump, that just after it."""
    return pieces[bisect(pieces, time, key=lambda piece: piece.start) - 1].stress(time)


def _line(start: float, end: float, first: float, last: float) -> Callable[[float], float]:
    return lambda time: last if time == end else first + (last - first) * (time - start) / (end - start)
