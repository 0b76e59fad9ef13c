"""The equations along which a branch is followed. Each has one parameter, which is called its rapidity."""

from abc import ABC, abstractmethod
from bisect import bisect
from dataclasses import dataclass
from math import atanh, tanh
from typing import ClassVar, Self

from .systems import AtSpeed, Model


@dataclass(frozen=True)
class Course(ABC):
    model: Model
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
    def subsonic(cls, model: Model) -> Self:
        return cls(model, -model.medium.limit, model.medium.limit)

    @classmethod
    def around(cls, model: Model, speed: float) -> Self:
        if abs(speed) < model.medium.limit:
            return cls.subsonic(model)
        borders = model.medium.borders
        above = min(bisect(borders, abs(speed)), len(borders) - 1)
        low, high = borders[above - 1 : above + 1]
        return cls(model, low, high) if speed > 0 else cls(model, -high, -low)

    @property
    def is_subsonic(self) -> bool:
        return self.low < 0 < self.high

    def speed(self, rapidity: float) -> float:
        return (self.low + self.high) / 2 + (self.high - self.low) / 2 * tanh(rapidity)

    def rapidity(self, speed: float) -> float:
        place = (2 * speed - self.low - self.high) / (self.high - self.low)
        return atanh(min(max(place, -tanh(self.last)), tanh(self.last)))

    def system(self, rapidity: float) -> AtSpeed:
        return self.model.system(self.speed(rapidity))


@dataclass(frozen=True)
class Shortcut(Course):
    """The straight line from the matrices at rest to those of a speed. A stays admissible all along it."""

    goal: float  # that speed
    last = 3.0  # a few strides

    def system(self, rapidity: float) -> AtSpeed:
        share = rapidity / self.last
        static_A, _ = self.model.matrices(0.0)
        A, B, _ = self.model.system(self.goal).coefficients(0.0)
        return AtSpeed(self.model, static_A + share * (A - static_A), share * B)
