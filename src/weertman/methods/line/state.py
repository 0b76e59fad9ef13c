"""A front on its nodes: all that the two stages of `spectral` need to know about an equation."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from .roughness import Spots


class Step(NamedTuple):
    """A change of the unknowns. `size` is that of the profile's, as a share of the jump."""

    dv: NDArray
    d_unknown: Any
    size: float
    stretch: Any = ()  # the relative change of each gap between partials


# The linearised equations: a residual, or a stack of them, ↦ the step that cancels it.
Jacobian = Callable[[NDArray], Step]
# Positions ↦ the profile and its slope there, each with a row for each component.
Field = Callable[[NDArray], tuple[NDArray, NDArray]]


class State(ABC):
    """The unknowns: v, the profile less a reference function, and one number, such as the velocity."""

    grid: Any  # it has a `frame`, a `step` between nodes, the nodes `x`, and `most_nodes`
    v: NDArray
    unknown: float
    jump: float  # the size of the front
    softest: float  # the least curvature of its wells
    residual: NDArray
    roughness: float  # what the nodes barely resolve, as a share of the jump
    result: float  # what the unknown stands for, in its most accurate form
    mismatch: float  # how far the unknown is from that
    lost = False  # whether further steps are pointless

    @property
    @abstractmethod
    def components(self) -> NDArray:
        """The profile at the nodes, with a row for each of its components."""

    @abstractmethod
    def linearise(self, rate: float = 0.0) -> Jacobian:
        """The linearised equations of an implicit step of length 1/rate in time, or of Newton's."""

    @abstractmethod
    def stepped(self, step: Step, margin: float = np.inf) -> Self:
        """The front after a step. It may pass its wells by `margin` of the jump."""

    @abstractmethod
    def frame(self, spots: Spots = ()) -> Any:
        """A frame that suits the front as it is now."""

    @abstractmethod
    def moved(self, frame: Any, step: float, cutoff: float) -> Self:
        """The same front on other nodes."""

    @abstractmethod
    def distance(self, start: Self) -> float:
        """How far Newton's steps have taken the profile from `start`, as a share of the jump."""

    @abstractmethod
    def rounding(self, jacobian: Jacobian) -> float:
        """The change in `result` from a rounding error in the load."""

    @property
    @abstractmethod
    def slopes(self) -> NDArray:
        """The slope of each of the `components`."""

    @property
    @abstractmethod
    def field(self) -> Field:
        """The profile and its slope at any x. It holds none of the grid's matrices."""

    @abstractmethod
    def displacement(self, step: Step) -> NDArray:
        """The change of the profile along the jump, at fixed x."""


S = TypeVar("S", bound=State)
