"""A moving core's place, speed and widths, from the series of its slip."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...methods.time.basis import Basis
from ..steady.widths import LEAST_PEAK

LEVELS = np.array([0.75, 0.25])  # of the slip, at the quartile points from left to right
_NEWTON_STEPS = 3  # from between two nodes, these leave 1e-8
_REACHES = (0.4, 0.05)  # in node spacings: ever closer points for the parabola through a peak

Core = Callable[[NDArray], tuple[NDArray, NDArray]]  # the slip less its far field, and its slope, at any x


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
    """The snapshots of one run, which began as the steady `core`."""

    def __init__(self, basis: Basis, core: Core, snapshots: list[Snapshot]):
        self.basis = basis
        self.snapshots = snapshots
        self._core = core
        self._series = basis.series(np.array([one.change for one in snapshots]))

    def _along(self, x: NDArray, rows: NDArray | slice = slice(None)) -> tuple[NDArray, NDArray, NDArray]:
        """The slip along b and its slope at a row of x for each snapshot, and the series' terms there."""
        terms, slopes = self.basis.functions(x)
        slip, slope = (part[0].reshape(x.shape) for part in self._core(x.ravel()))
        series = self._series[rows, 0, :, None]
        return slip + (terms @ series)[..., 0].real, slope + (slopes @ series)[..., 0].real, terms

    @cached_property
    def measures(self) -> Measures:
        x = np.array([one.quartiles for one in self.snapshots])
        longest = np.interp(x, self.basis.x[1:], np.diff(self.basis.x))
        for _ in range(_NEWTON_STEPS):
            slip, slope, terms = self._along(x)
            x = x - np.clip((slip - LEVELS) / slope, -longest, longest)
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
        density = -self._core(x)[1][0] - (self._series[:, 0] @ self.basis.at_nodes[1].T).real
        inner = density[:, 1:-1]
        is_peak = (inner > density[:, :-2]) & (inner >= density[:, 2:])
        is_peak &= inner > LEAST_PEAK * inner.max(axis=1, keepdims=True)
        rows = np.flatnonzero(is_peak.sum(axis=1) > 1)
        distances = np.full(len(density), np.nan)
        if len(rows):
            nodes = np.array(
                [1 + is_peak[rows].argmax(axis=1), len(x) - 2 - is_peak[rows, ::-1].argmax(axis=1)]
            ).T
            spacings = (x[nodes + 1] - x[nodes - 1]) / 2
            peaks = x[nodes]
            for reach in _REACHES:
                probes = peaks[..., None] + reach * spacings[..., None] * [-1, 0, 1]
                before, top, after = self._along(probes.reshape(len(rows), -1), rows)[1].reshape(-1, 2, 3).T
                shift = reach * (before - after) / (2 * np.maximum(before + after - 2 * top, 1e-300))
                peaks = peaks + spacings * np.clip(shift.T, -0.6, 0.6)
            distances[rows] = peaks[:, 1] - peaks[:, 0]
        return distances
