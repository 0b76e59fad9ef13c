"""The best box of one case, at each number of nodes."""

from enum import Enum
from typing import NamedTuple

import numpy as np

from ..results.cases import Points, levels


class Place(Enum):
    """Where an optimum lies among the lengths that converged at its m."""

    INSIDE = "inside"
    LEAST = "least"
    LARGEST = "largest"
    ALONE = "alone"


class Optimum(NamedTuple):
    L: float  # in units of ā
    hL: float  # in units of ā²
    error: float
    place: Place


NO_OPTIMUM = Optimum(np.nan, np.nan, np.nan, Place.ALONE)


def optima(case: Points, indicator: str) -> dict[float, Optimum]:
    """By m, for each that has a result."""
    errors, h, L = case.errors(indicator), case.h, case.L
    found = {}
    for m, best in case.best(indicator).items():
        rivals = np.flatnonzero((case["m"] == m) & np.isfinite(errors))
        ranks = levels(L[rivals])
        place = _place(int(ranks[rivals == best][0]), int(ranks.max()))
        found[m] = Optimum(float(L[best]), float(h[best] * L[best]), float(errors[best]), place)
    return found


def _place(rank: int, last: int) -> Place:
    if last == 0:
        return Place.ALONE
    return {0: Place.LEAST, last: Place.LARGEST}.get(rank, Place.INSIDE)
