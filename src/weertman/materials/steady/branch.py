"""A branch of fronts, followed in speed by strides that depend on nothing but the branch.

It is followed only as far as a search asks, yet its points are the same whoever asks and in whatever order.
A search starts from those points alone, so no result depends on what was solved before it.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from ...methods.line.vector.state import SystemState
from ...methods.line.vector.system import System
from ...solution import Status
from .corrector import COLD_EFFORT, WARM_EFFORT, Corrector, End, Found
from .courses import Course, Span
from .systems import GlideEquation

# Steps along a course, in its rapidity.
_FIRST_STRIDE = 0.8
_LONGEST_STRIDE = 1.5
_SHORT_STRIDE = 0.1  # the end of a branch is placed at least this closely
_SHORTEST_STRIDE = 0.005
_END_STRESS = 0.01  # and within those two, to this share of its stress
_GROWTH = 1.3  # of the stride, after each new point

_AT_STRENGTH = 0.98  # a branch that ends above this share of the ideal strength ends there


@dataclass(frozen=True, eq=False)
class BranchPoint:
    """A rough front on a branch."""

    rapidity: float
    state: SystemState
    is_unstable: bool = False  # and yet it slides to no other front

    @property
    def stress(self) -> float:
        return self.state.result


class Bracket(NamedTuple):
    """Two points in the order of their branch."""

    before: BranchPoint
    after: BranchPoint

    def start(self, share: float, system: System, unknown: float) -> SystemState:
        """A start for another system, at this share of the way from one to the other."""
        if share < 0.5:
            return self.before.state.continued(system, unknown, self.after.state, -share)
        return self.after.state.continued(system, unknown, self.before.state, share - 1)


class Branch:
    """The fronts from a first one on, toward higher speeds if `direction` is 1 and lower ones if it is −1."""

    def __init__(self, course: Course, first: BranchPoint, direction: int):
        self.points = [first]
        self.direction = direction
        self.cause: Status | None = None  # why it goes no further; CONVERGED at the end of its course
        self.failed_at = direction * float("inf")  # the nearest rapidity past its last point that has failed
        self._course = course
        self._landscape = course.equation.landscape
        self._stride = _FIRST_STRIDE
        self._last_failure = Status.STALLED
        self._middles: dict[Bracket, BranchPoint | None] = {}

    def bracket(self, is_past: Callable[[BranchPoint], bool]) -> Bracket | None:
        """The first point that is past some goal, and the one before it; None if the branch ends first."""
        k = 1
        while k < len(self.points) or self.cause is None:
            if k == len(self.points):
                self._extend()
            elif is_past(self.points[k]):
                return Bracket(self.points[k - 1], self.points[k])
            else:
                k += 1
        return None

    def halved(self, bracket: Bracket, is_past: Callable[[BranchPoint], bool]) -> Bracket | None:
        """The half of a bracket that holds the goal; None if no front is found in its middle."""
        if bracket not in self._middles:
            before, after = bracket
            rapidity = (before.rapidity + after.rapidity) / 2
            stress = (before.stress + after.stress) / 2
            found = self._solved(
                rapidity, before, lambda system: bracket.start(0.5, system, stress), is_close=True
            )
            self._middles[bracket] = None if found.rough is None else BranchPoint(rapidity, found.rough)
        middle = self._middles[bracket]
        if middle is None:
            return None
        return Bracket(bracket.before, middle) if is_past(middle) else Bracket(middle, bracket.after)

    def end_at(self, point: BranchPoint) -> End | None:
        speed = self._course.speed(point.rapidity)
        return None if speed is None else End(point.stress, speed)

    def _solved(
        self, rapidity: float, near: BranchPoint, start: Callable[[System], SystemState], *, is_close: bool
    ) -> Found:
        """The rough front at a rapidity. From a close start, a failure is worth more effort."""
        system = self._course.system(rapidity)
        corrector = Corrector(self._landscape)
        found = corrector.warm(start(system), COLD_EFFORT if is_close else WARM_EFFORT)
        if found.status is Status.STALLED and is_close:
            found = corrector.patiently(start(system))
        if near.is_unstable:  # sliding off is slow, and has just led nowhere
            return replace(found, is_unstable=True)
        return corrector.checked(found)

    def _extend(self) -> None:
        """Add a point one stride on, or else halve the stride. The branch ends when that is too short."""
        last = self.points[-1]
        stride = min(self._stride, self._course.last - self.direction * last.rapidity)
        rapidity = last.rapidity + self.direction * stride
        shortest = self._shortest_stride()
        is_close = stride < 2 * shortest
        found = self._solved(
            rapidity, last, lambda system: self._predicted(system, stride), is_close=is_close
        )
        if found.rough is not None:
            self.points.append(BranchPoint(rapidity, found.rough, found.is_unstable))
            to_failure = self.direction * (self.failed_at - rapidity)
            if to_failure <= _SHORTEST_STRIDE / 10:  # that failure came of too long a stride
                self.failed_at = self.direction * float("inf")
                self._last_failure = Status.STALLED
            self._stride = min(
                _GROWTH * stride, _LONGEST_STRIDE, self.direction * (self.failed_at - rapidity)
            )
            if self.direction * rapidity >= self._course.last - 1e-9:
                self.cause = Status.CONVERGED
            return

        self.failed_at = rapidity
        self._stride = stride / 2
        if found.status is not Status.STALLED:
            self._last_failure = found.status
        if self._stride < shortest:
            self.cause = self._cause_of_end(last)

    def _shortest_stride(self) -> float:
        if len(self.points) == 1:
            return _SHORTEST_STRIDE
        earlier, last = self.points[-2:]
        log_rate = abs((1 - earlier.stress / last.stress) / (last.rapidity - earlier.rapidity))
        return min(max(_END_STRESS / 2 / (log_rate or 1), _SHORTEST_STRIDE), _SHORT_STRIDE)

    def _predicted(self, system: System, stride: float) -> SystemState:
        """A start one stride on, along the trend of the last two points."""
        last = self.points[-1]
        if len(self.points) == 1:
            return last.state.continued(system, last.stress)
        earlier = self.points[-2]
        share = stride / abs(last.rapidity - earlier.rapidity)
        return last.state.continued(system, last.stress, earlier.state, min(share, 1.0))

    def _cause_of_end(self, last: BranchPoint) -> Status:
        reverse, forward = self._landscape.strengths
        is_at_strength = last.stress / (forward if last.stress > 0 else reverse) > _AT_STRENGTH
        if is_at_strength and self._last_failure is not Status.UNBOUND:
            return Status.PAST_STRENGTH
        return self._last_failure


def branches_from_rest(equation: GlideEquation, rest: Found) -> dict[int, Branch]:
    """The branch from rest in each direction; none if there is no static core."""
    if rest.rough is None:
        return {}
    origin = BranchPoint(0.0, rest.rough)
    return {direction: Branch(Span.subsonic(equation), origin, direction) for direction in (1, -1)}
