"""The pairs of atoms within a distance, kept for as long as the atoms move little.

Time and memory grow as the count of atoms. ASE's own list takes 30 times longer, on few atoms and on many.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

# In Å, beyond the cutoff. It doubles with each list of the same atoms, as these are then on the move.
_FIRST_SKIN = 0.3
_THICKEST_SKIN = 1.2
_FEWEST_KEPT = 200  # atoms: fewer get a new list each time, so that no rounding depends on earlier calls
_AT_ONCE = 8192  # pairs, whose arrays stay in the cache


class SomePairs(NamedTuple):
    """The two atoms of each, and the cell that holds the image of the second, as three rows."""

    first: NDArray
    second: NDArray
    images: NDArray


class Pairs:
    """Each pair once, in `parts`."""

    def __init__(
        self, positions: NDArray, cell: NDArray, is_periodic: NDArray, cutoff: float, last: "Pairs | None"
    ):
        self._built = positions.copy(), cell.copy(), is_periodic.copy()
        self.skin = _FIRST_SKIN
        if last is not None and last.is_of(positions, is_periodic):
            self.skin = min(2 * last.skin, _THICKEST_SKIN)
        reach = cutoff + self.skin
        inverse = np.linalg.inv(cell)
        fractions = positions @ inverse
        wraps = np.floor(fractions) * is_periodic
        fractions -= wraps

        # Of two opposite images, one is enough.
        margins = np.where(is_periodic, reach * np.linalg.norm(inverse, axis=0), np.inf)
        counts = np.where(is_periodic, np.ceil(margins), 0).astype(int)
        images = np.array(list(product(*(range(-count, count + 1) for count in counts))))
        images = images[len(images) // 2 + 1 :]
        image, copied = np.nonzero((np.abs(fractions + images[:, None] - 0.5) < 0.5 + margins).all(axis=2))

        tree = _tree(fractions @ cell)
        within = tree.query_pairs(reach, output_type="ndarray")
        copies = _tree((fractions[copied] + images[image]) @ cell)
        across = tree.sparse_distance_matrix(copies, reach, output_type="ndarray")
        first = np.concatenate([within[:, 0], across["i"]])
        second = np.concatenate([within[:, 1], copied[across["j"]]])
        shifts = wraps[first] - wraps[second]
        shifts[len(within) :] += images[image[across["j"]]]
        self._furthest = np.abs(shifts).max(axis=0, initial=0)
        slices = (slice(start, start + _AT_ONCE) for start in range(0, len(first), _AT_ONCE))
        self.parts = [SomePairs(first[part], second[part], shifts[part].T.copy()) for part in slices]

    def is_of(self, positions: NDArray, is_periodic: NDArray) -> bool:
        """Whether it may be a list of these atoms."""
        before, _, was_periodic = self._built
        return len(before) == len(positions) >= _FEWEST_KEPT and np.array_equal(was_periodic, is_periodic)

    def holds_for(self, positions: NDArray, cell: NDArray, is_periodic: NDArray) -> bool:
        """Whether no pair that is missing can have come within the cutoff."""
        if not self.is_of(positions, is_periodic):
            return False
        before, cell_before, _ = self._built
        moves = positions - before
        moves -= moves.mean(axis=0)
        of_cell = (self._furthest + 1) @ np.linalg.norm(cell - cell_before, axis=1)
        return bool(2 * np.sqrt(np.einsum("ij,ij->i", moves, moves).max()) + of_cell < self.skin)


def _tree(points: NDArray) -> "scipy.spatial.KDTree":
    return scipy.spatial.KDTree(points, balanced_tree=False, compact_nodes=False)
