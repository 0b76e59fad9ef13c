"""The orders of one case in h, L and Δt: each is a slope over the last few points that its term rules."""

from collections.abc import Callable
from enum import Enum, auto
from functools import cache
from math import nan
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..results.cases import Points, levels
from . import theory
from .terms import ruling_terms
from .theory import Theory

_LEAST_ERROR = 1e-9  # rounding hides a smaller one
_SMALL_ERROR = 1e-2  # a larger one may saturate, so it counts only where its slope is steady
_LARGEST_ERROR = 0.5  # beyond it, a profile is no approximation at all
_ABOVE_TOL = 10  # an error under this many tolerances is the stopping rule's
_LAST = 3  # the values that a slope is taken over: one through all would be off by up to 1
_DISTINCT = 0.1  # values that differ by less than this share are one: so short a slope is noise
_AS_EXPECTED = 0.4  # the furthest that an order may be from theory, and for a low one, a quarter of it
_FAR_ABOVE = 1.0  # a slope in h so far above theory is that of an error with no power
_STEADY = 0.3  # the most that two successive slopes differ by, if they are to overrule theory
_FLAT = 0.25  # a slope below this is a floor, and no order
_NO_POWER = 6.0  # stands in the fit for an error that falls faster than any power
_FEWEST_FOR_A_FIT = 3  # points: two cannot tell a slope from a floor


class Order(NamedTuple):
    """`value` is NaN if it is not settled. `message` is empty if it is settled and as expected."""

    value: float
    expected: float
    message: str


class _Slope(NamedTuple):
    value: float
    is_steady: bool


class _Trust(Enum):
    """When a slope is an order."""

    IF_STEADY_AND_EXPECTED = auto()
    IF_EXPECTED = auto()
    EVEN_IF_UNEXPECTED = auto()  # with a flag


_NO_BOX = Order(nan, nan, "No point of this case has a result on a box.")
_REMEDIES = {
    "h": "add finer grids, and a larger L",
    "L": "add larger boxes, and a finer h",
    "Δt": "add smaller steps, on a finer grid",
}


def in_h_and_L(case: Points, indicator: str) -> tuple[Order, Order]:
    if not _has_results(case, indicator):
        return _NO_BOX, _NO_BOX
    of_h, of_L = theory.in_h(case, indicator), theory.in_L(case, indicator)

    @cache
    def slopes(ceiling: float) -> tuple[_Slope | None, _Slope | None]:
        points = _usable(case, indicator, ceiling)
        h, L, errors = points.h, points.L, points.errors(indicator)
        by_h, by_L = _ruling(h, L, errors, _guess(of_h), _guess(of_L))
        if indicator == "density":  # η jumps at the box's end, so the slope there depends on h too
            by_L &= _at_commonest(h, by_L)
        return _slope(h[by_h], errors[by_h], 1 / L[by_h]), _slope(1 / L[by_L], errors[by_L], h[by_L])

    of_small = slopes(_SMALL_ERROR)
    slope_in_h = of_small[0] or _if_steady(slopes(_LARGEST_ERROR)[0])
    slope_in_L = of_small[1] or _if_steady(slopes(_LARGEST_ERROR)[1])
    trust = _trust(case, indicator)
    return _judged(slope_in_h, of_h, "h", trust), _judged(slope_in_L, of_L, "L", trust)


def in_h_alone(case: Points, indicator: str) -> Order:
    """Where L is not swept. If it is left to the solver, it grows with m."""
    if not _has_results(case, indicator):
        return _NO_BOX
    of_h = theory.in_h(case, indicator)
    slope = _above_a_floor(case, indicator, lambda points: points.h, of_h)
    if np.nanmax(case.L) / np.nanmin(case.L) < 1 + _DISTINCT:
        return _judged(slope, of_h, "h", _trust(case, indicator))
    order = _judged(slope, of_h, "h", _Trust.IF_STEADY_AND_EXPECTED)
    if order.message and np.isfinite(order.expected):
        return order._replace(message="The default L grows with m, which mixes the two errors: set L_over_a.")
    return order


def in_dt(case: Points, indicator: str) -> Order:
    """Of a case that holds every Δt and every box. It is measured on the box with the least error."""
    if not _has_results(case, indicator):
        return _NO_BOX
    best = np.nanargmin(case.errors(indicator))
    on_best_box = case.where((case["L"] == case["L"][best]) & (case["m"] == case["m"][best]))
    of_dt = theory.in_dt(case, indicator)
    slope = _above_a_floor(on_best_box, indicator, lambda points: points["dt"], of_dt)
    return _judged(slope, of_dt, "Δt", _trust(case, indicator))


def _above_a_floor(
    case: Points, indicator: str, step_of: Callable[[Points], NDArray], expected: Theory
) -> _Slope | None:
    """The slope where one step alone is swept. What is held fixed leaves a floor under the error."""

    def slope(ceiling: float) -> _Slope | None:
        points = _usable(case, indicator, ceiling)
        step, errors = step_of(points), points.errors(indicator)
        fixed = np.ones(len(step))
        rules, _ = _ruling(step, fixed, errors, _guess(expected), 1.0)
        return _slope(step[rules], errors[rules], fixed[rules])

    return slope(_SMALL_ERROR) or _if_steady(slope(_LARGEST_ERROR))


def _if_steady(slope: _Slope | None) -> _Slope | None:
    return slope if slope and slope.is_steady else None


def _has_results(case: Points, indicator: str) -> bool:
    return bool(np.any(np.isfinite(case.errors(indicator)) & np.isfinite(case["h"])))


def _usable(case: Points, indicator: str, ceiling: float) -> Points:
    errors = case.errors(indicator)
    least = max(_LEAST_ERROR, _ABOVE_TOL * case.setting("tol"))
    return case.where((errors > least) & (errors < ceiling))


def _trust(case: Points, indicator: str) -> _Trust:
    if indicator == "velocity":  # its error changes sign, so any slope turns up in it
        return _Trust.IF_STEADY_AND_EXPECTED
    return _Trust.IF_EXPECTED if theory.is_arctangent(case) else _Trust.EVEN_IF_UNEXPECTED


def _at_commonest(h: NDArray, among: NDArray) -> NDArray:
    """Whether each point has the h that most of some points have: the finest, of several."""
    ranks = levels(h, _DISTINCT)
    return ranks == np.bincount(ranks[among], minlength=1).argmax()


def _guess(expected: Theory) -> float:
    return _NO_POWER if isinstance(expected, str) else expected.low


def _ruling(h: NDArray, L: NDArray, errors: NDArray, p: float, q: float) -> tuple[NDArray, NDArray]:
    if len(errors) >= _FEWEST_FOR_A_FIT:
        return ruling_terms(h, L, errors, p, q)
    every = np.ones(len(errors), bool)
    return every & (levels(L, _DISTINCT) == 0).all(), every & (levels(h, _DISTINCT) == 0).all()


def _slope(x: NDArray, errors: NDArray, other: NDArray) -> _Slope | None:
    """Of log error against log x, over the least values of x. The other term rises with `other`."""
    ranks = levels(x, _DISTINCT)
    chosen = []  # of the points at one x, that with the least of the other term
    for rank in np.unique(ranks)[:_LAST]:
        positions = np.flatnonzero(ranks == rank)
        chosen.append(positions[np.argmin(other[positions])])
    if len(chosen) < 2:
        return None
    log_x, log_error = np.log(x[chosen]), np.log(errors[chosen])
    successive = np.diff(log_error) / np.diff(log_x)
    overall = (log_error[-1] - log_error[0]) / (log_x[-1] - log_x[0])
    return _Slope(float(overall), len(chosen) == _LAST and np.ptp(successive) < _STEADY)


def _judged(slope: _Slope | None, expected: Theory, name: str, trust: _Trust) -> Order:
    """A slope is an order if theory agrees with it. Otherwise it is flagged, or only mentioned."""
    if isinstance(expected, str):
        return Order(nan, nan, expected)
    remedy = _REMEDIES[name]
    if slope is None:
        cause = f"Too few values of {name} rule a small error"
        return Order(nan, expected.low, f"{cause}: {remedy}.")

    order, nearest = slope.value, expected.nearest(slope.value)
    is_between = expected.low <= order <= expected.high
    is_near = abs(order - nearest) <= min(_AS_EXPECTED, nearest / 4)
    if slope.is_steady and (is_near or is_between):
        return Order(order, nearest, "")
    if is_near and trust is not _Trust.IF_STEADY_AND_EXPECTED:
        return Order(order, nearest, "")

    may_surprise = trust is _Trust.EVEN_IF_UNEXPECTED
    if name == "h" and order > expected.high + _FAR_ABOVE:
        cause = (
            f"The slope, {order:.2g}, is far above {nearest:g}, as the transform's error hides the stencil's"
        )
        return Order(order if may_surprise else nan, nearest, f"{cause}: {remedy}.")
    if may_surprise and slope.is_steady and order > _FLAT:
        return Order(
            order, nearest, f"The slope, {order:.2g}, is steady, but {nearest:g} is expected: {remedy}."
        )
    doubt = "is not yet steady" if is_near else f"has not yet settled on {nearest:g}"
    return Order(nan, nearest, f"The slope, {order:.2g}, {doubt}: {remedy}.")
