"""The stresses, in Pa, between which a core rests: those that first move it by one period p, each way."""

from math import inf, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .descent import descent
from .region import Region

LEAST = 1e6  # below this, the boundary's own errors are as large as the friction
_FIRST = 16e6
_FACTOR = 4.0  # between trials, until one holds and one does not
_NEAR_FACTOR = 1.08  # the first such factor about a known guess. Each next one is its square
_SMALL_JUMP = 0.1  # of the stress
_FINEST = 0.1e6
_MOST = 5e10  # no crystal bears this
_DRIFT = 5.0  # in Å along x: a start that moves so far finds no rest
_BETWEEN = 0.2  # of p: a core that rests this far from every period is in another well


class Resting(NamedTuple):
    """Atoms that rest under a stress. It is 0, unless the boundary pushes the core harder than it is held."""

    state: NDArray
    stress: float


class Threshold(NamedTuple):
    """A stress, and the atoms halfway through their step under the least one that moved them."""

    stress: float
    halfway: NDArray


def find_rest(region: Region) -> Resting | None:
    """None if the core drifts both ways within the `LEAST` stress."""
    low, high = -inf, inf  # these drive it backward, and forward
    stress = 0.0
    while high - low > LEAST:
        state, direction = _drift(region, region.shaken, stress)
        if direction == 0:
            return Resting(state, stress)
        low, high = (low, stress) if direction > 0 else (stress, high)
        stress = (low + high) / 2 if high - low < inf else 2 * stress - direction * LEAST
        _require_bearable(stress)
    return None


def _drift(region: Region, start: NDArray, stress: float) -> tuple[NDArray, float]:
    """The last state, and the direction in which the core leaves; 0 if it rests."""
    origin = region.place(start)[0]
    for state in descent(region, start, lambda _: stress):
        moved = region.place(state)[0] - origin
        if abs(moved) > _DRIFT:
            return state, float(np.sign(moved))
    return state, 0.0


def _require_bearable(stress: float) -> None:
    if abs(stress) > _MOST:
        raise ValueError(f"the core has not moved at a stress of {_MOST / 1e9:g} GPa")


def threshold(region: Region, rest: Resting, sign: int, precision: float, guess: float | None) -> Threshold:
    """In one direction, to a relative precision. Each trial starts from the last state that held.

    A sudden load may throw the core out of a narrow well. So the trial that moves it must be a small step.
    """
    held = halfway = rest.state
    low, high = 0.0, inf  # above the rest's stress
    jump = 0.0  # of the stress, in the trial that gave `high`
    trial = _FIRST if guess is None else max(sign * (guess - rest.stress), LEAST)
    factor = _FACTOR if guess is None else _NEAR_FACTOR
    while True:
        has_moved, state = _tried(region, rest, held, rest.stress + sign * trial)
        if has_moved:
            high, halfway, jump = trial, state, trial - low
        else:
            low, held = trial, state

        if high - low <= max(precision * low, _FINEST):
            if jump <= max(_SMALL_JUMP * high, 2 * _FINEST):
                return Threshold(rest.stress + sign * (low + high) / 2, halfway)
            trial, high, factor = high, inf, _NEAR_FACTOR
            continue
        if high == inf:
            trial *= factor
        elif low == 0:
            trial /= factor
        else:
            trial = sqrt(low * high)
        factor = min(factor**2, _FACTOR)
        _require_bearable(trial)


def _tried(region: Region, rest: Resting, start: NDArray, stress: float) -> tuple[bool, NDArray]:
    """Whether the core moves a period from its rest; and the state halfway there, or else the last one."""
    origin = region.place(rest.state)
    halfway = None
    for state in descent(region, start, lambda _: stress):
        periods = np.linalg.norm(region.place(state) - origin) / region.sites.glide_period
        if halfway is None and periods > 0.5:
            halfway = state
        if halfway is not None and periods > 1:
            return True, halfway
    return False, state


def other_well(region: Region, rest: Resting, halfway: NDArray) -> Resting | None:
    """Where a core that is stopped halfway comes to rest, if that lies between two periods."""
    state, direction = _drift(region, halfway, rest.stress)
    periods = (region.place(state) - region.place(rest.state))[0] / region.sites.glide_period
    is_between = abs(periods - round(periods)) > _BETWEEN
    return Resting(state, rest.stress) if direction == 0 and is_between else None
