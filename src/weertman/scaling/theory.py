"""The orders that a case should have, and the cases that have none."""

from math import inf
from typing import NamedTuple

import numpy as np

from ..results.cases import Points

_AT_REST = 1e-3  # at σ = 0, a |c| below this is all the grid's error
_OF_ARCTANGENTS_VELOCITY = {"constant": 3, "refined": 4}  # in L, as measured on very large boxes
_SPLITTINGS = {"lie": 1, "strang": 2}


class Expected(NamedTuple):
    """The least and the greatest order that theory allows."""

    low: float
    high: float

    def nearest(self, order: float) -> float:
        """The bound that a measured order is to be compared with."""
        return self.high if abs(order - self.high) < abs(order - self.low) else self.low


# Where the error follows no power, a text says why in place of the order.
Theory = Expected | str


def in_h(case: Points, indicator: str) -> Theory:
    """The upwind derivative's order, or that of the centred Laplacian."""
    order = float(case.setting("order"))
    if case.setting("alpha") == 2 and case.setting("laplacian") == "centred":
        return Expected(min(order, 2), 2 if _is_at_rest(case) else min(order, 2))
    if _is_at_rest(case):
        if indicator != "density":
            return "At rest the upwind derivative drops out, and the error falls faster than any power of h."
        return Expected(order, max(order, 2))  # the best shift cancels the error of order 1
    return Expected(order, order)


def in_L(case: Points, indicator: str) -> Theory:
    """The power of the first term of the tails that the reference function lacks."""
    alpha = float(case.setting("alpha"))
    if alpha == 2:
        return "The Laplacian's tails are exponential, and the error falls faster than any power of L."
    if case.setting("tails") == "constant":
        of_profile = Expected(alpha, alpha)
    elif alpha != 1:
        of_profile = Expected(min(2 * alpha, 1 + alpha), 1 + alpha)
    elif is_arctangent(case):
        of_profile = Expected(3, 3)
    else:  # the tails have a term in 1/x², unless the wells are symmetric and the front is at rest
        of_profile = Expected(2, 2 if case.setting("potential") == "cubic" else 3)
    if indicator != "velocity":
        return of_profile
    if is_arctangent(case):
        order = _OF_ARCTANGENTS_VELOCITY[case.setting("tails")]
        return Expected(order, order)
    return Expected(of_profile.low, inf)


def in_dt(case: Points, indicator: str) -> Theory:
    method = case.setting("method")
    if method not in _SPLITTINGS:
        return f"The steady state of {method} does not depend on Δt."
    order = _SPLITTINGS[method]
    return Expected(order, 2 if indicator == "velocity" else order)


def _is_at_rest(case: Points) -> bool:
    return bool(case.setting("sigma") == 0 and np.any(np.abs(case["velocity"]) < _AT_REST))


def is_arctangent(case: Points) -> bool:
    """Whether the front is the paper's closed form, whose orders are beyond doubt."""
    is_plain = case.setting("alpha") == 1 and case.setting("gradient") == 0
    return bool(is_plain and case.setting("potential") == "sinusoidal")
