"""`solve`: one entry point for every method."""

import warnings
from dataclasses import replace
from functools import cache
from importlib import import_module
from time import perf_counter

import numpy as np

from .methods.box.solver import BOX_METHODS, on_box
from .methods.equation import Equation
from .methods.fft import fftw
from .methods.front import QUARTILES, Front, crossings, solution_of
from .methods.initial import Initial, as_function
from .methods.line.scalar.solver import spectral
from .methods.options import Options
from .methods.whole_line import whole_line
from .problem import Problem
from .results.variables import DOUBTFUL
from .solution import AccuracyWarning, ConvergenceError, Solution, Status

METHODS = (*BOX_METHODS, "spectral")
_DISTORTED = 0.25  # of the distance between the quartiles: a grid that only blurs a core changes it by less
_TOL_MATTERS = 0.1  # of the velocity's error: an iteration that stops at a larger `tol` may be its cause


def solve(
    problem: Problem,
    method: str = "pcs",
    *,
    L: float | None = None,
    m: int | None = None,
    dt: float | None = None,
    order: int = 3,
    tails: str = "refined",
    aref_over_a: float = 0.5,
    laplacian: str = "centred",
    tol: float = 1e-10,
    max_iterations: int = 100_000,
    initial: Initial = None,
    uncertainty: bool = True,
    throw: bool = True,
) -> Solution:
    """Find the front and its velocity.

    Args:
        problem: The potential, loading and operator.
        method: "pcs" (the paper's scheme), "newton" (the same equations, faster), "spectral" (the whole
            line, to `tol`), or one of the paper's comparisons: "euler", "semi_implicit", "lie", "strang".
            "spectral" has no box, and ignores the settings from `L` to `laplacian`.
        L: The box is [−L, L).
        m: It has 2m nodes. By default L and m are chosen for about five digits.
        dt: The time step: by default 0.1, or a stable one. For "newton" it only sets the centring rate.
        order: The order of the upwind derivative, 1 to 4.
        tails: "refined" or "constant": whether η outside the box has its algebraic tails.
        aref_over_a: The width of the reference function, in units of `problem.a_mean`.
        laplacian: How α = 2 is discretised: "centred" differences, or "spectral", which needs a small Δt.
        tol: On a box, stop when max |uⁿ⁺¹ − uⁿ| ≤ tol·Δt. For "spectral", the error allowed in c and η.
        max_iterations: Give up after this many.
        initial: An earlier `Solution`, a function of x, or the 2m values on the box.
        uncertainty: Estimate `velocity_uncertainty`. On a box this takes one whole-line solve a problem.
        throw: If False, a failed solve is returned with its status and a NaN velocity.

    Raises:
        ConvergenceError: If the solve fails and `throw` is true.

    Warns:
        AccuracyWarning: If the velocity may be more than 1 % off, or the grid distorts the core.
    """
    if not isinstance(problem, Problem):
        raise TypeError(f"solve needs a Problem, such as Problem(Sinusoidal(), sigma=0.5), not {problem!r}")
    if method not in METHODS:
        raise ValueError(f"method must be one of {METHODS}, not {method!r}")
    options = Options(L, m, dt, order, tails, aref_over_a, tol, max_iterations, laplacian)

    _load_libraries()
    start, equation = perf_counter(), Equation(problem)
    with np.errstate(all="ignore"):  # a divergence overflows before the loop reports it
        if method == "spectral":
            front = spectral(equation, options, as_function(initial, equation, None))
        else:
            front = on_box(equation, method, options, initial)
        wall_time = perf_counter() - start
        if front.status is Status.CONVERGED and uncertainty and method != "spectral":
            front = replace(front, velocity_uncertainty=_uncertainty(front))

    solution = solution_of(front, method, wall_time)
    if throw and not solution.converged:
        raise ConvergenceError(solution)
    if solution.velocity_uncertainty > DOUBTFUL["velocity_uncertainty"]:
        warnings.warn(_doubt(solution, tol), AccuracyWarning, stacklevel=2)
    elif doubt := width_doubt(solution):
        warnings.warn(doubt, AccuracyWarning, stacklevel=2)
    return solution


@cache
def _load_libraries() -> None:
    """SciPy's parts load on first use, which keeps jobs that solve nothing quick. It is not timed."""
    for name in "fft", "interpolate", "linalg", "optimize", "special":
        import_module(f"scipy.{name}")
    fftw()


def _uncertainty(front: Front) -> float:
    """The distance to the whole-line velocity, which shares no discretisation error, plus that one's own."""
    other = whole_line(front.equation.problem)
    if np.isnan(other.velocity):
        return np.inf
    return abs(front.velocity - other.velocity) / (abs(other.velocity) or 1.0) + other.velocity_uncertainty


def width_doubt(solution: Solution) -> str:
    """The warning about a core that its grid distorts, though the velocity is right, as it is at rest."""
    if solution.L is None or not solution.velocity_uncertainty <= DOUBTFUL["velocity_uncertainty"]:
        return ""
    other = whole_line(solution.problem)
    ours, theirs = (np.ptp(crossings(other.equation, one.x, one.eta, QUARTILES)) for one in (solution, other))
    if abs(ours / theirs - 1) < _DISTORTED:
        return ""
    return (
        f"the core is {ours / theirs:.2g} times as wide as on the whole line, so core_width is off: "
        "raise m, or use method spectral."
    )


def _doubt(solution: Solution, tol: float) -> str:
    found = f"c = {solution.velocity:.6g} at σ = {solution.problem.sigma:.10g}"
    if np.isinf(solution.velocity_uncertainty):
        return (
            f"{found} cannot be checked: no steady front was found on the whole line, so it may be the box's."
        )
    if solution.method in ("lie", "strang"):
        remedy = "a splitting's error comes from Δt, so lower dt, or use method pcs or spectral"
    elif solution.method == "spectral" or tol > _TOL_MATTERS * solution.velocity_uncertainty:
        remedy = "lower tol"
    else:
        remedy = "raise L and m, or use method spectral with a small tol"
    return f"{found} may be {100 * solution.velocity_uncertainty:.3g} % off: {remedy}."
