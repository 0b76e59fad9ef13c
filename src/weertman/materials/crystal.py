"""What an interatomic potential gives: a lattice, its elastic constants and density, and a γ-surface."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.constants import angstrom, atomic_mass

from ..inputs.errors import naming
from ..inputs.values import choice, number, rounded, text
from .accuracy import warn_caller
from .atoms.bulk import Bulk, relaxed_bulk
from .atoms.eam_files import read_eam
from .atoms.probe import NO_POTENTIAL, KeptPotential, Probe, probe_of
from .atoms.recipe import Recipe
from .atoms.species import symbol_of
from .atoms.structures import STRUCTURES, glide_of
from .lattice import SlipSystem, geometry_of, read_indices
from .stacking import Stacking
from .surface import FittedSurface, GammaSurface, finished, surface_warnings
from .tables.readings import fit_table
from .tables.shifts import FRACTION, Reading, Shifts

GRID = 24  # it holds the faults at halves and thirds, and resolves the ripples of a tabulated potential
READ_GRID = number(lambda n: 4 <= n <= 100, "a whole number from 4 to 100", whole=True)
_COARSEST_CLOSE_PACKED = 5  # with 4 points, copper's barrier is 14 % off
READ_STRUCTURE = choice(STRUCTURES)

Watcher = Callable[[Iterable[float], int], Iterable[float]]


@dataclass(frozen=True, eq=False, repr=False)
class Crystal:
    """One element's crystal at 0 K, which `Material` takes in place of a fit. All values are in SI units.

    Attributes:
        slip_system: The lattice, the plane and the Burgers vector.
        surface: The γ-surface, with the gaps between the layers relaxed.
        elastic: The constants under their names, such as "C11".
        density: The mass density.
        plane_spacing: The gap between the two planes that slip.
    """

    slip_system: SlipSystem
    surface: GammaSurface
    elastic: Mapping[str, float]
    density: float
    plane_spacing: float
    _potential: KeptPotential = field(default=NO_POTENTIAL, kw_only=True)

    def __repr__(self) -> str:
        lengths = geometry_of(self.slip_system).cell.lengths
        lattice = [f"{name} = {length / angstrom:.6g} Å" for name, length in lengths.items()]
        constants = ", ".join(f"{value / 1e9:.4g}" for value in self.elastic.values())
        return (
            f"<Crystal: {', '.join(lattice)}; {', '.join(self.elastic)} = {constants} GPa; {self.surface!r}>"
        )


def compute_crystal(
    potential: str | PathLike[str] | Any,
    *,
    element: str,
    structure: str,
    plane: Sequence[float] | None = None,
    burgers: Sequence[float] | None = None,
    grid: int | None = None,
) -> Crystal:
    """Relax a crystal, and compute its elastic constants and its γ-surface.

    Args:
        potential: The path of a .eam, .eam.alloy or .eam.fs file; or any ASE calculator.
        element: Its chemical symbol, such as "Cu"; or any name that the file lists.
        structure: "fcc", "bcc" or "hcp".
        plane, burgers: By default {111}, {110} or the basal plane, and the plane's shortest vector.
        grid: The points along each period of the γ-surface, 24 by default.

    Warns:
        AccuracyWarning: If the constants depend on the strain, or the grid leaves the ideal strength open.
    """
    recipe = read_recipe(element, structure, plane, burgers, grid)
    if isinstance(potential, str | PathLike):
        with naming(str(potential)):
            kept = KeptPotential(read_eam(Path(potential), recipe.element))
    else:
        kept = KeptPotential(probe_of(potential, recipe.element, recipe.structure))
    crystal = replace(computed_crystal(kept.probe(), recipe), _potential=kept)
    assert isinstance(crystal.surface, FittedSurface)
    warn_caller(surface_warnings(crystal.surface))
    return crystal


def read_recipe(element: Any, structure: Any, plane: Any, burgers: Any, grid: Any) -> Recipe:
    """The recipe from values as people write them. None stands for a default."""
    with naming("element"):
        kind = text(element).strip()
    with naming("structure"):
        name = READ_STRUCTURE(text(structure).lower())
    with naming("grid"):
        count = GRID if grid is None else READ_GRID(grid)
    glide = glide_of(
        STRUCTURES[name],
        None if plane is None else read_indices("plane", plane),
        None if burgers is None else read_indices("burgers", burgers),
    )
    if count < _COARSEST_CLOSE_PACKED and glide.geometry(glide.structure.shape).has_threefold_axis:
        raise ValueError(
            f"grid: {count} points along each period miss the barrier of a close-packed plane: give {GRID}"
        )
    return Recipe(kind, name, glide, count)


def computed_crystal(
    probe: Probe, recipe: Recipe, watched: Watcher = lambda energies, count: energies
) -> Crystal:
    """The whole recipe in one process. The fault energies pass through `watched` as they come."""
    bulk = relaxed_bulk(probe, recipe.structure)
    shifts = recipe.distinct_shifts(bulk)
    energies = watched(recipe.fault_energies(probe, bulk, shifts), len(shifts))
    return crystal_of(recipe, bulk, recipe.whole_surface(bulk, dict(zip(shifts, energies, strict=True))))


def crystal_of(recipe: Recipe, bulk: Bulk, energies: NDArray) -> Crystal:
    """The crystal with these fault energies, in J/m², at the recipe's shifts."""
    geometry = recipe.glide.geometry(bulk.lengths)
    table = Shifts(recipe.fractions.T, energies, [f"point {i}" for i in range(len(energies))], "")
    periods = np.array([geometry.vector(period) for period in recipe.glide.vectors[:2]])
    try:
        fit = fit_table(table, Reading(periods, FRACTION), geometry)
    except ValueError as error:  # its own remedies are for a user's table
        remedy = (
            f"give {GRID}" if recipe.grid < GRID else "the potential may be too rough, or try a finer one"
        )
        raise ValueError(
            f"grid: no smooth γ-surface fits {recipe.grid} points along each period: {remedy}"
        ) from error
    stack = recipe.stack(bulk)
    spacing = float(stack.gaps[-1]) * angstrom
    fit = fit._replace(plane_spacing=spacing, warnings=(*bulk.warnings, *fit.warnings))
    mass = bulk.density * stack.area * stack.gaps.mean() * angstrom**3 / atomic_mass
    stacking = Stacking(
        symbol_of(recipe.element) or "X",
        rounded(mass),
        stack.periods,
        stack.steps[-len(recipe.glide.structure.basis) :],
    )
    surface = replace(finished(geometry, fit, {}), stacking=stacking)
    return Crystal(surface.slip_system, surface, dict(bulk.elastic), bulk.density, spacing)
