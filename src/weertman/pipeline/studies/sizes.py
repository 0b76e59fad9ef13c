"""The size of a point's box before it is solved."""

from math import sqrt

from ...potentials import POTENTIALS
from .grid import Point
from .points import built_in

# Guesses at what the methods choose.
_SPECTRAL_M = 256
_USUAL_M = 1024
_MOST_M = 2**15
_USUAL_L = 40
_SLOW_TAILS = 0.9  # an α below this takes the largest box


def stretch_of(point: Point) -> float:
    """The ratio ā(σ)/ā(0), roughly. It grows without bound towards the limit of σ, and is 0 past it."""
    limit = 1.0
    if point["potential"] in POTENTIALS:
        limit = built_in(point["potential"], point.get("r")).sigma_limits[1]
    room = 1 - min(abs(point["sigma"]) / limit, 1) ** 2
    return 1 / sqrt(room) if room > 0 else 0.0


def half_nodes(point: Point) -> float:
    """The point's m, or a guess at it where it depends on the solution."""
    if point["method"] == "spectral":
        return _SPECTRAL_M
    if "m" in point:
        return point["m"]
    stretch = stretch_of(point) or 1
    if "h_over_a" in point:
        return point.get("L_over_a", point.get("L", _USUAL_L) / stretch) / point["h_over_a"]
    if point["alpha"] < _SLOW_TAILS:
        return _MOST_M
    return min(_USUAL_M * stretch, _MOST_M)
