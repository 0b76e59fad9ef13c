"""A crystal's 6 × 6 stiffness, in Voigt's order, and the elastic constants that name it."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from ..cell import CrystalSystem

CONSTANTS = {
    CrystalSystem.CUBIC: ("C11", "C12", "C44"),
    CrystalSystem.HEXAGONAL: ("C11", "C12", "C13", "C33", "C44"),
    CrystalSystem.ORTHORHOMBIC: ("C11", "C12", "C13", "C22", "C23", "C33", "C44", "C55", "C66"),
}
_LATTICES = {
    CrystalSystem.CUBIC: "a cubic lattice",
    CrystalSystem.HEXAGONAL: "a hexagonal lattice, which is one with a and c but no b,",
    CrystalSystem.ORTHORHOMBIC: "a lattice with a, b and c",
}
_STABLE_IF = {
    CrystalSystem.CUBIC: "C44 > 0, C11 > C12 and C11 + 2 C12 > 0",
    CrystalSystem.HEXAGONAL: "C44 > 0, C11 > |C12| and (C11 + C12) C33 > 2 C13²",
    CrystalSystem.ORTHORHOMBIC: "C44, C55 and C66 above 0, and a positive definite matrix of the other six",
}
_VOIGT = np.array([[0, 5, 4], [5, 1, 3], [4, 3, 2]])
_SINGULAR = 1e-8  # of the largest constant: a softer mode has no stiffness


def stiffness(constants: Mapping[str, float], system: CrystalSystem) -> NDArray:
    """The matrix of a crystal with the `CONSTANTS` of its system."""
    if constants.keys() != set(CONSTANTS[system]):
        raise ValueError(f"{_LATTICES[system]} has the constants {', '.join(CONSTANTS[system])}")
    C = dict(constants)
    if system is CrystalSystem.CUBIC:
        C |= {"C33": C["C11"], "C13": C["C12"], "C66": C["C44"]}
    if system is CrystalSystem.HEXAGONAL:
        C["C66"] = (C["C11"] - C["C12"]) / 2
    if system is not CrystalSystem.ORTHORHOMBIC:
        C |= {"C22": C["C11"], "C23": C["C13"], "C55": C["C44"]}
    matrix = np.zeros((6, 6))
    for name, value in C.items():
        i, j = _place(name)
        matrix[i, j] = matrix[j, i] = value
    return matrix


def named_constants(matrix: NDArray, system: CrystalSystem) -> dict[str, float]:
    """The reverse of `stiffness`."""
    return {name: float(matrix[_place(name)]) for name in CONSTANTS[system]}


def _place(name: str) -> tuple[int, int]:
    return int(name[1]) - 1, int(name[2]) - 1


def is_stable(matrix: NDArray) -> bool:
    return bool(np.linalg.eigvalsh(matrix)[0] > _SINGULAR * np.abs(matrix).max())


def require_stable(matrix: NDArray, system: CrystalSystem) -> None:
    if not is_stable(matrix):
        raise ValueError(
            "the constants are not positive definite, so the crystal is unstable: "
            f"they need {_STABLE_IF[system]}"
        )


def as_tensor(matrix: NDArray) -> NDArray:
    """The same stiffness with four indices."""
    return matrix[_VOIGT[:, :, None, None], _VOIGT]
