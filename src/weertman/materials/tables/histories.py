"""The history of a load, from a file or from rows of numbers."""

import re
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...inputs.errors import naming
from ...inputs.formats import DataFile
from ...inputs.headings import is_percent, stated_size
from ...inputs.table import Table
from ...inputs.units import LENGTH, SPEED, STRESS, TIME, TOTAL_ENERGY
from ...inputs.values import number

_MOST_BYTES = 2_000_000
_MOST_ROWS = 5000  # each starts the far field's integration again
_FORM = "a history has a column of times, and one of shares of the stress"

_TIME_WORDS = re.compile(r"time|^t(\b|_)", re.IGNORECASE)
_STRESS_WORDS = re.compile(r"stress|tau|τ|sigma|σ|pressure", re.IGNORECASE)
_STRESS_UNIT = re.compile(r"(?<![a-z])[kmg]?(pa|bar)(?![a-z])", re.IGNORECASE)  # in any case
_SHARE_WORDS = re.compile(r"share|fraction|factor|ratio|rel|norm|scale|/", re.IGNORECASE)
_OTHER_WORDS = re.compile(r"veloc|speed|strain|position|displ|temperature|energy|rate", re.IGNORECASE)


def read_history(history: Any, scale: float) -> NDArray:
    """The times and the shares, as two rows. `scale` is the size of the times' unit."""
    if isinstance(history, str | PathLike):
        with naming(str(history)):
            rows = _from_file(DataFile(Path(history), _MOST_BYTES), scale)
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


def _from_file(file: DataFile, scale: float) -> NDArray:
    try:
        table = file.table(_MOST_ROWS)
        columns = _time_and_load(table)
        times, loads = table.columns(*columns)
    except ValueError as error:
        raise ValueError(f"{error}. Note that {_FORM}") from None
    if times[0] != 0:
        raise ValueError(
            f"its times must start at 0, but the first row of two numbers is {table.noun} "
            f"{table.lines(*columns)[0]}, at {times[0]:g}: add a row above it, or correct one"
        )
    if not table.names:
        return np.array([times, loads])
    of_times, of_loads = (table.names[i] for i in columns)
    stated = stated_size(of_times.lower(), TIME)  # no unit of time has a capital
    if stated is not None and abs(stated / scale - 1) > 1e-9:
        raise ValueError(f"its times are headed {of_times!r}, which is not time_unit: correct one of them")
    if not _is_time(of_times) and (_is_load(of_times) or _is_other(of_times)):
        raise ValueError(f"its times are headed {of_times!r}: {_FORM}")
    return np.array([times, _shares(loads, of_loads)])


def _time_and_load(table: Table) -> tuple[int, int]:
    """The two columns: by their headings, or else in this order."""
    headings = {i: table.names[i] if table.names else "" for i in table.numeric}
    times = [i for i, heading in headings.items() if _is_time(heading)]
    loads = [i for i, heading in headings.items() if i not in times and _is_load(heading)]
    if len(times) == 1 and len(loads) == 1:
        return times[0], loads[0]
    if len(headings) != 2:
        raise ValueError(f"give two columns, and not {len(headings)}")
    first, second = headings
    return (second, first) if times == [second] or loads == [first] else (first, second)


def _is_time(heading: str) -> bool:
    has_unit = stated_size(heading.lower(), TIME) is not None and not _is_other(heading)  # as m/s ends in s
    return (has_unit or bool(_TIME_WORDS.search(heading))) and not _is_stress(heading)


def _is_stress(heading: str) -> bool:
    return stated_size(heading, STRESS) is not None or bool(_STRESS_UNIT.search(heading))


def _is_load(heading: str) -> bool:
    is_named = re.search("share|load", heading, re.IGNORECASE) or _STRESS_WORDS.search(heading)
    return bool(is_named) or _is_stress(heading) or is_percent(heading)


def _is_other(heading: str) -> bool:
    """Whether the heading is that of a quantity that no history holds."""
    has_other_unit = any(stated_size(heading, kind) for kind in (LENGTH, SPEED, TOTAL_ENERGY))
    return has_other_unit or bool(_OTHER_WORDS.search(heading))


def _shares(loads: NDArray, heading: str) -> NDArray:
    """A column of stresses is scaled so that its peak is 1."""
    peak = loads.max() if loads.max() >= -loads.min() else loads.min()
    if _is_stress(heading):
        return loads / (peak or 1.0)
    if is_percent(heading):
        return loads / 100
    if _is_other(heading) or stated_size(heading, TIME):
        raise ValueError(f"its loads are headed {heading!r}: {_FORM}")
    if _STRESS_WORDS.search(heading) and not _SHARE_WORDS.search(heading) and peak not in (0, 1):
        raise ValueError(
            f"its loads are headed {heading!r} and reach {peak:g}, so they may be stresses or shares of "
            "`stress`: add their unit to the heading, as in 'stress (GPa)', or head them 'share'"
        )
    return loads
