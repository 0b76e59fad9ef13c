"""A crystal's symmetry, from spglib."""

import warnings
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .structures import Structure

_SAME_PLACE = 0.01  # in Å: a file may write a third as 0.333
_EXACTLY = 1e-5  # in Å, once the crystal has been given its symmetry


class Operation(NamedTuple):
    """It takes x to x @ `rotation` + `translation`, and so the atom i to the place of `images[i]`."""

    rotation: NDArray
    translation: NDArray
    images: NDArray


def standardized(vectors: NDArray, positions: NDArray, kinds: NDArray) -> Structure:
    """The crystal with these atoms in this cell. It has its symmetry exactly, and standard axes."""
    import spglib

    atoms = vectors, positions @ np.linalg.inv(vectors), kinds
    found = _asked(spglib.get_symmetry_dataset, atoms, symprec=_SAME_PLACE)
    standard = found.std_lattice, found.std_positions, found.std_types
    lattice, fractions, kinds = _asked(spglib.standardize_cell, standard, to_primitive=True, no_idealize=True)
    repeats = np.round(found.transformation_matrix.T @ found.std_lattice @ np.linalg.inv(lattice))
    primitive = np.linalg.inv(repeats)
    return Structure(repeats @ lattice, primitive, fractions @ primitive, kinds)


def group_name(structure: Structure) -> str:
    """Such as Fm-3m. A crystal within a file's rounding of more symmetry counts as having it."""
    import spglib

    atoms = structure.lattice, structure.fractions, structure.kinds
    return _asked(spglib.get_symmetry_dataset, atoms, symprec=_SAME_PLACE).international


def operations(structure: Structure) -> list[Operation]:
    import spglib

    lattice, fractions = structure.lattice, structure.fractions
    found = _asked(spglib.get_symmetry, (lattice, fractions, structure.kinds), symprec=_EXACTLY)
    group = []
    for turn, shift in zip(found["rotations"], found["translations"], strict=True):
        misses = (fractions @ turn.T + shift)[:, None] - fractions
        images = np.abs(misses - misses.round()).max(axis=2).argmin(axis=1)
        group.append(Operation(np.linalg.solve(lattice, turn.T @ lattice), shift @ lattice, images))
    return group


def _asked(function: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    """spglib's answer. By its version, a failure raises, or gives None and a warning."""
    try:
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            answer = function(*arguments, **keywords)
    except Exception:
        answer = None
    if answer is None:
        raise ValueError("no symmetry was found for the structure: check its cell, and that no atoms overlap")
    return answer
