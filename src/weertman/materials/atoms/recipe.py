"""What to compute of a potential, in steps that can be shared out: the bulk, and then any of the shifts."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..stacking import lattice_line
from .bulk import Bulk
from .layers import FaultEnergies
from .probe import Handling, Probe
from .stack import Stack
from .structures import Glide

_BELOW_ZERO = 1e-4  # in J/m²: a fault that is further below the perfect crystal is not noise


@dataclass(frozen=True)
class Recipe:
    """An element in a structure, its slip system, and the points along each period of the γ-surface."""

    element: str
    structure: str
    glide: Glide
    grid: int

    @property
    def fractions(self) -> NDArray:
        """Every shift, as rows: those of the grid, and then any `_sites`."""
        return np.vstack([np.indices((self.grid, self.grid)).reshape(2, -1).T / self.grid, self._sites])

    @property
    def _sites(self) -> NDArray:
        """The stacking faults of a close-packed plane lie at thirds. These are they, if the grid has none."""
        geometry = self.glide.geometry(self.glide.structure.shape)
        if geometry.has_threefold_axis and self.grid % 3:
            return np.array([[1, 1], [1, 2], [2, 1], [2, 2]]) / 3
        return np.zeros((0, 2))

    def _originals(self, bulk: Bulk) -> NDArray:
        """For each row of `fractions`, the first one that has the same energy by symmetry."""
        return np.append(self.stack(bulk).originals(self.grid), self.grid**2 + np.arange(len(self._sites)))

    def require_lattice_line(self, character: float) -> None:
        """Refuse a line along which atoms cannot repeat, unless that depends on c/a and must wait for it."""
        shape = self.glide.structure.shape
        if not self.glide.structure.is_hexagonal or self.glide.geometry(shape).has_threefold_axis:
            lattice_line(Stack(self.glide, shape).periods, character)

    def stack(self, bulk: Bulk) -> Stack:
        return Stack(self.glide, bulk.lengths)

    def distinct_shifts(self, bulk: Bulk) -> list[int]:
        """The rows of `fractions` that are computed. The others are their images."""
        return np.unique(self._originals(bulk)).tolist()

    def fault_energies(self, probe: Probe, bulk: Bulk, shifts: list[int]) -> Iterator[float]:
        """The energy at each of these rows, in J/m²."""
        probe.handling = Handling(*bulk.handling)
        energies = FaultEnergies(probe, self.stack(bulk))
        for fractions in self.fractions[shifts]:
            energy = energies.at(fractions)
            if energy < -_BELOW_ZERO:
                raise ValueError(
                    f"{self.structure} {probe.species.name} is unstable with this potential: a fault lies "
                    f"{-1e3 * energy:.3g} mJ/m² or more below the perfect crystal, "
                    "so no partials would hold together"
                )
            yield energy

    def whole_surface(self, bulk: Bulk, computed: Mapping[int, float]) -> NDArray:
        """The energy at every row of `fractions`, from those at the distinct ones."""
        return np.array([computed[shift] for shift in self._originals(bulk)])
