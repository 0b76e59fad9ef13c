"""A cylinder of atoms around a core. Lengths are in Å."""

from math import floor, sqrt
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.constants import angstrom

from ..elastic.field import ElasticField
from ..model import Model
from .sites import Sites

if TYPE_CHECKING:
    from ase import Atoms

RADIUS = "100 Å"
RIM = 12.0  # two cutoffs of a usual potential, so that no free atom feels the surface
VACUUM = 10.0  # between the atoms and the sides of their cell
_MOST_ATOMS = 2_000_000  # which take about 1 GB to build
_LEAST_FREE = 5.0  # the radius within the rim: a few atoms


def require_atoms(has_atoms: bool) -> None:
    if not has_atoms:
        raise ValueError(
            "atoms need an element and its sites, which fault energies alone do not tell: give the material "
            "`atoms`, or in Python a Crystal from compute_crystal"
        )


def sites_of(model: Model) -> Sites:
    require_atoms(model.fault.stacking is not None)
    assert model.fault.stacking is not None
    return Sites(model.fault.stacking, model.character)


class Cylinder:
    """The perfect sites within a radius, in m, of one model's line. Making one only checks it."""

    def __init__(self, model: Model, radius: float):
        self._sites = sites_of(model)
        self._radius = radius / angstrom
        self.count = self._sites.count(self._radius)
        if self._radius < RIM + _LEAST_FREE:
            raise ValueError(
                f"radius: {self._radius:g} Å leaves no room within the rim of {RIM:g} Å: "
                f"give {RIM + _LEAST_FREE:g} Å or more"
            )
        if self.count > _MOST_ATOMS:
            largest = floor(self._radius * sqrt(_MOST_ATOMS / self.count))
            raise ValueError(
                f"radius: {self._radius:g} Å would hold {self.count:.3g} atoms, and the limit is "
                f"{_MOST_ATOMS:,}: at this character, give {largest} Å at most"
            )

    def warnings(self, partial_positions: ArrayLike) -> list[str]:
        furthest = np.abs(partial_positions).max() / angstrom
        if furthest < self._radius - RIM:
            return []
        return [f"a partial lies {furthest:.3g} Å from the axis, where no atoms are free: raise the radius"]

    def atoms(self, field: ElasticField) -> "Atoms":
        """The atoms in this field. Its x = y = 0 is the middle of the cell."""
        from ase import units

        indices = self._sites.within(self._radius)
        places = self._sites.at(indices)
        U, x, y = self._sites.in_field(places, field)
        is_held = np.hypot(*places.T[:2]) > self._radius - RIM
        atoms = as_atoms(self._sites, indices, places + U, is_held, np.full(2, self._radius))
        if field.speed:
            slope = field.displacement_slope(x, y)
            velocities = self._sites.turned(-field.speed * slope / (1 - slope[:, :1])) * units.m / units.s
            atoms.set_momenta(atoms.get_masses()[:, None] * velocities, apply_constraint=False)
        return atoms


def as_atoms(sites: Sites, indices: NDArray, positions: NDArray, is_held: NDArray, reach: NDArray) -> "Atoms":
    """Atoms whose sites have these `indices`, in a cell with this `reach` along x and y about its middle."""
    from ase import Atoms
    from ase.constraints import FixAtoms

    middle = np.append(reach + VACUUM, 0)
    symbols, masses = (
        np.array(one)[sites.kinds(indices)] for one in zip(*sites.stacking.elements, strict=True)
    )
    atoms = Atoms(symbols.tolist(), positions + middle, pbc=[False, False, True])
    atoms.cell = [*2 * middle[:2], sites.period]
    atoms.set_array("sites", sites.at(indices) + middle)
    atoms.positions[:, 2] %= sites.period
    atoms.set_masses(masses)
    atoms.set_constraint(FixAtoms(mask=is_held))
    return atoms
