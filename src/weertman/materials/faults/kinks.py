"""Kinks and jumps high on a γ-surface, where the planes have several ways to relax.

No smooth surface follows them, and the attempt ripples through the valley in which the core lies. So the
points far above the lowest path are trusted less, unless the evidence is clearly against that.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .paths import routes_of
from .wave_regression import WaveRegression
from .waves import Waves

# In barriers of the lowest path. No core goes much above one.
_TRUSTED = 1.25
_DISTRUSTED = 2.5

_LEAST_TRUST = 0.01  # kinks then cost a fit nothing, and the peaks keep their rough height
_SMOOTH = 1e-3  # of the range: a surface that a first fit misses by less has no kink
_LOPSIDED = 1.5  # the misses above over those below: noise gives 1
_FEWEST_POINTS = 25  # on each side, to compare the two
_DECISIVE = 30.0  # in log evidence: even noise gives hundreds, and kinks that the waves can follow about 10


def heights(pilot: Waves, u: NDArray) -> NDArray:
    """A first fit's energy at each slip, in barriers of its lowest path."""
    return pilot.energy(u) / routes_of(pilot)[0].barrier


def is_near_path(height: NDArray) -> NDArray:
    return height < _TRUSTED


def may_have_kinks(pilot: Waves, u: NDArray, energy: NDArray) -> bool:
    """Whether a first fit misses the high points by more than the low ones."""
    misses = energy - pilot.energy(u)
    misses -= misses.mean()
    if misses.std() < _SMOOTH * np.ptp(energy) or len(energy) < 2 * _FEWEST_POINTS:
        return False
    is_low = is_near_path(heights(pilot, u))
    if min(is_low.sum(), (~is_low).sum()) < _FEWEST_POINTS:
        return False
    return bool(misses[~is_low].std() > _LOPSIDED * misses[is_low].std())


def likelier(regression: Callable[[NDArray | None], WaveRegression], height: NDArray) -> WaveRegression:
    """The regression with less trust in the high points, unless that with equal trust is far likelier."""
    share = np.clip((height - _TRUSTED) / (_DISTRUSTED - _TRUSTED), 0, 1)
    wary = regression(_LEAST_TRUST**share)
    equal = regression(None)
    return equal if equal.log_evidence > wary.log_evidence + _DECISIVE else wary
