"""The perfect crystal at 0 K: its lattice constants, and its elastic constants.

1. Scan the energy over a range of sizes, as the stress alone has false roots.
2. From the lowest minimum, zero the stress by Newton's method. If that crystal is unstable, take the next.
3. Take the constants from central differences of the stress. In hcp, relax the second atom.
4. Do so again at a smaller strain, and warn if they differ.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.constants import atomic_mass, electron_volt

from ..cell import Cell
from ..elastic.stiffness import is_stable, stiffness
from .checks import checked
from .probe import Probe
from .structures import STRUCTURES, Structure

PASCALS = electron_volt * 1e30  # in one eV/Å³
_SIZES = np.linspace(0.8, 1.2, 17)  # times the size that the element's real crystal would have
_ANY_DISTANCE = np.geomspace(1.5, 6.0, 57)  # in Å, between neighbours, if none of those is a minimum
_LONGEST_STEP = 0.02  # in strain: within the scan's own step
_LAST_STEP = 1e-7
_SETTLED = 2e-5  # a last step that noise may keep from shrinking
_MOST_STEPS = 30
_STRAIN = 3e-3  # about that around a core. A smaller one sees the ripples of a tabulated potential
_SMALL_STRAIN = 1e-4
_TWIN_STRAIN = 1.1e-4  # so close to that one that only noise tells them apart
_ABOVE_NOISE = 5  # times, for a change to be real
_DEPENDENT = 0.03  # the change of a constant with the strain that gets a warning
_INNER_NUDGE = 0.01  # in Å, of the second atom

_XX, _YY, _ZZ = (np.diag(row) for row in np.eye(3))
_YZ = np.array([[0, 0, 0], [0, 0, 0.5], [0, 0.5, 0]])
_MEASURED = np.array([_XX, _YY, _ZZ, _YZ])

_Elastic = dict[str, float]


class Bulk(NamedTuple):
    """The lattice constants in Å, the elastic constants in Pa, and the density in kg/m³."""

    lengths: list[float]
    elastic: _Elastic
    density: float
    warnings: list[str]
    handling: Sequence[Any]  # the fields of the calculator's `Handling`


def relaxed_bulk(probe: Probe, name: str) -> Bulk:
    structure = STRUCTURES[name]
    warnings = list(probe.species.warnings)
    if probe.handling is None:
        probe.handling, of_calculator = checked(probe, structure)
        warnings += of_calculator
    try:
        lengths, elastic, of_others = _deepest_stable(probe, structure)
    except _UnstableError as error:
        raise ValueError(f"{name} {probe.species.name} is unstable with this potential: {error}") from None

    cell, positions = _atoms(structure, lengths)
    density = len(positions) * probe.species.mass * atomic_mass / (abs(np.linalg.det(cell)) * 1e-30)
    at_small_strains = (_constants(probe, structure, lengths, one) for one in (_SMALL_STRAIN, _TWIN_STRAIN))
    warnings += of_others + _strain_warnings(elastic, *at_small_strains)
    return Bulk(lengths.tolist(), elastic, float(density), warnings, probe.handling)


def _deepest_stable(probe: Probe, structure: Structure) -> tuple[NDArray, _Elastic, list[str]]:
    """The lattice constants and the elastic ones, and a warning for each deeper minimum."""
    refusals = []
    warnings: list[str] = []
    for start in _minima(probe, structure):
        try:
            lengths = _without_stress(probe, structure, start)
            return lengths, _stable_constants(probe, structure, lengths), warnings
        except _UnstableError as error:
            refusals.append(error)
            warnings.append(f"the energy has a deeper minimum near a = {start[0]:.3g} Å, which is unstable")
    raise refusals[0]


def _stable_constants(probe: Probe, structure: Structure, lengths: NDArray) -> _Elastic:
    elastic = _constants(probe, structure, lengths, _STRAIN)
    if not is_stable(stiffness(elastic, structure.system)):
        constants = ", ".join(f"{key} = {value / 1e9:.1f}" for key, value in elastic.items())
        raise _UnstableError(
            f"its elastic constants are not positive definite ({constants} GPa). Check structure"
        )
    return elastic


class _UnstableError(Exception):
    pass


def _atoms(structure: Structure, lengths: NDArray) -> tuple[NDArray, NDArray]:
    """The primitive cell, and the positions in it."""
    cell = Cell.of(structure.system, lengths.tolist()).vectors
    return structure.primitive @ cell, structure.basis @ cell


def _minima(probe: Probe, structure: Structure) -> list[NDArray]:
    """The lattice constants at each minimum of the scan, from the lowest."""
    shape = np.array(structure.shape)
    for distances in _SIZES * probe.species.neighbour_distance, _ANY_DISTANCE:
        sizes = distances / structure.neighbour_distance
        energies = np.array([probe(*_atoms(structure, size * shape)).energy for size in sizes])
        inner = energies[1:-1]
        minima = 1 + np.flatnonzero((inner < energies[:-2]) & (inner <= energies[2:]))
        if len(minima):
            return [sizes[i] * shape for i in sorted(minima, key=lambda i: energies[i])]
    raise _UnstableError(f"its energy has no minimum for a from {sizes[0]:.3g} to {sizes[-1]:.3g} Å")


def _without_stress(probe: Probe, structure: Structure, lengths: NDArray) -> NDArray:
    strains = np.array([_XX + _YY, _ZZ] if structure.is_hexagonal else [np.eye(3)])

    def work(lengths: NDArray) -> NDArray:
        return probe(*_atoms(structure, lengths), strains).work

    size = np.inf
    for _ in range(_MOST_STEPS):
        here = work(lengths)
        if size > _STRAIN:  # after a shorter step, the last stiffness still serves
            nudges = 1 + _STRAIN * np.eye(len(lengths))
            rates = np.transpose([work(lengths * nudge) - here for nudge in nudges]) / _STRAIN
            values, directions = np.linalg.eigh(rates + rates.T)
            compliance = directions / np.abs(values / 2) @ directions.T  # downhill, even on a ridge
        step = -compliance @ here
        last_size = size
        size = np.abs(step).max()
        lengths = lengths * (1 + step * _LONGEST_STEP / max(size, _LONGEST_STEP))
        if size < _LAST_STEP or last_size <= size < _SETTLED:
            return lengths
    raise _UnstableError("no size was found at which its stress vanishes")


def _constants(probe: Probe, structure: Structure, lengths: NDArray, strain: float) -> _Elastic:
    cell, positions = _atoms(structure, lengths)
    volume = abs(np.linalg.det(cell))

    def column(direction: NDArray) -> list[float]:
        maps = np.eye(3) + strain * np.array([direction, -direction])
        # By symmetry, only a strain along x moves hcp's second atom.
        work = _relaxed_work if structure.is_hexagonal and direction is _XX else _held_work
        more, less = (work(probe, cell @ one, positions @ one) / np.linalg.det(one) for one in maps)
        return ((more - less) / (2 * strain * volume) * PASCALS).tolist()

    c11, c12, c13, _ = column(_XX)
    c44 = column(_YZ)[3]
    if not structure.is_hexagonal:
        return {"C11": c11, "C12": c12, "C44": c44}
    return {"C11": c11, "C12": c12, "C13": c13, "C33": column(_ZZ)[2], "C44": c44}


def _held_work(probe: Probe, cell: NDArray, positions: NDArray) -> NDArray:
    """The stress times the volume."""
    return probe(cell, positions, _MEASURED).work


def _relaxed_work(probe: Probe, cell: NDArray, positions: NDArray) -> NDArray:
    """The same, once hcp's second atom has moved along y to where no force acts on it."""
    held = probe(cell, positions, _MEASURED)
    move = np.array([[0, 0, 0], [0, 1.0, 0]])
    ahead, behind = (probe(cell, positions + sign * _INNER_NUDGE * move, _MEASURED) for sign in (1, -1))
    spring = (behind.forces[1, 1] - ahead.forces[1, 1]) / (2 * _INNER_NUDGE)
    if spring <= 0:
        raise _UnstableError("its basal planes slide over each other by themselves")
    return held.work + held.forces[1, 1] / spring * (ahead.work - behind.work) / (2 * _INNER_NUDGE)


def _strain_warnings(elastic: _Elastic, at_small_strain: _Elastic, at_its_twin: _Elastic) -> list[str]:
    noise = max(abs(at_small_strain[name] - at_its_twin[name]) for name in elastic)
    changes = {name: abs(at_small_strain[name] - value) for name, value in elastic.items()}
    shares = {name: changes[name] / max(abs(value), elastic["C44"]) for name, value in elastic.items()}
    name = max(shares, key=shares.__getitem__)
    if shares[name] < _DEPENDENT or changes[name] < _ABOVE_NOISE * noise:
        return []
    return [
        f"the elastic constants depend on the strain: {name} is {elastic[name] / 1e9:.1f} GPa "
        f"at {_STRAIN:g}, which was taken, and {at_small_strain[name] / 1e9:.1f} GPa at {_SMALL_STRAIN:g}"
    ]
