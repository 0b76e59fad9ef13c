"""The functions of an embedded-atom potential, as numbers."""

from typing import NamedTuple

from numpy.typing import NDArray

from .species import Species


class EamTables(NamedTuple):
    """The embedding energy at equal steps of the density, and the two functions of the distance r."""

    embedding: NDArray
    density_step: float
    last_density: float  # past it, the embedding energy goes on straight
    density: NDArray
    r_times_pair: NDArray
    distance_step: float
    cutoff: float

    species: Species
