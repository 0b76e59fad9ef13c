"""A crystal's stiffness tensor, from its elastic constants."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

CUBIC = ("C11", "C12", "C44")
HEXAGONAL = ("C11", "C12", "C13", "C33", "C44")
ORTHORHOMBIC = ("C11", "C12", "C13", "C22", "C23", "C33", "C44", "C55", "C66")
_VOIGT = np.array([[0, 5, 4], [5, 1, 3], [4, 3, 2]])
_SINGULAR = 1e-8  # of the largest constant: a softer mode has no stiffness


def stiffness(constants: Mapping[str, float]) -> NDArray:
    """The tensor of a crystal with the constants of `CUBIC`, `HEXAGONAL` or `ORTHORHOMBIC`."""
    C = dict(constants)
    if len(C) == len(CUBIC):
        C |= {
            "C22": C["C11"],
            "C33": C["C11"],
            "C13": C["C12"],
            "C23": C["C12"],
            "C55": C["C44"],
            "C66": C["C44"],
        }
        rule = "C44 > 0, C11 > C12 and C11 + 2 C12 > 0"
    elif len(C) == len(HEXAGONAL):
        C |= {"C22": C["C11"], "C23": C["C13"], "C55": C["C44"], "C66": (C["C11"] - C["C12"]) / 2}
        rule = "C44 > 0, C11 > |C12| and (C11 + C12) C33 > 2 C13²"
    else:
        rule = "C44, C55 and C66 above 0, and a positive definite matrix of the other six"
    voigt = np.zeros((6, 6))
    for name, value in C.items():
        i, j = (int(digit) - 1 for digit in name[1:])
        voigt[i, j] = voigt[j, i] = value
    if np.linalg.eigvalsh(voigt)[0] <= _SINGULAR * np.abs(voigt).max():
        raise ValueError(
            f"elastic: the constants are not positive definite, so the crystal is unstable: they need {rule}"
        )
    return voigt[_VOIGT[:, :, None, None], _VOIGT]
