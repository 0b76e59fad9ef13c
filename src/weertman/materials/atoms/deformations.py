"""The deformations of a perfect crystal, and the loads that resist them.

A deformation is six strains in Voigt's order, and then the move of each atom in Å. Its load is the stress
times the first volume, and then minus each force. Symmetry tells which of them need a calculation.
"""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..elastic.stiffness import VOIGT_PAIRS
from .probe import STRAINS, Probe
from .space_group import Operation, operations
from .structures import Structure

_INDEPENDENT = 1e-6  # a singular value below this is rounding


def deformed(structure: Structure, deformation: NDArray) -> Structure:
    return structure.deformed(np.tensordot(deformation[:6], STRAINS, 1), deformation[6:].reshape(-1, 3))


def load_of(probe: Probe, structure: Structure, volume: float) -> NDArray:
    response = probe(structure.lattice, structure.positions, structure.kinds, STRAINS)
    return np.append(response.work * volume / structure.volume, -response.forces)


class Deformations:
    """What the symmetry of one structure says of its deformations, which are rows."""

    def __init__(self, structure: Structure):
        self._maps = np.array(list(map(_map_of, operations(structure))))
        self._count = len(structure.kinds)

    @cached_property
    def inner(self) -> NDArray:
        """Orthonormal moves of the atoms that span all but the translations."""
        return _spanning(np.kron(np.eye(self._count) - 1 / self._count, np.eye(3)))

    @cached_property
    def symmetric(self) -> NDArray:
        """Deformations that span those which keep the symmetry: strains, and then moves."""
        mean = self._maps.mean(axis=0)
        strains = _spanning(mean[:6])
        moves = _spanning(self.inner @ mean[6:])
        rows = np.vstack([strains, moves])
        return rows / np.abs(rows).max(axis=1, keepdims=True)

    @cached_property
    def telling(self) -> list[int]:
        """The fewest coordinates whose images span them all. A lone atom cannot move."""
        chosen = []
        spanned = np.zeros((0, len(self._maps[0])))
        for coordinate in range(6 if self._count == 1 else len(self._maps[0])):
            if np.linalg.norm(spanned[:, coordinate]) < 1 - _INDEPENDENT:
                chosen.append(coordinate)
                spanned = _spanning(np.vstack([spanned, self._maps[:, coordinate]]))
        return chosen

    def stiffness(self, slopes: NDArray) -> NDArray:
        """The whole matrix, from the slope of the load in each `telling` coordinate."""
        images = np.vstack(list(self._maps[:, self.telling]))
        loads = np.vstack([slopes @ np.linalg.inv(one).T for one in self._maps])
        matrix, *_ = np.linalg.lstsq(images, loads, rcond=_INDEPENDENT)
        return (matrix + matrix.T) / 2


def _map_of(operation: Operation) -> NDArray:
    """The image of each coordinate, as a row."""
    count = len(operation.images)
    strains = operation.rotation.T @ STRAINS @ operation.rotation
    matrix = np.zeros((6 + 3 * count, 6 + 3 * count))
    matrix[:6, :6] = strains[:, *VOIGT_PAIRS] * [1, 1, 1, 2, 2, 2]
    matrix[6:, 6:] = np.kron(np.eye(count)[operation.images], operation.rotation)
    return matrix


def _spanning(rows: NDArray) -> NDArray:
    """Orthonormal rows that span these."""
    _, sizes, directions = np.linalg.svd(rows, full_matrices=False)
    return directions[sizes > _INDEPENDENT]
