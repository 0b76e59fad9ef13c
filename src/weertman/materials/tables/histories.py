"""The history of a load, from a file or from rows of numbers."""

from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...inputs.errors import naming
from ...inputs.formats import DataFile
from ...inputs.units import TIME, factor, is_unit_of
from ...inputs.values import number

_MOST_BYTES = 2_000_000
_MOST_ROWS = 5000  # each starts the far field's integration again


def read_history(history: Any, scale: float) -> NDArray:
    """The times and the shares, as two rows. `scale` is the size of the times' unit."""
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
