"""The Peierls stress: the least that moves a straight core by one period, at 0 K.

1. Find the stresses that move it each way, with two radii of free atoms and two starts.
2. Take half their difference, as the boundary adds an offset.
3. Do so again from a second well, if the core has one, and keep the larger.
"""

from dataclasses import dataclass
from enum import StrEnum
from math import nan
from typing import NamedTuple

import numpy as np
from scipy.constants import angstrom

from ...results.words import friction_words
from ..plausible import is_bcc_screw
from .region import Region
from .setting import RADIUS, SMALL_RADIUS, Surroundings
from .shape import AtomicShape, shape_of
from .thresholds import LEAST, Resting, Threshold, find_rest, other_well, threshold

CALLS = 600  # as a rule, and up to twice that
_PRECISION = 0.02
_ROUGH_PRECISION = 0.04  # at the small radius, which only sets the error bar
_CLEARLY_BELOW = 0.5 * LEAST  # neither a larger radius nor another well doubles a stress
_LEAST_UNCERTAINTY = 0.1
_ONE_BY_ONE_UNCERTAINTY = 0.25  # about how far slabs lie from ours, where partials are pinned so
_DIRECTIONS_DIFFER = 0.1
_SAME_WIDTH = 0.15  # of p: partials that glide freely find their distance to a third of this
_KEPT = 0.6, 1.25  # a true difference at the small radius, over that at the large. An offset has 1.5

_FIRST_STEP = (
    "this core does not lie in one plane, as no bcc screw does. The stress is that of its first step, "
    "after which it may lock again"
)
_ONE_BY_ONE = (
    "the partials are pinned one by one, so the stress depends on their distance, and that on the start. "
    "It may be further off than its error bar says"
)


class FrictionStatus(StrEnum):
    CONVERGED = "converged"
    NEGLIGIBLE = "below 1 MPa"
    FAILED = "failed"


@dataclass(frozen=True, repr=False, kw_only=True)
class Friction:
    """The Peierls stress of real atoms at 0 K, in Pa. The numbers are NaN unless `status` is "converged".

    Attributes:
        stress: The mean of the two directions.
        forward, backward: The sizes of the stress along b and against it. Unless they differ by 10 %, both
            are `stress`.
        uncertainty: Relative: the range over two radii and any second well, and 10 % at least. It is
            25 % at least where partials are pinned one by one.
        status: "converged", "below 1 MPa" or "failed".
        message: A warning, or the cause of a failure.
    """

    stress: float = nan
    forward: float = nan
    backward: float = nan
    uncertainty: float = nan
    status: str
    message: str = ""

    def __repr__(self) -> str:
        return f"<Friction: {friction_words(self.status, self.forward, self.backward, self.uncertainty)}>"


class _Bounds(NamedTuple):
    """The stresses that move a core from one rest."""

    forward: Threshold
    backward: Threshold

    @property
    def stress(self) -> float:
        return (self.forward.stress - self.backward.stress) / 2

    @property
    def offset(self) -> float:
        return (self.forward.stress + self.backward.stress) / 2


def _bounds(region: Region, rest: Resting, precision: float, guess: _Bounds | None) -> _Bounds:
    forward = threshold(region, rest, 1, precision, guess and guess.forward.stress)
    mirrored = 2 * rest.stress - forward.stress
    return _Bounds(
        forward, threshold(region, rest, -1, precision, guess.backward.stress if guess else mirrored)
    )


def friction_of(setting: Surroundings) -> Friction:
    try:
        return _measured(setting)
    except ValueError as error:
        return Friction(status=FrictionStatus.FAILED.value, message=str(error))


def _measured(setting: Surroundings) -> Friction:
    negligible = Friction(status=FrictionStatus.NEGLIGIBLE.value)
    half_period = setting.sites.glide_period / 2
    region = Region(setting, SMALL_RADIUS, half_period)
    rest = find_rest(region)
    if rest is None or (small := _bounds(region, rest, _ROUGH_PRECISION, None)).stress < _CLEARLY_BELOW:
        return negligible
    shapes = [_shape(region, rest)]

    region = Region(setting, RADIUS)
    rest = find_rest(region)
    if rest is None or (large := _bounds(region, rest, _PRECISION, small)).stress < _CLEARLY_BELOW:
        return negligible
    shapes.append(_shape(region, rest))

    wells = [large]
    if other := other_well(region, rest, large.forward.halfway):
        wells.append(_bounds(region, other, _PRECISION, large))
    highest = max(wells, key=lambda well: well.stress)
    if highest.stress < LEAST:
        return negligible

    scatter = float(np.ptp([one.stress for one in (small, *wells)])) / highest.stress
    message = ""
    if is_bcc_screw(setting.model) or not shapes[-1].is_planar:
        message = _FIRST_STEP
    elif _is_pinned_one_by_one(setting, shapes, scatter):
        message = _ONE_BY_ONE
        scatter = max(scatter, _ONE_BY_ONE_UNCERTAINTY)
    offset = highest.offset if _has_two_directions(small, large) else 0.0
    return Friction(
        stress=highest.stress,
        forward=highest.stress + offset,
        backward=highest.stress - offset,
        uncertainty=max(_LEAST_UNCERTAINTY, scatter),
        status=FrictionStatus.CONVERGED.value,
        message=message,
    )


def _shape(region: Region, rest: Resting) -> AtomicShape:
    return shape_of(region, region.positions(rest.state, rest.stress))


def _is_pinned_one_by_one(setting: Surroundings, shapes: list[AtomicShape], scatter: float) -> bool:
    """More than two partials have more ways to rest than three starts can show."""
    if setting.partial_count != 2:
        return setting.partial_count > 2
    return scatter > _LEAST_UNCERTAINTY or _has_several_widths(setting, shapes)


def _has_several_widths(setting: Surroundings, shapes: list[AtomicShape]) -> bool:
    """Whether these cores, and one from a narrower start, rest with their partials at different distances."""
    period = setting.sites.glide_period
    region = Region(setting, SMALL_RADIUS, -period / 2)
    if rest := find_rest(region):
        shapes = [*shapes, _shape(region, rest)]
    return bool(np.ptp([shape.quartile_width for shape in shapes]) > _SAME_WIDTH * period * angstrom)


def _has_two_directions(small: _Bounds, large: _Bounds) -> bool:
    """Whether their difference is the crystal's, and not the boundary's, which fades as 1/R."""
    if not _DIRECTIONS_DIFFER / 2 < abs(large.offset) / large.stress < 1:
        return False
    return _KEPT[0] < small.offset / large.offset < _KEPT[1]
