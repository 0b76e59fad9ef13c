"""The names of a plane's faults, from where its atoms then lie.

A shift that only swaps kinds of atom is an antiphase boundary. One that moves a close-packed layer to the
other hollow is a stacking fault: a complex one if it changes the nearest neighbours across the cut.
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..stacking import Stacking

# In neighbour distances.
_SAME_SITE = 0.05
_NEAR_SITE = 0.2  # a well lies within this of the ideal shift
_NEIGHBOUR = 1.2


def fault_name(stacking: Stacking, shift: NDArray) -> str:
    """That of a well at this shift in Å; none if it has no usual one."""
    for name, site in _sites(stacking):
        if _distance(stacking, shift - site) < _NEAR_SITE:
            return name
    return ""


def _distance(stacking: Stacking, offsets: NDArray) -> NDArray:
    """From some offsets in the plane to the nearest period, in neighbour distances."""
    return np.linalg.norm(stacking.images(offsets), axis=-1).min(axis=-1) / stacking.neighbour_distance


def _sites(stacking: Stacking) -> Iterator[tuple[str, NDArray]]:
    swaps = _swaps(stacking)
    for swap in swaps[1:]:
        yield "APB", swap

    hollow = stacking.upward[:2] - stacking.positions[-1, :2]  # from an atom below the cut to one above it
    is_swap = [(_distance(stacking, n * hollow - swaps) < n * _SAME_SITE).any() for n in (1, 3)]
    if is_swap != [False, True]:
        return
    perfect = _neighbours(stacking, np.zeros(2))
    for site in hollow + swaps:
        if len(swaps) == 1:
            yield "intrinsic", site
        else:
            yield "SISF" if _neighbours(stacking, site) == perfect else "CSF", site


def _swaps(stacking: Stacking) -> NDArray:
    """The shifts that take every site to a site, whatever its atom. The first is zero."""
    places, layers = stacking.positions[:, :2], stacking.layers
    is_same_layer = layers[:, None] == layers

    def is_swap(shift: NDArray) -> bool:
        is_there = _distance(stacking, (places + shift)[:, None] - places) < _SAME_SITE
        return bool((is_there & is_same_layer).any(axis=1).all())

    return np.array([shift for shift in places[layers == 0] if is_swap(shift)])


def _neighbours(stacking: Stacking, shift: NDArray) -> Counter[tuple[int, ...]]:
    """How many pairs of each two kinds are nearest neighbours across the cut."""
    reach = _NEIGHBOUR * stacking.neighbour_distance
    bonds = stacking.bonds(shift, reach)
    pairs = np.sort([bonds.lower, bonds.upper], axis=0).T
    return Counter(map(tuple, pairs[bonds.lengths < reach].tolist()))
