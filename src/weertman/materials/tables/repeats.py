"""Energies that a table gives more than once: at one shift, or at shifts a period apart.

They must agree to within the table's noise, once a small steady drift is taken out. Nothing else is averaged.
"""

from itertools import product

import numpy as np
import scipy
from numpy.typing import NDArray

from ..faults.surface_fit import PILOT_WAVES, fit_surface, place_of
from ..faults.wave_regression import WaveRegression
from .shifts import CellPoints

# Shares of the range of the energies.
_EQUAL = 1e-3  # a relaxation stops within about this
_MOST_DRIFT = 0.1  # over one period: as for a γ-line, about a fifth of a barrier that is half the range
_NOTABLE_DRIFT = 1e-3
_LOUDEST = 0.03  # the noise that may excuse a disagreement

_DEVIATIONS = 6  # of the noise: the largest of hundreds of differences stays below this
_UNSTEADY = 0.1  # the share of a drift by which it may vary along the cell's edge
_DECISIVE = 15.0  # in log evidence, for a drift that no repeated point shows
_AGREEING = 0.5  # of such a drift, for a second estimate of it
_SAME_ROW = 1e-3  # of a period
_MOST_POINTS = 1000  # more would only slow the search for it
# The scatter between neighbours is their distance from a cubic through each probe's nearest points.
_NEIGHBOURS = 16
_PROBES = 100
_POWERS = np.array([(i, j) for i, j in product(range(4), repeat=2) if i + j <= 3])


def lowest_at_each_shift(points: CellPoints) -> CellPoints:
    shifts = place_of(points.periods, points.u, wrapped=False)
    return _some(points, _extremes(shifts, points.energy)[0])


def _some(points: CellPoints, kept: NDArray) -> CellPoints:
    return CellPoints(points.periods, points.u[:, kept], points.energy[kept], [points.rows[i] for i in kept])


def _extremes(places: NDArray, energy: NDArray) -> tuple[NDArray, NDArray]:
    """The index of the lowest point at each place, and that of the highest."""
    order = np.lexsort((energy, places))
    starts = np.unique(places[order], return_index=True)[1]
    return order[starts], order[np.append(starts[1:], len(order)) - 1]


def reconciled(points: CellPoints) -> tuple[CellPoints, list[str]]:
    """The points without their drift, and the warning about it. Points that disagree are refused."""
    height = np.ptp(points.energy)
    if not height > 0:
        return points, []
    fractions = np.linalg.solve(points.periods.T, points.u)
    drift = _drift(points)
    points = points._replace(energy=points.energy - drift @ fractions)
    allowed = max(_EQUAL * height, _UNSTEADY * np.abs(drift).sum())

    for wrapped in False, True:
        low, high = _extremes(place_of(points.periods, points.u, wrapped=wrapped), points.energy)
        spreads = points.energy[high] - points.energy[low]
        if spreads.max() > allowed and spreads.max() > _DEVIATIONS * _noise(points):
            worst = spreads.argmax()
            raise _disagreement(points, fractions, sorted([low[worst], high[worst]]), wrapped)
    if np.abs(drift).max() < _NOTABLE_DRIFT * height:
        return points, []
    first, second = 100 * drift / height
    warning = (
        f"the γ-surface drifts by {first:.2g} % of its range over a period along the first vector, "
        f"and by {second:.2g} % along the second, which was taken out"
    )
    return points, [warning]


def _disagreement(points: CellPoints, fractions: NDArray, pair: list[int], wrapped: bool) -> ValueError:
    rows = " and ".join(points.rows[i] for i in pair)
    gap = f"{1e3 * np.ptp(points.energy[pair]):.4g} mJ/m²"
    if not wrapped:
        return ValueError(
            f"{rows} have the same shift, but their energies differ by {gap}, which is more than the table's "
            "noise. Keep one; or if they are several openings of the plane, add `lowest: true`"
        )
    shifts = " and ".join("({:.3g}, {:.3g})".format(*fractions[:, i].round(6) + 0.0) for i in pair)
    return ValueError(
        f"{rows}, at the fractions {shifts}, are a period apart, but their energies differ by {gap}. "
        "That is more than the table's noise and no small steady drift, so these vectors span no cell "
        "of this table: check vectors and slip_unit"
    )


def _drift(points: CellPoints) -> NDArray:
    """The steady rise over a period along each vector, if it is small and the points clearly show it."""
    single = lowest_at_each_shift(points)
    fractions = np.linalg.solve(points.periods.T, single.u)
    _, first, group = np.unique(place_of(single.periods, single.u), return_index=True, return_inverse=True)
    periods_apart = (fractions - fractions[:, first[group]]).round().T
    rises = single.energy - single.energy[first[group]]
    is_repeat = periods_apart.any(axis=1)
    is_shown = periods_apart.any(axis=0)

    drift = np.zeros(2)
    if is_shown.any():
        drift = np.linalg.lstsq(periods_apart[is_repeat], rises[is_repeat])[0]
        left = rises[is_repeat] - periods_apart[is_repeat] @ drift
        if np.abs(drift).max() < 3 * np.sqrt(np.mean(left**2) / max(len(left) / 2, 1)):
            drift = np.zeros(2)
    is_open = ~is_shown & (np.ptp(fractions, axis=1) > 0.7)
    if is_open.any():
        drift[is_open] = _likely_drift(
            single._replace(energy=single.energy - drift @ fractions), fractions[is_open]
        )
    return drift if np.abs(drift).max() <= _MOST_DRIFT * np.ptp(points.energy) else np.zeros(2)


def _likely_drift(points: CellPoints, fractions: NDArray) -> NDArray:
    """The rise along vectors whose end points are absent, if it explains a step at the cell's edge."""
    some = np.random.RandomState(0).permutation(len(points.energy))[:_MOST_POINTS]  # its stream never changes
    u = points.u[:, some]
    energy = points.energy[some]
    if len(energy) < 16 or not np.ptp(energy) > 0:
        return np.zeros(len(fractions))
    count = min(PILOT_WAVES, len(energy))

    def regression(*trends: NDArray) -> WaveRegression:
        return WaveRegression(
            points.periods, count, [], u, energy, trends=np.vstack(trends) if trends else None
        )

    rises = fractions[:, some]
    tilted = regression(rises)
    if tilted.log_evidence < regression().log_evidence + _DECISIVE:
        return np.zeros(len(fractions))
    # On a coarse grid a rise is also a dent in the first row, which a sharp well would pass for.
    dents = np.isclose(rises, rises.min(axis=1, keepdims=True), atol=_SAME_ROW)
    besides_dents = regression(rises, dents).trends[: len(rises)]
    if np.linalg.norm(besides_dents - tilted.trends) > _AGREEING * np.linalg.norm(tilted.trends):
        return np.zeros(len(fractions))
    return tilted.trends


def _noise(points: CellPoints) -> float:
    """The table's noise: that of its fit, unless the scatter between neighbours is less."""
    single = lowest_at_each_shift(points)
    noise = min(neighbour_scatter(single.u, single.energy), _LOUDEST * np.ptp(points.energy))
    lowest, _ = _extremes(place_of(points.periods, points.u), points.energy)
    try:
        return min(noise, fit_surface(points.periods, points.u[:, lowest], points.energy[lowest]).noise)
    except ValueError:
        return noise


def neighbour_scatter(u: NDArray, energy: NDArray) -> float:
    """The noise of a table by its neighbours alone, whatever its periods. A coarse grid's is overstated."""
    if len(energy) < _NEIGHBOURS:
        return np.inf
    scaled = u / (np.ptp(u, axis=1, keepdims=True) + 1e-300)
    probes = scaled[:, :: len(energy) // _PROBES + 1].T
    scatters = []
    for probe, near in zip(probes, scipy.spatial.KDTree(scaled.T).query(probes, _NEIGHBOURS)[1], strict=True):
        offsets = scaled[:, near].T - probe
        design = np.prod((offsets / np.abs(offsets).max())[:, None] ** _POWERS, axis=2)
        misses = energy[near] - design @ np.linalg.lstsq(design, energy[near])[0]
        scatters.append(np.sqrt(misses @ misses / (_NEIGHBOURS - len(_POWERS))))
    return float(np.median(scatters))
