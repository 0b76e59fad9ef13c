"""The `spectral` method: which nodes to try, in which order, and what to report."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....potentials import Function
from ....solution import Status
from ...equation import Equation
from ...front import Front, Profile, crossings
from ...options import Options
from ...reference import Reference
from ..refine import Estimate, refine
from ..relax import ROUGH, relax
from . import split, tangent
from .profile import LineProfile
from .sinh import SinhFrame
from .start import continuation, start
from .state import ScalarState

_TANGENT_STEPS = 40  # a front that suits one pole is found in under 20
_LADDER_STEPS = 200  # enough to triple a gap a dozen times, with the cores settling in between
_LEAST_ALPHA = 0.02  # below it the front's scales span more than double precision
_LOW_ALPHA = 0.1  # below it they may
_ALPHA_REMEDY = (
    "No steady front was found. With so small an α its tails reach further than any nodes can: raise alpha."
)
Search = tuple[Any, Estimate | None]  # the last state, and the best refined one
PARTED = (
    "The partials drift apart for good, as the fault between them cannot hold them. No steady front exists."
)


def spectral(equation: Equation, options: Options, initial: Function | None) -> Front:
    if equation.alpha < _LEAST_ALPHA:
        return _no_front(equation, _ALPHA_REMEDY)
    history: list[float] = []
    return conclude(equation, *search(equation, options, initial, history), options, history)


def _no_front(equation: Equation, message: str) -> Front:
    empty = np.zeros(0)
    return Front(
        equation=equation,
        status=Status.STALLED,
        message=message,
        velocity=np.nan,
        x=empty,
        eta=empty,
        density=empty,
        weights=empty,
        history=empty,
        profile=Reference(equation, equation.a_mean),
    )


def search(equation: Equation, options: Options, initial: Function | None, history: list[float]) -> Search:
    """Try ever more general nodes, until some reach the tolerance."""
    most, tol, best = options.max_iterations, options.tol, None
    attempts: list[tuple[Callable[[], Any], int]] = []
    if tangent.suits(equation):
        path = split.path_of(equation)
        if not split.is_wide(path):
            attempts.append((lambda: start(tangent.TangentFrame, equation, initial), _TANGENT_STEPS))
        if len(path.wells) > 2:
            attempts.append((lambda: split.start(equation, path), _LADDER_STEPS))
    for first, steps in attempts:
        relaxed = relax(first(), history, min(most, len(history) + steps), ROUGH)
        state = relaxed.state
        best = _better(best, refine(state, tol, history) if relaxed.settled else None)
        if state.lost or (best and best.error <= tol):
            return state, best
        if relaxed.settled and isinstance(state, ScalarState):
            initial = state.profile
    state, general = _on_sinh_nodes(equation, options, initial, history)
    return state, _better(general, best)


def _better(one: Estimate | None, other: Estimate | None) -> Estimate | None:
    return other if one is None or (other and other.error < one.error) else one


def _on_sinh_nodes(
    equation: Equation, options: Options, initial: Function | None, history: list[float]
) -> Search:
    most = options.max_iterations
    relaxed = relax(start(SinhFrame, equation, initial), history, most, ROUGH)
    if not relaxed.settled and len(history) <= most:
        relaxed = continuation(equation, history, most) or relaxed
    for accuracy in ROUGH * np.array([1e-1, 1e-2, 1e-3]):
        if not relaxed.settled:
            break
        if best := refine(relaxed.state, options.tol, history, most=options.most_nodes):
            return relaxed.state, best
        # Too few nodes can pin partials that are far apart, and Newton's method cannot move them.
        relaxed = relax(relaxed.state, history, most, accuracy)
    return relaxed.state, None


def verdict(state: Any, best: Estimate | None, options: Options, history: list[float]) -> tuple[Status, str]:
    if len(history) > options.max_iterations + (best is not None):
        enough = max(Options.max_iterations, 10 * options.max_iterations)
        return Status.OUT_OF_ITERATIONS, f"Raise max_iterations to {enough}."
    if best is None and getattr(state, "parted", False):
        return Status.UNBOUND, PARTED
    if best is None:
        return Status.STALLED, (
            "No steady front was found. A deep intermediate well can split the front into partials that "
            "drift apart for ever, and σ may be too close to its limit for double precision. "
            "Otherwise, give a solution at a nearby σ as `initial`."
        )
    if best.error > options.tol:
        return Status.TOLERANCE_NOT_REACHED, (
            f"The error stops at {best.error:.1e}, with c = {best.state.result:.12g}: "
            "F′ is not smooth enough, or rounding errors are magnified (as near the limit of σ). "
            f"Set tol to {2 * best.error:.0e} or more."
        )
    return Status.CONVERGED, ""


def conclude(
    equation: Equation, state: Any, best: Estimate | None, options: Options, history: list[float]
) -> Front:
    status, message = verdict(state, best, options, history)
    if best is None and status is Status.STALLED and equation.alpha < _LOW_ALPHA:
        message = _ALPHA_REMEDY
    state = state if best is None else best.state
    grid, scalar = state.grid, isinstance(state, ScalarState)

    def profile(shift: float) -> Any:
        return (
            LineProfile(grid.frame, grid.t, state.v, shift)
            if scalar
            else split.SplitProfile(state, equation, shift)
        )

    x, eta, density, weights = (
        (grid.x, state.eta, state.slope, grid.spacing) if scalar else profile(0).nodes()
    )
    shift = (
        0.0 if best is None else _midpoint(equation, x, eta, weights, state.profile if scalar else profile(0))
    )
    return Front(
        equation=equation,
        status=status,
        message=message,
        velocity=np.nan if best is None else state.result * (-1 if equation.increasing and not scalar else 1),
        velocity_uncertainty=np.nan if best is None else best.result_error,
        error=np.inf if best is None else best.error,
        x=x - shift,
        eta=eta,
        density=density,
        history=np.array(history),
        weights=weights,
        profile=profile(shift),
    )


def _midpoint(equation: Equation, nodes: NDArray, eta: NDArray, spacings: NDArray, profile: Profile) -> float:
    """Where η = η̄, by inverse quadratic interpolation on ever closer points."""
    x = float(crossings(equation, nodes, eta, np.array([0.5]))[0])
    spacing = float(np.interp(x, nodes, spacings))
    for reach in 0.05 * spacing, 1e-4 * spacing:
        a, b, c = (profile(np.array([x - reach, x, x + reach])) - equation.middle).tolist()
        if a != b != c != a:
            x += reach * (a * b / ((c - a) * (c - b)) - b * c / ((a - b) * (a - c)))
    return x
