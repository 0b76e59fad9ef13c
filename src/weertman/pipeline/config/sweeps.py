"""Parsing the settings that may be swept, and the switches beside them."""

from collections.abc import Mapping
from typing import Any

from ...inputs.errors import naming
from ...inputs.values import Reader, flag, sweep
from ..studies.grid import Grid, Switches

SWITCHES = {
    "profiles": "store the profiles, and not only the summary",
    "figures": "draw the default figures",
    "expect_failures": "some points are meant to fail, so count them apart",
}


def read_grid(given: Mapping[str, Any], readers: Mapping[str, Reader], max_points: int) -> Grid:
    """The grid of those of the given keys that have a reader."""
    fixed = {}
    axes = {}
    for key, raw in given.items():
        if key not in readers:
            continue
        with naming(key):
            if isinstance(raw, list | tuple | Mapping):
                axes[key] = sweep(raw, readers[key], max_points)
            else:
                fixed[key] = readers[key](raw)
    grid = Grid(fixed, axes)
    grid.check_size(max_points)
    return grid


def read_switches(given: Mapping[str, Any]) -> Switches:
    values = {}
    for key in SWITCHES:
        if key in given:
            with naming(key):
                values[key] = flag(given[key])
    return Switches(**values)
