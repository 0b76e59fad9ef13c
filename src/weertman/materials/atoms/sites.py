"""The perfect crystal around a line, as a lattice in x and y. Lengths are in Å.

The plane y = 0 lies midway between the two layers that slip, h apart. The model's half crystals touch, so a
site at the height Y takes the field at |Y| − h/2.
"""

from math import ceil, pi

import numpy as np
from numpy.typing import NDArray
from scipy.constants import angstrom

from ..elastic.field import ElasticField
from ..elastic.medium import slip_directions
from ..stacking import Stacking, lattice_line

_MOST_STEPS = 16  # toward an atom's own x, each of which gains a factor of four or more
_SETTLED = 1e-8
_EDGE = 1e-6  # a site that rounding might put on either side of a surface is inside


class Sites:
    """A site has three indices: its row along x, its repeat of the layers, and its atom of the `basis`.

    Attributes:
        vectors: From one row to the next, and from one repeat to the next.
        period: That along the line.
        directions: Those of b and of b × n, as rows.
    """

    def __init__(self, stacking: Stacking, character: float):
        self.stacking = stacking
        line = lattice_line(stacking.periods, character)
        to_frame = slip_directions(line.character, 1)
        self._from_core = slip_directions(character, 1).T @ to_frame  # a turn of under 0.2°
        self.directions = np.insert(to_frame, 1, 0, axis=1)

        along, row = line.periods @ self.directions
        self.period = float(along[2])
        row *= np.sign(row[0])
        layers = np.vstack([stacking.positions, stacking.upward]) @ np.vstack([self.directions, [0, 1, 0]])
        layers -= np.round(layers[:, :1] / row[0]) * row
        self.vectors = np.array([row, layers[-1]])
        self.basis = layers[:-1] + np.array([0, stacking.gap / 2, 0])

    @property
    def glide_period(self) -> float:
        """p: a core that has moved so far is the same again."""
        return float(self.vectors[0, 0])

    def count(self, radius: float, span: float = 0.0) -> int:
        """About how many lie within a radius of a stretch of the x axis."""
        return round((pi * radius + 2 * span) * radius * self.period / self.stacking.atomic_volume)

    def at(self, indices: NDArray) -> NDArray:
        """The sites with these three rows of indices."""
        sites = indices[:2].T @ self.vectors + self.basis[indices[2]]
        sites[:, 2] %= self.period
        return sites

    def kinds(self, indices: NDArray) -> NDArray:
        return self.stacking.kinds[indices[2]]

    def within(self, radius: float, ends: tuple[float, float] = (0.0, 0.0)) -> NDArray:
        """The indices of those within a radius of the x axis between its `ends`."""
        (row, _, _), (lean, height, _) = self.vectors
        repeats = ceil(radius / height) + 1
        rows = ceil((radius + np.abs(ends).max() + repeats * abs(lean)) / row) + 1
        indices = np.mgrid[-rows : rows + 1, -repeats : repeats + 1, : len(self.basis)].reshape(3, -1)
        return indices[:, distances_to(ends, self.at(indices)) < radius + _EDGE]

    def in_field(self, sites: NDArray, field: ElasticField) -> tuple[NDArray, NDArray, NDArray]:
        """The displacements U(X + U_x, y) of these sites, and that x and y in m."""
        X, Y, _ = sites.T * angstrom
        y = np.copysign(np.maximum(np.abs(Y) - self.stacking.gap * angstrom / 2, 0), Y)
        U = np.zeros_like(sites)
        moving = np.arange(len(X))
        for _ in range(_MOST_STEPS):
            before = U[moving, 0]
            U[moving] = field.displacement(X[moving] + before, y[moving])
            moving = moving[np.abs(U[moving, 0] - before) > _SETTLED * angstrom]
        return self.turned(U) / angstrom, X + U[:, 0], y

    def turned(self, vectors: NDArray) -> NDArray:
        """From the core's axes to those of the lattice's line, so that the slip ends on a lattice vector."""
        return np.insert(vectors[:, ::2] @ self._from_core, 1, vectors[:, 1], axis=1)


def distances_to(ends: tuple[float, float], sites: NDArray) -> NDArray:
    """From the x axis between its `ends`."""
    return np.hypot(sites[:, 0] - np.clip(sites[:, 0], *ends), sites[:, 1])
