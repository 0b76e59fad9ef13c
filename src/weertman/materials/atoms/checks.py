"""The check of a calculator before it is trusted, in at most 30 calls.

1. A small cell must have the energy of its repeats. If not, every cell is repeated until it does.
2. The forces must be the slope of the energy. If not, the calculator is refused.
3. So must the stress. If not, it comes from differences of the energy.

The atoms are compressed, sheared and moved, so that every component is large, and unlike the others.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .probe import NO_STRAINS, STRAINS, Handling, Periodic, Probe, heights
from .structures import Structure

_DEFORMED = np.array([[0.95, 0.045, -0.03], [0.045, 0.965, 0.015], [-0.03, 0.015, 0.98]])
_MOVE = np.array([0.15, -0.1, 0.07])  # in Å, of one atom
_SHIFTS = np.array([[0.013, 0.021, 0.008], [0.031, 0.005, 0.017]])  # in Å, of all: they show the noise
_MOST_REPEATS = 5  # along each vector: enough for a cutoff of 8 Å

# In eV an atom.
_SAME = 1e-5  # two energies that are closer agree
_ROUGHLY_SAME = 2e-3  # for the largest cells, whatever the noise
_ABOVE_NOISE = 5  # times, for a difference to be real
_SINGLE_PRECISION = 3e-7  # of an energy

_STRAIN = 3e-3
_NUDGE = 0.02  # in Å
_STRESS_MISS = 0.02  # of the largest component: the differences' own error is a fifth of this
_FORCE_MISS = 0.15  # a learned potential that predicts its forces apart from its energy is some per cent off


def checked(probe: Probe, structure: Structure) -> tuple[Handling, list[str]]:
    """How to handle the calculator, and the warnings about it."""
    atoms = Periodic(structure.lattice, structure.positions, structure.kinds).strained(_DEFORMED - np.eye(3))
    warnings = []

    repeats = _enough_repeats(probe, atoms)
    least_height = 0.0
    if repeats > 1:
        least_height = float(repeats * heights(atoms.cell).max())
        warnings.append(
            "the calculator misses neighbours in a small cell, so each cell was repeated to "
            f"{least_height:.3g} Å or more"
        )

    positions = np.vstack([atoms.positions, atoms.positions + atoms.cell[0]])
    positions[-1] += _MOVE
    atoms = Periodic(atoms.cell * [[2], [1], [1]], positions, np.tile(atoms.kinds, 2))
    found = probe.as_calculated(atoms, STRAINS, repeats)
    _require_forces(probe, atoms, found.forces, repeats)
    if not np.isfinite(found.work).all():
        return Handling(False, least_height), warnings

    true = np.array([probe.work_by_differences(atoms, one, _STRAIN, repeats) for one in STRAINS])
    is_right = bool(np.abs(found.work - true).max() <= _STRESS_MISS * np.abs(true).max())
    if not is_right:
        warnings.append(
            "the calculator's stress is not the slope of its energy, in eV/Å³ and ASE's order, "
            "so differences of the energy were taken in its place"
        )
    return Handling(is_right, least_height), warnings


def _enough_repeats(probe: Probe, atoms: Periodic) -> int:
    """The fewest along each vector that give the energy of one more."""

    def energy(repeats: int, shift: ArrayLike = 0.0) -> float:
        return probe.as_calculated(atoms.moved(shift), NO_STRAINS, repeats).energy / len(atoms.kinds)

    smaller = energy(1)
    noise = np.ptp([smaller, *(energy(1, shift) for shift in _SHIFTS)])
    allowed = min(max(_SAME, _ABOVE_NOISE * noise), _ROUGHLY_SAME) + _SINGLE_PRECISION * abs(smaller)
    for repeats in range(1, _MOST_REPEATS):
        larger = energy(repeats + 1)
        change = abs(larger - smaller)
        if change < allowed:
            return repeats
        smaller = larger
    if change < _ROUGHLY_SAME:
        return _MOST_REPEATS - 1
    raise ValueError(
        f"the calculator's energy an atom still changes by {1e3 * change:.3g} meV when a periodic cell is "
        f"repeated {_MOST_REPEATS} times each way and not {_MOST_REPEATS - 1}: it misses neighbours, or its "
        "energy is not that of the whole cell"
    )


def _require_forces(probe: Probe, atoms: Periodic, forces: NDArray, repeats: int) -> None:
    """Those on the atom that was moved."""
    slopes = []
    for axis in np.eye(3):
        nudge = np.zeros_like(atoms.positions)
        nudge[-1] = _NUDGE * axis
        more, less = (probe.as_calculated(atoms.moved(one), NO_STRAINS, repeats) for one in (nudge, -nudge))
        slopes.append((more.energy - less.energy) / (2 * _NUDGE))
    if np.linalg.norm(forces[-1] + slopes) > _FORCE_MISS * np.linalg.norm(slopes):
        raise ValueError(
            "the calculator's forces are not the slope of its energy: it gives "
            f"{forces[-1].round(3).tolist()} eV/Å where differences give {(-np.round(slopes, 3)).tolist()}. "
            "Check their unit and their sign"
        )
