"""What to compute of a potential: a crystal, its slip system and its γ-surface."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from statistics import fmean
from typing import Any

import numpy as np

from ..stacking import lattice_line
from .bulk import PASCALS, Bulk, UnstableError, relaxed_bulk
from .cuts import Cut
from .eam_tables import EamTables
from .glide import Glide, Indices, glide_of
from .lammps import Lammps
from .probe import Probe, probe_of
from .species import alloy_name, of_element, usual_moment
from .stack import Relax
from .structures import PROTOTYPES, Structure


@dataclass(frozen=True, eq=False, kw_only=True)
class Recipe:
    """All that decides a crystal, besides its potential.

    Attributes:
        structure: Where the atoms start. That of a `prototype` still lacks its size.
        elements: The name of each kind of atom; or with `shares`, of each part of the average atom.
        moments: The magnetic ones of a structure that was given with any.
        plane, burgers: None stands for the default.
        cut: Its place among the plane's cuts, from the widest.
        pressure: In Pa.
        grid: The points along each period of the γ-surface.
    """

    structure: Structure
    prototype: str | None
    elements: tuple[str, ...]
    shares: tuple[float, ...] = ()
    moments: tuple[float, ...] = ()
    plane: Indices | None
    burgers: Indices | None
    cut: int
    relax: Relax
    pressure: float
    grid: int

    @property
    def name(self) -> str:
        """Such as "L1_2 Ni3Al at 5 GPa"."""
        if self.shares:
            formula = alloy_name(self.elements, self.shares)
        else:
            counts = np.bincount(self.structure.kinds)
            counts //= np.gcd.reduce(counts)
            formula = "".join(
                f"{name}{n if n > 1 else ''}" for name, n in zip(self.elements, counts, strict=True)
            )
        pressure = f" at {self.pressure / 1e9:g} GPa" if self.pressure else ""
        return f"{self.prototype or ''} {formula}{pressure}".strip()

    # Its potential.

    def of_own_atoms(self, tables: EamTables) -> EamTables:
        """The tables for its kinds of atom, from those of its `elements`."""
        if self.shares:
            return tables.averaged(self.shares)
        if len({one.symbol for one in tables.species}) < len({one.name for one in tables.species}):
            raise ValueError("elements: those of a compound must be chemical symbols, but for one")
        return tables

    def require_real_elements(self) -> None:
        """Refuse what only an EAM file can have."""
        if self.shares:
            raise ValueError(
                "composition: an average atom is made from the tables of a .eam.alloy or .eam.fs file, so it "
                "goes with eam alone"
            )
        for element in self.elements:
            of_element(element)

    def probe(self, calculator: Any) -> Probe:
        """That of any ASE calculator."""
        self.require_real_elements()
        species = [of_element(element) for element in self.elements]
        of_one_element = self.prototype if len(species) == 1 else None
        moments = self.moments or [usual_moment(one.symbol, of_one_element) for one in species]
        if isinstance(calculator, Lammps):
            calculator.require_types([one.symbol for one in species])
        return probe_of(calculator, [one._replace(moment=m) for one, m in zip(species, moments, strict=True)])

    # Its slip system.

    def glide(self, structure: Structure) -> Glide:
        return glide_of(structure, self.plane, self.burgers, PROTOTYPES.get(self.prototype or ""))

    def chosen(self, cuts: list[Cut]) -> Cut:
        if self.cut >= len(cuts):
            raise ValueError(
                f"cut: the plane has {len(cuts)}, and the widest is 0: give {len(cuts) - 1} at most"
            )
        return cuts[self.cut]

    def require_lattice_line(self, character: float) -> None:
        """Refuse a line along which atoms cannot repeat, unless that must wait for the cell's shape."""
        usual = PROTOTYPES.get(self.prototype or "")
        if usual is None or usual.stretches:
            return
        glide = self.glide(self.structure)
        if glide.structure.cell.is_cubic or glide.geometry.has_threefold_axis:
            lattice_line((glide.vectors @ glide.frame)[:2, :2], character)

    # Its relaxed crystal.

    @contextmanager
    def blaming_crystal(self) -> Iterator[None]:
        try:
            yield
        except UnstableError as error:
            raise UnstableError(f"{self.name} is unstable with this potential: {error}") from None

    def bulk(self, probe: Probe) -> Bulk:
        start = self.structure
        stretches: Sequence[float] = ()
        if self.prototype is not None:
            distances = [probe.species[kind].neighbour_distance for kind in start.kinds]
            start = start.with_neighbours_at(fmean(distances))
            stretches = PROTOTYPES[self.prototype].stretches
        with self.blaming_crystal():
            return relaxed_bulk(probe, start, self.pressure / PASCALS, stretches)
