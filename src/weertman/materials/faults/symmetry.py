"""The periods, rotations and mirrors of a γ-surface, and the sums of waves that keep them."""

from collections.abc import Callable, Sequence
from itertools import product

import numpy as np
from numpy.typing import NDArray

from .waves import Waves, reduced

THREEFOLD = np.array([[-1, -np.sqrt(3)], [np.sqrt(3), -1]]) / 2
_DIVISIONS = (2, 2, 3, 3)  # of a cell, in turn: a rectangular cell, or any supercell, holds shorter periods
_DIGITS = 3  # rotations and mirrors that agree to so many are one

Index = tuple[int, int]


def shortest_periods(periods: NDArray, is_period: Callable[[NDArray, NDArray, NDArray], bool]) -> NDArray:
    """The periods of the smallest cell within the given one, for a test of a shift.

    The test also gets the periods without that shift, and those with it.
    """
    for count in _DIVISIONS:
        for shares in [(1, 0), *((k, 1) for k in range(count))]:
            shift = np.array(shares) @ periods / count
            kept = periods[0] if shares[1] else periods[1]
            shorter = reduced(np.array([shift, kept]))
            if is_period(shift, periods, shorter):
                periods = shorter
                break
    return periods


def lattice_symmetries(periods: NDArray) -> list[NDArray]:
    """The rotations and mirrors that map the lattice of these periods onto itself."""
    cell = reduced(periods).T
    inverse = np.linalg.inv(cell)
    maps = (cell @ np.reshape(entries, (2, 2)) @ inverse for entries in product((-1, 0, 1), repeat=4))
    return [turn for turn in maps if np.abs(turn @ turn.T - np.eye(2)).max() < 1e-6]


def _key(turn: NDArray) -> tuple[float, ...]:
    return tuple((turn.ravel().round(_DIGITS) + 0.0).tolist())


def group_of(turns: Sequence[NDArray]) -> list[NDArray]:
    """All the products of these rotations and mirrors."""
    group = {_key(np.eye(2)): np.eye(2)}
    new = list(group.values())
    while new:
        products = {_key(one @ turn): one @ turn for one in new for turn in turns}
        new = [turn for key, turn in products.items() if key not in group]
        group |= products
    return list(group.values())


def is_same_group(one: Sequence[NDArray], other: Sequence[NDArray]) -> bool:
    return set(map(_key, one)) == set(map(_key, other))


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
