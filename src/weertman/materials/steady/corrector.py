"""The corrector: from a guess or a nearby front to a refined and stable front, or to the reason for none.

1. Start from one arctangent a partial (cold), or from a nearby front (warm).
2. Relax it roughly, by implicit steps of the dynamics that grow into Newton's.
3. Stop if the partials part, if the far field leaves the perfect crystal's well, or if the effort runs out.
4. Add nodes until two resolutions agree to `TOL`.
5. If a small change of shape would grow, slide off along it and go back to step 2.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...methods.line.refine import Estimate, refine
from ...methods.line.relax import FIRST_RATE, ROUGH, relax
from ...methods.line.state import Jacobian
from ...methods.line.vector.partials import FIRST_STEP, balancing_stress, guess
from ...methods.line.vector.stability import Instability, instability, left
from ...methods.line.vector.state import Linearisation, SystemState
from ...solution import Status
from ..faults.landscape import Landscape
from .systems import AtSpeed

TOL = 1e-7  # of the stress or speed, and of the slip. The error is mostly a hundred times smaller
_USABLE = 1e-4  # a front that no nodes bring to TOL is kept up to this error, which its uncertainty states
_WARM_RATE = 1e-3  # 1/Δt from a nearby front: nearly Newton's method
_FIRST_STRESS = 0.9  # of the ideal strength, at most: a guess needs a well that is clearly there
_NEEDLESSLY_SMOOTH = ROUGH / 100  # a start that is smoother has more nodes than a rough front needs
_MOST_STEPS = 200
_WRECKED = (np.linalg.LinAlgError, ValueError, OverflowError)  # what steps that diverge may raise

# The effort of a search, in steps on its first nodes.
COLD_EFFORT = 40  # from a guess it takes about ten
WARM_EFFORT = 20  # from a nearby front it takes about four
_SLIDE_EFFORT = 80
_PATIENT_EFFORT = 150
FULL_EFFORT = 600  # where no other search can make up for a failure

# Rates of growth, over the well's curvature, that lie above the error of a rough front and of a refined one.
_ROUGH_GROWTH = 0.02
_REFINED_GROWTH = 1e-6
_MOST_SLIDES = 4  # from one unstable front to the next
# Fronts whose ∫|∂xu|² agree this well are one.
_SAME_ROUGH = 0.02
_SAME_REFINED = 1e-6


@dataclass(frozen=True)
class End:
    """The last front of a branch: its stress, in the solver's units, and its speed."""

    stress: float
    speed: float


@dataclass(frozen=True)
class Found:
    """How a search ended. A front that converged has its `rough` state, and may have a refined `estimate`."""

    status: Status
    rough: SystemState | None = None
    estimate: Estimate[SystemState] | None = None
    jacobian: Jacobian | None = None  # of its last step
    end: End | None = None  # of the branch that would have led to it
    is_unstable: bool = False  # it converged, but a small change grows and leads to no other front

    @property
    def state(self) -> SystemState | None:
        return self.rough if self.estimate is None else self.estimate.state


class Corrector:
    """The corrector on one landscape. `history` gets the size of every step that it takes."""

    def __init__(self, landscape: Landscape):
        self._landscape = landscape
        self.history: list[float] = []

    def cold(self, system: AtSpeed, path: int, effort: float = COLD_EFFORT) -> Found:
        """A rough front from a guess along one of the landscape's paths."""
        A, B, _ = system.coefficients(0.0)
        stress = 0.0
        if B.any():  # it tells roughly where the wells are
            reverse, forward = self._landscape.strengths
            stress = balancing_stress(self._landscape.path(0.0, path), A, B, system.gradient)
            stress = min(max(stress, _FIRST_STRESS * reverse), _FIRST_STRESS * forward)
        return self._relaxed(
            lambda: guess(system, self._landscape.path(stress, path), stress), FIRST_RATE, effort
        )

    def warm(self, start: SystemState, effort: float = WARM_EFFORT) -> Found:
        """A rough front from a nearby one."""
        return self._relaxed(lambda: start, _WARM_RATE, effort)

    def patiently(self, start: SystemState) -> Found:
        """The rough front that the dynamics leads to from one that Newton's method does not correct."""
        return self._relaxed(lambda: start, FIRST_RATE, _PATIENT_EFFORT, patient=True)

    def checked(self, found: Found) -> Found:
        """A rough front that is stable: this one, or one that it slides to. A failure stays as it is."""
        return self._stable(found, lambda rough: rough)

    def refined(self, found: Found) -> Found:
        """A stable front with enough nodes for `TOL`, from a rough one. A failure stays as it is."""
        return self._stable(found, self._with_nodes)

    def _with_nodes(self, found: Found) -> Found:
        if found.rough is None:
            return found
        try:
            best = refine(found.rough, TOL, self.history)
        except _WRECKED:
            best = None
        if best is None:
            return Found(Status.STALLED)
        if best.error > _USABLE:
            return Found(Status.TOLERANCE_NOT_REACHED)
        if not self._landscape.holds(best.state.well, margin=0.0):
            return Found(Status.PAST_STRENGTH)
        return Found(Status.CONVERGED, found.rough, best, best.jacobian)

    def _stable(self, rough: Found, finish: Callable[[Found], Found]) -> Found:
        """The first stable front on the way down from a rough one, each of them finished before its test."""
        first = found = finish(rough)
        for _ in range(_MOST_SLIDES):
            if found.status is not Status.CONVERGED:
                break
            growing = self._instability(found)
            if growing is None:
                return found
            found = finish(self._slid(growing))
            if _is_same(found, first):
                break
        if first.state is None:
            return first
        if found.status is Status.UNBOUND:
            return found
        # In motion, next to the ideal strength, the only front at a speed may be unstable.
        is_moving = first.state.coefficients.B.any()
        return replace(first, is_unstable=True) if is_moving else Found(Status.STALLED)

    def _instability(self, found: Found) -> Instability | None:
        assert isinstance(found.jacobian, Linearisation)
        if len(found.jacobian.state.v) == 1:  # the one front of a single slip is stable
            return None
        return instability(found.jacobian, _ROUGH_GROWTH if found.estimate is None else _REFINED_GROWTH)

    def _slid(self, growing: Instability) -> Found:
        """The rough front that an unstable one slides to: toward b × n, or else the other way."""
        rate = min(FIRST_RATE, growing.growth / growing.state.softest)

        def slide(sign: int) -> Found:
            return self._relaxed(lambda: coarsened(left(growing, sign, self.history)), rate, _SLIDE_EFFORT)

        found = slide(1)
        return slide(-1) if found.status is Status.STALLED else found

    def _relaxed(
        self, start: Callable[[], SystemState], rate: float, effort: float, *, patient: bool = False
    ) -> Found:
        try:
            most = len(self.history) + _MOST_STEPS
            relaxed = relax(start(), self.history, most, ROUGH, rate=rate, effort=effort, patient=patient)
        except _WRECKED:
            return Found(Status.STALLED)
        state = relaxed.state
        if state.parted:
            return Found(Status.UNBOUND)
        if state.lost or (relaxed.settled and not self._landscape.holds(state.well, margin=ROUGH)):
            return Found(Status.PAST_STRENGTH)
        if not relaxed.settled:
            return Found(Status.STALLED)
        return Found(Status.CONVERGED, state, jacobian=relaxed.jacobian)


def _is_same(one: Found, other: Found) -> bool:
    if one.state is None or other.state is None:
        return False
    ratio = np.trace(one.state.dissipation) / np.trace(other.state.dissipation)
    return bool(abs(ratio - 1) < (_SAME_ROUGH if one.estimate is None else _SAME_REFINED))


def coarsened(state: SystemState) -> SystemState:
    """The front on no more nodes than a rough one needs."""
    if state.roughness < _NEEDLESSLY_SMOOTH and state.grid.step < FIRST_STEP:
        return state.moved(state.frame(), FIRST_STEP)
    return state
