"""Where a crystal's atoms lie about its slip plane, and which lines in that plane are periodic."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .faults.waves import reduced

NARROWEST_GAP = 0.2  # of the neighbours' distance: atoms whose heights are closer are of one layer
_IMAGES = np.indices((5, 5)).reshape(2, -1).T - 2  # of the plane's cell, among which neighbours are sought
# In units of b.
_LONGEST_PERIOD = 20
_SHORT_PERIOD = 5  # lines up to this are suggested
_MISFIT = 2e-3  # over one period, between a character as it was typed and the line that it stands for


class LatticeLine(NamedTuple):
    """A line's exact character in degrees, and two periods of the plane: the first is along the line."""

    character: float
    periods: NDArray


class Element(NamedTuple):
    """A kind of atom, as ASE has it."""

    symbol: str
    mass: float


class Bonds(NamedTuple):
    """Pairs across the slip plane: the kinds of the lower and the upper atom, and the vector between them."""

    lower: NDArray
    upper: NDArray
    vectors: NDArray

    @property
    def lengths(self) -> NDArray:
        return np.linalg.norm(self.vectors, axis=1)


@dataclass(frozen=True, eq=False)
class Stacking:
    """The atoms of one repeat above the gap that slips. Lengths are in Å, along b, b × n and n.

    Attributes:
        periods: Two that span the plane, of which the first is b.
        upward: From one repeat to the next.
        positions: From the lowest, which is at the origin.
        kinds: Each atom's place among the `elements`.
        neighbour_distance: The least between any atoms.
        is_along_bcc_neighbours: Whether the crystal is bcc, and b leads to a neighbour.
    """

    periods: NDArray
    upward: NDArray
    positions: NDArray
    kinds: NDArray
    neighbour_distance: float
    is_along_bcc_neighbours: bool = False
    elements: tuple[Element, ...] = ()

    @property
    def gap(self) -> float:
        return float(self.upward[2] - self.positions[-1, 2])

    @property
    def area(self) -> float:
        return float(abs(np.linalg.det(self.periods)))

    @property
    def atomic_volume(self) -> float:
        return self.area * float(self.upward[2]) / len(self.kinds)

    @cached_property
    def layers(self) -> NDArray:
        """That of each atom, from 0."""
        steps = np.diff(self.positions[:, 2], prepend=0)
        return np.cumsum(steps > NARROWEST_GAP * self.neighbour_distance)

    @cached_property
    def _short_periods(self) -> NDArray:
        return reduced(self.periods)

    def images(self, offsets: NDArray) -> NDArray:
        """The copies of some vectors in the plane that are nearest to zero, along a new last axis but one."""
        fractions = offsets @ np.linalg.inv(self._short_periods)
        return ((fractions - fractions.round())[..., None, :] + _IMAGES) @ self._short_periods

    def bonds(self, shift: NDArray, reach: float) -> Bonds:
        """The pairs whose heights differ by less than `reach`, when the upper half is shifted."""
        repeats = np.arange(1, ceil(reach / self.upward[2]) + 2)
        vectors = self.positions[:, None] - self.positions + repeats[:, None, None, None] * self.upward
        _, upper, lower = near = np.nonzero(vectors[..., 2] < reach)
        sideways = self.images(vectors[near][:, :2] + shift).reshape(-1, 2)
        lower, upper, heights = (np.repeat(one, len(_IMAGES)) for one in (lower, upper, vectors[near][:, 2]))
        return Bonds(self.kinds[lower], self.kinds[upper], np.column_stack([sideways, heights]))


def lattice_line(periods: NDArray, character: float) -> LatticeLine:
    """The line at this character in a plane with these periods, if that is a lattice direction."""
    span = np.arange(-2 * _LONGEST_PERIOD, 2 * _LONGEST_PERIOD + 1)
    indices = np.stack(np.meshgrid(span, span), axis=-1).reshape(-1, 2)
    indices = indices[np.gcd(*indices.T) == 1]
    along, across = (indices @ periods).T
    lengths = np.hypot(along, across) / periods[0, 0]
    turns = (np.degrees(np.arctan2(across, along)) - character + 180) % 360 - 180

    fits = (lengths * np.abs(np.radians(turns)) < _MISFIT) & (lengths <= _LONGEST_PERIOD)
    if not fits.any():
        short = turns[lengths <= _SHORT_PERIOD]
        below, above = character + np.array([short[short < 0].max(), short[short > 0].min()])
        raise ValueError(
            f"character: at {character:g}° the line is no lattice direction with a period of up to "
            f"{_LONGEST_PERIOD} b, so atoms cannot repeat along it. The nearest with a short one are "
            f"{round(below, 3) + 0.0:g}° and {round(above, 3) + 0.0:g}°"
        )
    best = np.where(fits, lengths, np.inf).argmin()
    spans_plane = np.abs(indices @ (indices[best, ::-1] * [1, -1])) == 1
    other = np.where(spans_plane, lengths, np.inf).argmin()
    return LatticeLine(character + turns[best], indices[[best, other]] @ periods)
