"""The search at a given stress, for the slowest front on the branch that starts at rest.

1. Follow that branch by given speeds, which is safe, to its first point above the stress.
2. Start between that point and the one before it, and correct with the speed as the unknown.
3. If that fails, or leads to a speed outside the two, halve the interval and go back to step 2.
4. If the branch ends below the stress, but close to it, correct from its highest point.
5. Otherwise say where the branch ends, and why.
"""

from collections.abc import Mapping

from ...solution import Status
from .branch import Bracket, Branch, BranchPoint
from .corrector import COLD_EFFORT, Corrector, Found
from .courses import Span
from .systems import AtStress, GlideEquation

_MOST_HALVINGS = 8  # a stress that jumps within so small an interval is on no smooth branch
_MARGIN = 0.1  # of the interval: its ends are rough fronts
_CLOSE = 1.05  # the true end may lie this far above the highest point that was found
_CLOSE_RAPIDITY = 0.7  # and this far from it in rapidity


class StressSearch:
    """The search for one dislocation."""

    def __init__(self, equation: GlideEquation, rest: Found, from_rest: Mapping[int, Branch]):
        self._equation = equation
        self._rest = rest
        self._from_rest = from_rest

    def find(self, stress: float, corrector: Corrector) -> Found:
        reverse, forward = self._equation.landscape.strengths
        if not reverse < stress < forward:
            return Found(Status.PAST_STRENGTH)
        if stress == 0 or self._rest.estimate is None:
            return self._rest
        sign = 1 if stress > 0 else -1
        branch = self._from_rest[sign]

        def is_past(point: BranchPoint) -> bool:
            return sign * point.stress >= sign * stress

        system = AtStress(self._equation, stress)
        bracket = branch.bracket(is_past)
        if bracket is None:
            return self._past_the_end(branch, system, stress, corrector)
        for _ in range(_MOST_HALVINGS):
            found = self._within(bracket, system, stress, corrector)
            if found.estimate is not None:
                return found
            half = branch.halved(bracket, is_past)
            if half is None:
                return Found(Status.STALLED, end=branch.end_at(bracket.before))
            bracket = half
        return Found(Status.BEYOND_SUBSONIC, end=branch.end_at(bracket.before))

    def _within(self, bracket: Bracket, system: AtStress, stress: float, corrector: Corrector) -> Found:
        before, after = bracket
        share = (stress - before.stress) / (after.stress - before.stress)
        width = after.rapidity - before.rapidity
        start = bracket.start(share, system, before.rapidity + share * width)
        found = corrector.refined(corrector.warm(start, COLD_EFFORT))
        if found.estimate is None:
            return found
        reached = (found.estimate.state.unknown - before.rapidity) / width
        return found if -_MARGIN < reached < 1 + _MARGIN else Found(Status.STALLED)

    def _past_the_end(self, branch: Branch, system: AtStress, stress: float, corrector: Corrector) -> Found:
        highest = max(branch.points, key=lambda point: abs(point.stress))
        if abs(stress) < _CLOSE * abs(highest.stress):
            found = corrector.refined(corrector.warm(highest.state.continued(system, highest.rapidity)))
            if found.estimate is not None:
                reached = found.estimate.state.unknown
                if abs(reached - highest.rapidity) < _CLOSE_RAPIDITY and abs(reached) < Span.last:
                    return found
        if branch.cause is Status.UNBOUND:
            return Found(Status.UNBOUND, end=branch.end_at(highest))
        return Found(Status.BEYOND_SUBSONIC, end=branch.end_at(highest))
