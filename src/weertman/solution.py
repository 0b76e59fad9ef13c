"""What a solve returns, and how it says that it failed."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .potentials import Function
from .problem import Problem

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from xarray import Dataset


class Status(StrEnum):
    """How a solve ended. Each is equal to its text, as the stored files and a `Mobility` hold it."""

    CONVERGED = "converged"
    DIVERGED = "diverged"
    STALLED = "stalled"
    OUT_OF_ITERATIONS = "out of iterations"
    NOT_MONOTONE = "not monotone"
    UNBOUND = "unbound partials"
    TOLERANCE_NOT_REACHED = "tolerance not reached"
    PAST_LIMIT = "past the limit"
    PAST_STRENGTH = "past the ideal strength"
    BEYOND_SUBSONIC = "beyond the subsonic branch"
    ILL_POSED = "ill-posed"
    NO_STIFFNESS = "no elastic stiffness"
    SONIC = "at a sonic speed"
    NUCLEATED = "nucleated"
    PARTED = "partials parted"
    NO_CRYSTAL = "no crystal"
    FAILED = "failed"


class Shape(Protocol):
    """What a solution asks of the method that found it."""

    def __call__(self, x: NDArray) -> NDArray: ...

    def derivative(self, x: NDArray) -> NDArray: ...

    @property
    def core_width(self) -> float: ...


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Solution:
    """A front and its velocity. Call it to evaluate η at any x.

    Attributes:
        problem: What was solved.
        method: How it was solved.
        status: How the solve ended.
        message: The likely cause of a failure and what to try. After convergence it is empty, unless the
            grid was too fine for the PCS as printed, which then needed its cure.
        velocity: c, or NaN if the solve failed.
        velocity_uncertainty: The estimated relative error of c (absolute where c = 0).
        x, eta, density: The nodes, and η and ∂xη on them. After a failure, the last iterate.
        history: max |uⁿ⁺¹ − uⁿ| for n from 0 to `iterations`.
        wall_time: Seconds spent in the method, without the estimate of the uncertainty.
        L, m, dt: The box and time step that were used; None for `spectral`.
        transforms: The Fourier multiplications on the box: a cost that does not depend on the machine.
    """

    problem: Problem
    method: str
    status: Status
    message: str
    velocity: float
    velocity_uncertainty: float = np.nan
    x: NDArray
    eta: NDArray
    density: NDArray
    history: NDArray
    wall_time: float = np.nan
    L: float | None = None
    m: int | None = None
    dt: float | None = None
    transforms: int | None = None
    _shape: Shape = field(repr=False)

    @property
    def converged(self) -> bool:
        return self.status is Status.CONVERGED

    @property
    def iterations(self) -> int:
        return max(len(self.history) - 1, 0)

    @property
    def core_width(self) -> float:
        """The a of the arctangent closest to η in L²: over the box if `L` was given, else the line."""
        return self._shape.core_width if self.converged else np.nan

    def __call__(self, x: ArrayLike) -> Any:
        """η(x), inside or outside the box."""
        return self._evaluate(self._shape, x)

    def derivative(self, x: ArrayLike) -> Any:
        """∂xη(x), inside or outside the box."""
        return self._evaluate(self._shape.derivative, x)

    def _evaluate(self, function: Function, x: ArrayLike) -> Any:
        if not self.converged:
            raise ConvergenceError(self)
        finite = np.clip(np.asarray(x, dtype=float), -1e100, 1e100)
        return function(np.ravel(finite)).reshape(np.shape(x))[()]

    def to_xarray(self) -> "Dataset":
        """The profile against x, with the velocity and the other results as scalars."""
        from .results.variables import A_STUDY, dataset

        names = "velocity", "velocity_uncertainty", "core_width", "converged", "iterations", "message"
        scalars = {name: getattr(self, name) for name in names} | {"status": str(self.status)}
        profile = {
            name: getattr(self, name)[: None if self.converged else 0] for name in ("x", "eta", "density")
        }
        return dataset({(): scalars, ("x",): profile}, A_STUDY).assign_attrs(
            method=self.method, sigma=self.problem.sigma
        )

    def plot(self) -> "Figure":
        """η and its density across the core, as a Matplotlib figure."""
        from .figures import study, style

        if not self.converged:
            raise ConvergenceError(self)
        return style.show(study.front, self.to_xarray())

    def __repr__(self) -> str:
        if not self.converged:
            return f"<Solution by {self.method}: {self.status}. {self.message}>"
        return (
            f"<Solution by {self.method}: velocity {self.velocity:.12g}, uncertainty "
            f"{self.velocity_uncertainty:.1e}, {len(self.x)} nodes, {self.iterations} iterations"
            f"{'. ' if self.message else ''}{self.message}>"
        )


class ConvergenceError(RuntimeError):
    """A solve failed. Its last state is in `solution`."""

    def __init__(self, solution: Solution):
        super().__init__(solution)
        self.solution = solution

    def __str__(self) -> str:
        last = self.solution
        return f"{last.method}: {last.status} after {last.iterations} iterations. {last.message}"


class AccuracyWarning(UserWarning):
    """A result stands, but may be well off: a velocity by over 1 %, or a material's law by over 5 %."""
