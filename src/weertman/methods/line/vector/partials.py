"""A first guess for a `System`: one arctangent between each two wells of the slip's path."""

from dataclasses import dataclass
from functools import cached_property
from math import hypot, pi

import numpy as np
from numpy.typing import NDArray

from .ladder import Ladder
from .state import SystemState
from .system import System

FIRST_STEP = 0.8  # about eight nodes a pole, which resolve a plain front roughly
_WIDER = 1.2  # than the estimate: a wide front shrinks more safely than a narrow one grows
_LOWEST_BARRIER = 1 / 20  # of the highest: a well behind a lower one is but a shoulder
# In the partials' widths: the gap is found from anywhere in between, but not from far beyond.
_NARROWEST_GAP = 1.0
_WIDEST_GAP = 100.0


@dataclass(frozen=True, eq=False)
class SlipPath:
    """The slips from the perfect crystal's well to the next, as columns, and γ − load·u along them."""

    u: NDArray
    energy: NDArray

    @cached_property
    def wells(self) -> list[int]:
        """The indices of the two ends, and of the minima between them."""
        inner = self.energy[1:-1]
        is_minimum = (inner < self.energy[:-2]) & (inner <= self.energy[2:])
        return [0, *(np.flatnonzero(is_minimum) + 1), len(self.energy) - 1]


def estimate(path: SlipPath, A: NDArray, B: NDArray, gradient: NDArray | None = None) -> Ladder:
    """The widths of a sinusoid of each barrier's height, and gaps at which repulsion balances the fault."""
    wells = path.wells
    level = path.energy - np.linspace(path.energy[0], path.energy[-1], len(path.energy))
    partials = np.diff(path.u[:, wells]).T
    barriers = np.maximum.reduceat(level, wells[:-1]) - (level[wells[:-1]] + level[wells[1:]]) / 2
    barriers = np.maximum(barriers, _LOWEST_BARRIER * level.max())
    stiffnesses = np.array([hypot(b @ A @ b, b @ B @ b) for b in partials])
    widths = _WIDER * stiffnesses / (2 * pi**2 * barriers)
    if gradient is not None:  # it would hold a width of its own, even with no A
        squares = np.array([b @ gradient @ b for b in partials]) / (2 * pi**2 * barriers)
        widths = widths / 2 + np.sqrt(widths**2 / 4 + squares)

    gaps = []
    for i, well in enumerate(wells[1:-1], 1):
        repulsion = partials[:i].sum(axis=0) @ A @ partials[i:].sum(axis=0)
        balance = repulsion / (pi * max(level[well], 1e-300))
        both_widths = widths[i - 1] + widths[i]
        gaps.append(np.clip(balance, _NARROWEST_GAP * both_widths, _WIDEST_GAP * both_widths))
    centres = -np.cumsum([0.0, *gaps])  # the first partial leads, on the right
    return Ladder(centres[::-1] - centres[-1] / 2, widths[::-1], float(widths.max()))


def balancing_stress(path: SlipPath, A: NDArray, B: NDArray, gradient: NDArray | None) -> float:
    """The stress whose work the partials of `estimate` would dissipate."""
    partials = np.diff(path.u[:, path.wells]).T
    widths = estimate(path, A, B, gradient).widths[::-1]
    return float(np.sum(partials @ B * partials, axis=1) @ (1 / (2 * pi * widths)))


def guess(system: System, path: SlipPath, unknown: float) -> SystemState:
    """A front that follows the path, with the partials of `estimate`."""
    A, B, _ = system.coefficients(unknown)
    frame = estimate(path, A, B, system.gradient)
    grid = frame.grid(FIRST_STEP)
    done = 0.5 - np.arctan((grid.x[:, None] - frame.centres) / frame.widths) / pi
    index = done @ np.diff(path.wells)[::-1]
    v = np.array([np.interp(index, np.arange(len(part)), part) for part in path.u])
    v[0] -= grid.fall
    return SystemState(system, grid, v, unknown)
