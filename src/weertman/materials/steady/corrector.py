"""The corrector: from a guess or a neighbour's front to a refined front, or to the reason for none.

1. Start from one arctangent a partial (cold), or from a neighbour's front (warm).
2. Relax it roughly, by implicit steps of the dynamics that grow into Newton's.
3. Stop if the partials part, or if the far field leaves the perfect crystal's well.
4. Add nodes until two resolutions agree to `TOL`.
5. From a close neighbour that is refined already, try Newton's method on its nodes in place of step 2.
"""

from dataclasses import dataclass

import numpy as np

from ...methods.line.refine import Estimate, polish, refine
from ...methods.line.relax import FIRST_RATE, ROUGH, relax
from ...methods.line.vector.partials import FIRST_STEP, guess
from ...methods.line.vector.state import SystemState
from ...solution import Status
from ..faults.landscape import Landscape
from .systems import AtSpeed, Model

TOL = 1e-7  # of the stress or speed, and of the slip. The error is mostly a hundred times smaller
_USABLE = 1e-4  # a front that no nodes bring to TOL is kept up to this error, which its uncertainty states
_POLISHED = TOL / 5  # Newton's own error, which must stay below that of the nodes
_COLD_STEPS = 80  # from a guess it takes about ten
_WARM_STEPS = 30  # from a neighbour it takes about four
_WARM_RATE = 1e-3  # 1/Δt from a neighbour's front: nearly Newton's method
_FIRST_STRESS = 0.9  # of the ideal strength, at most: a guess needs a well that is clearly there
_NEEDLESSLY_SMOOTH = ROUGH / 100  # a start that is smoother has more nodes than a rough front needs
_NEEDLESSLY_EXACT = TOL / 30  # a front that is more exact passes fewer nodes on to its neighbour
_FEWER_NODES = 1.15  # by this factor, or a sweep would keep its most nodes to the end


@dataclass(frozen=True)
class Found:
    """How a search ended. A front that converged has its `rough` state, or its refined `estimate`."""

    status: Status
    rough: SystemState | None = None
    estimate: Estimate[SystemState] | None = None


class Corrector:
    """The corrector on one landscape. `history` gets the size of every step that it takes."""

    def __init__(self, landscape: Landscape):
        self._landscape = landscape
        self.history: list[float] = []

    def at_rest(self, model: Model) -> Found:
        """The refined static core."""
        if not self._landscape.has_well:
            return Found(Status.PAST_STRENGTH)
        energy = self._landscape.path(0.0).energy
        if -energy.min() > energy.max():  # the load makes a fault deeper than its barrier is high
            return Found(Status.UNBOUND)
        return self.refined(self.cold(AtSpeed(self._landscape, *model.matrices(0.0))))

    def cold(self, system: AtSpeed) -> Found:
        """A rough front from a guess."""
        state = guess(system, self._landscape.path(0.0), 0.0)
        if state.result:  # the first guess tells the stress roughly, and so where the wells are
            reverse, forward = self._landscape.strengths
            stress = float(np.clip(state.result, _FIRST_STRESS * reverse, _FIRST_STRESS * forward))
            state = guess(system, self._landscape.path(stress), stress)
        return self._relaxed(state, _COLD_STEPS, FIRST_RATE)

    def warm(self, start: SystemState) -> Found:
        """A rough front from a neighbour's."""
        if start.roughness < _NEEDLESSLY_SMOOTH:
            start = start.moved(start.frame(), FIRST_STEP)
        return self._relaxed(start, _WARM_STEPS, _WARM_RATE)

    def from_refined(self, start: SystemState) -> Found:
        """A refined front from a neighbour's that is refined too."""
        polished = polish(start, _POLISHED, self.history)
        if polished is not None:
            found = self.refined(Found(Status.CONVERGED, polished.state), is_polished=True)
            if found.estimate is not None:
                return found
        return self.refined(self.warm(start))

    def refined(self, found: Found, *, is_polished: bool = False) -> Found:
        """A rough front with enough nodes for `TOL`. A failure stays as it is."""
        if found.rough is None:
            return found
        best = refine(found.rough, TOL, self.history, polished=is_polished)
        if best is None:
            return Found(Status.STALLED)
        if best.error > _USABLE:
            return Found(Status.TOLERANCE_NOT_REACHED)
        if not self._landscape.holds(best.state.well, margin=0.0):
            return Found(Status.PAST_STRENGTH)
        return Found(Status.CONVERGED, estimate=best)

    def _relaxed(self, state: SystemState, steps: int, rate: float) -> Found:
        try:
            state, settled = relax(state, self.history, len(self.history) + steps, ROUGH, rate)
        except (np.linalg.LinAlgError, ValueError, OverflowError):  # the steps wrecked the front
            return Found(Status.STALLED)
        if state.parted:
            return Found(Status.UNBOUND)
        if state.lost or (settled and not self._landscape.holds(state.well, margin=ROUGH)):
            return Found(Status.PAST_STRENGTH)
        if not settled:
            return Found(Status.STALLED)
        return Found(Status.CONVERGED, state)


def coarsened(estimate: Estimate[SystemState]) -> SystemState:
    """The front at the coarser of its last two resolutions, where a neighbour should start."""
    step = estimate.coarse.grid.step
    if estimate.error < _NEEDLESSLY_EXACT:
        step *= _FEWER_NODES
    return estimate.state.moved(estimate.state.frame(), min(step, FIRST_STEP))
