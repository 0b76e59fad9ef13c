"""A smooth periodic potential through the points of a γ-line."""

from dataclasses import dataclass
from math import pi
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..potentials.fourier import FourierPotential
from ..results.variables import A_LINE, dataset, fit_constants
from .accuracy import fit_warnings, strength_in_words, warn_caller
from .faults.line_fit import fit_series, misfit_of, perfect_crystal, strength_uncertainty, turning_points
from .gamma_line import GammaLine, GammaLineError
from .tables.period import find_period, require_cover

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from xarray import Dataset

_FEWEST_POINTS = 5  # the ends, the top and one on each flank
_STORED_SLIPS = 501
_JUST_BELOW = 1e-6  # of a period: a point at the minimum is folded to 0, and not to b


@dataclass(frozen=True, eq=False, repr=False)
class GammaFit:
    """A fitted γ-line, γ(u) = τ₀ b F₀(u/b), where τ₀ is the ideal strength. All values are in SI units.

    Attributes:
        potential: F₀, for `Problem`. Its loading is σ = τ/τ₀, so its upper limit is 1.
        burgers: b.
        ideal_strength: The stress at which the perfect crystal's well vanishes: the first maximum of γ′.
        unstable_energy: max γ.
        misfit: The root mean square distance in energy from the points to the fit.
        slip, energy: The points, folded into one period and measured from the perfect crystal.
        fault_stress: [γ(b) − γ(0)]/b, the slope that was taken out of a curve whose ends differ.
        ideal_strength_uncertainty: Relative, one standard deviation.
        area, reading: Those of the `GammaLine`.
    """

    potential: FourierPotential
    burgers: float
    ideal_strength: float
    unstable_energy: float
    misfit: float
    slip: NDArray
    energy: NDArray
    fault_stress: float = 0.0
    ideal_strength_uncertainty: float = np.nan
    area: float | None = None
    reading: str = ""

    @property
    def reverse_ideal_strength(self) -> float:
        """The largest stress in the other direction. It differs if the curve is asymmetric."""
        return -self.potential.sigma_limits[0] * self.ideal_strength

    def gamma(self, slip: ArrayLike) -> Any:
        """The fault energy γ(u)."""
        return self.ideal_strength * self.burgers * self.potential.energy(np.divide(slip, self.burgers))

    def stress(self, slip: ArrayLike) -> Any:
        """The restoring stress γ′(u)."""
        return self.ideal_strength * self.potential.force(np.divide(slip, self.burgers))

    def to_xarray(self) -> "Dataset":
        """The dataset of fit.nc."""
        slip = np.linspace(0, self.burgers, _STORED_SLIPS)
        errors = self.ideal_strength * self.potential.force_deviations(slip / self.burgers)
        curves = {
            "slip": slip,
            "gamma": self.gamma(slip),
            "gamma_derivative": self.stress(slip),
            "gamma_derivative_deviation": np.linalg.norm(errors, axis=0),
        }
        points = {"data_slip": self.slip, "data_gamma": self.energy}
        return dataset(
            {(): fit_constants(self, A_LINE), ("slip",): curves, ("point",): points}, A_LINE
        ).assign_attrs(reading=self.reading)

    def plot(self) -> "Figure":
        """The curves γ and γ′ over the points, as a Matplotlib figure."""
        from ..figures import fit, style

        return style.show(fit.fit, {"fit": self.to_xarray()})

    def __repr__(self) -> str:
        return (
            f"<GammaFit of {len(self.slip)} points: unstable energy "
            f"{self.unstable_energy:.4g} J/m², ideal strength "
            f"{strength_in_words(self.ideal_strength, self.ideal_strength_uncertainty)}>"
        )


def fit_gamma_line(line: GammaLine) -> GammaFit:
    """Fit a Fourier series that follows the curve's features and not its noise.

    Warns:
        AccuracyWarning: If the ends differ, a fault lies below the perfect crystal, or the points leave
            the ideal strength open by more than 5 %.
    """
    if not isinstance(line, GammaLine):
        raise TypeError(
            "fit_gamma_line needs the result of read_gamma_line, or a GammaLine(slip, energy, burgers), "
            f"not a value of type {type(line).__name__}"
        )
    try:
        fit = fitted_line(line)
    except ValueError as error:
        raise GammaLineError(str(error)) from None
    warn_caller(line_warnings(fit))
    return fit


def fitted_line(line: GammaLine) -> GammaFit:
    """As `fit_gamma_line`, but it leaves the warnings to the caller."""
    b = line.burgers
    order = np.argsort(line.slip, kind="stable")
    slip = np.asarray(line.slip)[order] / b
    energy = np.asarray(line.energy)[order]
    if len(np.unique(slip)) < _FEWEST_POINTS or not np.ptp(energy) > 0:
        raise ValueError(
            f"the γ-line needs at least {_FEWEST_POINTS} different slips, and energies that vary"
        )
    height = float(np.ptp(energy))
    y = (energy - energy.min()) / height

    period, tilted = find_period(slip, y, b)
    phase = np.round(slip / period, 9)
    require_cover(phase, slip)
    series, curve = fit_series(phase, y, tilted)
    y = y - series.slope * phase - series.mean - sum(curve.harmonics).real
    misfit = misfit_of(curve.energy(phase) - y, slip)

    turns = turning_points(curve)
    origin = perfect_crystal(curve, turns, misfit, b)
    shift = np.exp(2j * pi * origin * np.arange(1, curve.deviations.shape[1] + 1))
    harmonics = np.array(curve.harmonics) * shift[: len(curve.harmonics)]
    strength = FourierPotential(tuple(harmonics)).sigma_limits[1]
    potential = FourierPotential(
        tuple(map(complex, harmonics / strength)), curve.deviations * shift / strength
    )
    return GammaFit(
        potential=potential,
        burgers=b,
        ideal_strength=strength * height / b,
        unstable_energy=float(curve.energy(turns).max() - curve.energy(origin)) * height,
        misfit=misfit * height,
        slip=(phase - origin + _JUST_BELOW) % 1 * b - _JUST_BELOW * b,
        energy=(y - curve.energy(origin)) * height,
        fault_stress=series.slope * height / b,
        ideal_strength_uncertainty=strength_uncertainty(potential),
        area=line.area,
        reading=line.reading,
    )


def line_warnings(fit: GammaFit) -> list[str]:
    lowest = fit.gamma(np.linspace(0, fit.burgers, _STORED_SLIPS)).min()
    return fit_warnings(
        lowest=lowest / fit.unstable_energy,
        strength_uncertainty=fit.ideal_strength_uncertainty,
        tilt=fit.fault_stress * fit.burgers / fit.unstable_energy,
    )
