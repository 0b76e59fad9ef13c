"""A cylinder of atoms around a core. Lengths are in Å, along x, y and z.

The plane y = 0 lies midway between the two layers that slip, h apart. The model's half crystals touch, so a
site at the height Y takes the field at |Y| − h/2.
"""

from math import ceil, floor, pi, sqrt
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.constants import angstrom

from ..elastic.field import ElasticField
from ..elastic.medium import slip_directions
from ..model import Model
from ..stacking import lattice_line

if TYPE_CHECKING:
    from ase import Atoms

RADIUS = "100 Å"
RIM = 12.0  # two cutoffs of a usual potential, so that no free atom feels the surface
VACUUM = 10.0  # between the cylinder and the sides of its cell
MOST_ATOMS = 2_000_000  # which take about 1 GB to build and to write
_LEAST_FREE = 5.0  # the radius within the rim: a few atoms
_MOST_STEPS = 16  # toward an atom's own x, each of which gains a factor of four or more
_SETTLED = 1e-8
_EDGE = 1e-6  # a site that rounding might put on either side of the surface is inside


def require_atoms(has_atoms: bool) -> None:
    if not has_atoms:
        raise ValueError(
            "atoms need an element and its sites, which fault energies alone do not tell: give the material "
            "`atoms`, or in Python a Crystal from compute_crystal"
        )


class Cylinder:
    """The perfect sites within a radius, in m, of one model's line. Making one only checks it."""

    def __init__(self, model: Model, radius: float):
        require_atoms(model.fault.stacking is not None)
        assert model.fault.stacking is not None
        self._stacking = model.fault.stacking
        self._radius = radius / angstrom
        line = lattice_line(self._stacking.periods, model.character)
        self._to_frame = slip_directions(line.character, 1)
        self._from_core = slip_directions(model.character, 1).T @ self._to_frame  # a turn of under 0.2°
        (_, self._period), self._row_step = line.periods @ self._to_frame

        self.count = round(pi * self._radius**2 * self._period / self._stacking.atomic_volume)
        if self._radius < RIM + _LEAST_FREE:
            raise ValueError(
                f"radius: {self._radius:g} Å leaves no room within the rim of {RIM:g} Å: "
                f"give {RIM + _LEAST_FREE:g} Å or more"
            )
        if self.count > MOST_ATOMS:
            largest = floor(self._radius * sqrt(MOST_ATOMS / self.count))
            raise ValueError(
                f"radius: {self._radius:g} Å would hold {self.count:.3g} atoms, and the limit is "
                f"{MOST_ATOMS:,}: at this character, give {largest} Å at most"
            )

    def warnings(self, partial_positions: ArrayLike) -> list[str]:
        furthest = np.abs(partial_positions).max() / angstrom
        if furthest < self._radius - RIM:
            return []
        return [f"a partial lies {furthest:.3g} Å from the axis, where no atoms are free: raise the radius"]

    def _sites(self) -> NDArray:
        steps = self._stacking.steps
        repeats = ceil(self._radius / steps[:, 2].sum()) + 1
        layers = np.cumsum(np.tile(steps, (2 * repeats, 1)), axis=0)
        layers -= layers[repeats * len(steps) - 1]  # the one just above the gap
        heights = layers[:, 2] + self._stacking.gap / 2
        places = layers[:, :2] @ self._to_frame
        places -= np.round(places[:, :1] / self._row_step[0]) * self._row_step

        reach = ceil(self._radius / abs(self._row_step[0])) + 1
        rows = np.arange(-reach, reach + 1)[:, None] * self._row_step
        x, z = (places[:, None] + rows).reshape(-1, 2).T
        y = np.repeat(heights, len(rows))
        return np.column_stack([x, y, z % self._period])[np.hypot(x, y) < self._radius + _EDGE]

    def atoms(self, field: ElasticField) -> "Atoms":
        """The atoms in this field. Its x = y = 0 is the middle of the cell."""
        from ase import Atoms, units
        from ase.constraints import FixAtoms

        sites = self._sites()
        X, Y, _ = sites.T * angstrom
        y = np.copysign(np.maximum(np.abs(Y) - self._stacking.gap * angstrom / 2, 0), Y)
        U = _at_own_places(field, X, y)
        width = 2 * (self._radius + VACUUM)
        middle = np.array([width / 2, width / 2, 0])
        positions = sites + middle + self._turned(U) / angstrom
        positions[:, 2] %= self._period

        atoms = Atoms(len(sites) * [self._stacking.symbol], positions, cell=[width, width, self._period])
        atoms.pbc = False, False, True
        atoms.set_masses(np.full(len(sites), self._stacking.mass))
        atoms.set_array("sites", sites + middle)
        if field.speed:
            slope = field.displacement_slope(X + U[:, 0], y)
            velocities = -field.speed * slope / (1 - slope[:, :1])
            atoms.set_velocities(self._turned(velocities) * units.m / units.s)
        atoms.set_constraint(FixAtoms(mask=np.hypot(*sites.T[:2]) > self._radius - RIM))
        return atoms

    def _turned(self, vectors: NDArray) -> NDArray:
        """From the core's axes to those of the lattice's line, so that the slip ends on a lattice vector."""
        return np.insert(vectors[:, ::2] @ self._from_core, 1, vectors[:, 1], axis=1)


def _at_own_places(field: ElasticField, X: NDArray, y: NDArray) -> NDArray:
    """The displacements U(X + U_x, y), in m."""
    U = np.zeros((len(X), 3))
    moving = np.arange(len(X))
    for _ in range(_MOST_STEPS):
        before = U[moving, 0]
        U[moving] = field.displacement(X[moving] + before, y[moving])
        moving = moving[np.abs(U[moving, 0] - before) > _SETTLED * angstrom]
    return U
