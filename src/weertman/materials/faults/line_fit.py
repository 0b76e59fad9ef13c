"""The steps of a γ-line's fit. Slips are in periods, and the energies y run from 0 to 1."""

from itertools import product

import numpy as np
from numpy.typing import NDArray

from ...potentials.fourier import FourierPotential
from .posterior import WORST_MISFIT, WORST_POINT, Equations, Prior, regress, spectrum
from .rounding import rounding_noise
from .smoothing import Series, basis, smooth

_HARMONICS = 48  # of the uncertainty: more than the fit has, so that it counts those that the fit leaves out
# (power, decay): from the kinks of a tabulated potential to a curve that is one wave.
_SPECTRA = [
    *((3, decay) for decay in (0, 0.1, 0.25, 0.5, 1, 2, 4)),
    *((1, decay) for decay in (0.4, 0.7, 1.1, 1.7)),
]
_ODD = (
    1e-6,
    0.03,
    1.0,
)  # a sine's deviation over a cosine's: a symmetric curve, a nearly symmetric one, and any
_QUIET = 0.6  # where the points cannot tell, most tables are quiet
_JITTERS = (0, 100)  # rival noises: in the energy alone, or mostly in the slip, as when read off a plot
_SHOULDER = 0.3  # of the strength: an earlier maximum of a drawn curve is a ripple in its well
_DRAWS = 256  # of curves from the posterior: they give its spread to 4 %
_DRAWN_SLIPS = 512
_SAME_PHASE = 1e-7  # closer slips are one slip, printed twice
_SAME_WELL = 0.1  # a minimum closer than this to zero slip is the perfect crystal's
_SAMPLES = 2048  # to bracket the turning points: 32 to a half-wave of the last harmonic
_NEWTON_STEPS = 4  # from such a bracket to rounding
_MOST_PERIODS = 8  # within one b, that are looked for

# Shares of the range of the energies.
_MIRRORED = 1e-7  # halves that agree this well are copies
_LEAST_NOISE = 1e-6  # keeps the regression well conditioned
_OF_SCATTER = 1 / 3  # the noise is at least this share of the scatter between repeated points
_SAME_DEPTH = 2e-3  # a second minimum this close to the lowest is the perfect crystal again
_NEGLIGIBLE = 1e-9  # of the largest harmonic of γ′: later ones cost time and change nothing


def fit_series(phase: NDArray, y: NDArray, tilted: bool) -> tuple[Series, FourierPotential]:
    """The likeliest series, and its periodic part with the deviations of all the likely ones."""
    least_noise = max(rounding_noise(y), _LEAST_NOISE)
    scatter = 0.0
    even = False
    if not tilted:
        folded = phase % 1
        phase, merged = _merged(folded, y)
        repeats = len(y) - len(phase)
        scatter = np.sqrt(np.sum((y - np.interp(folded, phase, merged)) ** 2) / max(repeats, 1))
        y = merged
        # A mirrored half would pass for two measurements that agree perfectly, that is, for no noise.
        even = bool(np.abs(np.interp(-phase, phase, y, period=1) - y).max() < _MIRRORED)
        if even:
            y = y[phase <= 0.5]
            phase = phase[phase <= 0.5]
    series = smooth(phase, y, least_noise, even=even, tilted=tilted)
    deviations = _deviations(
        series, phase, y, max(least_noise, _OF_SCATTER * scatter), even=even, tilted=tilted
    )

    force = np.abs(series.harmonics) * np.arange(1, len(series.harmonics) + 1)
    count = np.flatnonzero(force > _NEGLIGIBLE * force.max())[-1] + 1
    return series, FourierPotential(tuple(series.harmonics[:count]), deviations)


def _deviations(
    series: Series, phase: NDArray, y: NDArray, least_noise: float, *, even: bool, tilted: bool
) -> NDArray:
    """The independent errors of the harmonics, as rows."""
    # The columns are the straight line, the constant, the cosines and the sines.
    design = np.column_stack([phase, basis(phase, _HARMONICS)])
    cosines = slice(2, 2 + _HARMONICS)
    sines = slice(2 + _HARMONICS, None)
    is_used = np.full(design.shape[1], True)
    is_used[0] = tilted
    is_used[sines] = not even

    z = np.pad(series.harmonics, (0, _HARMONICS - len(series.harmonics)))
    steepness = FourierPotential(tuple(z)).force(phase) ** 2
    readings = []
    for jitter in _JITTERS:
        noise = np.sqrt(1 + jitter * steepness / steepness.max())
        rows = np.column_stack([design[:, is_used], y]) / noise[:, None]
        readings.append(Equations.of([rows], -float(np.log(noise).sum())))

    # The straight line, the constant and the first cosine have no prior.
    n = np.arange(1, _HARMONICS + 1)
    wavenumbers = n[1:] if even else np.append(n[1:], n)
    is_sine = np.arange(len(wavenumbers)) >= _HARMONICS - 1
    estimate = np.concatenate([[series.slope, series.mean], z.real, -z.imag])
    spectra = [
        spectrum(wavenumbers, power, decay) * np.where(is_sine, odd, 1.0)
        for (power, decay), odd in product(_SPECTRA, [1.0] if even else _ODD)
    ]
    posterior = regress(readings, Prior(spectra, least_noise, _QUIET), estimate[is_used])
    deviations = np.zeros((len(posterior.deviations), len(is_used)))
    deviations[:, is_used] = posterior.deviations
    return deviations[:, cosines] - 1j * deviations[:, sines]


def _merged(phase: NDArray, y: NDArray) -> tuple[NDArray, NDArray]:
    """One point a phase, so that a repeated row or period does not count as a second measurement."""
    order = np.argsort(phase)
    starts = np.flatnonzero(np.diff(phase[order], prepend=-1) > _SAME_PHASE)
    return phase[order][starts], np.add.reduceat(y[order], starts) / np.diff(starts, append=len(y))


def misfit_of(distance: NDArray, slip: NDArray) -> float:
    """The root mean square distance from the points to the curve. A curve that misses them is refused."""
    misfit = float(np.sqrt(np.mean(distance**2)))
    if misfit > WORST_MISFIT:
        raise ValueError(
            f"no smooth curve of period burgers passes through the points (the misfit is {misfit:.0%} of "
            "their range): check the columns, slip_unit and burgers, and that the file holds one curve"
        )
    worst = int(np.argmax(np.abs(distance)))
    if abs(distance[worst]) > WORST_POINT:
        raise ValueError(
            f"the point at a slip of {slip[worst]:.4g} b lies {abs(distance[worst]):.0%} of the "
            "range off the curve through the others: correct it or remove it"
        )
    return misfit


def turning_points(curve: FourierPotential) -> NDArray:
    """The zeros of the force in one period."""
    eta = (np.arange(_SAMPLES + 1) - 0.3) / _SAMPLES  # off the symmetric slips, where F′ is 0 to rounding
    turns = eta[np.flatnonzero(np.diff(curve.force(eta) > 0))]
    for _ in range(_NEWTON_STEPS):
        turns = turns - np.clip(curve.force(turns) / curve.curvature(turns), -1 / _SAMPLES, 1 / _SAMPLES)
    return turns


def perfect_crystal(curve: FourierPotential, turns: NDArray, misfit: float, burgers: float) -> float:
    """The minimum at zero slip, or the lowest if none is there. It must not recur within the period."""
    eta = np.arange(_SAMPLES) / _SAMPLES
    for periods in range(_MOST_PERIODS, 1, -1):
        change = np.abs(curve.energy(eta + 1 / periods) - curve.energy(eta)).max()
        if change < max(2 * misfit, _SAME_DEPTH):
            raise wrong_period(1 / periods, burgers)
    minima = turns[curve.curvature(turns) > 0]
    at_zero = minima[np.abs(minima - np.round(minima)) < _SAME_WELL]
    candidates = at_zero if len(at_zero) else minima
    return float(candidates[np.argmin(curve.energy(candidates))])


def strength_uncertainty(potential: FourierPotential) -> float:
    """The spread of the ideal strength over curves drawn from the posterior, in which it is not linear."""
    eta = np.linspace(0, 1, _DRAWN_SLIPS)
    errors = potential.force_deviations(eta)
    draws = np.random.RandomState(0).standard_normal((_DRAWS, len(errors)))  # its stream never changes
    forces = potential.force(eta) + np.vstack([np.zeros(len(eta)), draws @ errors])
    is_past_peak = (np.diff(forces, append=-np.inf) < 0) & (forces > _SHOULDER)
    strengths = np.take_along_axis(forces, is_past_peak.argmax(axis=1)[:, None], axis=1)
    return float(np.sqrt(np.mean((strengths[1:] / strengths[0] - 1) ** 2)))


def wrong_period(period: float, burgers: float) -> ValueError:
    return ValueError(
        f"the γ-line has a period of about {period:.3g} b ({period * burgers * 1e10:.4g} Å), which disagrees "
        f"with burgers ({burgers * 1e10:.4g} Å): check burgers and slip_unit"
    )
