"""A periodic stack of layers with one atom each, and the shifts at which its fault is computed.

The axes are along b, along b × n and along n. The last gap is the one that slips: the shift is added to the
cell's third vector. So there is one fault, and no free surface.
"""

from collections.abc import Sequence
from functools import cached_property
from math import ceil

import numpy as np
from numpy.typing import NDArray

from ..cell import Cell
from ..faults.symmetry import lattice_symmetries
from .structures import Glide

# In Å, for fault energies within 0.1 %, and within 0.5 % where the gaps alternate and relax far.
_HEIGHT = 12.0
_HEIGHT_OF_ALTERNATING = 30.0
_TOUCHING = 0.92  # of the neighbours' distance: a fault starts opened until no atoms are closer
_IMAGES = np.indices((7, 7)).reshape(2, -1).T - 3  # of the plane's cell, among which neighbours are sought
_NEAREST = 12  # distances across the fault that tell whether two shifts are alike
_ANY_SHIFT = np.array([0.137, 0.291])  # a shift that no symmetry leaves where it is


class Stack:
    """The layers of one glide plane. `steps` leads from each atom to that of the next layer."""

    def __init__(self, glide: Glide, lengths: Sequence[float]):
        geometry = glide.geometry(lengths)
        cell = Cell.of(glide.structure.system, lengths).vectors @ geometry.axes.T
        first, second, upward = glide.vectors @ cell
        self.periods = np.array([first[:2], second[:2]])

        steps = np.array([upward])
        if glide.structure.is_hexagonal:
            inner = glide.structure.basis[1] @ cell
            inner -= np.floor(inner[2] / upward[2]) * upward
            steps = np.array([inner, upward - inner])
            steps = np.array(sorted(steps, key=self._cut_order))
        height = _HEIGHT if np.ptp(steps[:, 2]) < 1e-6 else _HEIGHT_OF_ALTERNATING
        self.steps = np.tile(steps, (ceil(height / upward[2]), 1))

    def _cut_order(self, step: NDArray) -> tuple[float, float]:
        """Sort key for the gaps, of which the last one slips: by width, and then by the side of the fault."""
        partial = self.periods[0, 0] * np.array([0.5, 0.5 / np.sqrt(3)])
        return round(step[2], 6), self._sideways(step[:2] + partial).min()

    def _sideways(self, offset: NDArray) -> NDArray:
        """The distances within the plane from an atom to those of a layer with this offset."""
        fractions = np.linalg.solve(self.periods.T, offset) % 1
        return np.linalg.norm((fractions + _IMAGES) @ self.periods, axis=1)

    @property
    def area(self) -> float:
        return float(abs(np.linalg.det(self.periods)))

    @property
    def gaps(self) -> NDArray:
        """The gaps of the perfect crystal."""
        return self.steps[:, 2]

    def atoms(self, fractions: NDArray, gaps: NDArray) -> tuple[NDArray, NDArray]:
        """The cell and the positions, at a shift in fractions of the periods."""
        places = np.cumsum(np.vstack([np.zeros(2), self.steps[:, :2]]), axis=0)
        places[-1] += fractions @ self.periods
        shares = np.linalg.solve(self.periods.T, places.T).T
        places = (shares - shares.round()) @ self.periods
        points = np.column_stack([places, np.cumsum([0, *gaps])])
        cell = np.vstack([np.pad(self.periods, ((0, 0), (0, 1))), points[-1]])
        return cell, points[:-1]

    def opened(self, fractions: NDArray) -> NDArray:
        """The gaps to start from. A start from the last shift would depend on the order."""
        cut = self.steps[-1]
        closest = self._sideways(cut[:2] + fractions @ self.periods).min()
        neighbour_distance = np.hypot(self._sideways(cut[:2]).min(), cut[2])
        gaps = self.gaps.copy()
        gaps[-1] = np.sqrt(max((_TOUCHING * neighbour_distance) ** 2 - closest**2, cut[2] ** 2))
        return gaps

    @cached_property
    def _symmetries(self) -> list[NDArray]:
        """The rotations and mirrors, on fractions, that keep the distances between the fault's layers."""

        def distances(shift: NDArray) -> NDArray:
            count = len(self.steps)
            offsets = [
                self.steps[np.arange(-below, above) % count, :2].sum(axis=0)
                for below in (1, 2)
                for above in (0, 1)
            ]
            return np.array([np.sort(self._sideways(offset + shift))[:_NEAREST] for offset in offsets])

        shift = _ANY_SHIFT @ self.periods
        turns = lattice_symmetries(self.periods)
        kept = [turn for turn in turns if np.allclose(distances(turn @ shift), distances(shift), atol=1e-6)]
        return [np.linalg.solve(self.periods.T, turn @ self.periods.T).round().astype(int) for turn in kept]

    def originals(self, grid: int) -> NDArray:
        """The first shift that has the same energy by symmetry, for each shift of a flattened grid."""
        indices = np.indices((grid, grid)).reshape(2, -1)
        return np.min([[grid, 1] @ (turn @ indices % grid) for turn in self._symmetries], axis=0)
