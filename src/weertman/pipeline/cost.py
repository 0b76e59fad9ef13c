"""Rough sizes of a point before it is solved: enough to pack jobs and to ask a cluster for resources."""

from contextlib import suppress
from math import log2, sqrt

from ..potentials import POTENTIALS, NotBistableError
from ..problem import Problem
from .study import Point, Study, built_in

_FFT_PAIRS = {
    "pcs": 2,
    "euler": 1.3,
    "semi_implicit": 12,
    "lie": 5,
    "strang": 7,
    "newton": 4,
}  # the work of a step


def _stretch(point: Point) -> float:
    """About ā(σ)/ā(0), which grows without bound towards the limit of σ; 0 past it."""
    name = point["potential"]
    limit = built_in(name, point.get("r")).sigma_limits[1] if name in POTENTIALS else 1.0
    room = 1 - (point["sigma"] / limit) ** 2 if abs(point["sigma"]) < limit else 0
    return 1 / sqrt(room) if room > 0 else 0.0


def half_nodes(point: Point) -> float:
    """m, or a guess at it where it depends on the solution."""
    if point["method"] == "spectral":
        return 256
    if "m" in point:
        return point["m"]
    if "h_over_a" in point:
        return point.get("L_over_a", point.get("L", 40) / (_stretch(point) or 1)) / point["h_over_a"]
    return 2**15 if point["alpha"] < 0.9 else min(1024 * (_stretch(point) or 1), 2**15)


def seconds(point: Point) -> float:
    """The time to solve the point and measure it, on a core of about 2020."""
    stretch, method = _stretch(point), point["method"]
    if not stretch or method == "spectral":
        return 0.03 if stretch else 0.001
    dissociated = point["potential"] not in ("sinusoidal", "cubic")
    relaxation = 2 + 2.3 * stretch + (60 / stretch**4 if dissociated else 0)
    steps = 30 if method == "newton" else relaxation / point.get("dt", 0.005 if method == "euler" else 0.1)
    nodes = 2 * half_nodes(point)
    pair = 2e-5 + 2.2e-9 * nodes * log2(nodes + 2) * (2 if nodes > 1e5 else 1)
    return 0.01 + (20 + min(steps, point["max_iterations"])) * _FFT_PAIRS[method] * pair


def megabytes(point: Point) -> float:
    """The peak memory of a process that solves the point."""
    arrays = 180 if point["method"] in ("newton", "semi_implicit") else 80  # GMRES keeps its basis
    return 400 + arrays * 16e-6 * half_nodes(point)


def check_nodes(study: Study, max_m: int) -> None:
    """Refuse a study with a grid past the limit."""
    if "h_over_a" not in study.fixed | study.axes and max(study.values("m"), default=0) <= max_m:
        return
    for point in study.points():
        m = half_nodes(point)
        if m > max_m and "L" in point and "h_over_a" in point and point["potential"] in POTENTIALS:
            with suppress(NotBistableError):
                problem = Problem(built_in(point["potential"], point.get("r")), point["sigma"])
                m = point["L"] / (point["h_over_a"] * problem.a_mean)
        if m > max_m + 0.5:
            key = "m" if "m" in point else "h_over_a"
            raise ValueError(f"{key}: m = {m:,.0f} is more than the limit of {max_m:,}: raise max_m")
