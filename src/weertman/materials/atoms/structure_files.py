"""A structure from a file that ASE reads, or from an `Atoms`."""

import re
import warnings
from collections.abc import Sequence
from io import StringIO
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...inputs.text import decode, read_bytes
from .space_group import standardized
from .structures import Structure

_MOST_BYTES = 20_000_000
_MOST_GIVEN = 2000  # atoms, in which spglib seeks the primitive cell within seconds
_MOST_PRIMITIVE = 64  # each costs three force calls for every step of the bulk
_CLOSEST = 0.5  # in Å: atoms that are closer overlap
_FURTHEST = 10.0  # in Å: neighbours that are further apart are in another unit
_SMALLEST_VOLUME = 0.1  # in Å³
_WHOLE_SITE = 0.999
_MOMENT_DIGITS = 2
# These formats are known by their content, as people name such files anything.
_SIGNS = {
    "lammps-data": re.compile(r"^[^#\n]*\sxlo\s+xhi", re.MULTILINE),
    "cif": re.compile(r"^\s*_cell_length_a\s", re.MULTILINE),
    "extxyz": re.compile(r"\A\s*\d+\s*\n.*Lattice\s*=", re.IGNORECASE),
    "vasp": re.compile(
        r"\A.*\n\s*[-+.\d].*\n(\s*[-+.\d].*\n){3}(.*\n){1,3}\s*(direct|cartesian)", re.IGNORECASE
    ),
}
_MASSES = re.compile(r"^\s*Masses\b", re.MULTILINE)


class GivenStructure(NamedTuple):
    """A structure, and the element and the magnetic moment of each kind of atom."""

    structure: Structure
    elements: tuple[str, ...]
    moments: tuple[float, ...]


def read_structure(path: Path, elements: Sequence[str]) -> GivenStructure:
    """The `elements` name the types of a LAMMPS data file. Any other file has its own."""
    data = read_bytes(path, _MOST_BYTES)
    if not data.strip():
        raise ValueError("the file is empty")
    try:
        text = "\n".join(decode(data).splitlines()).rstrip() + "\n"
    except ValueError:  # ASE has binary formats too
        text = ""
    form = next((name for name, sign in _SIGNS.items() if sign.search(text)), None)
    atoms = _read(path, text, form)
    if form != "lammps-data":
        return structure_of(atoms, elements)
    if elements:
        if atoms.arrays["type"].max() > len(elements):
            raise ValueError(f"the file has {atoms.arrays['type'].max()} types: name each under elements")
        atoms.symbols = [elements[number - 1].capitalize() for number in atoms.arrays["type"]]
    elif not _MASSES.search(text):
        raise ValueError("the file has no masses to tell its elements by: name its types under elements")
    return structure_of(atoms, ())


def _read(path: Path, text: str, form: str | None) -> Any:
    import ase.io

    try:
        with warnings.catch_warnings(action="ignore"):
            if form is None:
                return ase.io.read(path.absolute(), do_not_split_by_at_sign=True)
            return ase.io.read(StringIO(text), format=form)
    except Exception as error:  # each of ASE's readers fails in its own way
        cause = f"{type(error).__name__}: {error}".removesuffix(": ")
        raise ValueError(
            f"ASE reads no structure from it{f' as {form}' if form else ''} ({cause}): "
            "give a whole CIF, POSCAR, extxyz or LAMMPS data file"
        ) from None


def structure_of(atoms: Any, elements: Sequence[str]) -> GivenStructure:
    """If any `elements` are named, they must be those of the atoms."""
    _require_crystal(atoms)
    if elements and {name.capitalize() for name in elements} != set(atoms.symbols):
        raise ValueError(
            f"it holds {atoms.get_chemical_formula('metal', empirical=True)}, "
            f"and not {' and '.join(elements)}: remove element or elements"
        )
    moments = atoms.get_initial_magnetic_moments().round(_MOMENT_DIGITS)
    if moments.ndim > 1:
        raise ValueError("its magnetic moments are vectors: give each as one number")
    _, firsts, kinds = np.unique([atoms.numbers, moments], axis=1, return_index=True, return_inverse=True)
    structure = standardized(atoms.cell.array, atoms.positions, kinds.ravel())
    if len(structure.kinds) > _MOST_PRIMITIVE:
        raise ValueError(
            f"its primitive cell has {len(structure.kinds)} atoms, and the limit is {_MOST_PRIMITIVE}: "
            "give the perfect crystal, or for a random alloy its composition"
        )
    if not _CLOSEST < structure.neighbour_distance < _FURTHEST:
        raise ValueError(
            f"its nearest atoms are {structure.neighbour_distance:.3g} Å apart: "
            "check its unit, and that no atom is there twice"
        )
    of_kinds = tuple(moments[firsts].tolist()) if atoms.has("initial_magmoms") else ()
    return GivenStructure(structure, tuple(atoms.symbols[i] for i in firsts), of_kinds)


def _require_crystal(atoms: Any) -> None:
    if not 0 < len(atoms) <= _MOST_GIVEN:
        raise ValueError(f"it has {len(atoms):,} atoms: give a cell with 1 to {_MOST_GIVEN:,}")
    if not np.isfinite(atoms.positions).all() or not np.isfinite(atoms.cell.array).all():
        raise ValueError("its cell or a position is not a number")
    if not atoms.pbc.all() or abs(np.linalg.det(atoms.cell)) < _SMALLEST_VOLUME:
        raise ValueError("it is not periodic along three vectors: give a crystal with its cell")
    for site in atoms.info.get("occupancy", {}).values():
        if max(site.values()) < _WHOLE_SITE:
            raise ValueError(
                "some of its sites are partly occupied: "
                "give an ordered crystal, or a prototype and a composition"
            )
