"""The equations along which a branch is followed. Each has one parameter, which is called its rapidity."""

from abc import ABC, abstractmethod
from bisect import bisect
from dataclasses import dataclass
from math import atanh, tanh
from typing import ClassVar, Self

from .systems import AtSpeed, GlideEquation


@dataclass(frozen=True)
class Course(ABC):
    equation: GlideEquation
    last: ClassVar[float]  # the largest rapidity, of either sign

    @abstractmethod
    def system(self, rapidity: float) -> AtSpeed: ...

    def speed(self, rapidity: float) -> float | None:
        """The speed that has this equation, if one does."""
        return None


@dataclass(frozen=True)
class Span(Course):
    """The speeds between two borders, within which A and B are smooth.

    A speed's rapidity is the inverse tanh of its place there. Near a border, where the stress changes
    fastest, that is the logarithm of the distance to it.
    """

    low: float
    high: float
    last = 10.7  # a billionth from the border, where A is zero by the rule for its eigenvalues

    @classmethod
    def subsonic(cls, equation: GlideEquation) -> Self:
        return cls(equation, -equation.medium.limit, equation.medium.limit)

    @classmethod
    def around(cls, equation: GlideEquation, speed: float) -> Self:
        if abs(speed) < equation.medium.limit:
            return cls.subsonic(equation)
        borders = equation.medium.borders
        above = min(bisect(borders, abs(speed)), len(borders) - 1)
        low, high = borders[above - 1 : above + 1]
        return cls(equation, low, high) if speed > 0 else cls(equation, -high, -low)

    @property
    def is_subsonic(self) -> bool:
        return self.low < 0 < self.high

    def speed(self, rapidity: float) -> float:
        return (self.low + self.high) / 2 + (self.high - self.low) / 2 * tanh(rapidity)

    def rapidity(self, speed: float) -> float:
        place = (2 * speed - self.low - self.high) / (self.high - self.low)
        return atanh(min(max(place, -tanh(self.last)), tanh(self.last)))

    def system(self, rapidity: float) -> AtSpeed:
        return self.equation.system(self.speed(rapidity))


@dataclass(frozen=True)
class Shortcut(Course):
    """The straight line from the matrices at rest to those of a speed. A stays admissible all along it."""

    goal: float  # that speed
    last = 3.0  # a few strides

    def system(self, rapidity: float) -> AtSpeed:
        share = rapidity / self.last
        static_A, _ = self.equation.matrices(0.0)
        A, B, _ = self.equation.system(self.goal).coefficients(0.0)
        return AtSpeed(self.equation, static_A + share * (A - static_A), share * B)
