"""Some elements' tables out of a .eam, .eam.alloy or .eam.fs file, as LAMMPS reads it.

The content tells which of the three it is. Each table starts on a new line, and the rest of its last line is
dropped. Blank lines, `#` comments and words after those that a line needs are skipped.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...inputs.text import decode, read_bytes
from .eam_tables import EamTables
from .species import of_element, of_file
from .structures import PROTOTYPES

_MOST_BYTES = 200_000_000  # tables for ten elements stay below this
_HARTREE_BOHR = 27.2 * 0.529  # in eV·Å, as rounded when the .eam files were fitted
_ENERGY_UNITS = {"metal": 1.0, "real": 1 / 23.060549}  # in eV, with LAMMPS's own kcal/mol
_FEWEST_VALUES = 10
_HUGE = 1e90  # a larger value or step is damage: its cube would overflow
_SPIKE = 1e6  # a value that is this many times its neighbours, and above 1 by as much, is damage too
_LONGEST_CUTOFF = 25.0  # in Å: an atom then has 5000 neighbours
_SLOPE_REACH = 3  # table steps past its last value that is not 0, within which a function is not yet 0
_DISTANCES = 1.5, 6.0  # in Å: a header whose lattice puts neighbours outside these has a dummy


class _Sizes(NamedTuple):
    """The line that gives the length and the step of each table."""

    densities: int
    density_step: float
    distances: int
    distance_step: float
    cutoff: float


class _Heading(NamedTuple):
    """The line above an element's tables."""

    number: int
    mass: float
    neighbour_distance: float | None


class _Elements(NamedTuple):
    """The axes of the tables are those of `EamTables`, without the channel."""

    names: list[str]
    headings: list[_Heading]
    embedding: NDArray
    density: NDArray
    r_times_pair: NDArray


class _Lines:
    """The lines of a file from one on. With `runs_on`, a table starts right after the last one's end."""

    def __init__(self, lines: list[str], start: int, *, runs_on: bool = False):
        self._lines = lines
        self._number = start  # of the last line that was read, from 1
        self._runs_on = runs_on
        self._spare: list[str] = []

    def rest(self, *, runs_on: bool) -> "_Lines":
        """A new reader from here on."""
        return _Lines(self._lines, self._number, runs_on=runs_on)

    def words(self, least: int) -> list[str]:
        """Those of the next lines, until there are enough."""
        words: list[str] = []
        while len(words) < least:
            if self._number >= len(self._lines):
                raise ValueError("the EAM file is cut short: it ends within its tables")
            words += self._lines[self._number].partition("#")[0].split()
            self._number += 1
        return words

    def sizes(self) -> tuple[_Sizes, list[str]]:
        """The sizes, and the words after them."""
        words = self.words(5)
        return _Sizes(int(words[0]), _float(words[1]), int(words[2]), *map(_float, words[3:5])), words[5:]

    def heading(self) -> _Heading:
        self._spare = []
        words = self.words(2)
        try:
            number, mass = int(words[0]), _float(words[1])
        except ValueError:
            raise ValueError(
                f"the EAM file is damaged: line {self._number} gives no atomic number and mass"
            ) from None
        return _Heading(number, mass, _neighbour_distance(words[2:4]))

    def table(self, count: int) -> NDArray:
        first = self._number + 1
        words = self._spare + self.words(count - len(self._spare))
        self._spare = words[count:] if self._runs_on else []
        with suppress(ValueError):
            values = np.array([_float(word) for word in words[:count]])
            is_sound = np.abs(values) < _HUGE
            if is_sound[1:].all():  # no atoms are at r = 0, where a file may hold anything
                values = np.where(is_sound, values, values[1])
                if not _has_spike(values):
                    return values
        raise ValueError(
            f"the EAM file is damaged: lines {first} to {self._number} hold a word or a wild value"
        )

    def require_end(self, sizes: _Sizes) -> None:
        left = len(self._spare) + sum(
            len(line.partition("#")[0].split()) for line in self._lines[self._number :]
        )
        if self._runs_on and left:
            raise ValueError("the EAM file is cut short: it ends within its tables")
        if left >= min(sizes.densities, sizes.distances):
            raise ValueError(
                f"the file goes on for {left} numbers after its EAM tables. It is damaged, or of another "
                "kind such as ADP: give lammps or an ASE calculator for that"
            )


def _has_spike(values: NDArray) -> bool:
    sizes = np.maximum(np.abs(values), 1)
    return bool((sizes[1:-1] > _SPIKE * np.maximum(sizes[:-2], sizes[2:])).any())


def _float(word: str) -> float:
    """With Fortran's exponent too, but not Python's underscores."""
    return float(word.replace("D", "E").replace("d", "e").replace("_", "?"))


def _neighbour_distance(words: list[str]) -> float | None:
    """From a lattice constant and a structure, if they are a plausible crystal's."""
    with suppress(ValueError, KeyError):
        length, structure = words
        distance = _float(length) * PROTOTYPES[structure.lower()].structure.neighbour_distance
        if _DISTANCES[0] < distance < _DISTANCES[1]:
            return distance
    return None


def read_eam(path: Path, *elements: str) -> EamTables:
    text = decode(read_bytes(path, _MOST_BYTES))
    lines = text.split("\n" if "\n" in text else "\r")  # a form feed in a comment ends no line
    if _has_sizes(lines, 3, lambda rest: int(rest.words(1)[0])):
        sizes, found = _of_named_elements(lines, elements, path)
    elif _has_sizes(lines, 1, _Lines.heading):
        sizes, found = _of_only_element(lines, elements)
    else:
        raise ValueError(
            "this is no .eam, .eam.alloy or .eam.fs file, or its header is damaged: "
            "neither line 3 nor line 5 gives the sizes of its tables"
        )
    unit = _energy_unit(lines[0])
    return EamTables(
        embedding=unit * found.embedding[:, None],
        density_step=sizes.density_step,
        last_density=(sizes.densities - 1) * sizes.density_step,
        density=found.density[:, :, None],
        r_times_pair=unit * found.r_times_pair,
        distance_step=sizes.distance_step,
        cutoff=_cutoff(sizes, found),
        species=tuple(
            of_file(name, heading.mass, heading.neighbour_distance)
            for name, heading in zip(found.names, found.headings, strict=True)
        ),
    )


def _has_sizes(lines: list[str], start: int, read_line: Callable[[_Lines], object]) -> bool:
    """Whether the comments before `start` are followed by a line that can be read so, and the sizes."""
    with suppress(ValueError):
        rest = _Lines(lines, start)
        read_line(rest)
        sizes, _ = rest.sizes()
        has_steps = all(1 / _HUGE < step < _HUGE for step in (sizes.density_step, sizes.distance_step))
        return has_steps and min(sizes.densities, sizes.distances) >= _FEWEST_VALUES
    return False


def _energy_unit(first_line: str) -> float:
    words = first_line.split()
    units = words[words.index("UNITS:") + 1] if "UNITS:" in words[:-1] else "metal"
    if units not in _ENERGY_UNITS:
        raise ValueError(f"the EAM file is in LAMMPS's {units} units: give one in metal or real units")
    return _ENERGY_UNITS[units]


def _cutoff(sizes: _Sizes, found: _Elements) -> float:
    """The header's, or where both functions of the distance have ended, if that is sooner."""
    cutoff = sizes.cutoff
    last = np.flatnonzero(((found.density != 0) | (found.r_times_pair != 0)).any(axis=(0, 1))).max(initial=0)
    if last + _SLOPE_REACH < found.density.shape[-1]:
        cutoff = min(cutoff, float(last + _SLOPE_REACH) * sizes.distance_step)
    if not (sizes.cutoff > 0 and cutoff <= _LONGEST_CUTOFF):
        raise ValueError(
            f"the cutoff is {sizes.cutoff:g} Å: give one above 0, and {_LONGEST_CUTOFF:g} Å at most"
        )
    return cutoff


def _first_that_reads(readings: Sequence[Callable[[bool], _Elements]]) -> _Elements:
    """In LAMMPS's way; or else with tables that run on within lines, and then end with the file."""
    errors = []
    for runs_on, read in product((False, True), readings):
        try:
            return read(runs_on)
        except ValueError as error:
            errors.append(error)
    raise errors[len(readings) - 1]  # that of the plainest form, in LAMMPS's way


def _of_only_element(lines: list[str], elements: Sequence[str]) -> tuple[_Sizes, _Elements]:
    header = _Lines(lines, 1)
    heading = header.heading()
    sizes, _ = header.sizes()
    if len(set(elements)) > 1:
        raise ValueError(
            f"a .eam file has one element: for {' and '.join(elements)}, give a .eam.alloy or .eam.fs file"
        )
    _require_element(heading, elements[0])
    count = len(elements)

    def read(runs_on: bool) -> _Elements:
        rest = header.rest(runs_on=runs_on)
        # LAMMPS puts these tables on a grid of its own, which lacks their last point.
        embedding, charge, density = (
            rest.table(n)[:-1] for n in (sizes.densities, sizes.distances, sizes.distances)
        )
        rest.require_end(sizes)
        of_pairs = (np.tile(one, (count, count, 1)) for one in (density, _HARTREE_BOHR * charge**2))
        return _Elements(list(elements), count * [heading], np.tile(embedding, (count, 1)), *of_pairs)

    return sizes, _first_that_reads([read])


def _require_element(heading: _Heading, element: str) -> None:
    """Refuse a .eam file of another element. It has no name, and its atomic number is often wrong."""
    from ase.data import atomic_masses, chemical_symbols

    ours = chemical_symbols.index(of_element(element).symbol)
    nearest = int(np.abs(atomic_masses - heading.mass).argmin())
    if ours not in (heading.number, nearest):
        raise ValueError(
            f"the file has no {chemical_symbols[ours]}: by its mass of {heading.mass:g}, "
            f"it is for {chemical_symbols[nearest]}"
        )


def _of_named_elements(lines: list[str], elements: Sequence[str], path: Path) -> tuple[_Sizes, _Elements]:
    header = _Lines(lines, 3)
    stated, *names = header.words(1)
    sizes, more = header.sizes()
    if int(stated) != len(names):
        raise ValueError(f"the EAM file is damaged: it counts {stated} elements, and names {len(names)}")
    if more and (path.suffix == ".he" or "He" in names):
        raise ValueError(
            "the file is for LAMMPS's eam/he, whose densities may be negative: give a calculator"
        )
    ours = [_position(names, element) for element in elements]

    def read(runs_on: bool, *, is_fs: bool) -> _Elements:
        """A .eam.fs file has a density for each pair of elements, and a .eam.alloy file one for each."""
        rest = header.rest(runs_on=runs_on)
        headings, embeddings, densities = [], [], []
        for _ in names:
            headings.append(rest.heading())
            embeddings.append(rest.table(sizes.densities))
            densities.append([rest.table(sizes.distances) for _ in range(len(names) if is_fs else 1)])
        pairs = [[rest.table(sizes.distances) for _ in range(i + 1)] for i in range(len(names))]
        rest.require_end(sizes)
        return _Elements(
            names=[names[i] for i in ours],
            headings=[headings[i] for i in ours],
            embedding=np.array([embeddings[i] for i in ours]),
            density=np.array([[densities[i][j if is_fs else 0] for j in ours] for i in ours]),
            r_times_pair=np.array([[pairs[max(i, j)][min(i, j)] for j in ours] for i in ours]),
        )

    return sizes, _first_that_reads([partial(read, is_fs=True), partial(read, is_fs=False)])


def _position(names: list[str], element: str) -> int:
    """That of the name as it is spelled, or else in any case."""
    if element in names:
        return names.index(element)
    folded = [name.casefold() for name in names]
    if element.casefold() not in folded:
        raise ValueError(f"the file has no {element}: its elements are {', '.join(names)}")
    return folded.index(element.casefold())
