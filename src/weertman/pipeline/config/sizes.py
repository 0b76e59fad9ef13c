"""The size of a point's box before it is solved."""

from contextlib import suppress
from math import sqrt

from ...potentials import POTENTIALS, NotBistableError
from .grid import Grid, Point
from .points import built_in, problem_of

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


def check_nodes(grid: Grid, max_m: int) -> None:
    """Refuse a study with a box past the limit."""
    if "h_over_a" not in grid and max(grid.values("m"), default=0) <= max_m:
        return
    for point in grid.points():
        m = half_nodes(point)
        if m > max_m and "L" in point and "h_over_a" in point and point["potential"] in POTENTIALS:
            with suppress(NotBistableError):  # the guess is too rough to refuse on
                m = point["L"] / (point["h_over_a"] * problem_of(point).a_mean)
        if m > max_m + 0.5:
            key = "m" if "m" in point else "h_over_a"
            raise ValueError(f"{key}: m = {m:,.0f} is more than the limit of {max_m:,}: raise max_m")
