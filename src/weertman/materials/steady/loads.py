"""The stresses and speeds that are solved for when the user names none."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ...inputs.values import rounded
from ..elastic.medium import Medium
from ..model import Load
from .dislocation import Dislocation

_STRESSES = np.linspace(0, 0.98, 50)  # shares of the ideal strength
_NEARLY_LIMIT = 0.9902  # within 1 % of the limiting speed, even after the step is rounded
_STEP_DIGITS = 4  # so that another machine plans the same stresses

_TOP = 1.06  # times the highest sonic speed: enough to show that nothing lies beyond
_EVEN_STEPS = 110  # up to that top
_FINER = 2  # times as many even steps where fronts can exist
# Relative distances to the speeds at which the stress changes fastest.
_BELOW_LIMIT = np.geomspace(0.1, 1e-7, 37)  # where it climbs as the logarithm of the distance
_AROUND = np.geomspace(0.02, 2e-5, 10)  # any other
_CLIMB = np.linspace(0.1, 0.95, 30)  # shares of the ideal strength
_DIGITS = 12  # speeds that agree to so many are one


def chosen_loads(load: Load, laws: Sequence[Dislocation], strength: float, *, is_auto: bool) -> list[float]:
    """The loads for the laws of one material: of `speed: all`, of `stress: auto`, or of no key at all."""
    model = laws[0].model
    if model.drag is None:
        return [0.0]
    if load is Load.SPEED:
        return diagram_speeds(laws)
    if is_auto or model.fault.is_from_atoms or model.plane_spacing is not None:
        return _rising_stresses(laws, strength)
    return _even_stresses(strength)


def _even_stresses(strength: float) -> list[float]:
    return (_STRESSES * strength).tolist()


def _rising_stresses(dislocations: Sequence[Dislocation], strength: float) -> list[float]:
    """The stresses of `stress: auto`: up to where the last law nears its limiting speed, or ends."""
    top = max(one.stress_to_reach(_NEARLY_LIMIT) for one in dislocations)
    if not 0 < top < _STRESSES[-1] * strength:
        return _even_stresses(strength)
    step = float(f"{top / (len(_STRESSES) - 1):.{_STEP_DIGITS}g}")
    return [rounded(step * i) for i in range(len(_STRESSES))]


def diagram_speeds(dislocations: Sequence[Dislocation]) -> list[float]:
    """The speeds of `speed: all`. They are closest near the Rayleigh and sonic speeds."""
    top = _TOP * max(one.medium.sonic_speeds[-1] for one in dislocations)
    even = np.linspace(0, top, _FINER * _EVEN_STEPS + 1)
    speeds = [even[::_FINER]]
    for dislocation in dislocations:
        medium = dislocation.medium
        speeds.append(medium.limit * (1 - _BELOW_LIMIT))
        speeds.append(_climb(medium, dislocation.viscosity))
        borders = sorted({0.0, *medium.borders, top})
        speeds += [_between(medium, low, high, even) for low, high in pairwise(borders)]
    return sorted({float(f"{v:.{_DIGITS}g}") for v in np.concatenate(speeds)})


def _between(medium: Medium, low: float, high: float, even: NDArray) -> NDArray:
    """The speeds between two borders: the middle one, and many more if fronts can exist there."""
    candidates = [even, low * (1 + _AROUND)]
    if medium.limit < high < even[-1]:
        candidates.append(high * (1 - _AROUND))
    speeds = [v for v in np.concatenate(candidates) if low < v < high and medium.is_admissible(v)]
    return np.array([*speeds, (low + high) / 2])


def _climb(medium: Medium, viscosity: float) -> NDArray:
    """The subsonic speeds at which a sinusoid's stress, B/√(A² + B²), takes equal steps."""
    gaps = np.append(1.0, _BELOW_LIMIT)
    speeds = medium.limit * (1 - gaps)
    softest = [np.linalg.eigvalsh(medium.matrices(v)[0])[0] for v in speeds]
    drag = viscosity * speeds
    shares = drag / np.hypot(softest, drag)
    reached = _CLIMB[shares[-1] > _CLIMB]
    return medium.limit * (1 - np.exp(np.interp(reached, shares, np.log(gaps))))
