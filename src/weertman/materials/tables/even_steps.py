"""The equal steps behind a column of slips that was printed with few decimals."""

import numpy as np
from numpy.typing import NDArray

_FEWEST_VALUES = 5  # fewer show no pattern
_MOST_DECIMALS = 6  # with more, rounding does no harm
_COARSE_STEP = 1.5  # in last digits: below this, an uneven step is a missing row
_HALF_A_DIGIT = 0.6  # with a margin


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
