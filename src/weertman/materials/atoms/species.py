"""The kind of atom that a crystal is made of."""

from math import inf
from typing import NamedTuple

from .structures import STRUCTURES

_USUAL_DISTANCE = 2.7  # in Å, between the neighbours in a metal
_FAR_MASS = 1.25  # times the element's, either way: no isotope of a metal is so far off


class Species(NamedTuple):
    """`name` is the user's, and `symbol` ASE's: X if the name is no element's."""

    name: str
    symbol: str
    mass: float  # in daltons
    neighbour_distance: float  # in Å, and only a guess
    warnings: tuple[str, ...] = ()


def symbol_of(name: str) -> str | None:
    from ase.data import chemical_symbols

    return name.capitalize() if name.capitalize() in chemical_symbols[1:] else None


def of_element(name: str, other_distance: float | None = None) -> Species:
    """A real element. `other_distance` serves if its real crystal is not fcc, bcc or hcp."""
    from ase.data import atomic_masses, atomic_numbers, covalent_radii, reference_states

    symbol = symbol_of(name)
    if symbol is None:
        raise ValueError(f"element: {name!r} is no chemical symbol: give one such as Cu")
    number = atomic_numbers[symbol]
    state = reference_states[number] or {}
    distance = other_distance or 2.1 * covalent_radii[number]  # as in most metals
    if state.get("symmetry") in STRUCTURES:
        distance = state["a"] * STRUCTURES[state["symmetry"]].neighbour_distance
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
