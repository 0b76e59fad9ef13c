"""The functions of an embedded-atom potential, as numbers."""

from typing import NamedTuple

from numpy.typing import NDArray


class EamTables(NamedTuple):
    """The embedding energy at equal steps of the density, and the two functions of the distance r."""

    embedding: NDArray
    density_step: float
    density: NDArray
    r_times_pair: NDArray
    distance_step: float
    cutoff: float
