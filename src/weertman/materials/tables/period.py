"""The period that a γ-line's own points show, or the reason why they show none."""

from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from ..faults.line_fit import wrong_period
from ..faults.smoothing import basis, smooth

PARTIALS_PATH = (
    "give it as `gamma_surface: {partial_path: FILE, …}`, with the crystal's lattice, plane and burgers"
)
TOLERANCE = 0.02  # of the period: lattice constants from two sources differ by about this much
_WIDEST_GAP = 0.26  # of a period: what five even points leave
_DECISIVE = 6.0  # in log evidence, against another period: odds of 400 to 1
_FOR_TILT = 3.0  # in log evidence, for a straight line: odds of 20 to 1
_MOST_POINTS = 400  # more would only slow the comparison
_HARMONICS = 16  # as would more of these

# Spans of the slips, in b.
_EXACT = 2e-3  # a span this close to b was meant to be b
_HALF = 0.5
_SHORT_HALF = 0.4  # half a curve without its last points
_PARTIAL = 3**-0.5  # a Shockley partial
_NEARLY_WHOLE = 0.9
_JUST_OVER = 1.05
_UNSEEN = (1.1, 1.2, 1.4)  # periods that the points would stop well short of: evidence against b, and no more

# Shares of the range of the energies.
_LEVEL = 1e-5  # ends that differ by less are equal
_NEARLY_LEVEL = 0.05  # ends that differ by less may do so by noise
_MOST_TILT = 0.2  # random alloys stay below this, and most intrinsic faults above
_ONE_ROW = 0.25  # the most that a curve falls in the last two steps before its period
_NOISE = 1e-4  # assumed at least, so that no period wins by a far decimal
_FLAT = 0.4  # a last slope below this share of the steepest is the bottom of a well

# The search for a period that repeats within the span.
_FEWEST_CYCLES = 1.04
_MOST_CYCLES = 20
_CYCLE_STEP = 0.02
_POINTS_A_CYCLE = 5
_FEW_HARMONICS = 6
_FITS_ALIKE = 0.01  # in misfit
_FITS = 0.1


class Period(NamedTuple):
    """A period in b, and whether a straight line lies under the curve."""

    length: float
    tilted: bool


def find_period(slip: NDArray, y: NDArray, burgers: float) -> Period:
    """The period of a curve with sorted slips and y that spans 1. It is b, unless the points object."""
    if len(slip) > _MOST_POINTS:
        kept = np.linspace(0, len(slip) - 1, _MOST_POINTS).astype(int)
        slip = slip[kept]
        y = y[kept]
    rise = abs(y[-1] - y[0])
    if abs(slip[-1] - slip[0] - 1) < 1e-9 and rise < _LEVEL:
        return Period(1.0, tilted=False)
    _refuse_a_part(slip, y)
    # A longer period would fit such a curve too, by inventing what it does not show.
    if abs(slip[-1] - slip[0] - 1) < _EXACT and rise >= _NEARLY_LEVEL and _joins_two_wells(slip, y):
        return Period(1.0, tilted=True)

    rivals = _rivals(slip, y)
    fits = [smooth(slip / one.length, y, _NOISE, count=_HARMONICS, tilted=one.tilted) for one in rivals]
    best = int(np.argmax([fit.evidence + _head_start(one) for fit, one in zip(fits, rivals, strict=True)]))
    period = rivals[best]
    if period.length in _UNSEEN or abs(fits[best].slope) > _MOST_TILT:
        raise ValueError(
            f"the γ-line does not come back to its first energy: at {slip[-1]:.3g} b it is still "
            f"{rise:.0%} of its range away. Rows are missing, or its period disagrees with burgers: "
            f"check burgers and slip_unit. If it is a partial's path, {PARTIALS_PATH}"
        )
    if abs(period.length - 1) > TOLERANCE:
        raise wrong_period(period.length, burgers)
    return period


def _rivals(slip: NDArray, y: NDArray) -> list[Period]:
    """The periods that the curve may have: b, its span with up to two more points, or a repeat within it."""
    span = float(slip[-1] - slip[0])
    step = float(np.median(np.diff(np.unique(slip))))
    rise = abs(y[-1] - y[0])
    lengths = []
    if abs(span - 1) >= 1e-9 or rise >= _NEARLY_LEVEL:
        if rise < _ONE_ROW:
            lengths += [span, span + step, span + 2 * step]
        lengths += _repeats(slip, y)
        if rise > _NEARLY_LEVEL and _NEARLY_WHOLE < span < _JUST_OVER:
            lengths += _UNSEEN
    rivals = [Period(1.0, tilted=False)]
    rivals += [Period(length, tilted=False) for length in lengths if abs(length - 1) > 1e-6]
    if span + step > 1 - TOLERANCE:
        rivals.append(Period(span if abs(span - 1) < TOLERANCE else 1.0, tilted=True))
    return rivals


def _head_start(period: Period) -> float:
    """The logarithm of a period's odds before the points are seen."""
    if period.tilted:
        return _DECISIVE - _FOR_TILT
    return _DECISIVE if period.length == 1 else 0.0


def require_cover(phase: NDArray, slip: NDArray) -> None:
    """Refuse a curve that leaves too much of its period without a point."""
    distinct = np.unique(phase % 1)
    gap = float(np.diff(distinct, append=distinct[0] + 1).max())
    if gap > _WIDEST_GAP:
        raise ValueError(
            f"the γ-line covers too little of a period: {gap:.0%} of it has no point (the slips run from "
            f"{slip[0]:.3g} b to {slip[-1]:.3g} b). Check slip_unit and burgers, "
            "or add `mirror: true` for half of a symmetric curve"
        )


def _refuse_a_part(slip: NDArray, y: NDArray) -> None:
    """Refuse half a symmetric curve, and a curve from the perfect crystal to a stacking fault."""
    span = slip[-1] - slip[0]
    rise = abs(y[-1] - y[0])
    if rise < _NEARLY_LEVEL / 2:
        return
    joins_wells = _joins_two_wells(slip, y)
    if abs(span - _HALF) < 2 * TOLERANCE or (_SHORT_HALF < span < _HALF and not joins_wells):
        raise ValueError(
            f"the γ-line covers too little of a period (the slips run from {slip[0]:.3g} b to "
            f"{slip[-1]:.3g} b). If it is half of a symmetric curve, add `mirror: true`; "
            "else check slip_unit and burgers"
        )
    if joins_wells and (abs(span - _PARTIAL) < 2 * TOLERANCE or (rise > _MOST_TILT and span < _JUST_OVER)):
        raise ValueError(
            f"the curve ends in another well, {rise:.0%} of its range from the first, "
            f"so it is a partial's path to a stacking fault and no whole period: {PARTIALS_PATH}"
        )


def _joins_two_wells(slip: NDArray, y: NDArray) -> bool:
    """Whether one end is the lowest point, the other is below the top, and both are flat."""
    lower_end, higher_end = sorted([y[0], y[-1]])
    if lower_end >= _NEARLY_LEVEL or higher_end >= 1 - _NEARLY_LEVEL / 2:
        return False
    distinct, first = np.unique(slip, return_index=True)
    slopes = np.abs(np.diff(y[first]) / np.diff(distinct))
    flat = max(_FLAT, 2 * np.pi / len(slopes))  # with few points, even the bottom of a well has a slope
    return bool(slopes[[0, -1]].max() < flat * slopes.max())


def _repeats(slip: NDArray, y: NDArray) -> list[float]:
    """The period, shorter than the span, with which a few harmonics fit best, if they fit at all."""
    span = slip[-1] - slip[0]
    count = min(_FEW_HARMONICS, len(slip) // _POINTS_A_CYCLE)

    def misfit(cycles: float) -> float:
        unaliased = int(len(slip) / (2.5 * cycles))
        design = basis(slip * cycles / span, min(count, unaliased))
        return float(np.std(y - design @ np.linalg.lstsq(design, y, rcond=1e-6)[0]))

    trials = np.arange(_FEWEST_CYCLES, min(len(slip) / _POINTS_A_CYCLE, _MOST_CYCLES), _CYCLE_STEP)
    if not len(trials):
        return []
    misfits = np.array([misfit(cycles) for cycles in trials])
    # Every multiple of a period is a period: take the shortest of those that fit alike.
    is_dip = (misfits <= np.roll(misfits, 1)) & (misfits <= np.roll(misfits, -1))
    guess = trials[is_dip & (misfits < misfits.min() + _FITS_ALIKE)][-1]
    bounds = (guess - _CYCLE_STEP, guess + _CYCLE_STEP)
    best = scipy.optimize.minimize_scalar(misfit, bounds=bounds, options={"xatol": 1e-9})
    return [float(span / best.x)] if best.fun < _FITS else []
