"""A smooth periodic surface through the points of a γ-surface, with the symmetry that they have.

Slips are in units of b, and `periods` has two rows.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from .posterior import WORST_MISFIT, WORST_POINT, Equations, regress
from .rounding import rounding_noise
from .symmetry import lattice_symmetries, shortest_periods, symmetric_sums
from .waves import Waves, reduced, shortest_waves

_FEWEST_POINTS = 16  # a grid of 4 × 4 is the coarsest that sees a fault between two barriers
_WIDEST_HOLE = 0.24  # in shortest periods: the distance to the nearest point, which 4 × 4 keeps below
_PILOT_WAVES = 90  # enough to find the symmetry
_FEWEST_WAVES = 30  # so that a coarse grid's uncertainty counts the waves that it cannot see
_MOST_WAVES = 350  # all that a grid of 30 × 30 resolves
_MOST_UNKNOWNS = 360  # the regression costs their cube
_BLOCK = 2000  # points whose equations are held at once
_PROBES = 500  # points at which a symmetry is tested, at most
# In a period: shifts on one of them are the same. Most grids divide it, so none falls between two.
_PLACES = 10080
_WHOLE = 1e-3  # how far from whole numbers the indices of a period may be

# Shares of the range of the energies.
_LEAST_NOISE = 1e-7  # keeps the regression well conditioned
_BELOW_ORIGIN = 0.25  # with a point so much lower, zero shift is not the perfect crystal
_SYMMETRIC = 1e-3  # an image this close to the points is a symmetry
_NEVER_SYMMETRIC = 0.05  # and one this far is none
_NOISE_MARGIN = 1.6  # in between, it may miss them by this many times their noise
_COPIES = 1e-6  # images that agree this well were not measured apart
_NEGLIGIBLE = 1e-9  # of the largest force of a wave: later ones cost time and change nothing


class WavesFit(NamedTuple):
    """A surface in J/m², and the points that it was fitted to, as columns from its origin."""

    waves: Waves
    u: NDArray
    energy: NDArray


def fit_surface(periods: NDArray, u: NDArray, energy: NDArray) -> WavesFit:
    """The fit of a table. A first, smaller fit finds the symmetry that the second one keeps."""
    u, energy = _distinct(periods, u, energy)
    if len(energy) < _FEWEST_POINTS or not np.ptp(energy) > 0:
        raise ValueError(
            f"too few points: a γ-surface needs {_FEWEST_POINTS} different shifts, and energies that vary"
        )
    _require_cover(periods, u)
    pilot = fit_waves(*shortest_waves(periods, min(_PILOT_WAVES, len(energy))), [], u, energy)
    misses = energy - pilot.energy(u)
    _require_closeness(misses / np.ptp(energy))
    if -pilot.energy(u).min() > _BELOW_ORIGIN * np.ptp(energy):
        lowest = u[:, pilot.energy(u).argmin()]
        well = pilot.well(np.zeros(2), lowest)
        origin = lowest if well is None else well
        pilot = pilot.moved(origin)
        u = u - origin[:, None]

    periods, symmetries = _symmetry(periods, WavesFit(pilot, u, energy), misses.std())
    indices = np.linalg.solve(periods.T, [1.0, 0.0])
    if np.abs(indices - indices.round()).max() > _WHOLE:
        raise ValueError(
            "burgers is not a period of the surface: give a perfect dislocation's, and not a partial's"
        )
    count = min(max(len(energy), _FEWEST_WAVES), _MOST_WAVES)
    waves = fit_waves(*shortest_waves(periods, count), symmetries, *_distinct(periods, u, energy, symmetries))
    return WavesFit(waves, u, energy)


def _require_closeness(misses: NDArray) -> None:
    """Refuse a fit that misses its points, by these shares of their range."""
    if misses.std() > WORST_MISFIT:
        raise ValueError(
            "no smooth surface with these vectors as its periods passes through the points (the misfit is "
            f"{misses.std():.0%} of their range): check vectors, slip_unit and the columns"
        )
    worst = np.abs(misses - misses.mean()).max()
    if worst > WORST_POINT:
        raise ValueError(
            f"a point lies {worst:.0%} of the range off the surface through the others: correct or remove it"
        )


def _symmetry(periods: NDArray, pilot: WavesFit, misfit: float) -> tuple[NDArray, list[NDArray]]:
    """The shortest periods, and the rotations and mirrors, that the points have to within their noise."""
    waves = pilot.waves
    height = np.ptp(pilot.energy)
    probes = pilot.u[:, :: len(pilot.energy) // _PROBES + 1]
    # The fit may have absorbed some of the noise, so its own deviation counts too.
    deviation = np.linalg.norm((waves.deviations @ waves.phases(probes)).real) / np.sqrt(probes.shape[1])
    allowed = height * np.clip(
        _NOISE_MARGIN * np.hypot(misfit, deviation) / height, _SYMMETRIC, _NEVER_SYMMETRIC
    )

    def keeps_energy(images: NDArray) -> bool:
        return bool(np.std(waves.energy(images) - waves.energy(probes)) < allowed)

    periods = shortest_periods(periods, lambda shift: keeps_energy(probes + shift[:, None]))
    return periods, [turn for turn in lattice_symmetries(periods) if keeps_energy(turn @ probes)]


def _distinct(
    periods: NDArray, u: NDArray, energy: NDArray, turns: Sequence[NDArray] = ()
) -> tuple[NDArray, NDArray]:
    """One point a place in the cell, so that end points do not count as second measurements.

    With `turns`, the same goes for images that are copies, as when one wedge of the cell was computed.
    """
    places = [np.linalg.solve(periods.T, turn @ u) * _PLACES for turn in (np.eye(2), *turns)]
    keys = np.min([[_PLACES, 1] @ (place.round() % _PLACES) for place in places], axis=0)
    _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    mean = np.bincount(group, energy) / np.bincount(group)
    if turns and np.std(energy - mean[group]) > _COPIES * np.ptp(energy):
        return u, energy
    return u[:, first], mean


def _require_cover(periods: NDArray, u: NDArray) -> None:
    """Refuse shifts that leave a hole in the cell."""
    cell = reduced(periods)
    inside = (np.linalg.solve(cell.T, u) % 1).T
    images = np.vstack([inside + shift for shift in product((-1, 0, 1), repeat=2)]) @ cell
    probes = np.mgrid[0:1:41j, 0:1:41j].reshape(2, -1).T @ cell
    distances, _ = scipy.spatial.KDTree(images).query(probes)
    if distances.max() > _WIDEST_HOLE * np.sqrt(abs(np.linalg.det(cell))):
        raise ValueError(
            f"too few points: parts of the cell are {distances.max():.2g} b from the nearest one. "
            "The shifts must cover a whole cell: check vectors and slip_unit"
        )


def fit_waves(
    basis: NDArray, indices: NDArray, symmetries: Sequence[NDArray], u: NDArray, energy: NDArray
) -> Waves:
    """The regression on the sums of waves that the symmetries map onto each other."""
    waves = Waves(basis, indices, np.zeros(len(indices)))
    sums = symmetric_sums(waves, symmetries)[:_MOST_UNKNOWNS]
    lengths = np.linalg.norm(waves.g, axis=1)
    wavenumbers = lengths[np.abs(sums).argmax(axis=1)] / lengths[0]
    height = np.ptp(energy)
    y = (energy - energy.min()) / height

    def blocks() -> Iterator[NDArray]:
        for start in range(0, len(y), _BLOCK):
            rows = slice(start, start + _BLOCK)
            yield np.column_stack([np.ones(len(y[rows])), (sums @ waves.phases(u[:, rows])).real.T, y[rows]])

    # The first shell has no prior, as far as the points can settle it.
    free = min(int(np.sum(wavenumbers < 1 + 1e-6)), 2 if len(y) < _FEWEST_POINTS else 6)
    no_sines = np.zeros(len(sums) - free, bool)
    posterior = regress(
        [Equations.of(blocks())], wavenumbers[free:], no_sines, max(rounding_noise(y), _LEAST_NOISE)
    )
    z = posterior.mean[1:] @ sums * height
    deviations = posterior.deviations[:, 1:] @ sums * height
    force = np.hypot(np.abs(z), np.linalg.norm(deviations, axis=0)) * lengths
    count = np.flatnonzero(force > _NEGLIGIBLE * force.max())[-1] + 1
    return Waves(basis, indices[:count], z[:count], deviations[:, :count])
