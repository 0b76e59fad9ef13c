"""A recipe's plane in its relaxed crystal, and the shifts at which its fault is computed."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..stacking import Stacking
from .bulk import PASCALS, Bulk, UnstableError
from .cuts import cuts_of, symmetries
from .layers import FaultEnergies
from .probe import Probe
from .recipe import Recipe
from .stack import Relax, Stack

_ZERO = 5e-5  # in J/m²: a relaxation cannot tell a fault of less energy from the perfect crystal
_OFF_ORIGIN = 0.2  # in neighbour distances: a shorter shift is still in the perfect crystal's well


class SlipPlane:
    """Its `stacking` is that of the recipe's cut, among all its `cuts`."""

    def __init__(self, recipe: Recipe, bulk: Bulk):
        self.recipe = recipe
        self.bulk = bulk
        self.glide = recipe.glide(bulk.structure)
        self.cuts = cuts_of(self.glide)
        self._cut = recipe.chosen(self.cuts)
        self.stacking: Stacking = replace(self._cut.stacking, elements=bulk.elements)

    @cached_property
    def symmetries(self) -> list[NDArray]:
        return symmetries(self.glide, self._cut)

    @property
    def fractions(self) -> NDArray:
        """Every shift, as rows: those of the grid, and then any `_sites`."""
        grid = self.recipe.grid
        return np.vstack([np.indices((grid, grid)).reshape(2, -1).T / grid, self._sites])

    @property
    def _sites(self) -> NDArray:
        """The stacking faults of a close-packed plane lie at thirds. These are they, if the grid has none."""
        is_threefold = any(np.trace(turn) == -1 for turn in self.symmetries)
        if is_threefold and self.recipe.grid % 3:
            return np.array([[1, 1], [1, 2], [2, 1], [2, 2]]) / 3
        return np.zeros((0, 2))

    @cached_property
    def _originals(self) -> NDArray:
        """For each row of `fractions`, the first one that has the same energy by symmetry."""
        grid = self.recipe.grid
        indices = np.indices((grid, grid)).reshape(2, -1).T
        of_grid = np.min([indices @ turn % grid @ [grid, 1] for turn in self.symmetries], axis=0)
        return np.append(of_grid, grid**2 + np.arange(len(self._sites)))

    @property
    def distinct_shifts(self) -> list[int]:
        """The rows of `fractions` that are computed. The others are their images."""
        return np.unique(self._originals).tolist()

    def faults(self, probe: Probe, relax: Relax | None = None) -> FaultEnergies:
        probe.handling = self.bulk.handling
        return FaultEnergies(
            probe, Stack(self.stacking, relax or self.recipe.relax), self.recipe.pressure / PASCALS
        )

    def fault_energies(self, probe: Probe, shifts: list[int]) -> Iterator[float]:
        """The energy at each of these rows, in J/m²."""
        with self.recipe.blaming_crystal():
            faults = self.faults(probe)
            for fractions in self.fractions[shifts]:
                energy = faults.at(fractions).energy
                self.require_above_zero(energy, fractions)
                yield energy

    def require_above_zero(self, energy: float, fractions: NDArray) -> None:
        shift = np.linalg.norm(self.stacking.images(fractions @ self.stacking.periods), axis=-1).min()
        if energy < -_ZERO:
            level = f"{-1e3 * energy:.3g} mJ/m² or more below the perfect crystal"
        elif energy < _ZERO and shift > _OFF_ORIGIN * self.stacking.neighbour_distance:
            level = "at the perfect crystal's own energy"
        else:
            return
        raise UnstableError(f"a fault lies {level}, so no partials would hold together")

    def whole_surface(self, computed: Mapping[int, float]) -> NDArray:
        """The energy at every row of `fractions`, from those at the distinct ones."""
        return np.array([computed[shift] for shift in self._originals])
