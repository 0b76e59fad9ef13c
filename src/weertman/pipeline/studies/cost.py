"""The rough cost of a point of the paper's equation: enough to pack jobs and to ask for resources."""

from math import log2

from .grid import Point
from .sizes import half_nodes, stretch_of

BASE_MEGABYTES = 400  # Python, the libraries, and the matrices of a whole-line solve

# Seconds.
_REFUSAL = 0.001
_SPECTRAL = 0.03
_SET_UP = 0.01
_FFT_CALL = 2e-5
_FFT_OPERATION = 2.2e-9
_CACHED_NODES = 1e5  # above these, an FFT takes twice as long

_FFT_PAIRS = {"pcs": 2, "euler": 1.3, "semi_implicit": 12, "lie": 5, "strang": 7, "newton": 4}  # a step
_NEWTON_STEPS = 30
_MEASURING_STEPS = 20  # the indicators cost as much as these
_USUAL_DT = 0.1
_EULER_DT = 0.005

_ARRAYS = 80  # of the box's size, held at once
_ARRAYS_WITH_GMRES = 180  # which keeps its basis


def seconds(point: Point) -> float:
    stretch = stretch_of(point)
    if not stretch:
        return _REFUSAL
    if point["method"] == "spectral":
        return _SPECTRAL
    nodes = 2 * half_nodes(point)
    transforms = _FFT_OPERATION * nodes * log2(nodes + 2)
    if nodes > _CACHED_NODES:
        transforms *= 2
    steps = _MEASURING_STEPS + min(_steps(point, stretch), point["max_iterations"])
    return _SET_UP + steps * _FFT_PAIRS[point["method"]] * (_FFT_CALL + transforms)


def _steps(point: Point, stretch: float) -> float:
    if point["method"] == "newton":
        return _NEWTON_STEPS
    # The time to relax, as fitted to the paper's studies. Partials take long to find their distance.
    duration = 2 + 2.3 * stretch
    if point["potential"] not in ("sinusoidal", "cubic"):
        duration += 60 / stretch**4
    return duration / point.get("dt", _EULER_DT if point["method"] == "euler" else _USUAL_DT)


def megabytes(point: Point) -> float:
    arrays = _ARRAYS_WITH_GMRES if point["method"] in ("newton", "semi_implicit") else _ARRAYS
    return BASE_MEGABYTES + arrays * 16e-6 * half_nodes(point)


def for_attempt(request: int, attempt: int) -> int:
    """A job's minutes or megabytes, which double with each retry."""
    return request * 2 ** (attempt - 1)
