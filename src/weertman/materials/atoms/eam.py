"""The embedded-atom method for one element, as an ASE calculator for small periodic cells."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy
from ase import Atoms
from ase.calculators.calculator import Calculator, all_changes
from ase.stress import full_3x3_to_voigt_6_stress
from numpy.typing import NDArray

from .eam_tables import EamTables


class Eam(Calculator):
    """The energy Σ F(Σ ρ(r)) + ½ Σ φ(r). Its cost grows as the square of the atoms."""

    implemented_properties = ["energy", "free_energy", "forces", "stress"]  # noqa: RUF012

    def __init__(self, tables: EamTables):
        super().__init__()
        densities = tables.density_step * np.arange(len(tables.embedding))
        distances = tables.distance_step * np.arange(len(tables.density))
        self._embedding = scipy.interpolate.CubicSpline(densities, tables.embedding)
        self._of_distance = scipy.interpolate.CubicSpline(
            distances, np.transpose([tables.density, tables.r_times_pair])
        )
        self._last_density = densities[-1]
        self._last_distance = distances[-1]
        self._cutoff = tables.cutoff

    def calculate(
        self, atoms: Any = None, properties: Sequence[str] = (), system_changes: Sequence[str] = all_changes
    ) -> None:
        super().calculate(atoms, properties, system_changes)
        cell: Any = self.atoms
        first, second, bonds = _neighbours(cell, self._cutoff)
        r = np.sqrt(np.einsum("ij,ij->i", bonds, bonds))
        within = np.minimum(r, self._last_distance)
        density, r_times_pair = self._of_distance(within).T
        density_slope, r_times_pair_slope = self._of_distance(within, 1).T
        pair = r_times_pair / r

        total = np.bincount(first, density, len(cell))
        tabulated = np.minimum(total, self._last_density)  # past its table, F goes on straight
        embedding_slope = self._embedding(tabulated, 1)
        embedding = self._embedding(tabulated) + embedding_slope * (total - tabulated)

        # Each bond is listed from both its ends.
        tension = embedding_slope[first] * density_slope + (r_times_pair_slope - pair) / r / 2
        pulls = bonds * (tension / r)[:, None]
        forces = [np.bincount(first, one, len(cell)) - np.bincount(second, one, len(cell)) for one in pulls.T]
        energy = float(embedding.sum() + pair.sum() / 2)
        self.results = {
            "energy": energy,
            "free_energy": energy,
            "forces": np.transpose(forces),
            "stress": full_3x3_to_voigt_6_stress(bonds.T @ pulls / cell.get_volume()),
        }


def _neighbours(atoms: Atoms, cutoff: float) -> tuple[NDArray, NDArray, NDArray]:
    """The two atoms of each bond, and its vector. ASE's own list takes 30 times longer on so few atoms."""
    cell = atoms.cell.array
    inverse = np.linalg.inv(cell)
    fractions = atoms.positions @ inverse
    apart = fractions[None] - fractions[:, None]
    nearest = (apart - apart.round()) @ cell
    reach = (cutoff * np.linalg.norm(inverse, axis=0) + 0.5).astype(int)
    images = (np.indices(2 * reach + 1).reshape(3, -1).T - reach) @ cell
    squares = np.sum(nearest**2, axis=2)[..., None] + 2 * nearest @ images.T + np.sum(images**2, axis=1)
    first, second, image = np.nonzero((squares < cutoff**2) & (squares > 1e-6))
    return first, second, nearest[first, second] + images[image]
