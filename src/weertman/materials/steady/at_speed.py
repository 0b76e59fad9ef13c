"""The search at a given speed, where A and B are known and the stress is not.

1. Start from a guess, which mostly succeeds. Next to the limiting speed, try the branch from rest first.
2. Failing that, take the nearest of some fixed speeds on each side at which a guess does succeed.
3. Follow the branch from each of the two toward this speed.
4. If one passes it, correct from its points around it.
5. Otherwise say where the nearer branch ends, and why. If neither tells, try a shortcut from rest.
"""

from collections.abc import Callable, Iterator, Mapping
from math import inf

import numpy as np

from ...solution import Status
from .at_rest import Rest
from .branch import Branch, BranchPoint
from .corrector import COLD_EFFORT, Corrector, Found
from .courses import Shortcut, Span
from .systems import AtSpeed, GlideEquation

_ANCHORS = (
    -9,
    -7,
    -5,
    -3.5,
    -2.3,
    -1.5,
    -1,
    -0.6,
    -0.3,
    0,
    0.3,
    0.6,
    1,
    1.5,
    2.3,
    3.5,
    5,
    7,
    9,
)  # rapidities
_HARD_TO_GUESS = 2.5  # a rapidity: within 1 % of the limiting speed, the core is far from any guess
_MOST_HALVINGS = 3
_SHORT_OF_STRENGTH = 1 - 1e-5  # a stress that is closer is the ideal strength, to the solver's error


class SpeedSearch:
    """The search for one dislocation. It keeps its branches, so that a diagram follows each one once."""

    def __init__(self, equation: GlideEquation, rest: Rest, from_rest: Mapping[int, Branch]):
        self._equation = equation
        self._rest = rest
        self._from_rest = from_rest
        self._anchors: dict[tuple[Span, float], BranchPoint | None] = {}
        self._branches: dict[tuple[BranchPoint, int], Branch] = {}

    def from_guess(self, speed: float, corrector: Corrector) -> Found:
        return corrector.refined(corrector.cold(self._equation.system(speed), self._rest.path))

    def without_stiffness(self, speed: float, corrector: Corrector) -> Found:
        """The front where A is zero: from a guess, or else by a shortcut from rest."""
        found = self.from_guess(speed, corrector)
        if found.estimate is None and self._from_rest:
            found = self._last_resort(speed, corrector)
        reverse, forward = np.multiply(self._equation.landscape.strengths, _SHORT_OF_STRENGTH)
        if found.estimate is not None and not reverse < found.estimate.state.result < forward:
            return Found(Status.PAST_STRENGTH)  # an overdamped pendulum turns only where its well vanishes
        return found

    def find(self, speed: float, corrector: Corrector) -> Found:
        if speed == 0 or not self._equation.landscape.has_well:
            return self._rest.found
        results = []
        for found in self._attempts(speed, corrector):
            if found.estimate is not None and not found.is_unstable:
                return found
            results.append(found)

        def rank(found: Found) -> tuple[bool, bool, float]:
            """An unstable front comes first, then the known end of the nearest branch, then a guess."""
            distance = inf if found.end is None else abs(found.end.speed - speed)
            return found.estimate is None, found.status is Status.STALLED, distance

        best = min(results, key=rank)
        if best.status is not Status.STALLED or not self._from_rest:
            return best
        return self._last_resort(speed, corrector)

    def _last_resort(self, speed: float, corrector: Corrector) -> Found:
        """The front at the end of a shortcut from rest; or else what is known of the branch from rest."""
        from_rest = self._from_rest[1 if speed > 0 else -1]
        span = Span.around(self._equation, speed)
        if span.is_subsonic and from_rest.bracket(_reaching(span.rapidity(speed), from_rest)) is None:
            return Found(Status.BEYOND_SUBSONIC, end=from_rest.end_at(from_rest.points[-1]))
        shortcut = Shortcut(self._equation, speed)
        branch = Branch(shortcut, from_rest.points[0], 1)
        return self._along(branch, shortcut.last - 1e-9, self._equation.system(speed), corrector)

    def _attempts(self, speed: float, corrector: Corrector) -> Iterator[Found]:
        span = Span.around(self._equation, speed)
        rapidity = span.rapidity(speed)
        system = self._equation.system(speed)
        outward = 1 if speed > 0 else -1
        tried = None
        if self._from_rest and span.is_subsonic and abs(rapidity) > _HARD_TO_GUESS:
            tried = self._from_rest[outward]
            yield self._along(tried, rapidity, system, corrector)
        yield self.from_guess(speed, corrector)
        for direction in outward, -outward:
            branch = self._branch_toward(span, rapidity, direction)
            if branch is not None and branch is not tried:
                yield self._along(branch, rapidity, system, corrector)

    def _anchor(self, span: Span, rapidity: float) -> BranchPoint | None:
        """The front that a guess leads to at one of the fixed speeds."""
        if (span, rapidity) not in self._anchors:
            corrector = Corrector(self._equation.landscape)
            state = corrector.checked(corrector.cold(span.system(rapidity), self._rest.path)).rough
            self._anchors[span, rapidity] = None if state is None else BranchPoint(rapidity, state)
        return self._anchors[span, rapidity]

    def _branch_toward(self, span: Span, rapidity: float, direction: int) -> Branch | None:
        """The branch that comes toward a rapidity in this direction, from the nearest anchor with a front."""
        behind = [anchor for anchor in _ANCHORS if direction * (rapidity - anchor) > 0]
        for anchor in sorted(behind, key=lambda anchor: abs(rapidity - anchor)):
            if span.is_subsonic and self._from_rest and direction * anchor >= 0:
                from_rest = self._from_rest[direction]
                if from_rest.bracket(_reaching(anchor, from_rest)) is not None:
                    return from_rest
            first = self._anchor(span, anchor)
            if first is not None:
                if (first, direction) not in self._branches:
                    self._branches[first, direction] = Branch(span, first, direction)
                return self._branches[first, direction]
        return None

    def _along(self, branch: Branch, rapidity: float, system: AtSpeed, corrector: Corrector) -> Found:
        is_past = _reaching(rapidity, branch)
        bracket = branch.bracket(is_past)
        if bracket is None:
            last = branch.points[-1]
            if branch.direction * (branch.failed_at - rapidity) > 0:  # the true end may lie past this speed
                found = corrector.refined(
                    corrector.warm(last.state.continued(system, last.stress), COLD_EFFORT)
                )
                if found.estimate is not None:
                    return found
            cause = branch.cause if branch.cause not in (None, Status.CONVERGED) else None
            return Found(cause or Status.STALLED, end=branch.end_at(last))

        for _ in range(_MOST_HALVINGS):
            before, after = bracket
            share = (rapidity - before.rapidity) / (after.rapidity - before.rapidity)
            start = bracket.start(share, system, before.stress + share * (after.stress - before.stress))
            found = corrector.refined(corrector.warm(start, COLD_EFFORT))
            if found.estimate is not None:
                break
            half = branch.halved(bracket, is_past)
            if half is None:
                break
            bracket = half
        return found


def _reaching(rapidity: float, branch: Branch) -> Callable[[BranchPoint], bool]:
    """The test of whether a point of the branch has come to this rapidity."""
    return lambda point: branch.direction * (point.rapidity - rapidity) >= 0
