"""Where a crystal's atoms lie about its slip plane, and which lines in that plane are periodic."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

# In units of b.
_LONGEST_PERIOD = 20
_SHORT_PERIOD = 5  # lines up to this are suggested
_MISFIT = 2e-3  # over one period, between a character as it was typed and the line that it stands for


class LatticeLine(NamedTuple):
    """A line's exact character in degrees, and two periods of the plane: the first is along the line."""

    character: float
    periods: NDArray


@dataclass(frozen=True, eq=False)
class Stacking:
    """Layers of one atom each. Lengths are in Å, along b, b × n and n.

    Attributes:
        symbol, mass: The atom's, as ASE has them.
        periods: Two that span the plane, of which the first is b.
        steps: From each atom to that of the next layer, until they repeat. The last gap slips.
    """

    symbol: str
    mass: float
    periods: NDArray
    steps: NDArray

    @property
    def gap(self) -> float:
        return float(self.steps[-1, 2])

    @property
    def atomic_volume(self) -> float:
        return float(abs(np.linalg.det(self.periods)) * self.steps[:, 2].mean())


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
