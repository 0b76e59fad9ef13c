"""The atoms' own core: their slip across the plane, its widths, and whether it stays in that plane."""

from collections import deque
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import scipy
from numpy.typing import NDArray
from scipy.constants import angstrom

from ..atoms.cylinder import as_atoms
from ..widths import peaks_of
from .descent import descent
from .region import Region
from .setting import RADIUS, SMALL_RADIUS, Surroundings

if TYPE_CHECKING:
    from ase import Atoms

CALLS = 50  # as a rule
NOT_PLANAR = "the atoms' core leaves its plane, so the slip on that plane does not describe it"
_NARROW = 15.0  # in Å: the small radius gives such a core's width to 0.05 Å
_STEP = 0.1  # in Å, between the points of the slip
_REACHES = (0.5,)  # for a peak between those
_TETHER = 1e6  # in Pa for each Å that the core drifts, as the boundary would push one with no friction away
# In neighbour distances.
_NEAR = 1.1  # atoms whose sites are closer in x and y are neighbours
_OFF_PLANE = 0.2  # slip between neighbours on one side. A planar core has 0.1, and a bcc screw 1/3


@dataclass(frozen=True, eq=False)
class AtomicShape:
    """In SI units. x is measured from where half of b is done."""

    atoms: "Atoms"
    x: NDArray
    slip: NDArray
    quartile_width: float
    partial_distance: float
    is_planar: bool


def relaxed_shape(setting: Surroundings) -> AtomicShape:
    region = Region(setting, SMALL_RADIUS if setting.width < _NARROW else RADIUS)

    def tether(state: NDArray) -> float:
        return -_TETHER * region.place(state)[0]

    (state,) = deque(descent(region, region.shaken, tether), maxlen=1)
    return shape_of(region, region.positions(state, tether(state)))


def shape_of(region: Region, positions: NDArray) -> AtomicShape:
    sites = region.sites
    b = sites.stacking.periods[0, 0]
    along = (positions - region.places) @ sites.directions[0]
    upper, lower = (_splines_of_layer(region, positions, along, side) for side in (1, -1))
    x = np.arange(max(one.x[0] for one in upper + lower), min(one.x[-1] for one in upper + lower), _STEP)

    def difference(x: NDArray, order: int) -> NDArray:
        return np.mean([one(x, order) for one in upper], 0) - np.mean([one(x, order) for one in lower], 0)

    def slip_at(_: object, x: NDArray) -> tuple[NDArray, NDArray]:
        return difference(x, 0), difference(x, 1)

    slip, slope = slip_at(None, x)
    last, middle, first = np.interp([0.25, 0.5, 0.75], np.maximum.accumulate(slip[::-1] / b), x[::-1])
    peaks = peaks_of(slip_at, x, np.full(len(x), _STEP), slope[None], _REACHES)
    return AtomicShape(
        atoms=as_atoms(sites, region.indices, positions, ~region.is_free, region.reach),
        x=(x - middle) * angstrom,
        slip=slip * angstrom,
        quartile_width=float(last - first) * angstrom,
        partial_distance=float(peaks.outer(1).distance[0]) * angstrom,
        is_planar=_is_planar(region, along),
    )


def _splines_of_layer(
    region: Region, positions: NDArray, values: NDArray, side: int
) -> "list[scipy.interpolate.CubicSpline]":
    """Through the values just above the slip plane or just below, against the displaced x.

    Each of the layer's atoms in the basis has its own, as they shift against each other under strain.
    """
    layers = region.sites.stacking.layers
    repeat, layer = (0, 0) if side > 0 else (-1, layers[-1])
    splines = []
    for atom in np.flatnonzero(layers == layer):
        rows = np.flatnonzero((region.indices[1] == repeat) & (region.indices[2] == atom))
        rows = rows[np.argsort(positions[rows, 0])]
        splines.append(scipy.interpolate.CubicSpline(positions[rows, 0], values[rows]))
    return splines


def _is_planar(region: Region, along: NDArray) -> bool:
    """Whether no two neighbours on one side of the plane have slipped past each other."""
    distance = region.sites.stacking.neighbour_distance
    pairs = scipy.spatial.KDTree(region.places[:, :2]).query_pairs(_NEAR * distance, output_type="ndarray")
    one, other = pairs[region.places[pairs, 1].prod(axis=1) > 0].T
    return bool(np.abs(along[one] - along[other]).max() < _OFF_PLANE * distance)
