"""The sine and the cosine of 2πη. Those of many values come from the one tangent t = tan πη.

NumPy's tangent is seven times quicker than its sine on a processor with AVX-512, and one of them serves
for both. That way they are right to 3e-16, and not to the last bit.
"""

from math import pi
from typing import Any

import numpy as np

# Fewer values save little time. And on so few nodes the spectral method needs the last bit:
# at σ = 1 − 1e-6 it is the tenth digit of the velocity.
_MANY = 1024


def sine(turns: Any) -> Any:
    if np.size(turns) < _MANY:
        return np.sin(2 * pi * turns)
    t = np.tan(pi * turns)
    divisor = t * t  # in place, as this is a tenth of a time step
    divisor *= 0.5
    divisor += 0.5
    t /= divisor
    return t


def sine_and_cosine(turns: Any) -> tuple[Any, Any]:
    if np.size(turns) < _MANY:
        angle = 2 * pi * turns
        return np.sin(angle), np.cos(angle)
    t = np.tan(pi * turns)
    one_plus_cosine = 2 / (1 + t * t)
    return t * one_plus_cosine, one_plus_cosine - 1
