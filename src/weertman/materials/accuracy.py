"""The warnings about a fit, and about the points of a law."""

import warnings
from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..results.variables import DOUBTFUL, Traits, variables_of
from ..solution import AccuracyWarning

# Of the unstable energy: a smaller tilt, or depth of a fault, is within the noise of most tables.
_NOTABLE = 2e-3
# The ideal strength over the shear modulus: outside these, a unit is likely wrong.
_WEAKEST = 1e-3
_STRONGEST = 1.0


def warn_caller(messages: Iterable[str]) -> None:
    """Issue each message as an `AccuracyWarning`, at the line that called the public function."""
    for message in messages:
        warnings.warn(message, AccuracyWarning, stacklevel=3)


def strength_in_words(strength: float, uncertainty: float) -> str:
    """An ideal strength with its error bar. Two fault energies have none, as they fix an assumed shape."""
    if uncertainty > 0:
        return f"{strength / 1e9:.4g} GPa ± {100 * uncertainty:.2g} %"
    return f"{strength / 1e9:.4g} GPa, with no error bar"


def fit_warnings(*, lowest: float, strength_uncertainty: float, tilt: float = 0.0) -> list[str]:
    """The warnings about a fit. Its `lowest` energy and its `tilt` are shares of the unstable energy."""
    messages = []
    if abs(tilt) > _NOTABLE:
        messages.append(
            f"the γ-line's ends differ by {abs(tilt):.1%} of its height, which was taken out as fault_stress"
        )
    if lowest < -_NOTABLE:
        messages.append("a fault lies below the perfect crystal, so nothing holds the partials together")
    if strength_uncertainty > DOUBTFUL["ideal_strength_uncertainty"]:
        messages.append(
            f"ideal_strength_uncertainty is {strength_uncertainty:.0%}: the points are too few or too noisy"
        )
    return messages


def strength_warnings(ideal_strength: float, shear_modulus: float) -> list[str]:
    """The warning about a fit that does not suit its medium."""
    ratio = ideal_strength / shear_modulus
    if _WEAKEST < ratio < _STRONGEST:
        return []
    return [
        f"the ideal strength is {ratio:.2g} times the shear modulus, "
        "and about 0.1 is usual: check energy_unit, burgers and the elastic constants"
    ]


def law_warnings(column: Callable[[str], ArrayLike], traits: Traits) -> list[str]:
    """The warnings about some points. `column` gives their values of a variable of the summary."""
    messages = []
    count = np.size(column("quartile_width"))
    for name, variable in variables_of(traits).items():
        limit = variable.doubtful_above
        if limit is None or variable.is_constant(traits):
            continue
        values = np.asarray(column(name))
        large = values[values > limit]
        if len(large):
            messages.append(
                f"{name} is above {limit:.0%} at {len(large)} of {count} points, and up to {large.max():.0%}"
            )
    narrow = np.count_nonzero(is_too_narrow(column("quartile_width"), column("burgers")))
    if narrow and Traits.STEADY in traits:  # a run in time has a warning of its own
        messages.append(
            f"the core is narrower than b/2 at {narrow} of {count} points, which is outside the model"
        )
    return messages


def is_too_narrow(quartile_width: ArrayLike, burgers: ArrayLike) -> NDArray:
    return np.less(quartile_width, np.divide(burgers, 2))
