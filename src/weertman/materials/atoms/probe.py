"""The energy, forces and stress of some atoms of one kind, from any ASE calculator."""

import pickle
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .eam_tables import EamTables
from .species import Species, of_element

_STRAIN = 1e-3  # for a stress by differences: single precision allows no smaller one
NO_STRAINS = np.zeros((0, 3, 3))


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
    """A calculator and a kind of atom. `calls` counts the calculations.

    `handling` is None until the calculator has been checked.
    """

    def __init__(
        self, calculator: Any, species: Species, moment: float = 0.0, handling: Handling | None = None
    ):
        self.species = species
        self.handling = handling
        self.calls = 0
        self._calculator = calculator
        self._moment = moment

    def __call__(self, cell: NDArray, positions: NDArray, strains: NDArray = NO_STRAINS) -> Response:
        """The response of periodic atoms. `strains` is a stack of matrices."""
        assert self.handling is not None
        repeats = np.maximum(np.ceil(self.handling.least_height / heights(cell)), 1).astype(int)
        if self.handling.trusts_stress:
            response = self.as_calculated(cell, positions, strains, repeats)
        else:
            work = [self.work_by_differences(cell, positions, strain, _STRAIN, repeats) for strain in strains]
            response = self.as_calculated(cell, positions, NO_STRAINS, repeats)._replace(work=np.array(work))
        if not np.isfinite(response.work).all():
            raise ValueError(f"the calculator gave a stress that is not finite, for {self.species.name}")
        return response

    def as_calculated(
        self, cell: NDArray, positions: NDArray, strains: NDArray, repeats: ArrayLike = 1
    ) -> Response:
        """The calculator's own word on one cell, from so many repeats of it. With no stress, work is NaN."""
        from ase import Atoms
        from ase.data import atomic_numbers

        numbers = np.full(len(positions), atomic_numbers[self.species.symbol])
        atoms = Atoms(numbers=numbers, positions=positions, cell=cell, pbc=True)
        if self._moment:
            atoms.set_initial_magnetic_moments(len(atoms) * [self._moment])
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
        except Exception as error:  # it is the user's code, and may fail in any way
            raise ValueError(
                f"the calculator failed on {self.species.name}: {type(error).__name__}: {error}"
            ) from error
        if not np.isfinite(energy + forces.sum()):
            raise ValueError(
                f"the calculator gave an energy or a force that is not finite, for {self.species.name}"
            )
        return Response(energy / copies, forces, work / copies)

    def work_by_differences(
        self, cell: NDArray, positions: NDArray, strain: NDArray, size: float, repeats: ArrayLike
    ) -> float:
        maps = np.eye(3) + size * np.array([strain, -strain])
        more, less = (
            self.as_calculated(cell @ one, positions @ one, NO_STRAINS, repeats).energy for one in maps
        )
        return (more - less) / (2 * size)


def heights(cell: NDArray) -> NDArray:
    """The distances between a cell's opposite faces."""
    return 1 / np.linalg.norm(np.linalg.inv(cell), axis=0)


def probe_of(calculator: Any, element: str, structure: str) -> Probe:
    """That of a calculator of the user's, which is not yet checked."""
    from ase.build import bulk

    if isinstance(calculator, type) or not hasattr(calculator, "get_potential_energy"):
        raise ValueError(
            f"potential: give the path of an EAM file, or an ASE calculator such as EMT(), not {calculator!r}"
        )
    species = of_element(element)
    moments = bulk(species.symbol, structure, a=1.0).get_initial_magnetic_moments()
    return Probe(calculator, species, float(moments[0]))


def eam_probe(tables: EamTables) -> Probe:
    """That of our own calculator, which the tests check."""
    from .eam import Eam  # ASE is loaded only where atoms are computed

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
