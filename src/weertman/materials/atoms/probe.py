"""The energy, forces and stress of some atoms of one element, from any ASE calculator."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

_STRAIN = 1e-3  # for a stress by differences: single precision allows no smaller one


class Response(NamedTuple):
    """The energy, the forces, and the derivative of the energy in each strain that was asked for."""

    energy: float
    forces: NDArray
    work: NDArray


class Probe:
    """A calculator and an element. `calls` counts the calculations."""

    def __init__(self, calculator: Any, element: str):
        self.element = element
        self.calls = 0
        self._calculator = calculator
        self._has_stress = True

    def __call__(self, cell: NDArray, positions: NDArray, strains: NDArray) -> Response:
        """The response of periodic atoms. `strains` is a stack of matrices."""
        from ase import Atoms
        from ase.calculators.calculator import PropertyNotImplementedError

        atoms = Atoms(len(positions) * [self.element], positions, cell=cell, pbc=True)
        atoms.calc = self._calculator
        self.calls += 1
        work = np.zeros(len(strains))
        try:
            if len(strains) and self._has_stress:  # first, as a calculator then finds the rest in passing
                try:
                    work = np.tensordot(strains, atoms.get_stress(voigt=False) * atoms.get_volume())
                except PropertyNotImplementedError:
                    self._has_stress = False
            forces = np.array(atoms.get_forces(), float)
            energy = float(atoms.get_potential_energy())
        except Exception as error:  # it is the user's code, and may fail in any way
            raise ValueError(
                f"the calculator failed on {self.element}: {type(error).__name__}: {error}"
            ) from error
        if not self._has_stress:
            work = np.array([self._by_differences(cell, positions, strain) for strain in strains])
        if not np.isfinite([energy, *forces.flat, *work]).all():
            raise ValueError(
                f"the calculator gave an energy, a force or a stress that is not finite, for {self.element}"
            )
        return Response(energy, forces, work)

    def energy(self, cell: NDArray, positions: NDArray) -> float:
        return self(cell, positions, np.zeros((0, 3, 3))).energy

    def _by_differences(self, cell: NDArray, positions: NDArray, strain: NDArray) -> float:
        maps = np.eye(3) + _STRAIN * np.array([strain, -strain])
        more, less = (self.energy(cell @ one, positions @ one) for one in maps)
        return (more - less) / (2 * _STRAIN)


def probe_of(calculator: Any, element: str) -> Probe:
    if isinstance(calculator, type) or not hasattr(calculator, "get_potential_energy"):
        raise ValueError(
            f"potential: give the path of an EAM file, or an ASE calculator such as EMT(), not {calculator!r}"
        )
    return Probe(calculator, element)
