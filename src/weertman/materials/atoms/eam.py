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
        self._embedding = _as_lammps_interpolates(tables.embedding, tables.density_step)
        of_distance = np.transpose([tables.density, tables.r_times_pair])
        self._of_distance = _as_lammps_interpolates(of_distance, tables.distance_step)
        self._last_density = tables.last_density
        self._cutoff = tables.cutoff

    def calculate(
        self, atoms: Any = None, properties: Sequence[str] = (), system_changes: Sequence[str] = all_changes
    ) -> None:
        super().calculate(atoms, properties, system_changes)
        cell: Any = self.atoms
        first, second, bonds = _neighbours(cell, self._cutoff)
        r = np.sqrt(np.einsum("ij,ij->i", bonds, bonds))
        within = np.minimum(r, self._of_distance.x[-1])
        density, r_times_pair = self._of_distance(within).T
        density_slope, r_times_pair_slope = self._of_distance(within, 1).T
        pair = r_times_pair / r

        total = np.bincount(first, density, len(cell))
        tabulated = np.minimum(total, self._embedding.x[-1])
        embedding_slope = self._embedding(tabulated, 1)
        embedding = self._embedding(tabulated) + embedding_slope * np.maximum(total - self._last_density, 0)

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


def _as_lammps_interpolates(values: NDArray, step: float) -> Any:
    """Cubic pieces with slopes from five points, or fewer at the ends. A spline differs on a coarse table."""
    slopes = np.gradient(values, axis=0)
    slopes[2:-2] = (values[:-4] - values[4:] + 8 * (values[3:-1] - values[1:-3])) / 12
    return scipy.interpolate.CubicHermiteSpline(step * np.arange(len(values)), values, slopes / step)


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
