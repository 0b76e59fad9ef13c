"""The perfect crystal at 0 K and a pressure P: its cell, its atoms and its elastic constants.

1. Scan E + PV over a range of sizes, as the stress alone has false roots.
2. From the lowest minimum, zero σ + P and the forces by Newton's method. If that is unstable, take the next.
3. Take the stiffness K from central differences of the stress and the forces, in the strains ε and the
   atoms' moves u. Then C = (K_εε − K_εu K_uu⁻¹ K_uε)/V. Under pressure too, sound waves feel just that.
4. Do so again at a smaller strain, and warn if they differ.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.constants import atomic_mass, electron_volt

from ..elastic.stiffness import is_stable, named_constants, turned
from ..stacking import Element
from .checks import checked
from .deformations import Deformations, deformed, load_of
from .probe import Handling, Probe
from .space_group import group_name, standardized
from .structures import Structure

PASCALS = electron_volt * 1e30  # in one eV/Å³
_SIZES = np.linspace(0.8, 1.2, 17)  # times the size that the crystal starts with
_ANY_DISTANCE = np.geomspace(1.5, 6.0, 57)  # in Å, between neighbours, if none of those is a minimum
# In strain, or for a move in neighbour distances.
_LONGEST_STEP = 0.02  # within the scan's own step
_LAST_STEP = 1e-7
_SETTLED = 2e-5  # a last step that noise may keep from shrinking
_MOST_STEPS = 80
_STRAIN = 3e-3  # about that around a core. A smaller one sees the ripples of a tabulated potential
_SMALL_STRAIN = 1e-4
_TWIN_STRAIN = 1.1e-4  # so close to that one that only noise tells them apart
_ABOVE_NOISE = 5  # times, for a change to be real
_DEPENDENT = 0.03  # the change of a constant with the strain that gets a warning
_NUDGE = 0.01  # in Å, of an atom


@dataclass(frozen=True, eq=False)
class Bulk:
    """The relaxed crystal. Its `stiffness` is in Pa, in the axes of its structure's `cell`."""

    structure: Structure
    stiffness: NDArray
    elements: tuple[Element, ...]
    warnings: tuple[str, ...]
    handling: Handling

    @property
    def elastic(self) -> dict[str, float]:
        return named_constants(self.stiffness, self.structure.cell.system)

    @property
    def density(self) -> float:
        """In kg/m³."""
        mass = sum(self.elements[kind].mass for kind in self.structure.kinds)
        return mass * atomic_mass / (self.structure.volume * 1e-30)


class UnstableError(ValueError):
    """The crystal does not hold together. The message says how."""


class _Stable(NamedTuple):
    structure: Structure
    stiffness: NDArray
    warnings: list[str]


def relaxed_bulk(
    probe: Probe, start: Structure, pressure: float = 0.0, stretches: Sequence[float] = ()
) -> Bulk:
    """The deepest stable crystal that this one leads to, under a pressure in eV/Å³.

    With `stretches`, it starts from that one along z which has the least energy.
    """
    warnings = [warning for species in probe.species for warning in species.warnings]
    if probe.handling is None:
        probe.handling, of_calculator = checked(probe, start)
        warnings += of_calculator
    elements = tuple(Element(species.symbol, species.mass) for species in probe.species)

    refusals = []
    for sized in _minima(probe, start, pressure):
        try:
            shaped = _best_shaped(probe, sized, stretches)
            stable = _stable(probe, _in_balance(probe, shaped, pressure), sized)
        except UnstableError as error:
            refusals.append(error)
            warnings.append(f"the energy has a deeper minimum near a = {_a(sized):.3g} Å, which is unstable")
        else:
            return Bulk(
                stable.structure, stable.stiffness, elements, (*warnings, *stable.warnings), probe.handling
            )
    raise refusals[0]


def _a(structure: Structure) -> float:
    return structure.cell.lengths["a"]


def _minima(probe: Probe, start: Structure, pressure: float) -> list[Structure]:
    """The crystal at each minimum of the scan, from the lowest."""
    for distances in _SIZES * start.neighbour_distance, _ANY_DISTANCE:
        sized = [start.with_neighbours_at(distance) for distance in distances]
        energies = np.array(
            [probe(one.lattice, one.positions, one.kinds).energy + pressure * one.volume for one in sized]
        )
        inner = energies[1:-1]
        minima = 1 + np.flatnonzero((inner < energies[:-2]) & (inner <= energies[2:]))
        if len(minima):
            return [sized[i] for i in sorted(minima, key=lambda i: energies[i])]
    raise UnstableError(f"its energy has no minimum for a from {_a(sized[0]):.3g} to {_a(sized[-1]):.3g} Å")


def _best_shaped(probe: Probe, structure: Structure, stretches: Sequence[float]) -> Structure:
    strains = (np.diag([1, 1, stretch]) / stretch ** (1 / 3) - np.eye(3) for stretch in stretches)
    shapes = [structure.deformed(strain, np.zeros(3)) for strain in strains]
    return min(shapes, key=lambda one: probe(one.lattice, one.positions, one.kinds).energy, default=structure)


def _in_balance(probe: Probe, structure: Structure, pressure: float) -> Structure:
    """The crystal of the same symmetry, with no force on its atoms and no stress but the pressure."""
    ways = Deformations(structure).symmetric.copy()
    ways[:, 6:] *= structure.neighbour_distance

    def load(structure: Structure) -> NDArray:
        excess = load_of(probe, structure, structure.volume)
        excess[:3] += pressure * structure.volume
        return ways @ excess

    size = np.inf
    for _ in range(_MOST_STEPS):
        here = load(structure)
        if size > _STRAIN:  # after a shorter step, the last stiffness still serves
            rates = np.array([load(deformed(structure, _STRAIN * way)) - here for way in ways]) / _STRAIN
            values, directions = np.linalg.eigh(rates + rates.T)
            compliance = directions / np.abs(values / 2) @ directions.T  # downhill, even on a ridge
        step = -compliance @ here
        last_size = size
        size = np.abs(step).max()
        structure = deformed(structure, step @ ways * _LONGEST_STEP / max(size, _LONGEST_STEP))
        if size < _LAST_STEP or last_size <= size < _SETTLED:
            return structure
    raise UnstableError("no cell was found in which its stress and its forces vanish")


def _stable(probe: Probe, structure: Structure, start: Structure) -> _Stable:
    """A crystal in balance with its stiffness, unless that shows it to be unstable."""
    structure, warnings = _with_any_new_symmetry(structure, start)
    deformations = Deformations(structure)
    coordinates = np.eye(6 + structure.positions.size)

    def slope(coordinate: int, size: float) -> NDArray:
        both = (deformed(structure, sign * size * coordinates[coordinate]) for sign in (1, -1))
        more, less = (load_of(probe, one, structure.volume) for one in both)
        return (more - less) / (2 * size)

    of_moves = [slope(coordinate, _NUDGE) for coordinate in deformations.telling if coordinate >= 6]

    def constants(strain: float) -> NDArray:
        of_strains = [slope(coordinate, strain) for coordinate in deformations.telling if coordinate < 6]
        K = deformations.stiffness(np.array(of_strains + of_moves))
        return _relaxed_constants(K, deformations.inner, structure)

    stiffness = constants(_STRAIN)
    if not is_stable(stiffness):
        elastic = named_constants(stiffness, structure.cell.system)
        words = ", ".join(f"{key} = {value / 1e9:.1f}" for key, value in elastic.items() if value)
        raise UnstableError(f"its elastic constants are not positive definite ({words} GPa). Check structure")
    warnings += _strain_warnings(stiffness, constants(_SMALL_STRAIN), constants(_TWIN_STRAIN))
    return _Stable(structure, stiffness, warnings)


def _with_any_new_symmetry(structure: Structure, start: Structure) -> tuple[Structure, list[str]]:
    before, after = group_name(start), group_name(structure)
    if before == after:
        return structure, []
    repeats = np.linalg.inv(structure.primitive).round()
    found = standardized(structure.lattice, structure.positions, structure.kinds)
    to_given = np.linalg.inv(repeats)
    found = Structure(
        repeats @ found.vectors, found.primitive @ to_given, found.basis @ to_given, found.kinds
    )
    a, _, c = np.linalg.norm(found.vectors, axis=1)
    return found, [
        f"the structure changes as it relaxes, from the space group {before} to {after}, with "
        f"c/a = {c / a:.4f}. Indices still refer to the cell that was given"
    ]


def _relaxed_constants(K: NDArray, inner: NDArray, structure: Structure) -> NDArray:
    """C in Pa, in the axes of the structure's cell. Those constants that symmetry forbids are 0."""
    springs = inner @ K[6:, 6:] @ inner.T
    if len(springs) and not is_stable(springs):
        raise UnstableError("its atoms leave their sites by themselves. Check structure")
    coupling = inner @ K[6:, :6]
    C = (K[:6, :6] - coupling.T @ np.linalg.solve(springs, coupling)) * PASCALS / structure.volume
    C = turned(C, np.linalg.solve(structure.vectors, structure.cell.vectors))
    return np.where(np.abs(C) > 1e-9 * np.abs(C).max(), (C + C.T) / 2, 0.0)


def _strain_warnings(C: NDArray, at_small_strain: NDArray, at_its_twin: NDArray) -> list[str]:
    noise = np.abs(at_small_strain - at_its_twin).max()
    changes = np.abs(at_small_strain - C)
    shares = (changes / np.maximum(np.abs(C), np.diag(C)[3:].max())).round(9)
    i, j = worst = np.unravel_index(shares.argmax(), C.shape)
    if shares[worst] < _DEPENDENT or changes[worst] < _ABOVE_NOISE * noise:
        return []
    return [
        f"the elastic constants depend on the strain: C{i + 1}{j + 1} is {C[worst] / 1e9:.1f} GPa "
        f"at {_STRAIN:g}, which was taken, and {at_small_strain[worst] / 1e9:.1f} GPa at {_SMALL_STRAIN:g}"
    ]
