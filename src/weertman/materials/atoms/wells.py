"""A plane's stable faults: the minima of its fitted γ-surface, relaxed once more with nothing held."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..cell import in_brackets
from .fault_names import fault_name
from .layers import UnsettledError
from .probe import Probe
from .slip_plane import SlipPlane
from .stack import Relax

_MOST_WELLS = 12  # of the lowest: each costs some twenty force calls
# In neighbour distances.
_SAME_WELL = 0.03
_STAYS = 0.25  # a fault whose atoms slide further once they are free is no stable one


class Well(NamedTuple):
    """A stable fault. It stands for its images by symmetry too.

    Attributes:
        name: "APB", "CSF", "SISF" or "intrinsic"; or "" if it is none of those.
        shift: Of the upper half, in the cell's indices.
        energy: In J/m², with every atom and the shift relaxed.
    """

    name: str
    shift: tuple[float, ...]
    energy: float

    def __str__(self) -> str:
        shift = in_brackets(np.round(self.shift, 3) + 0.0)
        return f"{self.name or 'a fault'} at {shift}: {1e3 * self.energy:.4g} mJ/m²"


def stable_faults(plane: SlipPlane, probe: Probe, minima: NDArray) -> Iterator[tuple[Well, NDArray]]:
    """Each with the shifts of its images. Those, and the `minima`, are rows in Å."""
    stacking = plane.stacking
    periods = stacking.periods
    distinct = list(_distinct(plane, minima))[:_MOST_WELLS]
    if not distinct:
        return
    faults = plane.faults(probe, Relax.FREE)
    for images in distinct:
        fractions = images[0] @ np.linalg.inv(periods)
        try:
            energy, moves = faults.at(fractions)
        except UnsettledError:  # it slides on and on
            continue
        if np.linalg.norm(moves[:, :2], axis=1).max() > _STAYS * stacking.neighbour_distance:
            continue
        plane.require_above_zero(energy, fractions)
        shift = fractions @ plane.glide.vectors[:2]
        yield Well(fault_name(stacking, images[0]), tuple(shift.tolist()), float(energy)), images


def _distinct(plane: SlipPlane, minima: NDArray) -> Iterator[NDArray]:
    """The images of each kind of minimum. The first is the one nearest to b/2."""
    stacking = plane.stacking
    periods = stacking.periods
    middle = periods[0] / 2
    seen = [np.zeros(2)]

    def is_new(shift: NDArray) -> bool:
        distances = np.linalg.norm(stacking.images(shift - np.array(seen)), axis=-1)
        return bool(distances.min() > _SAME_WELL * stacking.neighbour_distance)

    def remoteness(shift: NDArray) -> tuple[float, ...]:
        return tuple(np.round([np.linalg.norm(shift - middle), shift[0], -shift[1]], 3))

    for minimum in minima:
        images = []
        for turn in plane.symmetries:
            image = minimum @ np.linalg.inv(periods) @ turn @ periods
            if is_new(image):
                seen.append(image)
                images.append(min(stacking.images(image - middle) + middle, key=remoteness))
        if images:
            yield np.array(sorted(images, key=remoteness))
