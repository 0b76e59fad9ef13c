"""The periods, rotations and mirrors of a γ-surface, and the sums of waves that keep them."""

from collections.abc import Callable, Sequence
from itertools import product

import numpy as np
from numpy.typing import NDArray

from .waves import Waves, reduced

_DIVISIONS = (2, 2, 3, 3)  # of a cell, in turn: a rectangular cell, or any supercell, holds shorter periods

Index = tuple[int, int]


def shortest_periods(periods: NDArray, is_period: Callable[[NDArray], bool]) -> NDArray:
    """The periods of the smallest cell within the given one, for a test of a shift."""
    for count in _DIVISIONS:
        for shares in [(1, 0), *((k, 1) for k in range(count))]:
            shift = np.array(shares) @ periods / count
            if is_period(shift):
                kept = periods[0] if shares[1] else periods[1]
                periods = reduced(np.array([shift, kept]))
                break
    return periods


def lattice_symmetries(periods: NDArray) -> list[NDArray]:
    """The rotations and mirrors that map the lattice of these periods onto itself."""
    cell = reduced(periods).T
    inverse = np.linalg.inv(cell)
    maps = (cell @ np.reshape(entries, (2, 2)) @ inverse for entries in product((-1, 0, 1), repeat=4))
    return [turn for turn in maps if np.abs(turn @ turn.T - np.eye(2)).max() < 1e-6]


def symmetric_sums(waves: Waves, symmetries: Sequence[NDArray]) -> NDArray:
    """Rows of coefficients: the cosines of each orbit of g and, unless it holds −g, its sines."""
    inverse = np.linalg.inv(waves.basis)
    turns = [np.round(waves.basis @ turn @ inverse).astype(int) for turn in symmetries]
    position = {(m, n): i for i, (m, n) in enumerate(waves.indices.tolist())}
    rows = []
    seen: set[Index] = set()
    for index in position:
        if index in seen:
            continue
        orbit = _orbit(index, turns)
        opposite = {(-m, -n) for m, n in orbit}
        seen |= orbit | opposite
        signs = np.zeros(len(position))
        signs[[position[member] for member in opposite & position.keys()]] = -1
        signs[[position[member] for member in orbit & position.keys()]] = 1
        signs /= np.linalg.norm(signs)
        rows.append(np.abs(signs))
        if not orbit & opposite:
            rows.append(-1j * signs)
    return np.array(rows, complex)


def _orbit(index: Index, turns: Sequence[NDArray]) -> set[Index]:
    """All the indices that the turns take this one to."""
    orbit: set[Index] = set()
    new = {index}
    while new:
        orbit |= new
        images = ((member @ turn).tolist() for member in new for turn in turns)
        new = {(m, n) for m, n in images} - orbit
    return orbit
