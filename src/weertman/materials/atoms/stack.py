"""A periodic stack of layers with one fault, and the ways in which it may relax. Lengths are in Å.

The axes are along b, along b × n and along n. The shift is added to the cell's third vector, so there is no
free surface. A stack's `points` are its atoms, and then that vector.
"""

from enum import Enum
from math import ceil

import numpy as np
from numpy.typing import NDArray

from ..stacking import Stacking

# For fault energies within 0.5 %. Plain layers, of one atom each and evenly far apart, relax less far.
_HEIGHT = 30.0
_HEIGHT_OF_PLAIN = 12.0
_PLAIN_GAP = 0.45  # in neighbour distances
_TOUCHING = 0.92  # of the shortest bond across the cut: a fault starts opened until none is shorter
# Random moves of the start, which might otherwise stay on a saddle.
_NUDGE = 0.1  # of the atoms within a layer. With 0.02, some shifts on magnesium's (10−11) stay 15 % too high
_SLIDE = 0.02  # of a free layer, which is not to leave a shallow well

_NORMAL = np.eye(3)[2:]


class Relax(Enum):
    """How a layer's atoms may move among themselves, and the layer as a whole."""

    NORMAL = "normal"
    LAYERS = "layers"
    FREE = "free"  # the shift too, which then ends in a well

    @property
    def within_layers(self) -> NDArray:
        return _NORMAL if self is Relax.NORMAL else np.eye(3)

    @property
    def between_layers(self) -> NDArray:
        return np.eye(3) if self is Relax.FREE else _NORMAL


class Stack:
    """Some repeats of a stacking.

    Attributes:
        modes: For each coordinate, the move of every point. Those of each repeat follow those of the last.
        may_lose_symmetry: Whether more than its gaps can relax, so that it may start on a saddle.
    """

    def __init__(self, stacking: Stacking, relax: Relax):
        self.stacking = stacking
        self.relax = relax
        height = _HEIGHT_OF_PLAIN if _is_plain(stacking) else _HEIGHT
        self.repeats = ceil(height / stacking.upward[2])
        repeats = np.arange(self.repeats)[:, None]
        self.kinds = np.tile(stacking.kinds, self.repeats)
        atoms = (stacking.positions + repeats[..., None] * stacking.upward).reshape(-1, 3)
        self._perfect = np.vstack([atoms, self.repeats * stacking.upward])

        layers = (stacking.layers + repeats * (stacking.layers[-1] + 1)).ravel()
        layers = np.append(layers, layers[-1] + 1)
        modes = []
        nudges = []
        for layer in range(layers[-1]):
            within = [
                np.outer(one, way) for one in _without_mean(layers == layer) for way in relax.within_layers
            ]
            between = [np.outer(layers > layer, way) for way in relax.between_layers]
            modes += within + between
            nudges += len(within) * [_NUDGE] + (len(between) - 1) * [_SLIDE] + [0.0]  # the last is the gap
        self.modes = np.array(modes)
        self.may_lose_symmetry = any(nudges)
        self._nudge = np.random.default_rng(0).normal(0, nudges)

        across_cut = stacking.bonds(np.zeros(2), stacking.gap + stacking.neighbour_distance)
        self._touching = _TOUCHING * across_cut.lengths.min()

    def points(self, fractions: NDArray, coordinates: NDArray) -> NDArray:
        """At a shift in fractions of the periods."""
        points = self._perfect.copy()
        periods = self.stacking.periods
        points[-1, :2] += fractions @ periods
        points[:, :2] -= (points[:, :2] @ np.linalg.inv(periods)).round() @ periods
        return points + np.tensordot(coordinates, self.modes, 1)

    def cell(self, points: NDArray) -> NDArray:
        return np.vstack([np.pad(self.stacking.periods, ((0, 0), (0, 1))), points[-1]])

    def start(self, fractions: NDArray) -> NDArray:
        """The coordinates to start from. A start from the last shift would depend on the order."""
        bonds = self.stacking.bonds(fractions @ self.stacking.periods, self._touching).vectors
        needed = np.sqrt(np.maximum(self._touching**2 - bonds[:, 0] ** 2 - bonds[:, 1] ** 2, 0))
        coordinates = self._nudge.copy()
        coordinates[-1] = (needed - bonds[:, 2]).max(initial=0)  # the cut's own gap
        return coordinates


def _is_plain(stacking: Stacking) -> bool:
    gaps = np.diff(stacking.positions[:, 2], append=stacking.upward[2])
    is_even = np.ptp(gaps) < 1e-6 and gaps[0] > _PLAIN_GAP * stacking.neighbour_distance
    return bool(is_even and not stacking.kinds.any())


def _without_mean(is_member: NDArray) -> NDArray:
    """Orthonormal rows that span the moves of some points which keep their mean: Helmert's."""
    members = np.flatnonzero(is_member)
    rows = np.zeros((len(members) - 1, len(is_member)))
    for count, row in enumerate(rows, 1):
        row[members[:count]] = 1
        row[members[count]] = -count
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)
