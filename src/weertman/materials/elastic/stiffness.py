"""A crystal's 6 × 6 stiffness, in Voigt's order, and the elastic constants that name it."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ..cell import CrystalSystem

ELASTIC = tuple(f"C{i}{j}" for i in range(1, 7) for j in range(i, 7))  # any lattice may have these
CONSTANTS = {
    CrystalSystem.CUBIC: ("C11", "C12", "C44"),
    CrystalSystem.HEXAGONAL: ("C11", "C12", "C13", "C33", "C44"),
    CrystalSystem.ORTHORHOMBIC: ("C11", "C12", "C13", "C22", "C23", "C33", "C44", "C55", "C66"),
    CrystalSystem.OBLIQUE: ELASTIC,
}
_LATTICES = {
    CrystalSystem.CUBIC: "a cubic lattice",
    CrystalSystem.HEXAGONAL: "a hexagonal lattice, which is one with a and c but no b,",
    CrystalSystem.ORTHORHOMBIC: "a lattice with a, b and c",
    CrystalSystem.OBLIQUE: "a lattice with an angle",
}
_STABLE_IF = {
    CrystalSystem.CUBIC: "C44 > 0, C11 > C12 and C11 + 2 C12 > 0",
    CrystalSystem.HEXAGONAL: "C44 > 0, C11 > |C12| and (C11 + C12) C33 > 2 C13²",
    CrystalSystem.ORTHORHOMBIC: "C44, C55 and C66 above 0, and a positive definite matrix of the other six",
    CrystalSystem.OBLIQUE: "a matrix whose eigenvalues are all above 0",
}
_VOIGT = np.array([[0, 5, 4], [5, 1, 3], [4, 3, 2]])
VOIGT_PAIRS = [0, 1, 2, 1, 0, 0], [0, 1, 2, 2, 2, 1]  # its reverse
_SINGULAR = 1e-8  # of the largest constant: a softer mode has no stiffness


def stiffness(constants: Mapping[str, float], system: CrystalSystem) -> NDArray:
    """The matrix of a crystal with the `CONSTANTS` of its system, or with all 21."""
    if constants.keys() == set(ELASTIC):
        system = CrystalSystem.OBLIQUE
    if constants.keys() != set(CONSTANTS[system]):
        raise ValueError(f"{_LATTICES[system]} has the constants {', '.join(CONSTANTS[system])}")
    C = dict(constants)
    if system is CrystalSystem.CUBIC:
        C |= {"C33": C["C11"], "C13": C["C12"], "C66": C["C44"]}
    if system is CrystalSystem.HEXAGONAL:
        C["C66"] = (C["C11"] - C["C12"]) / 2
    if system in (CrystalSystem.CUBIC, CrystalSystem.HEXAGONAL):
        C |= {"C22": C["C11"], "C23": C["C13"], "C55": C["C44"]}
    matrix = np.zeros((6, 6))
    for name, value in C.items():
        i, j = _place(name)
        matrix[i, j] = matrix[j, i] = value
    return matrix


def named_constants(matrix: NDArray, system: CrystalSystem) -> dict[str, float]:
    """The reverse of `stiffness`. A crystal with less symmetry than its cell has all 21."""
    constants = {name: float(matrix[_place(name)]) for name in ELASTIC}
    of_system = {name: constants[name] for name in CONSTANTS[system]}
    is_whole = np.abs(stiffness(of_system, system) - matrix).max() <= _SINGULAR * np.abs(matrix).max()
    return of_system if is_whole else constants


def _place(name: str) -> tuple[int, int]:
    return int(name[1]) - 1, int(name[2]) - 1


def is_stable(matrix: NDArray) -> bool:
    return bool(np.linalg.eigvalsh(matrix)[0] > _SINGULAR * np.abs(matrix).max())


def require_stable(matrix: NDArray, system: CrystalSystem) -> None:
    if not is_stable(matrix):
        if len(named_constants(matrix, system)) == len(ELASTIC):
            system = CrystalSystem.OBLIQUE
        raise ValueError(
            "the constants are not positive definite, so the crystal is unstable: "
            f"they need {_STABLE_IF[system]}"
        )


def as_tensor(matrix: NDArray) -> NDArray:
    """The same stiffness with four indices."""
    return matrix[_VOIGT[:, :, None, None], _VOIGT]


def turned(matrix: NDArray, rotation: NDArray) -> NDArray:
    """The stiffness in other axes, in which a vector v is v @ `rotation`."""
    tensor = np.einsum("ijkl,ia,jb,kc,ld->abcd", as_tensor(matrix), *4 * [rotation], optimize=True)
    return tensor[VOIGT_PAIRS][:, *VOIGT_PAIRS]
