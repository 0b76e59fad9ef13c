"""What an interatomic potential gives: a lattice, its elastic constants and density, and a γ-surface."""

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from ..inputs.values import naming
from .accuracy import warn_caller
from .atoms.bulk import Bulk, relaxed_bulk
from .atoms.eam_files import read_eam
from .atoms.probe import Probe
from .atoms.recipe import Recipe
from .lattice import SlipSystem
from .surface import FittedSurface, GammaSurface, gamma_surface, surface_warnings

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

    def __repr__(self) -> str:
        lattice = [
            f"{name} = {float(length.split()[0]):.6g} Å" for name, length in self.slip_system.lattice.items()
        ]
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
        element: Its chemical symbol, such as "Cu".
        structure: "fcc", "bcc" or "hcp".
        plane, burgers: By default {111}, {110} or the basal plane, and the plane's shortest vector.
        grid: The points along each period of the γ-surface, 24 by default.

    Warns:
        AccuracyWarning: If the constants depend on the strain, or the grid leaves the ideal strength open.
    """
    recipe = Recipe.read(element, structure, plane, burgers, grid)
    if isinstance(potential, str | PathLike):
        potential = eam_calculator(Path(potential), recipe.element)
    crystal = computed_crystal(probe_of(potential, recipe.element), recipe)
    assert isinstance(crystal.surface, FittedSurface)
    warn_caller(surface_warnings(crystal.surface))
    return crystal


def computed_crystal(
    probe: Probe, recipe: Recipe, watched: Watcher = lambda energies, count: energies
) -> Crystal:
    """The whole recipe in one process. The fault energies pass through `watched` as they come."""
    bulk = relaxed_bulk(probe, recipe.structure)
    shifts = recipe.distinct_shifts(bulk)
    energies = watched(recipe.fault_energies(probe, bulk, shifts), len(shifts))
    return crystal_of(recipe, bulk, recipe.whole_surface(bulk, dict(zip(shifts, energies, strict=True))))


def eam_calculator(path: Path, element: str) -> Any:
    from .atoms.eam import Eam  # ASE is loaded only where atoms are computed

    with naming(str(path)):
        return Eam(read_eam(path, element))


def probe_of(calculator: Any, element: str) -> Probe:
    if isinstance(calculator, type) or not hasattr(calculator, "get_potential_energy"):
        raise ValueError(
            f"potential: give the path of an EAM file, or an ASE calculator such as EMT(), not {calculator!r}"
        )
    return Probe(calculator, element)


def crystal_of(recipe: Recipe, bulk: Bulk, energies: NDArray) -> Crystal:
    """The crystal with these fault energies, in J/m², at the recipe's shifts."""
    system = recipe.glide.slip_system(bulk.lengths)
    with warnings.catch_warnings(action="ignore"):  # the surface keeps them
        surface = gamma_surface(
            system,
            shifts=recipe.fractions,
            energies=energies,
            vectors=recipe.glide.vectors[:2].tolist(),
            slip_unit="fraction",
            energy_unit="J/m^2",
        )
    assert isinstance(surface, FittedSurface)
    spacing = float(recipe.stack(bulk).gaps[-1]) * 1e-10
    surface = replace(
        surface, plane_spacing=spacing, table_warnings=(*bulk.warnings, *surface.table_warnings), reading=""
    )
    return Crystal(system, surface, dict(bulk.elastic), bulk.density, spacing)
