"""The energy, forces and stress of some atoms, from any ASE calculator."""

import pickle
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from ase import Atoms
from ase.data import atomic_numbers
from numpy.typing import ArrayLike, NDArray

from ..elastic.stiffness import VOIGT_PAIRS
from .eam import Eam
from .eam_tables import EamTables
from .lammps import Lammps
from .lammps_pipe import LammpsError
from .species import Species

_STRAIN = 1e-3  # for a stress by differences: single precision allows no smaller one
NO_STRAINS = np.zeros((0, 3, 3))
_DYADS = np.eye(9).reshape(3, 3, 3, 3)[VOIGT_PAIRS]
STRAINS = (_DYADS + _DYADS.swapaxes(1, 2)) / 2  # Voigt's six


class Periodic(NamedTuple):
    """Atoms in a periodic cell."""

    cell: NDArray
    positions: NDArray
    kinds: NDArray

    def strained(self, strain: NDArray) -> "Periodic":
        return Periodic(self.cell + self.cell @ strain, self.positions + self.positions @ strain, self.kinds)

    def moved(self, moves: ArrayLike) -> "Periodic":
        return self._replace(positions=self.positions + moves)


class Response(NamedTuple):
    """The energy, the forces, and the derivative of the energy in each strain that was asked for."""

    energy: float
    forces: NDArray
    work: NDArray


class Handling(NamedTuple):
    """What a calculator needs to give right answers."""

    trusts_stress: bool = True  # or else it comes from differences of the energy
    least_height: float = 0.0  # in Å: a cell that is thinner in any direction is repeated


class Probe:
    """A calculator and the kinds of atom. `calls` counts the calculations.

    `handling` is None until the calculator has been checked.
    """

    def __init__(self, calculator: Any, species: Sequence[Species], handling: Handling | None = None):
        self.species = tuple(species)
        self.name = " and ".join(dict.fromkeys(one.name for one in species))
        self.handling = handling
        self.calls = 0
        self._calculator = calculator
        self._numbers = np.array([atomic_numbers[one.symbol] for one in species])
        self._moments = np.array([one.moment for one in species])

    def __call__(
        self, cell: NDArray, positions: NDArray, kinds: NDArray, strains: NDArray = NO_STRAINS
    ) -> Response:
        """The response of periodic atoms. `strains` is a stack of matrices."""
        assert self.handling is not None
        repeats = np.maximum(np.ceil(self.handling.least_height / heights(cell)), 1).astype(int)
        atoms = Periodic(cell, positions, kinds)
        if self.handling.trusts_stress:
            response = self.as_calculated(atoms, strains, repeats)
        else:
            work = [self.work_by_differences(atoms, strain, _STRAIN, repeats) for strain in strains]
            response = self.as_calculated(atoms, NO_STRAINS, repeats)._replace(work=np.array(work))
        if not np.isfinite(response.work).all():
            raise ValueError(f"the calculator gave a stress that is not finite, for {self.name}")
        return response

    def as_calculated(self, periodic: Periodic, strains: NDArray, repeats: ArrayLike = 1) -> Response:
        """The calculator's own word on one cell, from so many repeats of it. With no stress, work is NaN."""
        cell, positions, kinds = periodic
        atoms = Atoms(numbers=self._numbers[kinds], positions=positions, cell=cell, pbc=True)
        if self._moments.any():
            atoms.set_initial_magnetic_moments(self._moments[kinds])
        if np.any(np.not_equal(repeats, 1)):
            atoms = atoms.repeat(np.broadcast_to(repeats, 3))
            atoms.wrap()
        atoms.calc = self._calculator
        copies = len(atoms) // len(positions)
        self.calls += 1
        work = np.full(len(strains), np.nan)
        try:
            if len(strains):  # first, as a calculator then finds the rest in passing
                with suppress(NotImplementedError):
                    work = np.tensordot(strains, atoms.get_stress(voigt=False) * atoms.get_volume())
            forces = np.array(atoms.get_forces(), float)[: len(positions)]
            energy = float(atoms.get_potential_energy())
        except LammpsError:
            raise
        except Exception as error:  # it is the user's code, and may fail in any way
            raise ValueError(
                f"the calculator failed on {self.name}: {type(error).__name__}: {error}"
            ) from error
        if not np.isfinite(energy + forces.sum()):
            raise ValueError(f"the calculator gave an energy or a force that is not finite, for {self.name}")
        return Response(energy / copies, forces, work / copies)

    def work_by_differences(self, atoms: Periodic, strain: NDArray, size: float, repeats: ArrayLike) -> float:
        both = atoms.strained(size * strain), atoms.strained(-size * strain)
        more, less = (self.as_calculated(one, NO_STRAINS, repeats).energy for one in both)
        return (more - less) / (2 * size)

    def close(self) -> None:
        """End any program of ours that the calculator keeps. A later call starts it again."""
        if isinstance(self._calculator, Lammps):
            self._calculator.close()


def heights(cell: NDArray) -> NDArray:
    """The distances between a cell's opposite faces."""
    return 1 / np.linalg.norm(np.linalg.inv(cell), axis=0)


def probe_of(calculator: Any, species: Sequence[Species]) -> Probe:
    """That of a calculator of the user's, which is not yet checked."""
    if isinstance(calculator, type) or not hasattr(calculator, "get_potential_energy"):
        raise ValueError(
            f"potential: give the path of an EAM file, or an ASE calculator such as EMT(), not {calculator!r}"
        )
    return Probe(calculator, species)


def eam_probe(tables: EamTables) -> Probe:
    """That of our own calculator, which the tests check."""
    return Probe(Eam(tables), tables.species, handling=Handling())


class KeptPotential:
    """What a crystal was computed with. A calculator that cannot be pickled is left out of a pickle."""

    def __init__(self, source: EamTables | Probe | None):
        self._source = source

    @property
    def is_cheap(self) -> bool:
        return isinstance(self._source, EamTables)

    def probe(self) -> Probe:
        """Our own calculator starts afresh, so that its roundings do not depend on earlier calls."""
        if self._source is None:
            raise ValueError(
                "real atoms need the potential: give Material a Crystal from compute_crystal. "
                "A crystal loses a calculator that cannot be pickled with it"
            )
        return eam_probe(self._source) if isinstance(self._source, EamTables) else self._source

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        try:
            pickle.dumps(self._source)
        except Exception:  # it is the user's object, and may fail in any way
            return KeptPotential, (None,)
        return KeptPotential, (self._source,)


NO_POTENTIAL = KeptPotential(None)
