"""One element's tables out of an EAM file: LAMMPS's .eam, .eam.alloy or .eam.fs, as its content tells."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...inputs.text import decode, read_bytes
from .eam_tables import EamTables

_MOST_BYTES = 200_000_000  # tables for ten elements stay below this
_HARTREE_BOHR = 27.2 * 0.529  # in eV·Å, as rounded when the .eam files were fitted
_SAME_MASS = 0.005  # neighbours in the periodic table differ by more, but for a few pairs
_FEWEST_VALUES = 10


class _Sizes(NamedTuple):
    """The line that gives the length and the step of each table."""

    densities: int
    density_step: float
    distances: int
    distance_step: float
    cutoff: float

    def tables(self, embedding: NDArray, density: NDArray, r_times_pair: NDArray) -> EamTables:
        return EamTables(embedding, self.density_step, density, r_times_pair, self.distance_step, self.cutoff)


class _Lines:
    """The lines of a file from one on, as headings and tables."""

    def __init__(self, lines: list[str], start: int):
        words = ((number, line.split("#")[0].split()) for number, line in enumerate(lines[start:], start + 1))
        self._lines = ((number, line) for number, line in words if line)
        self._spare: list[str] = []
        self._number = start

    def _next(self) -> list[str]:
        try:
            self._number, words = next(self._lines)
        except StopIteration:
            raise ValueError("the EAM file is cut short: it ends within its tables") from None
        return words

    def skip_heading(self) -> None:
        self._spare = []
        self._next()

    def table(self, count: int) -> NDArray:
        words = self._spare
        first = self._number + 1
        while len(words) < count:
            words += self._next()
        self._spare = words[count:]
        with suppress(ValueError):
            values = np.array(" ".join(words[:count]).upper().replace("D", "E").split(), float)
            if np.isfinite(values[1:]).all():  # no atoms are at r = 0, where a file may hold anything
                return np.where(np.isfinite(values), values, values[1])
        raise ValueError(f"the EAM file is damaged: lines {first} to {self._number} hold what is no number")

    def require_end(self, sizes: _Sizes) -> None:
        left = sum(len(words) for _, words in self._lines)
        if left >= min(sizes.densities, sizes.distances):
            raise ValueError(
                f"the file goes on for {left} numbers after its EAM tables. It is damaged, or of another "
                "kind such as ADP: give an ASE calculator for that"
            )


def read_eam(path: Path, element: str) -> EamTables:
    lines = decode(read_bytes(path, _MOST_BYTES)).splitlines()
    if lines and "UNITS: real" in lines[0]:
        raise ValueError(
            "the EAM file is in LAMMPS's real units: give one in metal units, which are eV and Å"
        )
    if sizes := _sizes(lines, 4):
        return _of_named_element(lines, sizes, element)
    if sizes := _sizes(lines, 2):
        _require_element(lines[1].split(), element)
        rest = _Lines(lines, 3)
        embedding, charge, density = map(rest.table, (sizes.densities, sizes.distances, sizes.distances))
        rest.require_end(sizes)
        return sizes.tables(embedding, density, _HARTREE_BOHR * charge**2)
    raise ValueError(
        "this is no .eam, .eam.alloy or .eam.fs file, or its header is damaged: "
        "neither line 3 nor line 5 gives the sizes of its tables"
    )


def _sizes(lines: list[str], index: int) -> _Sizes | None:
    with suppress(ValueError, IndexError):
        densities, density_step, distances, distance_step, cutoff = lines[index].split("#")[0].split()
        steps = [float(word.upper().replace("D", "E")) for word in (density_step, distance_step, cutoff)]
        sizes = _Sizes(int(densities), steps[0], int(distances), steps[1], steps[2])
        if min(sizes.densities, sizes.distances) >= _FEWEST_VALUES and min(steps) > 0:
            return sizes
    return None


def _require_element(heading: list[str], element: str) -> None:
    """Refuse a .eam file of another element. It has no name, and its atomic number is often wrong."""
    from ase.data import atomic_masses, atomic_numbers, chemical_symbols

    try:
        number = int(heading[0])
        mass = float(heading[1])
    except (ValueError, IndexError):
        raise ValueError("the EAM file is damaged: line 2 gives no atomic number and mass") from None
    ours = atomic_numbers[element]
    nearest = int(np.abs(atomic_masses - mass).argmin())
    if nearest != ours and not (number == ours and abs(mass / atomic_masses[ours] - 1) < _SAME_MASS):
        raise ValueError(
            f"the file has no {element}: by its mass of {mass:g}, it is for {chemical_symbols[nearest]}"
        )


def _of_named_element(lines: list[str], sizes: _Sizes, element: str) -> EamTables:
    names = [name.capitalize() for name in lines[3].split("#")[0].split()[1:]]
    if element not in names:
        raise ValueError(f"the file has no {element}: its elements are {', '.join(names) or 'not on line 4'}")
    words = sum(len(line.split()) for line in lines[5:])
    count = len(names)
    # A .eam.fs file has a density for each pair of elements, and a .eam.alloy file one for each element.
    in_alloy = count * (sizes.densities + sizes.distances) + count * (count + 1) // 2 * sizes.distances
    is_fs = words >= in_alloy + count * (count - 1) * sizes.distances
    ours = names.index(element)

    rest = _Lines(lines, 5)
    embeddings = []
    densities = []
    for _ in names:
        rest.skip_heading()
        embeddings.append(rest.table(sizes.densities))
        densities.append([rest.table(sizes.distances) for _ in range(count if is_fs else 1)])
    pairs = [[rest.table(sizes.distances) for _ in range(i + 1)] for i in range(count)]
    rest.require_end(sizes)
    return sizes.tables(embeddings[ours], densities[ours][ours if is_fs else 0], pairs[ours][ours])
