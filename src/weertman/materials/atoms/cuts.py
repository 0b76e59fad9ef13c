"""The cuts of a plane: the gaps between its layers in which it can slip, each with its own γ-surface."""

from math import sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..cell import in_brackets
from ..stacking import NARROWEST_GAP, Stacking
from .glide import Glide
from .space_group import operations

_DIGITS = 6  # lengths in Å that agree to so many decimals are equal
_PARTIAL = np.array([0.5, 0.5 / sqrt(3)])  # in b: the leading one of a close-packed plane
_ANY_SHIFT = np.array([0.137, 0.291])  # in b: no symmetry leaves it where it is
_REACH = 1.5  # in gaps or neighbour distances: the bonds that tell two cuts apart
_BCC_VOLUME = 4 / sqrt(27)  # of an atom, in neighbour distances


class Cut(NamedTuple):
    """The atoms above one gap, and the height of its middle over the structure's origin."""

    stacking: Stacking
    height: float


def cuts_of(glide: Glide) -> list[Cut]:
    """Those within one repeat, from the widest. Their order does not depend on the cell or its origin."""
    structure = glide.structure
    first, second, upward = glide.vectors @ glide.frame
    places = structure.basis @ glide.frame
    distance = structure.neighbour_distance
    is_bcc = len(places) == 1 and np.isclose(structure.volume / distance**3, _BCC_VOLUME)

    cuts = []
    for origin in places:
        positions = places - origin
        positions -= np.floor((positions[:, 2:] / upward[2]).round(_DIGITS)) * upward
        order = np.lexsort((structure.kinds, positions[:, 2].round(_DIGITS)))
        stacking = Stacking(
            periods=np.array([first[:2], second[:2]]),
            upward=upward,
            positions=positions[order] - positions[order[0]],
            kinds=structure.kinds[order],
            neighbour_distance=distance,
            is_along_bcc_neighbours=bool(is_bcc and np.isclose(first[0], distance)),
        )
        is_lowest = np.array_equal(places[order[0]], origin)
        if is_lowest and stacking.gap > NARROWEST_GAP * distance:
            cuts.append(Cut(stacking, origin[2] - stacking.gap / 2))
    if not cuts:
        raise ValueError(
            f"plane: {in_brackets(glide.plane)} has no cut, as no gap between its atoms is wider than "
            f"{NARROWEST_GAP:g} of the neighbours' distance: take a plane of lower indices"
        )
    return sorted(cuts, key=lambda cut: _rank(cut.stacking), reverse=True)


def _rank(stacking: Stacking) -> tuple[float, ...]:
    """Sort key for a cut: its width; then its room for a fault on the side of b × n; then its atoms."""
    b = stacking.periods[0, 0]
    reach = _REACH * max(stacking.gap, stacking.neighbour_distance)
    room = stacking.bonds(b * _PARTIAL, reach).lengths.min()
    bonds = stacking.bonds(b * _ANY_SHIFT, reach)
    weights = (1 + bonds.lower + np.pi * bonds.upper) * np.exp(-(bonds.lengths**2) / reach)
    return tuple(np.round([stacking.gap, room, weights.sum()], _DIGITS))


def symmetries(glide: Glide, cut: Cut) -> list[NDArray]:
    """The maps of a shift, as a row of fractions of the periods, that keep its energy.

    They come from the crystal's operations that keep the cut in place. One that turns the normal over swaps
    the two halves, and so also reverses the shift.
    """
    to_frame = np.linalg.solve(glide.structure.vectors, glide.frame)
    periods = cut.stacking.periods
    maps = []
    for operation in operations(glide.structure):
        rotation = to_frame.T @ operation.rotation @ to_frame
        sign = round(rotation[2, 2], _DIGITS)
        rise = sign * cut.height + (operation.translation @ to_frame)[2] - cut.height
        if abs(sign) == 1 and round(rise / cut.stacking.upward[2], _DIGITS) % 1 == 0:
            maps.append(np.round(sign * periods @ rotation[:2, :2] @ np.linalg.inv(periods)).astype(int))
    return maps
