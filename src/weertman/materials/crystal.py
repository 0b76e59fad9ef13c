"""What an interatomic potential gives: a lattice, its elastic constants and density, and a γ-surface."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.constants import angstrom

from ..inputs.errors import naming
from ..results.variables import DOUBTFUL
from .accuracy import warn_caller
from .atoms.eam_files import read_eam
from .atoms.probe import NO_POTENTIAL, KeptPotential, Probe
from .atoms.recipe import Recipe
from .atoms.slip_plane import SlipPlane
from .atoms.wells import Well, stable_faults
from .cell import three_index_direction
from .elastic.stiffness import stiffness
from .faults.paths import wells_of
from .faults.surface_fit import WavesFit
from .lattice import SlipSystem, geometry_of, read_indices
from .recipe_keys import GRID, read_recipe
from .surface import FittedSurface, GammaSurface, Mark, finished, surface_warnings
from .tables.readings import fit_table
from .tables.shifts import FRACTION, Reading, Shifts

_SHUFFLED = 0.03  # a fault that falls by this share when its layers are free gets a warning

Watcher = Callable[[Iterable[float], int], Iterable[float]]


@dataclass(frozen=True, eq=False, repr=False)
class Crystal:
    """A crystal at 0 K, which `Material` takes in place of a fit. All values are in SI units.

    Attributes:
        slip_system: The lattice, the plane and the Burgers vector.
        surface: The relaxed γ-surface.
        elastic: The constants under their names, such as "C11".
        density: The mass density.
        plane_spacing: The gap between the two planes that slip.
        cuts: The gaps in which the plane can slip, from the widest.
        wells: The stable faults, from the lowest. Each has a `name`, a `shift` and an `energy`.
    """

    slip_system: SlipSystem
    surface: GammaSurface
    elastic: Mapping[str, float]
    density: float
    plane_spacing: float
    cuts: tuple[float, ...] = field(default=(), kw_only=True)
    wells: tuple[Well, ...] = field(default=(), kw_only=True)
    _plane: SlipPlane | None = field(default=None, kw_only=True)
    _potential: KeptPotential = field(default=NO_POTENTIAL, kw_only=True)

    @property
    def cell(self) -> NDArray:
        """The three vectors to which indices refer, as rows: a along x, and b in the plane of x and y."""
        return geometry_of(self.slip_system).cell.vectors

    @property
    def stiffness(self) -> NDArray:
        """The 6 × 6 matrix in those axes, in Voigt's order."""
        return stiffness(self.elastic, geometry_of(self.slip_system).cell.system)

    def fault_energy(self, shift: Sequence[float]) -> float:
        """The relaxed energy at a shift such as [1/2, -1/2, 0], from the potential and not from the fit."""
        indices = np.array(read_indices("shift", shift))
        if not indices.any():
            return 0.0
        with naming("shift"):
            geometry_of(self.slip_system).vector(indices.tolist())
        with closing(self._potential.probe()) as probe:
            assert self._plane is not None
            place = (
                three_index_direction(indices) if len(indices) == 4 else indices
            ) @ self._plane.glide.frame
            fractions = np.linalg.solve(self._plane.stacking.periods.T, place[:2])
            return float(self._plane.faults(probe).at(fractions).energy)

    def __repr__(self) -> str:
        constants = ", ".join(f"{value / 1e9:.4g}" for value in self.elastic.values())
        return (
            f"<Crystal: {lattice_words(self)}; {', '.join(self.elastic)} = {constants} GPa; {self.surface!r}>"
        )


class Computed(NamedTuple):
    """A crystal, and the fault energies that its surface was fitted to: in J/m², at the plane's shifts."""

    crystal: Crystal
    plane: SlipPlane
    energies: NDArray


def lattice_words(crystal: Crystal) -> str:
    cell = geometry_of(crystal.slip_system).cell
    words = [f"{name} = {length / angstrom:.6g} Å" for name, length in cell.lengths.items()]
    return ", ".join(words + [f"{name} = {angle:.6g}°" for name, angle in cell.angles.items() if angle != 90])


def landscape_words(crystal: Crystal) -> dict[str, list[str]]:
    """Its cuts and its stable faults, for people to read."""
    gaps = [f"{gap / angstrom:.4g} Å" for gap in crystal.cuts]
    if len(gaps) > 1 and crystal._plane is not None:  # noqa: SLF001  (it is private only to users)
        gaps = [f"{i}: {gap}" for i, gap in enumerate(gaps)]
        gaps[crystal._plane.recipe.cut] += ", which slips"  # noqa: SLF001
    return {"cuts": ["; ".join(gaps)], "stable faults": list(map(str, crystal.wells)) or ["none"]}


def compute_crystal(
    potential: str | PathLike[str] | Any,
    *,
    element: str | None = None,
    structure: str | PathLike[str] | Any,
    plane: Sequence[float] | None = None,
    burgers: Sequence[float] | None = None,
    grid: int | None = None,
    elements: Sequence[str] | None = None,
    composition: Mapping[str, float] | None = None,
    pressure: str | None = None,
    cut: str | int | None = None,
    relax: str | None = None,
) -> Crystal:
    """Relax a crystal, and compute its elastic constants and its γ-surface.

    Args:
        potential: The path of a .eam, .eam.alloy or .eam.fs file; a `Lammps`; or any ASE calculator.
        element: Its chemical symbol, such as "Cu"; or any name that the file lists.
        structure: "fcc", "bcc", "hcp", "diamond", "B2", "L1_2" or "L1_0"; a file that ASE reads; or an
            `Atoms`. Indices refer to the cell of those as it is given, and they need no element.
        plane, burgers: By default the plane with the widest gap, and its shortest lattice vector.
        grid: The points along each period of the γ-surface, 24 by default.
        elements: In place of `element`, in the formula's order: ["Ni", "Al"] for Ni₃Al.
        composition: In place of `element`, the average atom of a random alloy: {"Ni": 0.9, "Al": 0.1}.
        pressure: Hydrostatic, such as "20 GPa".
        cut: The gap that slips: "widest", which is 0, or a later index. In diamond, "shuffle" or "glide".
        relax: "layers" holds only each layer's mean place in the plane. "normal" holds every atom's.

    Warns:
        AccuracyWarning: If the structure changes, the constants depend on the strain, or the grid leaves
            the ideal strength open.
    """
    recipe = read_recipe(
        {
            "element": element,
            "elements": elements,
            "composition": composition,
            "structure": structure,
            "plane": plane,
            "burgers": burgers,
            "grid": grid,
            "pressure": pressure,
            "cut": cut,
            "relax": relax,
        }
    )
    if isinstance(potential, str | PathLike):
        with naming(str(potential)):
            kept = KeptPotential(recipe.of_own_atoms(read_eam(Path(potential), *recipe.elements)))
    else:
        kept = KeptPotential(recipe.probe(potential))
    with closing(kept.probe()) as probe:
        crystal = replace(computed_crystal(probe, recipe).crystal, _potential=kept)
    assert isinstance(crystal.surface, FittedSurface)
    warn_caller(surface_warnings(crystal.surface))
    return crystal


def computed_crystal(
    probe: Probe, recipe: Recipe, watched: Watcher = lambda energies, count: energies
) -> Computed:
    """The whole recipe in one process. The fault energies pass through `watched` as they come."""
    plane = SlipPlane(recipe, recipe.bulk(probe))
    shifts = plane.distinct_shifts
    energies = watched(plane.fault_energies(probe, shifts), len(shifts))
    return crystal_of(plane, probe, plane.whole_surface(dict(zip(shifts, energies, strict=True))))


def crystal_of(plane: SlipPlane, probe: Probe, energies: NDArray) -> Computed:
    """The last step: the fit through these fault energies, and its wells."""
    bulk = plane.bulk
    spacing = plane.stacking.gap * angstrom
    fit = _fitted(plane, energies)
    fit = fit._replace(plane_spacing=spacing, warnings=(*bulk.warnings, *fit.warnings))
    surface = finished(plane.glide.geometry, fit, {})

    to_lengths = plane.stacking.periods[0, 0] * np.array([1, surface.side])  # from the surface's slips
    with plane.recipe.blaming_crystal():
        faults = list(stable_faults(plane, probe, wells_of(surface.landscape.surface).T * to_lengths))
    marks = [Mark(well.name, shift / to_lengths, well.energy) for well, images in faults for shift in images]
    surface = _with_doubts(replace(surface, stacking=plane.stacking, marks=tuple(marks)), plane.recipe.grid)
    crystal = Crystal(
        slip_system=surface.slip_system,
        surface=surface,
        elastic=bulk.elastic,
        density=bulk.density,
        plane_spacing=spacing,
        cuts=tuple(cut.stacking.gap * angstrom for cut in plane.cuts),
        wells=tuple(sorted((well for well, _ in faults), key=lambda well: well.energy)),
        _plane=plane,
    )
    return Computed(crystal, plane, energies)


def _with_doubts(surface: FittedSurface, grid: int) -> FittedSurface:
    """With the warnings that only a potential's own surface can have."""
    warnings = list(surface.table_warnings)
    uncertainty = surface.ideal_strength_uncertainty
    is_rough = grid >= GRID and uncertainty > DOUBTFUL["ideal_strength_uncertainty"]
    if is_rough:
        warnings.append(
            "the potential's γ-surface is rough: it has steps or kinks that no smooth fit follows. So the "
            f"ideal strength is uncertain by {uncertainty:.0%}, and a core may be wrong or not be found"
        )
    for mark in surface.marks:
        held = surface.gamma(*mark.slip * surface.burgers)
        if np.isclose(held, surface.intrinsic_energy, rtol=1e-3) and mark.energy < (1 - _SHUFFLED) * held:
            warnings.append(
                "the layers beside the core's fault also shuffle, which the γ-surface leaves out. That "
                f"lowers the fault from {1e3 * held:.4g} to {1e3 * mark.energy:.4g} mJ/m², and widens it"
            )
            break
    return replace(surface, table_warnings=tuple(warnings), is_misread=surface.is_misread or is_rough)


def _fitted(plane: SlipPlane, energies: NDArray) -> WavesFit:
    geometry = plane.glide.geometry
    table = Shifts(plane.fractions.T, energies, [f"point {i}" for i in range(len(energies))], "")
    periods = np.array([geometry.vector(period) for period in plane.glide.vectors[:2]])
    try:
        return fit_table(table, Reading(periods, FRACTION), geometry)
    except ValueError as error:  # its own remedies are for a user's table
        grid = plane.recipe.grid
        remedy = f"give {GRID}" if grid < GRID else "the potential's is rough, or needs a finer one"
        raise ValueError(
            f"grid: no smooth γ-surface fits {grid} points along each period: {remedy}"
        ) from error
