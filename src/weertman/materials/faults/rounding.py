"""The noise that printing gave to a table's energies."""

import numpy as np
from numpy.typing import NDArray

_FEWEST_VALUES = 5  # fewer show no pattern

# Shares of the range of the energies.
_FINEST_DIGIT = 1e-6
_COARSEST_DIGIT = 0.02  # a larger common step is chance, not rounding
_MOST_DIGITS_APART = 200  # between the two closest energies
_WHOLE = 1e-4  # how far from a whole number of digits an energy may be


def rounding_noise(y: NDArray) -> float:
    """The standard deviation that rounding gave to energies that run from 0 to 1; 0 if none shows."""
    levels = np.unique(y)
    if len(levels) < _FEWEST_VALUES:
        return 0.0
    for digit in float(np.diff(levels).min()) / np.arange(1, _MOST_DIGITS_APART):
        if not _FINEST_DIGIT < digit < _COARSEST_DIGIT:
            continue
        if np.abs(levels / digit - np.round(levels / digit)).max() < _WHOLE:
            return float(digit / np.sqrt(12))
    return 0.0
