"""A smooth periodic surface through the points of a γ-surface, with the symmetry that they have.

Slips are in units of b, and `periods` has two rows.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from math import gcd
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from .kinks import heights, is_near_path, likelier, may_have_kinks
from .posterior import WORST_MISFIT, WORST_POINT
from .symmetry import THREEFOLD, group_of, is_same_group, lattice_symmetries, shortest_periods
from .wave_regression import COARSE_PRIOR, TABLE_PRIOR, WaveRegression
from .waves import Waves, reduced

_FEWEST_POINTS = 16  # a grid of 4 × 4 is the coarsest that sees a fault between two barriers
_WIDEST_HOLE = 0.24  # in shortest periods: the distance to the nearest point, which 4 × 4 keeps below
_SMALL_HOLE = 0.1  # in a fine grid, a hole may be this wide
_HOLE_IN_SPACINGS = 1.5  # and this many spacings more
_EMPTY_HALF = 0.45  # of a period: a strip this wide without a point is a half that was left out
PILOT_WAVES = 90  # enough to find the symmetry
_WAVES_A_POINT = 2  # so that the uncertainty counts the waves that a grid cannot tell apart
_MOST_WAVES = 350  # all that a grid of 30 × 30 resolves
_COARSE = 256  # points: a finer grid resolves all that matters, and more spectra would only cost time
_WITHIN_ERROR = 1.3  # a shift that changes the fit by more than this many of its errors is no period
_LIKELIER = 1.0  # in log evidence: the gain for which a symmetry is imposed
_PROBES = 1000  # points at which a symmetry is tested, at most
# In a period: shifts on one of them are the same. Most grids divide it, so none falls between two.
_PLACES = 10080
_WHOLE = 1e-3  # how far from whole numbers the indices of a period may be

# Shares of the range of the energies.
_BELOW_ORIGIN = 0.25  # with a point so much lower, zero shift is not the perfect crystal
_WORST_JUMP = 0.5  # no kink takes a point further off a smooth surface
_SYMMETRIC = 1e-3  # an image this close to the points is a symmetry
_NEVER_SYMMETRIC = 0.08  # and one this far is none
_COPIES = 1e-6  # images that agree this well were not measured apart
_RIPPLES = 1e-3  # a misfit below this, of such a table, is that of ripples which its grid cannot resolve


class WavesFit(NamedTuple):
    """A surface in J/m², and the points that it was fitted to, as columns from its origin."""

    waves: Waves
    u: NDArray
    energy: NDArray
    noise: float = 0.0  # of those points
    warnings: tuple[str, ...] = ()
    is_misread: bool = False  # one of those says so, and the noise is then not to blame
    plane_spacing: float | None = None  # in m, if the form of the surface tells it
    is_counted: NDArray | None = None  # the points near the lowest path, if those above have kinks

    @property
    def misses(self) -> NDArray:
        """The distance in energy of each point from the surface, about the mean of those that count."""
        misses = self.energy - self.waves.energy(self.u)
        return misses - self._counted(misses).mean() if len(misses) else misses

    @property
    def misfit(self) -> float:
        return float(np.std(self._counted(self.misses))) if len(self.energy) else 0.0

    def _counted(self, values: NDArray) -> NDArray:
        return values if self.is_counted is None else values[self.is_counted]


def fit_surface(periods: NDArray, u: NDArray, energy: NDArray) -> WavesFit:
    """The fit of a table. A first, smaller fit finds the symmetry that the second one keeps."""
    u, energy = _distinct(periods, u, energy)
    if len(energy) < _FEWEST_POINTS or not np.ptp(energy) > 0:
        raise ValueError(
            f"too few points: a γ-surface needs {_FEWEST_POINTS} different shifts, and energies that vary"
        )
    _require_cover(periods, u)
    pilot = WaveRegression(periods, min(PILOT_WAVES, len(energy)), [], u, energy).waves
    if -pilot.energy(u).min() > _BELOW_ORIGIN * np.ptp(energy):
        lowest = u[:, pilot.energy(u).argmin()]
        well = pilot.well(np.zeros(2), lowest)
        origin = lowest if well is None else well
        pilot = pilot.moved(origin)
        u = u - origin[:, None]
    misses = (energy - pilot.energy(u)) / np.ptp(energy)
    _require_closeness(misses, _WORST_JUMP)
    is_counted = None
    if may_have_kinks(pilot, u, energy):
        is_counted = is_near_path(heights(pilot, u))
    _require_closeness(misses if is_counted is None else misses[is_counted], WORST_POINT)

    periods, symmetries = _symmetry(periods, WavesFit(pilot, u, energy))
    _require_both_halves(periods, u)
    indices = np.linalg.solve(periods.T, [1.0, 0.0])
    if np.abs(indices - indices.round()).max() > _WHOLE:
        raise ValueError(
            "burgers is not a period of the surface: give a perfect dislocation's, and not a partial's"
        )
    if (multiple := gcd(*indices.round().astype(int))) > 1:
        raise multiple_of_period(multiple)
    count = min(max(_WAVES_A_POINT * len(energy), PILOT_WAVES), _MOST_WAVES)
    points = _distinct(periods, u, energy, symmetries)
    prior = COARSE_PRIOR if len(energy) <= _COARSE else TABLE_PRIOR

    def regress(trust: NDArray | None) -> WaveRegression:
        return WaveRegression(periods, count, symmetries, *points, assumed=prior, trust=trust)

    regression = regress(None) if is_counted is None else likelier(regress, heights(pilot, points[0]))
    fit = WavesFit(regression.waves, u, energy, regression.noise, is_counted=is_counted)
    is_exact = len(points[1]) < len(energy) / 2 and fit.misfit < _RIPPLES * np.ptp(energy)
    if is_exact and any(np.allclose(turn, THREEFOLD, atol=_WHOLE) for turn in symmetries):
        return fit._replace(waves=_through_sites(fit.waves, periods, *points))
    return fit


def _through_sites(waves: Waves, periods: NDArray, u: NDArray, energy: NDArray) -> Waves:
    """The likeliest surface through the points on a threefold axis, as the stacking faults lie there."""
    is_site = place_of(periods, THREEFOLD @ u) == place_of(periods, u)
    if is_site.sum() < 2 or not len(waves.deviations):
        return waves
    sites = u[:, is_site]
    misses = np.diff(energy[is_site] - waves.energy(sites))
    responses = np.diff((waves.deviations @ waves.phases(sites)).real)
    weights, *_ = np.linalg.lstsq(responses.T, misses, rcond=_WHOLE)
    return replace(waves, z=waves.z + weights @ waves.deviations)


def multiple_of_period(multiple: int) -> ValueError:
    return ValueError(
        f"burgers is {multiple} periods of the surface, which would be {multiple} dislocations that repel "
        f"each other: divide it by {multiple}"
    )


def _require_closeness(misses: NDArray, worst_allowed: float) -> None:
    """Refuse a fit that misses its points, by these shares of their range."""
    if misses.std() > WORST_MISFIT:
        raise ValueError(
            "no smooth surface with these vectors as its periods passes through the points (the misfit is "
            f"{misses.std():.0%} of their range): check vectors, slip_unit and the columns"
        )
    worst = np.abs(misses - misses.mean()).max()
    if worst > worst_allowed:
        raise ValueError(
            f"a point lies {worst:.0%} of the range off the surface through the others: correct or remove it"
        )


def _symmetry(periods: NDArray, pilot: WavesFit) -> tuple[NDArray, list[NDArray]]:
    """The shortest periods, and the rotations and mirrors, that the points have to within their noise.

    One that the first fit has only roughly is kept if it makes the points likelier.
    """
    every = len(pilot.energy) // _PROBES + 1
    u = pilot.u[:, ::every]
    energy = pilot.energy[::every]
    fitted = pilot.waves.energy(u)

    def mismatch(images: NDArray) -> float:
        return float(np.std(pilot.waves.energy(images) - fitted) / np.ptp(pilot.energy))

    def evidence(periods: NDArray, turns: Sequence[NDArray]) -> float:
        return WaveRegression(periods, PILOT_WAVES, turns, u, energy).log_evidence

    def is_period(shift: NDArray, longer: NDArray, shorter: NDArray) -> bool:
        miss = mismatch(u + shift[:, None])
        if miss < _SYMMETRIC or miss > _NEVER_SYMMETRIC:
            return miss < _SYMMETRIC
        # A superlattice differs little from its parent, but by more than the fit's own error.
        changes = pilot.waves.phases(u + shift[:, None]) - pilot.waves.phases(u)
        error = np.linalg.norm((pilot.waves.deviations @ changes).real) / np.sqrt(len(energy))
        if miss * np.ptp(pilot.energy) > _WITHIN_ERROR * error:
            return False
        return evidence(shorter, []) > evidence(longer, []) + _LIKELIER

    periods = shortest_periods(periods, is_period)
    misses = sorted(
        ((mismatch(turn @ u), turn) for turn in lattice_symmetries(periods)), key=lambda pair: pair[0]
    )
    kept = group_of([turn for miss, turn in misses if miss < _SYMMETRIC])
    likelihood = None
    refused: list[list[NDArray]] = []
    for miss, turn in misses:
        larger = group_of([*kept, turn])
        if (
            miss > _NEVER_SYMMETRIC
            or len(larger) == len(kept)
            or any(is_same_group(larger, one) for one in refused)
        ):
            continue
        if likelihood is None:
            likelihood = evidence(periods, kept)
        with_turn = evidence(periods, larger)
        if with_turn > likelihood + _LIKELIER:
            kept = larger
            likelihood = with_turn
        else:
            refused.append(larger)
    return periods, kept


def place_of(periods: NDArray, u: NDArray, *, wrapped: bool = True) -> NDArray:
    """A number for each shift, the same for equal ones; if `wrapped`, also for those a period apart."""
    steps = (np.linalg.solve(periods.T, u) * _PLACES).round()
    if wrapped:
        return [_PLACES, 1] @ (steps % _PLACES)
    return np.unique(steps, axis=1, return_inverse=True)[1].ravel()


def _distinct(
    periods: NDArray, u: NDArray, energy: NDArray, turns: Sequence[NDArray] = ()
) -> tuple[NDArray, NDArray]:
    """One point a place in the cell, so that end points do not count as second measurements.

    With `turns`, the same goes for images that are copies, as when one wedge of the cell was computed.
    """
    keys = np.min([place_of(periods, turn @ u) for turn in (np.eye(2), *turns)], axis=0)
    _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    mean = np.bincount(group, energy) / np.bincount(group)
    if turns and np.std(energy - mean[group]) > _COPIES * np.ptp(energy):
        return u, energy
    return u[:, first], mean


def widest_hole(periods: NDArray, u: NDArray) -> float:
    """The largest distance in the cell to the nearest point."""
    cell = reduced(periods)
    inside = (np.linalg.solve(cell.T, u) % 1).T
    images = np.vstack([inside + shift for shift in product((-1, 0, 1), repeat=2)]) @ cell
    probes = np.mgrid[0:1:41j, 0:1:41j].reshape(2, -1).T @ cell
    distances, _ = scipy.spatial.KDTree(images).query(probes)
    return float(distances.max())


def _require_both_halves(periods: NDArray, u: NDArray) -> None:
    """Refuse half of a long cell, whose hole is too narrow for `_require_cover`."""
    fractions = np.sort(np.linalg.solve(periods.T, u) % 1)
    strip = np.diff(fractions, append=fractions[:, :1] + 1).max()
    if strip > _EMPTY_HALF:
        raise ValueError(
            f"too few points: {strip:.0%} of a period has none. Check vectors and slip_unit, "
            "or for half a cell add `mirror: true`"
        )


def _require_cover(periods: NDArray, u: NDArray) -> None:
    """Refuse shifts that leave a hole in the cell."""
    hole = widest_hole(periods, u)
    side = np.sqrt(abs(np.linalg.det(periods)))
    if (
        hole > _WIDEST_HOLE * side
        or hole > _HOLE_IN_SPACINGS * side / np.sqrt(u.shape[1]) + _SMALL_HOLE * side
    ):
        raise ValueError(
            f"too few points: parts of the cell are {hole:.2g} b from the nearest one. The shifts must "
            "cover a whole cell: check vectors and slip_unit, or for a half or a quarter add `mirror: true`"
        )
