"""The embedded-atom method, as an ASE calculator."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from ase.calculators.calculator import Calculator, all_changes
from ase.data import atomic_numbers
from ase.stress import full_3x3_to_voigt_6_stress
from numpy.typing import NDArray

from .eam_tables import EamTables
from .neighbours import Pairs, SomePairs


class _Bonds(NamedTuple):
    """Some pairs of atoms.

    The rows of `values` are the densities that the first atom gets, those that the second gets unless they
    are the same, and then φ. `slopes` has their derivatives, over r.
    """

    first: NDArray
    second: NDArray
    vectors: NDArray
    values: NDArray
    slopes: NDArray


class Eam(Calculator):
    """Its cost grows as the count of atoms. With one kind of atom, it takes every atom for that."""

    implemented_properties = ["energy", "free_energy", "forces", "stress"]  # noqa: RUF012

    def __init__(self, tables: EamTables):
        super().__init__()
        self._kind_count, channels, _ = tables.embedding.shape
        self._of_first = slice(channels)
        self._of_second = slice(-1 - channels, -1)
        self._embeddings = [
            _Table(one[:, None], tables.density_step) for one in tables.embedding.swapaxes(0, 1)
        ]
        functions = [tables.density.swapaxes(0, 1), tables.density, tables.r_times_pair[:, :, None]]
        if self._kind_count == 1:
            del functions[1]
        of_pairs = np.concatenate(functions, axis=2)
        self._of_distance = _Table(of_pairs.reshape(-1, *of_pairs.shape[2:]), tables.distance_step)
        self._last_density = tables.last_density
        self._cutoff = tables.cutoff
        self._kind_of_number = np.full(len(atomic_numbers), -1 if self._kind_count > 1 else 0)
        for kind, species in enumerate(tables.species):
            self._kind_of_number[atomic_numbers[species.symbol]] = kind
        self._pairs: Pairs | None = None

    def calculate(
        self, atoms: Any = None, properties: Sequence[str] = (), system_changes: Sequence[str] = all_changes
    ) -> None:
        super().calculate(atoms, properties, system_changes)
        cell: Any = self.atoms
        kinds = self._kind_of_number[cell.numbers]
        assert kinds.min() >= 0
        lattice = cell.cell.complete().array
        geometry = cell.positions, lattice, cell.pbc
        if self._pairs is None or not self._pairs.holds_for(*geometry):
            self._pairs = Pairs(*geometry, self._cutoff, self._pairs)
        places = np.ascontiguousarray(cell.positions.T)
        parts = [self._bonds(places, lattice, kinds, pairs) for pairs in self._pairs.parts]

        energy = float(sum(bonds.values[-1].sum() for bonds in parts))
        embedding_slopes = np.empty((len(self._embeddings), len(cell)))
        for channel, table in enumerate(self._embeddings):
            total = np.zeros(len(cell))
            for bonds in parts:
                np.add.at(total, bonds.first, bonds.values[self._of_first][channel])
                np.add.at(total, bonds.second, bonds.values[self._of_second][channel])
            (embedding,), (slope,) = table(total, kinds)
            energy += float(embedding.sum() + slope @ np.maximum(total - self._last_density, 0))
            embedding_slopes[channel] = slope

        forces = np.zeros_like(places)
        virial = np.zeros((3, 3))
        for bonds in parts:
            tensions = embedding_slopes.take(bonds.first, axis=1) * bonds.slopes[self._of_first]
            tensions += embedding_slopes.take(bonds.second, axis=1) * bonds.slopes[self._of_second]
            pulls = bonds.vectors * sum(tensions, bonds.slopes[-1])
            for force, pull in zip(forces, pulls, strict=True):
                np.add.at(force, bonds.first, pull)
                np.subtract.at(force, bonds.second, pull)
            if "stress" in properties:
                virial += bonds.vectors @ pulls.T
        self.results = {"energy": energy, "free_energy": energy, "forces": forces.T}
        if "stress" in properties:
            self.results["stress"] = full_3x3_to_voigt_6_stress(virial / cell.get_volume())

    def _bonds(self, places: NDArray, lattice: NDArray, kinds: NDArray, pairs: SomePairs) -> _Bonds:
        """Those within the cutoff."""
        vectors = places.take(pairs.second, axis=1)
        vectors -= places.take(pairs.first, axis=1)
        vectors += lattice.T @ pairs.images
        squares = np.einsum("ij,ij->j", vectors, vectors)
        near = np.flatnonzero(squares < self._cutoff**2)
        first, second = pairs.first.take(near), pairs.second.take(near)
        r = np.sqrt(squares.take(near))

        of_pair = kinds.take(first) * self._kind_count + kinds.take(second) if self._kind_count > 1 else 0
        values, slopes = self._of_distance(r, of_pair)
        inverse = 1 / r
        values[-1] *= inverse  # from rφ to φ
        slopes[-1] -= values[-1]
        slopes[-1] *= inverse
        slopes *= inverse
        return _Bonds(first, second, vectors.take(near, axis=1), values, slopes)


class _Table:
    """Functions as LAMMPS interpolates them: by cubics with slopes from five points, or fewer at the ends.

    A spline differs on a coarse table. Past the end, each keeps its last value and slope.
    """

    def __init__(self, values: NDArray, step: float):
        """`values` has the axes [case, function, point]."""
        slopes = np.gradient(values, axis=-1)
        slopes[..., 2:-2] = (
            values[..., :-4] - values[..., 4:] + 8 * (values[..., 3:-1] - values[..., 1:-3])
        ) / 12
        rises = np.diff(values)
        before, after = slopes[..., :-1], slopes[..., 1:]
        cubic = (before + after - 2 * rises) / step**3
        quadratic = (3 * rises - 2 * before - after) / step**2
        terms = np.array([cubic, quadratic, before / step, values[..., :-1]])
        self._count = terms.shape[-1]
        self._terms = terms.swapaxes(1, 2).reshape(4, values.shape[1], -1)
        self._step = step

    def __call__(self, x: NDArray, cases: NDArray | int) -> tuple[NDArray, NDArray]:
        """The value and the slope of each function, as rows."""
        offset = np.minimum(x, self._count * self._step)
        piece = (offset * (1 / self._step)).astype(int).clip(0, self._count - 1)
        offset -= piece * self._step
        piece += cases * self._count
        return _cubic(self._terms.take(piece, axis=2), offset)


def _cubic(terms: NDArray, x: NDArray) -> tuple[NDArray, NDArray]:
    """The value and the slope, by Horner's scheme."""
    highest = terms[0] * x
    linear = highest + terms[1]
    quadratic = linear * x + terms[2]
    return quadratic * x + terms[3], (highest + linear) * x + quadratic
