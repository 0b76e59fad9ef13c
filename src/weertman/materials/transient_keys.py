"""The keys of `transient`, from text and tables to numbers."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from ..inputs.errors import naming
from ..inputs.units import TIME, factor, to_si
from ..inputs.values import number, rounded
from .tables.histories import read_history
from .transient.load import STEADY_REMEDY, TransientSettings

TOL = 1e-3
READ_TOL = number(lambda tol: 1e-5 <= tol <= 0.03, "a number from 1e-5 to 0.03")
_LONGEST = 1e-8  # s: no crystal's run could be longer, so this is refused before any file is read


def read_transient(given: Mapping[str, Any]) -> TransientSettings:
    """The settings that no config can sweep, still without their history."""
    _check_keys(given)
    with naming("duration"):
        duration = rounded(to_si(given["duration"], TIME))
        if duration > _LONGEST:
            raise ValueError(
                f"{given['duration']} is out of reach: a few hundred ps are possible. {STEADY_REMEDY}"
            )
    with naming("tol"):
        tol = READ_TOL(given.get("tol", TOL))
    return TransientSettings(duration, tol)


def with_history(settings: TransientSettings, history: Any, unit: Any) -> TransientSettings:
    """The settings with a function, a file's table, or rows of a time and a share."""
    if callable(history):
        return replace(settings, history=partial(_checked_share, history))
    with naming("time_unit"):
        scale = factor(unit, TIME)
    with naming("history"):
        times, shares = read_history(history, scale)
    return replace(settings, history=tuple(zip((times * scale).tolist(), shares.tolist(), strict=True)))


def _checked_share(history: Callable[[float], Any], time: float) -> float:
    with naming(f"history at {time:.4g} s"):
        share = history(time)
        return number()(int(share) if isinstance(share, bool) else share)


def _check_keys(given: Mapping[str, Any]) -> None:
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
