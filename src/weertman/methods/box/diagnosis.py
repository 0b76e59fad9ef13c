"""Says how a box method ended: for a failure, each likely cause, and settings that cure them together."""

from dataclasses import dataclass, field, replace
from math import ceil, inf, log2, log10

import numpy as np
from numpy.typing import NDArray

from ...solution import Status
from ..options import Options
from ..whole_line import whole_line
from .defaults import stable_step, time_step
from .equations import Box
from .march import Marched, wiggle

# `benchmarks/random_failures.py` tries these on failing solves. A core's width is jump/max |∂xη|.
_NEAR_LIMIT = 0.7  # of the stable Δt, which the centring term and a coarse grid both lower
_CAUTION = {
    "euler": 0.25,
    "lie": 0.1,
    "strang": 0.1,
}  # of the default Δt: these can fail well below their limits
_COARSE, _FINE = 0.25, 0.1  # an h that may miss the core, and one that does not, in its widths
_SMALL, _WIDE = 1.5, 8.0  # an L that may cut the core short, and one that does not, in its widths
_FAIR_REFERENCE = 0.1, 2.5  # outside this range of aref_over_a, η_ref is far from the front
_MOST_M = 2**16  # a smaller box is better advice than more nodes than this
_RELAXATIONS = 25  # the time that a solve takes, in units of 1/F″ of the softer well
_MOST_STEPS = 10_000  # another method is better advice than more steps than this
_ROUGH = 0.5  # of the jump: initial data that go so far against the front may lead elsewhere
_ROUNDING = 1e-13  # of the jump: a change in one step that is this small may be all rounding


@dataclass
class _Findings:
    causes: list[str] = field(default_factory=list)
    remedies: list[str] = field(default_factory=list)

    def change(self, name: str, old: float, new: float) -> None:
        if new != old:
            shown = str(new) if isinstance(new, int) else f"{new:g}"
            self.remedies.append(f"{'raise' if new > old else 'lower'} {name} to {shown}")


def explain(box: Box, method: str, dt: float, marched: Marched, initial: NDArray | None) -> str:
    """The solution's message, which is empty after a plain convergence. `initial` is the user's own v."""
    if marched.status is Status.CONVERGED:
        return _note_of_cure(box, dt, marched) if marched.abandoned else ""

    found = _Findings()
    better = _check_grid(box, found)
    better_dt = _check_step(box, better, method, dt, found)
    if found.remedies and _is_out_of_reach(better, better_dt):
        found.causes.append(f"a fair grid would take {method} too many nodes or steps")
        found.remedies = ["use method spectral"]
        found.change("tol", box.options.tol, max(box.options.tol, Options.tol))
    else:
        _check_stopping(box, dt, marched, found)
    if initial is not None and (not found.causes or not _is_like_a_front(box, initial)):
        found.causes.append("the initial data may be too far from a front")
        found.remedies.append("leave out initial")
    _allow_enough_steps(box.options, marched, found)

    if np.isnan(whole_line(box.equation.problem).velocity):
        found.causes.append("no steady front was found on the whole line either, so there may be none")
    if not found.causes:
        found.causes.append(f"no setting is plainly at fault (h = {box.h:.3g}, Δt = {dt:g})")
        found.remedies.append("use method spectral")
    text = "; ".join(found.causes)
    if found.remedies:
        text += ": " + ", and ".join(found.remedies)
    return (text if text.startswith("Δt") else text[0].upper() + text[1:]) + "."


def _note_of_cure(box: Box, dt: float, marched: Marched) -> str:
    return (
        f"The printed scheme fails on so fine a grid (Δt/h = {dt / box.h:.3g}). "
        f"After {marched.abandoned} steps it started afresh, with its preconditioner refined by GMRES. "
        "The solution is that of the same equations."
    )


def _check_grid(box: Box, found: _Findings) -> Box:
    """Returns the box as it would be after the remedies."""
    equation, options = box.equation, box.options
    front = whole_line(equation.problem)
    if np.isnan(front.velocity):
        return box
    width = abs(equation.jump) / float(np.abs(front.density).max())

    if not _FAIR_REFERENCE[0] <= options.aref_over_a <= _FAIR_REFERENCE[1]:
        found.causes.append("the reference function may be too unlike the core")
        found.change("aref_over_a", options.aref_over_a, Options.aref_over_a)
        options = replace(options, aref_over_a=Options.aref_over_a)
    reference = options.aref_over_a * equation.a_mean
    shortest, longest = min(width, 2 * reference), max(width, reference)

    L, m = box.L, box.m
    is_small = L / longest < _SMALL
    is_coarse = box.h / shortest > _COARSE
    if is_small:
        found.causes.append(f"the box (L = {L:.3g}) may be too small for a core {width:.3g} wide")
    if is_coarse:
        found.causes.append(f"the grid (h = {box.h:.3g}) may be too coarse for a core {width:.3g} wide")
    if is_small or (is_coarse and L / (_FINE * shortest) > _MOST_M):
        L = float(f"{_WIDE * longest:.2g}")
    if is_small or is_coarse:
        m = max(m, 2 ** ceil(log2(L / (_FINE * shortest))))
    found.change("L", box.L, L)
    found.change("m", box.m, m)
    return Box(equation, options, L, min(m, max(_MOST_M, box.m))) if found.remedies else box


def _check_step(box: Box, better: Box, method: str, dt: float, found: _Findings) -> float:
    """Returns Δt as it would be after the remedies."""
    if method == "newton":  # it takes no steps of Δt
        return inf
    limit = stable_step(box, method)
    fair = min(time_step(box, method), time_step(better, method))
    if dt > _NEAR_LIMIT * limit:
        side = "above" if dt > limit else "close to"
        if limit == 2 / box.equation.max_curvature:
            found.causes.insert(0, f"Δt = {dt:g} is {side} 2/max F″ = {limit:.3g}")
        else:
            found.causes.insert(0, f"Δt = {dt:g} is {side} the limit of about {limit:.3g} that h sets")
    elif method in _CAUTION and dt > _CAUTION[method] * fair:
        found.causes.append(f"Δt = {dt:g} may be too large for {method}, above all on a fast front")
    elif dt <= _NEAR_LIMIT * stable_step(better, method):
        return dt
    advised = float(f"{_CAUTION.get(method, 1) * fair:.2g}")
    found.change("dt", dt, advised)
    return advised


def _is_out_of_reach(box: Box, dt: float) -> bool:
    """Whether even the box and the step after the remedies are poor ones to solve with."""
    if box.m >= _MOST_M and box.h > _FINE * box.equation.a_mean:
        return True
    return _RELAXATIONS / (min(box.equation.well_curvatures) * dt) > _MOST_STEPS


def _check_stopping(box: Box, dt: float, marched: Marched, found: _Findings) -> None:
    equation, options = box.equation, box.options
    rounding = _ROUNDING * abs(equation.jump) / dt
    if (
        options.tol * equation.force_unit < rounding / 10
        or np.nanmin([inf, *marched.history]) / dt < rounding
    ):
        found.causes.append(f"rounding errors may keep the change per unit time above tol = {options.tol:g}")
        found.change(
            "tol", options.tol, max(Options.tol, 10.0 ** ceil(log10(10 * rounding / equation.force_unit)))
        )
    if marched.status is Status.OUT_OF_ITERATIONS:
        found.causes.append(f"the change per unit time was still {marched.history[-1] / dt:.1e}")


def _allow_enough_steps(options: Options, marched: Marched, found: _Findings) -> None:
    """A solve that failed early for another cause may then run out of steps."""
    given = options.max_iterations
    if marched.status is Status.OUT_OF_ITERATIONS or (found.causes and given < Options.max_iterations):
        found.change("max_iterations", given, max(Options.max_iterations, 10 * given))


def _is_like_a_front(box: Box, v: NDArray) -> bool:
    """Whether η is roughly monotone, and nowhere over half a jump beyond a well."""
    distance = np.abs(v + box.eta_ref - box.equation.middle)
    return bool(distance.max() < abs(box.equation.jump)) and wiggle(box, v) < _ROUGH
