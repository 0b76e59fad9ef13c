"""A study's summary as cases. A case has one value of each setting, but for those that set the errors."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from math import prod
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from .columns import Summary

INDICATORS = ("eta", "density", "velocity")
OF_LENGTH = ("L", "L_over_a")
OF_STEP = ("m", "h_over_a")
OF_BOX = (*OF_LENGTH, *OF_STEP)
_SAME = 1e-9  # the relative difference that rounding leaves between two equal lengths


@dataclass(frozen=True)
class Swept:
    """Which of the grid step, the box's length and the time step a study sweeps."""

    h: bool = False
    L: bool = False
    dt: bool = False

    @classmethod
    def of(cls, sizes: Mapping[str, int]) -> Self:
        """From the number of values of each setting."""
        varied = {name for name, size in sizes.items() if size > 1}
        return cls(h=bool(varied & {*OF_STEP}), L=bool(varied & {*OF_LENGTH}), dt="dt" in varied)

    @property
    def box(self) -> bool:
        return self.h and self.L

    @property
    def any(self) -> bool:
        return self.h or self.L or self.dt


@dataclass(frozen=True)
class Points:
    """Columns of a summary at the points of one case. A point with no result has NaN for its errors."""

    columns: Mapping[str, NDArray]

    def __getitem__(self, name: str) -> NDArray:
        return self.columns[name]

    def where(self, chosen: NDArray) -> "Points":
        return Points({name: values[chosen] for name, values in self.columns.items()})

    def setting(self, name: str) -> Any:
        """The value of a setting that all the points share."""
        return self.columns[name][0]

    def errors(self, indicator: str) -> NDArray:
        return self.columns[f"error_{indicator}"]

    @property
    def h(self) -> NDArray:
        """In units of ā, as is `L`."""
        h = self["h"] / self["a_mean"]
        typed = self.columns.get("h_over_a", h)
        return np.where(np.abs(typed - h) < _SAME * h, typed, h)

    @property
    def L(self) -> NDArray:
        if "L_over_a" in self.columns:  # as it was typed
            return np.where(np.isnan(self["h"]), np.nan, self["L_over_a"])
        return self["L"] / self["a_mean"]

    def best(self, indicator: str) -> dict[float, int]:
        """For each m that has a result, the position of its point with the least error."""
        errors, m = self.errors(indicator), self["m"]
        solved = np.flatnonzero(np.isfinite(errors) & np.isfinite(self["h"]))
        best = {}
        for position in solved[np.argsort(-errors[solved], kind="stable")]:
            best[float(m[position])] = int(position)  # the least error comes last
        return dict(sorted(best.items()))


def settings_of_cases(summary: Summary, within: Collection[str] = OF_BOX) -> tuple[str, ...]:
    """The dimensions that tell cases apart, where those `within` vary inside each."""
    return tuple(name for name in summary.axes if name not in within)


def cases_of(summary: Summary, within: Collection[str] = OF_BOX) -> Iterator[Points]:
    """The cases, in the order of the flattened grid of their settings."""
    names, sizes = list(summary.axes), summary.sizes
    outer = settings_of_cases(summary, within)
    positions = np.arange(prod(sizes.values())).reshape(tuple(sizes.values()))
    positions = np.moveaxis(positions, [names.index(name) for name in outer], range(len(outer)))
    everything = Points(summary.table())
    for chosen in positions.reshape(prod(sizes[name] for name in outer), -1):
        yield everything.where(chosen)


def levels(values: NDArray, within: float = _SAME) -> NDArray:
    """The rank of each positive value, from 0 for the least. Those that are `within` a share have one."""
    order = np.argsort(values)
    ranks = np.zeros(len(values), int)
    ranks[order[1:]] = np.cumsum(np.diff(np.log(values[order])) > within)
    return ranks
