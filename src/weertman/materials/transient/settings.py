"""The keys of `transient`, and the load that they describe. Times are in seconds."""

from bisect import bisect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from ...inputs.formats import DataFile
from ...inputs.units import TIME, factor, is_unit_of, to_si
from ...inputs.values import naming, number, rounded

TOL = 1e-3
READ_TOL = number(lambda tol: 1e-5 <= tol <= 0.03, "a number from 1e-5 to 0.03")
_LONGEST = 1e-8  # s: no crystal's run could be longer, so this is refused before any file is read
_MOST_BYTES = 2_000_000
_MOST_ROWS = 5000  # each starts the far field's integration again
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
    tol: float = TOL
    rise: float = 0.0
    hold: float | None = None
    initial_speed: float = 0.0
    history: Callable[[float], float] | tuple[tuple[float, float], ...] | None = None

    @classmethod
    def read(cls, given: Mapping[str, Any]) -> Self:
        """The settings that no config can sweep, from values as people write them."""
        check_keys(given)
        with naming("duration"):
            duration = rounded(to_si(given["duration"], TIME))
            if duration > _LONGEST:
                raise ValueError(
                    f"{given['duration']} is out of reach: a few hundred ps are possible. {STEADY_REMEDY}"
                )
        with naming("tol"):
            tol = READ_TOL(given.get("tol", TOL))
        return cls(duration, tol)

    def with_history(self, history: Any, unit: Any) -> Self:
        """The settings with a function, a file's table, or rows of a time and a share."""
        if callable(history):
            return replace(self, history=history)
        with naming("time_unit"):
            scale = factor(unit, TIME)
        with naming("history"):
            times, shares = _table(history, scale)
        return replace(self, history=tuple(zip((times * scale).tolist(), shares.tolist(), strict=True)))

    def at(self, point: Mapping[str, float]) -> Self:
        """The settings with those of a point of a sweep."""
        swept: dict[str, Any] = {key: point[key] for key in ("rise", "hold", "initial_speed") if key in point}
        return replace(self, **swept)

    def pieces(self, stress: float, first: float) -> list[Piece]:
        """The load of this height, up to the duration. It rises from `first`, and falls back to that."""
        if callable(self.history):
            return [Piece(0.0, self.duration, _checked(self.history, stress), is_constant=False)]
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


def check_keys(given: Mapping[str, Any]) -> None:
    if "duration" not in given:
        raise ValueError("duration is missing: add it")
    if isinstance(given["duration"], list | Mapping):
        raise ValueError("duration: give one value, as the longest run holds the shorter ones")
    for key in "rise", "hold":
        if key in given and "history" in given:
            raise ValueError(f"{key} and history are both set: remove one of them")
    needs_unit = "history" in given and not callable(given["history"])
    if needs_unit and "time_unit" not in given:
        raise ValueError("time_unit is missing: give that of the history's times, such as ps")
    if "time_unit" in given and not needs_unit:
        raise ValueError("time_unit is that of a history's table, and there is none: remove it")


def _line(start: float, end: float, first: float, last: float) -> Callable[[float], float]:
    return lambda time: last if time == end else first + (last - first) * (time - start) / (end - start)


def _checked(history: Callable[[float], float], stress: float) -> Callable[[float], float]:
    def load(time: float) -> float:
        with naming(f"history at {time:.4g} s"):
            share = history(time)
            return stress * number()(int(share) if isinstance(share, bool) else share)

    return load


def _table(history: Any, scale: float) -> np.ndarray:
    """The times and the shares, as two rows."""
    if isinstance(history, str | PathLike):
        with naming(str(history)):
            table = DataFile(Path(history), _MOST_BYTES).table(_MOST_ROWS)
            if len(table.numeric) != 2:
                raise ValueError(
                    f"give two columns, the time and the share of stress, and not {len(table.numeric)}"
                )
            _require_unit(table.names[table.numeric[0]] if table.names else "", scale)
            rows = table.columns(*table.numeric)
    else:
        try:
            rows = np.array([[number()(time), number()(share)] for time, share in history]).reshape(-1, 2).T
        except (TypeError, ValueError):
            raise ValueError("give a file, or rows of two numbers: a time and a share of stress") from None
    if not 2 <= rows.shape[1] <= _MOST_ROWS:
        raise ValueError(f"it has {rows.shape[1]} rows: give from 2 to {_MOST_ROWS}")
    if rows[0, 0] != 0 or (np.diff(rows[0]) < 0).any():
        raise ValueError("its times must start at 0 and never fall. For a jump, give one time twice")
    return rows


def _require_unit(heading: str, scale: float) -> None:
    words = heading.translate(str.maketrans("()[]/_,", "       ")).split()
    if len(words) > 1 and is_unit_of(words[-1], TIME) and abs(factor(words[-1], TIME) / scale - 1) > 1e-9:
        raise ValueError(f"its times are headed {heading!r}, which is not time_unit: correct one of them")
