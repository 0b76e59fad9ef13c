"""The search at a given stress, for the slowest front on the branch that starts at rest.

1. Predict the rapidity from the known points of the branch: the two around the stress, or the two below it.
2. If a known point lies within a stride of that, correct from it with the rapidity as the unknown.
3. Otherwise, or if that fails, add a point to the branch at a given speed, which is safe.
4. Lengthen the stride after each new point, and halve it after each failure.
5. The branch ends at the limiting speed, or where the shortest stride fails.
"""

from dataclasses import dataclass
from math import atanh, copysign, inf

from ...methods.line.vector.state import SystemState
from ...solution import Status
from .corrector import Corrector, Found, coarsened
from .systems import AtSpeed, AtStress, Model

# Rapidities, and steps in them.
_LAST = 10.7  # a billionth below the limiting speed, where A is zero by the rule for its eigenvalues
_NEAR_LIMIT = 5.0  # 0.01 % below the limiting speed: a branch that turns back there has ended
_STRIDE = 0.7  # the gap to the limit changes by a factor of four
_LONGEST_STRIDE = 2.0
_SHORTEST_STRIDE = 0.01
_SHORTEST_NEAR_LIMIT = 0.1  # failures are slow there, and the stress changes little
_NARROWEST_BRACKET = 1e-5  # a stress that jumps within so little is on no smooth branch
_GROWTH = 1.3  # of the stride, after each new point

_MOST_STRIDES = 80  # twice what the way to `_LAST` and a bisection take together


@dataclass(frozen=True)
class BranchPoint:
    """A solved point of the subsonic branch, with its stress and its rapidity made positive."""

    stress: float
    rapidity: float
    state: SystemState
    is_refined: bool


@dataclass
class Branch:
    """The subsonic branch in the direction of `sign`, as far as it is known."""

    sign: float
    points: list[BranchPoint]
    stride: float = _STRIDE
    end: Status | None = None  # why it goes no further

    def count_below(self, stress: float) -> int:
        """The number of points before the first one above the stress."""
        return next((k for k, point in enumerate(self.points) if point.stress > stress), len(self.points))


class StressSearch:
    """The search for one dislocation. It keeps the branch, so that a sweep walks it once."""

    def __init__(self, model: Model, corrector: Corrector, rest: Found):
        self._model = model
        self._corrector = corrector
        self._rest = rest
        self._branches: dict[float, Branch] = {}

    def find(self, stress: float) -> Found:
        reverse, forward = self._model.landscape.strengths
        if not reverse < stress < forward:
            return Found(Status.PAST_STRENGTH)
        if stress == 0 or self._rest.estimate is None:
            return self._rest
        sign = copysign(1, stress)
        if sign not in self._branches:
            origin = BranchPoint(0.0, 0.0, coarsened(self._rest.estimate), is_refined=True)
            self._branches[sign] = Branch(sign, [origin])
        return self._walk(self._branches[sign], abs(stress))

    def _walk(self, branch: Branch, stress: float) -> Found:
        tried = None
        for _ in range(_MOST_STRIDES):
            k = branch.count_below(stress)
            below = branch.points[k - 1]
            above = branch.points[k] if k < len(branch.points) else None
            rapidity = self._predicted(branch, k, stress)

            nearest = below
            if above is not None and above.rapidity - rapidity < rapidity - below.rapidity:
                nearest = above
            if abs(rapidity - nearest.rapidity) < _STRIDE and nearest is not tried:
                tried = nearest
                if found := self._corrected(branch, k, nearest, stress, rapidity):
                    return found

            if above is None:
                if branch.end is not None:
                    return Found(branch.end)
                self._extend(branch, k, min(below.rapidity + branch.stride, _LAST))
                continue
            if abs(above.rapidity - below.rapidity) < _NARROWEST_BRACKET:
                break
            middle = (below.rapidity + above.rapidity) / 2
            self._extend(branch, k, min(below.rapidity + branch.stride, middle))
            if branch.stride < _SHORTEST_STRIDE:
                break
        return Found(Status.STALLED)

    def _predicted(self, branch: Branch, k: int, stress: float) -> float:
        """The rapidity at a stress that has k points below it."""
        points = branch.points
        if len(points) == 1:  # at first the speed is proportional to the stress
            share = self._model.share_of_limit(stress, points[0].state.dissipation)
            return atanh(share) if share < 1 else inf
        k = min(k, len(points) - 1)
        low, high = points[k - 1 : k + 1]
        if high.stress <= low.stress:
            return inf
        return low.rapidity + (high.rapidity - low.rapidity) * (stress - low.stress) / (
            high.stress - low.stress
        )

    def _corrected(
        self, branch: Branch, k: int, nearest: BranchPoint, stress: float, rapidity: float
    ) -> Found | None:
        """The front at the stress, which becomes the k-th point; None if it is not found close by."""
        points = branch.points
        system = AtStress(self._model, branch.sign * stress)
        if k > 1 and nearest is points[k - 1] and nearest.is_refined and points[k - 2].is_refined:
            earlier = points[k - 2]
            share = (rapidity - nearest.rapidity) / (nearest.rapidity - earlier.rapidity or inf)
            start = nearest.state.continued(system, branch.sign * rapidity, earlier.state, share)
        else:
            start = nearest.state.continued(system, branch.sign * rapidity)
        if nearest.is_refined:
            found = self._corrector.from_refined(start)
        else:
            found = self._corrector.refined(self._corrector.warm(start))
        if found.estimate is None:
            return None
        reached = branch.sign * found.estimate.state.unknown
        if not (abs(reached - rapidity) < _STRIDE and reached < _LAST):
            return None
        points.insert(k, BranchPoint(stress, reached, coarsened(found.estimate), is_refined=True))
        del points[1 : max(k - 2, 1)]  # a sweep rises, so only its last points serve
        return found

    def _extend(self, branch: Branch, k: int, rapidity: float) -> None:
        """Add the point at this rapidity as the k-th, or else shorten the stride."""
        model = self._model
        below = branch.points[k - 1]
        system = AtSpeed(model.landscape, *model.matrices(model.speed(branch.sign * rapidity)))
        found = self._corrector.warm(below.state.continued(system, branch.sign * below.stress))
        if found.rough is not None:
            stress = branch.sign * found.rough.result
            branch.points.insert(k, BranchPoint(stress, rapidity, found.rough, is_refined=False))
            branch.stride = min(_GROWTH * branch.stride, _LONGEST_STRIDE)
            if rapidity >= _LAST:
                branch.end = Status.BEYOND_SUBSONIC
            return

        branch.stride = (rapidity - below.rapidity) / 2
        is_near_limit = below.rapidity > _NEAR_LIMIT
        shortest = _SHORTEST_NEAR_LIMIT if is_near_limit else _SHORTEST_STRIDE
        if branch.stride < shortest and k == len(branch.points):
            has_turned = found.status is Status.PAST_STRENGTH or (
                found.status is Status.STALLED and is_near_limit
            )
            branch.end = Status.BEYOND_SUBSONIC if has_turned else found.status
