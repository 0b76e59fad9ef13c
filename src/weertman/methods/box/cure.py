"""The PCS on grids so fine that the printed scheme fails.

Padding with zeros leaves a mode at the box's ends, which M overshoots once Δt/h is some tens.
M only stands in for the inverse of 1 + Δt(|D| − cD), so a few GMRES steps towards that inverse cure it.
The equations, and so the solution, stay the same.
"""

from numpy.typing import NDArray

from ...solution import Status
from .equations import Box
from .march import Marched, march
from .schemes import Step, inverted

_ACCURACY = 0.01  # of a cured step: it then takes a coarse grid's count of steps, at twice their cost


def march_with_cure(box: Box, printed: Step, v: NDArray, dt: float, pace: float, most: int) -> Marched:
    """March by the printed step, of length `pace`. Only if that fails, start afresh with the cured one."""
    # Where Δt|k| stays below 1, M is too close to the identity to be at fault.
    has_cure = pace * box.symbol.max() > 1
    first = march(box, printed, v, pace, most, has_cure=has_cure)
    spent = len(first.history)
    if first.status is Status.CONVERGED or not has_cure or spent > most:
        return first
    second = march(box, inverted(box, dt, pace, _ACCURACY), v, pace, most - spent)
    return second._replace(history=first.history + second.history, abandoned=spent)
