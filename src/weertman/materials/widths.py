"""The landmarks of cores, steady or not: where they cross a level of slip, and where their density peaks.

Everything here is along b. The slip falls from 1 to 0, above the well. Arrays have a row for each core.
"""

from collections.abc import Callable, Sequence
from functools import cache
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

# The cores to look at, and a row of x for each ↦ the slip and its slope there.
Along = Callable[[NDArray, NDArray], tuple[NDArray, NDArray]]

_NEWTON_STEPS = 3  # from between two nodes, these leave 1e-8
_LEAST_PEAK = 0.2  # of the highest, for a peak of the density to count as a partial
_LEAST_DIP = 0.02  # of the lower of two neighbours, between them: else that one is a shoulder
_BETWEEN_NODES = 0.7  # the nodes beside a peak have at least this share of its height
_LONGEST_MOVE = 0.6  # in node spacings: a peak is about half of one from its node at most
_AROUND = np.array([-1, 0, 1])


class Crossings(NamedTuple):
    """Where the slip has some levels. `slope` was taken one small step before, at `probed`."""

    x: NDArray
    slope: NDArray
    probed: NDArray


class Peaks(NamedTuple):
    """The partials of the cores that have several, in the order of the cores and then of x."""

    cores: NDArray
    x: NDArray
    spacing: NDArray  # of the nodes there
    bend: NDArray  # the third derivative of the slip

    def outer(self, count: int) -> "OuterPeaks":
        """Of so many cores."""
        outer = np.full((3, count, 2), np.nan)
        counts = np.bincount(self.cores, minlength=count)
        is_split = counts > 0
        ends = np.cumsum(counts)[is_split]
        first_and_last = np.array([ends - counts[is_split], ends - 1]).T
        outer[:, is_split] = np.array([self.x, self.spacing, self.bend])[:, first_and_last]
        return OuterPeaks(*outer)


class OuterPeaks(NamedTuple):
    """The first and the last partial of each core, as two columns. NaN for a core with one."""

    x: NDArray
    spacing: NDArray
    bend: NDArray

    @property
    def distance(self) -> NDArray:
        return self.x[:, 1] - self.x[:, 0]


def crossings_of(along: Along, levels: NDArray, guesses: NDArray, longest_steps: NDArray) -> Crossings:
    """By Newton's method, from guesses that are within a node or so."""
    cores = np.arange(len(guesses))
    x = guesses
    for _ in range(_NEWTON_STEPS):
        probed = x
        slip, slope = along(cores, probed)
        x = probed - _limited((slip - levels) / slope, longest_steps)
    return Crossings(x, slope, probed)


def peaks_of(
    along: Along, nodes: NDArray, spacings: NDArray, slopes: NDArray, reaches: Sequence[float]
) -> Peaks:
    """Of cores with these `slopes` at the nodes.

    A partial is a peak with a fifth of the highest's height, and a dip on its way to each neighbour.
    Each peak is placed by parabolas through ever closer points, at these `reaches` in node spacings.
    """
    inner = slopes[:, 1:-1]
    is_peak = (inner < slopes[:, :-2]) & (inner <= slopes[:, 2:])
    is_peak &= inner < _BETWEEN_NODES * _LEAST_PEAK * inner.min(axis=1, keepdims=True)
    is_peak &= is_peak.sum(axis=1, keepdims=True) > 1
    cores, at = np.nonzero(is_peak)
    if not len(cores):
        return Peaks(cores, *np.zeros((3, 0)))

    spacing = spacings[at + 1]
    x, heights, bends = _tops(along, cores, nodes[at + 1], spacing, reaches)
    highest = np.zeros(len(slopes))
    np.maximum.at(highest, cores, heights)
    partials = np.flatnonzero(heights > _LEAST_PEAK * highest[cores])

    def dip(one: int, other: int) -> float:
        """That between two peaks of a core. The nodes understate it, so a small one is looked at closely."""
        core = cores[one]
        node = at[one] + 1 + slopes[core, at[one] + 1 : at[other] + 2].argmax()
        lower = min(heights[one], heights[other])
        if 1 + slopes[core, node] / lower > _LEAST_DIP:
            return 1 + slopes[core, node] / lower
        _, depth, _ = _tops(_upside_down(along), core[None], nodes[[node]], spacings[[node]], reaches)
        return 1 + depth[0] / lower

    partials = _without_shoulders(partials.tolist(), cores, heights, cache(dip))
    partials = partials[np.bincount(cores[partials])[cores[partials]] > 1]
    return Peaks(cores[partials], x[partials], spacing[partials], bends[partials])


def borders_of(
    along: Along, peaks: NDArray, nodes: NDArray, spacings: NDArray, slope: NDArray, reaches: Sequence[float]
) -> NDArray:
    """The lowest point of one core's density between each two of its `peaks`."""
    at = [first + slope[first:last].argmax() for first, last in pairwise(nodes.searchsorted(peaks))]
    if not at:
        return np.zeros(0)
    x, _, _ = _tops(_upside_down(along), np.zeros(len(at), int), nodes[at], spacings[at], reaches)
    return x


def _without_shoulders(
    peaks: list[int], cores: NDArray, heights: NDArray, dip: Callable[[int, int], float]
) -> NDArray:
    """In each core, drop the lower of the two neighbours with the least dip, while that is too small."""
    kept = []
    for _, group in groupby(peaks, lambda peak: cores[peak]):
        left = list(group)
        while len(left) > 1:
            pair = min(pairwise(left), key=lambda pair: dip(*pair))
            if dip(*pair) >= _LEAST_DIP:
                break
            left.remove(min(pair, key=lambda peak: heights[peak]))
        kept += left
    return np.array(kept, int)


def _upside_down(along: Along) -> Along:
    def negated(cores: NDArray, x: NDArray) -> tuple[NDArray, NDArray]:
        slip, slope = along(cores, x)
        return -slip, -slope

    return negated


def _tops(
    along: Along, cores: NDArray, x: NDArray, spacing: NDArray, reaches: Sequence[float]
) -> tuple[NDArray, NDArray, NDArray]:
    """The place, the height and the bend of each peak, from the node that is nearest to it."""
    for reach in reaches:
        _, slopes = along(cores, x[:, None] + reach * spacing[:, None] * _AROUND)
        before, top, after = slopes.T
        bend = np.maximum(before + after - 2 * top, 1e-300)
        x = x + spacing * _limited(reach * (before - after) / (2 * bend), _LONGEST_MOVE)
    return x, -top, bend / (reach * spacing) ** 2


def _limited(steps: NDArray, longest: NDArray | float) -> NDArray:
    return np.minimum(np.maximum(steps, -longest), longest)  # on so few values, `clip` takes thrice as long
