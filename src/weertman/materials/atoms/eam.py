"""The embedded-atom method for one element, as an ASE calculator."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy
from ase.calculators.calculator import Calculator, all_changes
from ase.stress import full_3x3_to_voigt_6_stress
from numpy.typing import NDArray

from .eam_tables import EamTables
from .neighbours import Pairs, SomePairs


class _Bonds(NamedTuple):
    """Some pairs, with ρ, ρ′/r and φ′/r of each, and their sum of φ."""

    first: NDArray
    second: NDArray
    vectors: NDArray
    density: NDArray
    density_slope: NDArray
    pair_slope: NDArray
    energy: float


class Eam(Calculator):
    """The energy Σ F(Σ ρ(r)) + ½ Σ φ(r). Its cost grows as the count of atoms."""

    implemented_properties = ["energy", "free_energy", "forces", "stress"]  # noqa: RUF012

    def __init__(self, tables: EamTables):
        super().__init__()
        self._embedding = _as_lammps_interpolates(tables.embedding, tables.density_step)
        of_distance = np.transpose([tables.density, tables.r_times_pair])
        pieces = _as_lammps_interpolates(of_distance, tables.distance_step).c
        self._pieces = pieces.transpose(2, 0, 1).reshape(8, -1)  # the four terms of both, for each piece
        self._step = tables.distance_step
        self._last_density = tables.last_density
        self._cutoff = tables.cutoff
        self._pairs: Pairs | None = None

    def calculate(
        self, atoms: Any = None, properties: Sequence[str] = (), system_changes: Sequence[str] = all_changes
    ) -> None:
        super().calculate(atoms, properties, system_changes)
        cell: Any = self.atoms
        lattice = cell.cell.complete().array
        geometry = cell.positions, lattice, cell.pbc
        if self._pairs is None or not self._pairs.holds_for(*geometry):
            self._pairs = Pairs(*geometry, self._cutoff, self._pairs)
        places = np.ascontiguousarray(cell.positions.T)
        parts = [self._bonds(places, lattice, pairs) for pairs in self._pairs.parts]

        total = np.zeros(len(cell))
        for bonds in parts:
            np.add.at(total, bonds.first, bonds.density)
            np.add.at(total, bonds.second, bonds.density)
        tabulated = np.minimum(total, self._embedding.x[-1])
        embedding_slope = self._embedding(tabulated, 1)
        embedding = self._embedding(tabulated) + embedding_slope * np.maximum(total - self._last_density, 0)
        energy = float(embedding.sum() + sum(bonds.energy for bonds in parts))

        forces = np.zeros_like(places)
        virial = np.zeros((3, 3))
        for bonds in parts:
            of_both = embedding_slope.take(bonds.first) + embedding_slope.take(bonds.second)
            pulls = bonds.vectors * (of_both * bonds.density_slope + bonds.pair_slope)
            for force, pull in zip(forces, pulls, strict=True):
                np.add.at(force, bonds.first, pull)
                np.subtract.at(force, bonds.second, pull)
            if "stress" in properties:
                virial += bonds.vectors @ pulls.T
        self.results = {"energy": energy, "free_energy": energy, "forces": forces.T}
        if "stress" in properties:
            self.results["stress"] = full_3x3_to_voigt_6_stress(virial / cell.get_volume())

    def _bonds(self, places: NDArray, lattice: NDArray, pairs: SomePairs) -> _Bonds:
        """Those within the cutoff. Past a table's end, LAMMPS keeps its last value and slope."""
        vectors = places.take(pairs.second, axis=1)
        vectors -= places.take(pairs.first, axis=1)
        vectors += lattice.T @ pairs.images
        squares = np.einsum("ij,ij->j", vectors, vectors)
        near = np.flatnonzero(squares < self._cutoff**2)
        r = np.sqrt(squares.take(near))

        count = self._pieces.shape[1]
        offset = np.minimum(r, count * self._step)
        piece = np.minimum((offset * (1 / self._step)).astype(int), count - 1)
        offset -= piece * self._step
        terms = self._pieces.take(piece, axis=1)
        density, density_slope = _cubic(terms[:4], offset)
        r_times_pair, r_times_pair_slope = _cubic(terms[4:], offset)
        inverse = 1 / r
        pair = r_times_pair * inverse
        return _Bonds(
            first=pairs.first.take(near),
            second=pairs.second.take(near),
            vectors=vectors.take(near, axis=1),
            density=density,
            density_slope=density_slope * inverse,
            pair_slope=(r_times_pair_slope - pair) * inverse * inverse,
            energy=pair.sum(),
        )


def _cubic(terms: NDArray, x: NDArray) -> tuple[NDArray, NDArray]:
    """The value and the slope, by Horner's scheme."""
    highest = terms[0] * x
    linear = highest + terms[1]
    quadratic = linear * x + terms[2]
    return quadratic * x + terms[3], (highest + linear) * x + quadratic


def _as_lammps_interpolates(values: NDArray, step: float) -> Any:
    """Cubic pieces with slopes from five points, or fewer at the ends. A spline differs on a coarse table."""
    slopes = np.gradient(values, axis=0)
    slopes[2:-2] = (values[:-4] - values[4:] + 8 * (values[3:-1] - values[1:-3])) / 12
    return scipy.interpolate.CubicHermiteSpline(step * np.arange(len(values)), values, slopes / step)
