"""The search for the static core: the one of least energy, among those along each of the paths."""

from typing import NamedTuple

import numpy as np

from ...methods.line.vector.partials import guess
from ...methods.line.vector.state import SystemState
from ...solution import Status
from ..faults.landscape import Landscape
from .corrector import FULL_EFFORT, Corrector, Found
from .systems import AtSpeed, GlideEquation

_LOWER = 1e-6  # of A b²: a smaller gain is rounding, as between mirror images


class Rest(NamedTuple):
    """The static core, the path that it was found along, and the steps that this took."""

    found: Found
    path: int = 0
    iterations: int = 0


def find_rest(equation: GlideEquation) -> Rest:
    landscape = equation.landscape
    if not landscape.has_well:
        return Rest(Found(Status.PAST_STRENGTH))
    energy = landscape.path(0.0).energy
    if -energy.min() > energy.max():  # the load makes a fault deeper than its barrier is high
        return Rest(Found(Status.UNBOUND))

    corrector = Corrector(landscape)
    system = AtSpeed(equation, *equation.matrices(0.0))

    def along(path: int) -> Found:
        found = corrector.refined(corrector.cold(system, path, FULL_EFFORT))
        if found.status is Status.STALLED:
            return corrector.refined(corrector.patiently(guess(system, landscape.path(0.0, path), 0.0)))
        return found

    best = along(0)
    best_path = 0
    for path in range(1, landscape.path_count):
        if best.status is Status.UNBOUND:  # no core is lower than partials that part
            break
        rival = along(path)
        if _energy(rival, landscape) < _energy(best, landscape) - _LOWER:
            best = rival
            best_path = path
    return Rest(best, best_path, len(corrector.history))


def _energy(found: Found, landscape: Landscape) -> float:
    return np.inf if found.estimate is None else relative_energy(found.estimate.state, landscape)


def relative_energy(state: SystemState, landscape: Landscape) -> float:
    """The energy of a static core, less a constant that is the same for every core in its medium."""
    misfit = landscape.energy(state.u) - landscape.energy(state.well[:, None])
    return state.elastic_energy() + float(misfit @ state.grid.spacing)
