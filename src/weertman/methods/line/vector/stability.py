"""Whether relaxation returns to a front after a small change of its shape, and the way out if it does not.

A small change φ obeys ∂tφ = −Jφ, where J = A|∂x| − B∂x − Λ∂x² + γ″ and the load is fixed. Apart from its free
shift, the front is unstable if an eigenvalue of J has a negative real part. Arnoldi's method on J⁻¹ finds one
in a few steps, as it lies alone on its side of the spectrum.
"""

from math import sqrt
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from ..roughness import roughness_of
from .state import Linearisation, SystemState

_FIRST_LOOK = 12  # steps of Arnoldi's method, after which an instability shows as a negative eigenvalue
_MOST_STEPS = 36  # to tell whether that one is real
_CONVERGED = 0.05  # its residual, over its own size
_SMOOTH = 0.02  # a rougher mode belongs to the nodes, and not to the front

# Leaving along a mode.
_KICK = 0.08  # in b
_MOST_FOLLOWING = 10  # steps, each of which doubles the mode while it is small
_LONGEST_MOVE = 0.15  # in b


class Instability(NamedTuple):
    """A front, a change of its slip whose largest value is 1, and the rate at which that grows."""

    state: SystemState
    mode: NDArray
    growth: float


def instability(jacobian: Linearisation, least_growth: float) -> Instability | None:
    """The mode that grows fastest, if one grows faster than `least_growth` times the well's curvature."""
    state = jacobian.state
    inverse = jacobian.inverse()
    basis = np.empty((_MOST_STEPS + 1, state.v.size))
    hessenberg = np.zeros((_MOST_STEPS + 1, _MOST_STEPS))
    first = _lopsided(state).ravel()
    basis[0] = first / np.sqrt(first @ first)
    for k in range(1, _MOST_STEPS + 1):
        known = basis[:k]
        new = inverse(known[-1])
        for _ in range(2):  # the gap's slow mode dwarfs the others, and one pass would leave some of it
            overlaps = known.dot(new)
            new -= overlaps.dot(known)
            hessenberg[:k, k - 1] += overlaps
        hessenberg[k, k - 1] = size = sqrt(new.dot(new))
        if not size > 0:
            return None
        np.divide(new, size, out=basis[k])
        if k % _FIRST_LOOK:
            continue

        least = least_growth * state.softest
        real, imaginary, *_ = scipy.linalg.lapack.dgeev(hessenberg[:k, :k], compute_vl=0, compute_vr=0)
        if not (jacobian.rate - (1 / (real + 1j * imaginary)).real > least).any():  # as for most fronts
            return None
        values, vectors = np.linalg.eig(hessenberg[:k, :k])
        growths = jacobian.rate - (1 / values).real
        growing = np.flatnonzero(growths > least)
        for i in growing[np.argsort(-growths[growing])]:
            is_converged = hessenberg[k, k - 1] * abs(vectors[-1, i]) < _CONVERGED * abs(values[i])
            mode = _real_mode(vectors[:, i] @ basis[:k]).reshape(state.v.shape)
            if is_converged and max(roughness_of(part, periodic=True) for part in mode) < _SMOOTH:
                return Instability(state, mode, float(growths[i]))
    return None


def _lopsided(state: SystemState) -> NDArray:
    """A smooth force in the core that has no symmetry, so that it holds some of every mode."""
    theta = state.grid.theta
    density = np.sqrt(np.sum(state.slope**2, axis=0))
    waves = np.array([np.cos(3 * theta + 1), 1 + np.sin(2 * theta + 0.5)])
    return waves[: len(state.v)] * density


def _real_mode(vector: NDArray) -> NDArray:
    return (vector / vector[np.abs(vector).argmax()]).real


def left(found: Instability, sign: int, history: list[float]) -> SystemState:
    """The front after it has slid off along the mode: toward the positive side across b, for a `sign` of 1.

    The steps are short enough to follow the growth. Newton's would lead straight back.
    """
    state, mode, growth = found
    across = mode[-1] @ np.sqrt(np.sum(state.slope**2, axis=0) * state.grid.spacing**2)
    state = state.kicked(sign * np.copysign(_KICK, across) * mode)
    rate = 2 * growth
    last_size = 0.0
    for _ in range(_MOST_FOLLOWING):
        step = state.linearise(rate)(state.residual)
        history.append(step.size)
        if not step.size < _LONGEST_MOVE:
            rate *= 2
            last_size = 0.0
            continue
        state = state.stepped(step)
        if step.size < last_size:
            break
        last_size = step.size
    return state
