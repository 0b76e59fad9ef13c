"""A crystal's stiffness tensor, from its elastic constants."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

CUBIC = ("C11", "C12", "C44")
HEXAGONAL = ("C11", "C12", "C13", "C33", "C44")
_VOIGT = np.array([[0, 5, 4], [5, 1, 3], [4, 3, 2]])
_SINGULAR = 1e-8  # of the largest constant: a softer mode has no stiffness


def stiffness(constants: Mapping[str, float]) -> NDArray:
    """The tensor of a cubic or a hexagonal crystal."""
    c11, c12, c44 = (constants[name] for name in CUBIC)
    if "C33" in constants:
        c13 = constants["C13"]
        c33 = constants["C33"]
        c66 = (c11 - c12) / 2
        rule = "C11 > |C12| and (C11 + C12) C33 > 2 C13²"
    else:
        c13 = c12
        c33 = c11
        c66 = c44
        rule = "C11 > C12 and C11 + 2 C12 > 0"
    voigt = np.diag([0, 0, 0, c44, c44, c66])
    voigt[:3, :3] = [[c11, c12, c13], [c12, c11, c13], [c13, c13, c33]]
    if np.linalg.eigvalsh(voigt)[0] <= _SINGULAR * np.abs(voigt).max():
        raise ValueError(
            "elastic: the constants are not positive definite, "
            f"so the crystal is unstable: they need C44 > 0, {rule}"
        )
    return voigt[_VOIGT[:, :, None, None], _VOIGT]
