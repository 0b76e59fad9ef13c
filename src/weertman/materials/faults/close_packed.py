"""The γ-surface of fcc {111} or the hcp basal plane, from two fault energies or a partial's path."""

from math import pi, sqrt

import numpy as np
import scipy
from numpy.typing import NDArray

from ..geometry import Geometry
from .posterior import WORST_MISFIT
from .surface_fit import WavesFit, multiple_of_period
from .symmetry import THREEFOLD
from .wave_regression import PATH_PRIOR, WaveRegression
from .waves import Waves

_PERIODS = np.array([[1, 0], [0.5, sqrt(3) / 2]])
_MIRROR = np.diag([-1.0, 1.0])  # the one that swaps the two partials
# At φ = −π/6 the fault merges with the top, at −π/3 it costs nothing, and below that it is negative.
_LOWEST_PHASE = -pi / 2 + 1e-3
_HIGHEST_PHASE = -pi / 6

_WAVES = 300  # for a partial's path: far more than its points settle, so that it cannot seem to settle them
_FEWEST_POINTS = 4  # the two wells, the top and one more
# In partials: a path that starts or ends outside these is not one to the intrinsic fault.
_LATEST_START = 0.15
_EARLIEST_END = 0.85
_LATEST_END = 1.3
_AT_FAULT = 0.01  # in b: the fit's well must be this close to the partial's end


def leading_partial(geometry: Geometry) -> NDArray:
    """The leading partial, along b and b × n in units of b.

    On (111) it is a[1 −2 1]/6 or a turn of that. Basal planes have it on either side in turn, and we take one
    that has it on the side of b × n.
    """
    if not geometry.has_threefold_axis:
        raise ValueError(
            "intrinsic, unstable and partial_path describe fcc {111} and the hcp basal plane: "
            "for another plane, give a file"
        )
    a = geometry.cell.lengths["a"]
    if geometry.cell.is_hexagonal:
        shortest = a
        example = "[1, 0, 0]"
        indices = geometry.cell.indices_of(geometry.axes[0] * a)
        is_close_packed = np.allclose(indices, indices.round(), atol=1e-6)
    else:
        shortest = a / sqrt(2)
        example = "[1/2, -1/2, 0]"
        is_close_packed = np.allclose(np.sort(np.abs(geometry.axes[0])) * sqrt(2), [0, 1, 1])
    multiple = geometry.b / shortest
    if not is_close_packed or abs(multiple - round(multiple)) > 1e-6:
        raise ValueError(f"burgers is not a shortest period of the plane: give one such as {example}")
    if round(multiple) > 1:
        raise multiple_of_period(round(multiple))
    if geometry.cell.is_hexagonal:
        return np.array([0.5, 0.5 / sqrt(3)])
    # Turning (111) to this plane keeps the stacking, and reversing n reverses it.
    partials = geometry.in_plane((1 - 3 * np.eye(3)) * np.sign(geometry.plane_indices) * a / 6)
    return partials[partials[:, 0].argmax()]


def _plane_spacing(geometry: Geometry) -> float:
    lengths = geometry.cell.lengths
    return lengths["c"] / 2 if geometry.cell.is_hexagonal else lengths["a"] / sqrt(3)


def from_energies(geometry: Geometry, intrinsic: float, unstable: float) -> WavesFit:
    """The surface γ = k [3 cos φ − Σ cos(g·u + φ)], over the three shortest g at 120° to each other."""
    partial = leading_partial(geometry)
    if not intrinsic < unstable:
        raise ValueError("intrinsic must be below unstable, or the fault is not stable")

    def along(t: float, phi: float) -> float:
        """The energy γ/k along the partial, where t is 2π/3 at the fault."""
        return float(3 * np.cos(phi) - 2 * np.cos(t + phi) - np.cos(2 * t - phi))

    def top(phi: float) -> float:
        return along(pi + 2 * phi, phi)

    def excess(phi: float) -> float:
        return along(2 * pi / 3, phi) - intrinsic / unstable * top(phi)

    phi = scipy.optimize.brentq(excess, _LOWEST_PHASE, _HIGHEST_PHASE, xtol=1e-15)
    first = -4 * pi / 3 * partial / (partial @ partial)
    basis = np.array([first, THREEFOLD @ first])
    z = np.full(3, -unstable / top(phi) * np.exp(1j * phi))
    waves = Waves(basis, np.array([[1, 0], [0, 1], [-1, -1]]), z)
    return WavesFit(waves, np.zeros((2, 0)), np.zeros(0), plane_spacing=_plane_spacing(geometry))


def from_path(geometry: Geometry, slip: NDArray, energy: NDArray) -> WavesFit:
    """The same form through a partial's path, with as many further shells as the points settle."""
    partial = leading_partial(geometry)
    share = slip * sqrt(3) / geometry.b
    if len(np.unique(slip)) < _FEWEST_POINTS or not np.ptp(energy) > 0:
        raise ValueError(
            f"too few points: a partial's path needs {_FEWEST_POINTS} slips, and energies that vary"
        )
    # A path may go on past the fault, but then it climbs to the highest peak.
    overshoots = share[-1] > _LATEST_END and energy.argmax() < np.searchsorted(share, 1)
    if share[0] > _LATEST_START or share[-1] < _EARLIEST_END or overshoots:
        raise ValueError(
            f"the slips run from {share[0]:.3g} to {share[-1]:.3g} partials of "
            f"{geometry.b / sqrt(3) * 1e10:.4g} Å, and the fault is at 1: check slip_unit and lattice"
        )

    u = np.outer(partial, share)
    waves = WaveRegression(_PERIODS, _WAVES, [THREEFOLD, _MIRROR], u, energy, assumed=PATH_PRIOR).waves
    misfit = np.std(energy - waves.energy(u)) / np.ptp(energy)
    well = waves.well(np.zeros(2), partial)
    if misfit > WORST_MISFIT or well is None or np.hypot(*(well - partial)) > _AT_FAULT:
        raise ValueError(
            "the curve does not end in a stable fault, one partial from the perfect crystal: "
            "check the columns, and slip_unit, in which b is the partial's length"
        )
    return WavesFit(waves, u, energy, plane_spacing=_plane_spacing(geometry))
