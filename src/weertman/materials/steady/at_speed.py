"""The search at a given speed, where A and B are known and the stress is not.

1. Start from the trend of the last two fronts, if the last speed had one.
2. Failing that, start from a guess.
3. Failing that, move A and B in steps from the last front to those of this speed.
4. Halve a step that fails. The failures of the shortest steps tell why there is no front.
5. Next to a limiting speed, a front that was unbound or past the strength stays so as A softens.
"""

from math import inf

import numpy as np
from numpy.typing import NDArray

from ...methods.line.vector.state import SystemState
from ...solution import Status
from ..faults.landscape import Landscape
from .corrector import Corrector, Found, coarsened
from .systems import AtSpeed

# Shares of the way from the last front.
_FIRST_SHARE = 0.5  # the whole way has failed already
_SHORT_SHARE = 0.13  # a failure after so short a step is believed
_SHORTEST_SHARE = 0.008
_GROWTH = 1.5  # of a step, after one that succeeded

_ALIKE = 0.03  # of their size: matrices this close differ only in the stiffness that vanishes at a limit
_AT_STRENGTH = 0.98  # a branch that ends above this share of the ideal strength ends there


class SpeedSearch:
    """The search for one dislocation. It keeps its last fronts, so that a sweep follows its branch."""

    def __init__(self, landscape: Landscape, corrector: Corrector, rest: Found):
        self._landscape = landscape
        self._corrector = corrector
        self._rest = rest
        self._last_fronts: list[SystemState] = []
        self._last_failure: Status | None = None
        self._last_matrices = np.zeros(0)

    def find(self, A: NDArray, B: NDArray) -> Found:
        if not self._landscape.has_well:
            return self._rest
        if self._last_failure in (Status.UNBOUND, Status.PAST_STRENGTH) and self._is_only_softer(A, B):
            return Found(self._last_failure)

        found = self._search(A, B)
        self._last_matrices = np.array([A, B])
        self._last_fronts = self._last_fronts[-1:]
        if found.estimate is None:
            self._last_failure = found.status
        else:
            self._last_failure = None
            self._last_fronts.append(coarsened(found.estimate))
        return found

    def _search(self, A: NDArray, B: NDArray) -> Found:
        system = AtSpeed(self._landscape, A, B)
        if self._last_fronts and self._last_failure is None:
            found = self._corrector.from_refined(_along_trend(self._last_fronts, system))
            if found.estimate is not None:
                return found
        found = self._corrector.refined(self._corrector.cold(system))
        # Where the last speed had no front, for the same cause, the steps have been tried already.
        if found.estimate is not None or found.status is self._last_failure:
            return found
        if self._last_fronts:
            return self._by_steps(self._last_fronts[-1], A, B, found.status)
        if self._rest.estimate is not None:
            return self._by_steps(self._rest.estimate.state, A, B, found.status)
        return found

    def _is_only_softer(self, A: NDArray, B: NDArray) -> bool:
        """Whether the last search was a little further from the same limit. Searches near one are slow."""
        last = self._last_matrices
        is_alike = np.abs([A, B] - last).max() < _ALIKE * np.abs(last).max()
        return bool(is_alike and 0 < np.linalg.eigvalsh(A)[0] < np.linalg.eigvalsh(last[0])[0])

    def _by_steps(self, state: SystemState, A: NDArray, B: NDArray, cold_failure: Status) -> Found:
        """The front by steps along the straight line between the matrices, on which A stays admissible."""
        first = state.coefficients
        done = 0.0
        stride = _FIRST_SHARE
        cause = cold_failure
        while stride > _SHORTEST_SHARE:
            share = min(done + stride, 1.0)
            system = AtSpeed(
                self._landscape, first.A + share * (A - first.A), first.B + share * (B - first.B)
            )
            found = self._corrector.warm(state.continued(system, state.unknown))
            if share == 1:
                found = self._corrector.refined(found)
            if found.estimate is not None:
                return found
            if found.rough is not None:
                state = found.rough
                done = share
                stride *= _GROWTH
                continue
            if found.status is not Status.STALLED:
                if found.status is cold_failure and share - done < _SHORT_SHARE:
                    return found  # two searches agree
                cause = found.status
            stride = (share - done) / 2

        reverse, forward = self._landscape.strengths
        strength = forward if state.unknown > 0 else reverse
        if state.unknown / strength > _AT_STRENGTH and cause is not Status.UNBOUND:
            return Found(Status.PAST_STRENGTH)
        return Found(cause)


def _along_trend(fronts: list[SystemState], system: AtSpeed) -> SystemState:
    """The trend of the last two fronts, carried as far as the matrices have moved along their own."""
    last = fronts[-1]
    if len(fronts) == 1:
        return last.continued(system, last.unknown)
    earlier = fronts[0]
    matrices = [np.ravel(one.coefficients(0.0)[:2]) for one in (earlier.system, last.system, system)]
    last_move, next_move = np.diff(matrices, axis=0)
    share = float(next_move @ last_move / (last_move @ last_move or inf))
    stress = last.unknown + min(max(share, 0), 1) * (last.unknown - earlier.unknown)
    return last.continued(system, stress, earlier, share)
