"""The functions of an embedded-atom potential, as numbers, and those of an alloy's average atom.

An atom's energy is Σ_c F_c(Σ_j ρ_c(r_j)) + ½ Σ_j φ(r_j). A real atom has one channel c.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .species import Species, averaged


class EamTables(NamedTuple):
    """The last axis of each table runs over equal steps of the density, or of the distance r."""

    embedding: NDArray  # [kind, channel]
    density_step: float
    last_density: float  # past it, the embedding energy goes on straight
    density: NDArray  # [kind that gives it, kind that gets it, channel]
    r_times_pair: NDArray  # [kind, kind]
    distance_step: float
    cutoff: float

    species: tuple[Species, ...]

    def averaged(self, shares: Sequence[float]) -> "EamTables":
        """Those of one kind of atom, which is each of these with some probability.

        E_i = Σ_X c_X F_X(ρ_iX) + ½ Σ_j Σ_XY c_X c_Y φ_XY, with ρ_iX = Σ_j Σ_Y c_Y ρ_Y→X: Varvenne et al.,
        Phys. Rev. B 93, 104201 (2016). Each X is a channel, unless all get the same density.
        """
        embedding = self.embedding[:, 0] * np.array(shares)[:, None]
        density = np.tensordot(shares, self.density[:, :, 0], 1)
        if (self.density == self.density[:, :1]).all():
            embedding = embedding.sum(axis=0, keepdims=True)
            density = density[:1]
        return self._replace(
            embedding=embedding[None],
            density=density[None, None],
            r_times_pair=np.einsum("x,y,xyr->r", shares, shares, self.r_times_pair)[None, None],
            species=(averaged(self.species, shares),),
        )
