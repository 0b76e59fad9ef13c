"""The kinds of atom that a crystal is made of."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np

from .structures import PROTOTYPES

_USUAL_DISTANCE = 2.7  # in Å, between the neighbours in a metal
_FAR_MASS = 1.25  # times the element's, either way: no isotope of a metal is so far off


class Species(NamedTuple):
    """`name` is the user's, and `symbol` ASE's: X if the name is no element's."""

    name: str
    symbol: str
    mass: float  # in daltons
    neighbour_distance: float  # in Å, and only a guess
    warnings: tuple[str, ...] = ()
    moment: float = 0.0  # the magnetic one that a calculator starts from


def symbol_of(name: str) -> str | None:
    from ase.data import chemical_symbols

    return name.capitalize() if name.capitalize() in chemical_symbols[1:] else None


def of_element(name: str, other_distance: float | None = None) -> Species:
    """A real element. `other_distance` serves if its real crystal is none of the prototypes."""
    from ase.data import atomic_masses, atomic_numbers, covalent_radii, reference_states

    symbol = symbol_of(name)
    if symbol is None:
        raise ValueError(f"element: {name!r} is no chemical symbol: give one such as Cu")
    number = atomic_numbers[symbol]
    state = reference_states[number] or {}
    distance = other_distance or 2.1 * covalent_radii[number]  # as in most metals
    if state.get("symmetry") in PROTOTYPES:
        distance = state["a"] * PROTOTYPES[state["symmetry"]].structure.neighbour_distance
    return Species(symbol, symbol, float(atomic_masses[number]), float(distance))


def of_file(name: str, mass: float, neighbour_distance: float | None) -> Species:
    """The atom of a potential's file. Its mass counts, unless it is a dummy."""
    if symbol_of(name) is None:
        if not 0 < mass < inf:
            raise ValueError(f"the mass of {name} is {mass:g}: give the file a mass above 0")
        return Species(name, "X", mass, neighbour_distance or _USUAL_DISTANCE)
    real = of_element(name, neighbour_distance)
    if 1 / _FAR_MASS < mass / real.mass < _FAR_MASS:
        return real._replace(mass=mass)
    warning = f"the file gives {real.name} a mass of {mass:g}, so its real one, {real.mass:g}, was taken"
    return real._replace(warnings=(warning,))


def usual_moment(symbol: str, prototype: str | None) -> float:
    """The magnetic moment that ASE's `bulk` gives an element: none in a prototype that is not its own."""
    from ase.data import atomic_numbers, reference_states

    state = reference_states[atomic_numbers[symbol]] or {}
    return float(state.get("magmom_per_atom", 0.0)) if prototype in (None, state.get("symmetry")) else 0.0


def averaged(species: Sequence[Species], shares: Sequence[float]) -> Species:
    """The average atom of a random alloy."""
    return Species(
        name=alloy_name([one.name for one in species], shares),
        symbol="X",
        mass=float(np.dot(shares, [one.mass for one in species])),
        neighbour_distance=float(np.dot(shares, [one.neighbour_distance for one in species])),
        warnings=tuple(warning for one in species for warning in one.warnings),
    )


def alloy_name(elements: Sequence[str], shares: Sequence[float]) -> str:
    """Such as Ni90Al10."""
    return "".join(f"{element}{100 * share:.6g}" for element, share in zip(elements, shares, strict=True))
