"""What printing did to a table's numbers."""

import numpy as np
from numpy.typing import NDArray

_MOST_DECIMALS = 6  # with more, rounding does no harm
_FEWEST_VALUES = 5  # fewer show no pattern
_COARSE_STEP = 1.5  # in last digits: below this, an uneven step is a missing row
_HALF_A_DIGIT = 0.6  # with a margin

# Shares of the range of the energies.
_FINEST_DIGIT = 1e-6
_COARSEST_DIGIT = 0.02  # a larger common step is chance, not rounding
_MOST_DIGITS_APART = 200  # between the two closest energies
_WHOLE = 1e-4  # how far from a whole number of digits an energy may be


def unround(slip: NDArray) -> NDArray:
    """The equal steps that were printed with too few decimals, as in 0, 0.03, 0.05, 0.07, 0.1."""
    values, index = np.unique(slip, return_inverse=True)
    exact = [d for d in range(_MOST_DECIMALS + 1) if np.abs(np.round(values, d) - values).max() < 1e-12]
    if not exact or len(values) < _FEWEST_VALUES:
        return slip
    digit = 10.0 ** -exact[0]
    if np.median(np.diff(values)) < _COARSE_STEP * digit:
        return slip
    steps = np.arange(len(values))
    period_without_end = steps / len(values)
    between_ends = np.linspace(values[0], values[-1], len(values))
    straight_fit = np.polyval(np.polyfit(steps, values, 1), steps)
    for even in period_without_end, between_ends, straight_fit:
        if np.abs(even - values).max() <= _HALF_A_DIGIT * digit:
            return even[index]
    return slip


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
