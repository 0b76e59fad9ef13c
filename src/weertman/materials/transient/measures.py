"""A moving core's place, speed and widths, from the series of its slip."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...methods.line.state import Field
from ...methods.line.vector.partials import SlipPath
from ...methods.time.basis import Basis
from ..widths import crossings_of, peaks_of

QUARTILES = np.array([0.75, 0.25])  # of the slip, from left to right
_ON_A_FAULT = 0.07  # in b: a level that is closer to a fault's slip is crossed by every ripple on it
_REACHES = (0.4, 0.05)  # for a peak: enough for the usual tolerance of a run


def levels_on(path: SlipPath) -> NDArray:
    """The slips by which a core is followed: the quartiles; if one is on a fault, the outer barriers."""
    along = path.u[0] - path.u[0, 0]
    rises = np.diff(path.energy) > 0
    faults = along[1:-1][~rises[:-1] & rises[1:]]
    barriers = along[1:-1][rises[:-1] & ~rises[1:]]
    if (np.abs(faults[:, None] - QUARTILES) > _ON_A_FAULT).all():
        return QUARTILES
    return barriers[[-1, 0]]


class Snapshot(NamedTuple):
    """A run at one time. `change` and `rate` are modes, in a window at `place` with this `speed`."""

    time: float
    place: float
    speed: float
    quartiles: NDArray  # roughly
    change: NDArray
    rate: NDArray


class Measures(NamedTuple):
    """One entry for each snapshot."""

    position: NDArray
    speed: NDArray
    width: NDArray  # between the two points that are followed


class Record:
    """The snapshots of one run, which began as the steady `core`: its slip less the far field."""

    def __init__(self, basis: Basis, core: Field, levels: NDArray, snapshots: list[Snapshot]):
        self.basis = basis
        self.snapshots = snapshots
        self._core = core
        self._levels = levels
        self._series = basis.series(np.array([one.change for one in snapshots]))

    def _along(self, rows: NDArray, x: NDArray) -> tuple[NDArray, NDArray]:
        """The slip along b and its slope, at a row of x for each of these snapshots."""
        terms, slopes = self.basis.functions(x)
        slip, slope = (part[0].reshape(x.shape) for part in self._core(x.ravel()))
        series = self._series[rows, 0, :, None]
        return slip + (terms @ series)[..., 0].real, slope + (slopes @ series)[..., 0].real

    @cached_property
    def measures(self) -> Measures:
        guesses = np.array([one.quartiles for one in self.snapshots])
        longest_steps = np.interp(guesses, self.basis.x[1:], np.diff(self.basis.x))
        x, slope, probed = crossings_of(self._along, self._levels, guesses, longest_steps)
        terms, _ = self.basis.functions(probed)
        rates = self.basis.series(np.array([one.rate[0] for one in self.snapshots]))
        in_window = -(terms @ rates[..., None])[..., 0].real / slope
        places = np.array([one.place for one in self.snapshots]) + x.mean(axis=1)
        speeds = np.array([one.speed for one in self.snapshots]) + in_window.mean(axis=1)
        return Measures(places - places[0], speeds, x[:, 1] - x[:, 0])

    def quartile_widths(self) -> NDArray:
        """The `width`, unless other levels are followed. A level that is crossed again counts outermost."""
        if np.array_equal(self._levels, QUARTILES):
            return self.measures.width
        x = self.basis.x
        slips = self.profiles(slice(None))[0][:, 0]
        firsts = [np.interp(-QUARTILES[0], -np.minimum.accumulate(slip), x) for slip in slips]
        lasts = [np.interp(QUARTILES[1], np.maximum.accumulate(slip[::-1]), x[::-1]) for slip in slips]
        guesses = np.transpose([firsts, lasts])
        found = crossings_of(self._along, QUARTILES, guesses, np.interp(guesses, x[1:], np.diff(x)) / 2)
        return found.x[:, 1] - found.x[:, 0]

    def profiles(self, rows: NDArray | slice) -> tuple[NDArray, NDArray]:
        """The slip less its far field, and its slope, at the nodes: by snapshot, component and node."""
        slip, slope = self._core(self.basis.x)
        terms, slopes = self.basis.at_nodes
        return slip + (self._series[rows] @ terms.T).real, slope + (self._series[rows] @ slopes.T).real

    def partial_distances(self) -> NDArray:
        """The distance between the outer peaks of the density; NaN for one peak."""
        x = self.basis.x
        slopes = self._core(x)[1][0] + (self._series[:, 0] @ self.basis.at_nodes[1].T).real
        return peaks_of(self._along, x, np.gradient(x), slopes, _REACHES).outer(len(slopes)).distance
