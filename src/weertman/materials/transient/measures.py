"""A moving core's place, speed and widths, from the series of its slip."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...methods.line.state import Field
from ...methods.time.basis import Basis
from ..widths import crossings_of, outer_peaks

LEVELS = np.array([0.75, 0.25])  # of the slip, at the quartile points from left to right
_REACHES = (0.4, 0.05)  # for a peak: enough for the usual tolerance of a run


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
    quartile_width: NDArray


class Record:
    """The snapshots of one run, which began as the steady `core`: its slip less the far field."""

    def __init__(self, basis: Basis, core: Field, snapshots: list[Snapshot]):
        self.basis = basis
        self.snapshots = snapshots
        self._core = core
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
        x, slope, probed = crossings_of(self._along, LEVELS, guesses, longest_steps)
        terms, _ = self.basis.functions(probed)
        rates = self.basis.series(np.array([one.rate[0] for one in self.snapshots]))
        in_window = -(terms @ rates[..., None])[..., 0].real / slope
        places = np.array([one.place for one in self.snapshots]) + x.mean(axis=1)
        speeds = np.array([one.speed for one in self.snapshots]) + in_window.mean(axis=1)
        return Measures(places - places[0], speeds, x[:, 1] - x[:, 0])

    def profiles(self, rows: NDArray | slice) -> tuple[NDArray, NDArray]:
        """The slip less its far field, and its slope, at the nodes: by snapshot, component and node."""
        slip, slope = self._core(self.basis.x)
        terms, slopes = self.basis.at_nodes
        return slip + (self._series[rows] @ terms.T).real, slope + (self._series[rows] @ slopes.T).real

    def partial_distances(self) -> NDArray:
        """The distance between the outer peaks of the density; NaN for one peak."""
        x = self.basis.x
        slopes = self._core(x)[1][0] + (self._series[:, 0] @ self.basis.at_nodes[1].T).real
        return outer_peaks(self._along, x, np.gradient(x), slopes, _REACHES).distance
