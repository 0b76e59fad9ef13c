"""A material, and the speed and core of a dislocation in it against stress."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from math import isfinite, pi, sqrt

import numpy as np

from .._types import Array
from ..potentials import NotBistableError
from ..problem import Problem
from ..solution import AccuracyWarning, Solution
from ..solver import solve
from .elasticity import CHARACTERS, Medium
from .fit import GammaFit
from .units import DENSITY, STRESS, to_si

PAST_STRENGTH = "past the ideal strength"
_TOL = 1e-7


@dataclass(frozen=True, eq=False)
class Mobility:
    """One entry a stress, in SI units. Numbers are NaN where `status` is not "converged".

    Attributes:
        stress: τ.
        speed: v, with the sign of τ.
        half_width: The core width a/2π, in metres.
        length_scale: A(v) b/τ₀, the metres in one unit of a solution's x. The slip is b·η.
        status: How each solve ended, or "past the ideal strength".
        solutions: The dimensionless solutions; None past the ideal strength.
    """

    stress: Array
    speed: Array
    half_width: Array
    length_scale: Array
    status: tuple[str, ...]
    solutions: tuple[Solution | None, ...]


class Material:
    """An isotropic solid with one slip system.

    Args:
        fit: Its fitted γ-line.
        shear_modulus, density: With their units, such as "82 GPa" and "7874 kg/m^3".
        poisson: Poisson's ratio. A screw does not depend on it.
        character: "screw" or "edge".
        drag: The dimensionless α in B = αμv/(2c_S).
    """

    def __init__(
        self,
        fit: GammaFit,
        *,
        shear_modulus: str,
        density: str,
        character: str,
        drag: float,
        poisson: float | None = None,
    ):
        if character not in CHARACTERS:
            raise ValueError(f"character: {character!r} is neither screw nor edge")
        if poisson is None and character == "edge":
            raise ValueError("poisson: an edge dislocation needs Poisson's ratio")
        if poisson is not None and not -1 < poisson < 0.5:
            raise ValueError(f"poisson: {poisson} is impossible; it lies between −1 and 0.5")
        if not (isfinite(drag) and drag > 0):
            raise ValueError(f"drag: {drag} must be above 0, or no speed is steady")
        self.fit, self._medium = fit, Medium(poisson or 0.0, character, drag)
        self._modulus = to_si(shear_modulus, STRESS, "shear_modulus")
        self._shear_speed = sqrt(self._modulus / to_si(density, DENSITY, "density"))
        if not 1e-3 < fit.ideal_strength / self._modulus < 1:
            warnings.warn(
                f"the ideal strength is {fit.ideal_strength / self._modulus:.2g} times the shear modulus, "
                "and about 0.1 is usual: check energy_unit, burgers and shear_modulus",
                AccuracyWarning,
                stacklevel=2,
            )

    @property
    def limiting_speed(self) -> float:
        """The shear-wave speed for a screw and the Rayleigh speed for an edge, in m/s."""
        return self._medium.limit * self._shear_speed

    @cached_property
    def drag_coefficient(self) -> float:
        """τb/v as τ tends to 0, in Pa·s: the drag α μ b²/(2c_S) ∫(∂xη)² of the static core."""
        core = solve(Problem(self.fit.potential), "spectral", tol=_TOL)
        spread = float(core._weights @ core.density**2) / self._length_scale(0.0)
        return self._medium.B(1.0) * self._modulus * self.fit.burgers**2 * spread / self._shear_speed

    def _length_scale(self, w: float) -> float:
        return self._medium.A(w) * self._modulus * self.fit.burgers / self.fit.ideal_strength

    def mobility(self, stress: Iterable[str] | str | None = None) -> Mobility:
        """The steady glide at each stress, such as ["1 GPa", "-2 GPa"].

        By default, 50 stresses run from 0 to 98 % of the ideal strength.
        """
        if stress is None:
            stresses = np.linspace(0, 0.98, 50) * self.fit.ideal_strength
        else:
            listed = [stress] if isinstance(stress, str) or not np.iterable(stress) else stress
            stresses = np.array([to_si(one, STRESS, "stress", positive=False) for one in listed])

        speed, half_width, scale = np.full((3, len(stresses)), np.nan)
        solutions: list[Solution | None] = [None] * len(stresses)
        previous = None
        for i in np.argsort(stresses):
            try:
                problem = Problem(self.fit.potential, stresses[i] / self.fit.ideal_strength)
            except NotBistableError:
                continue
            solutions[i] = solution = solve(problem, "spectral", tol=_TOL, initial=previous, throw=False)
            if solution.converged:
                w, previous = self._medium.speed(solution.velocity), solution
                speed[i], scale[i] = w * self._shear_speed, self._length_scale(w)
                half_width[i] = solution.core_width / (2 * pi) * scale[i]
        status = tuple(PAST_STRENGTH if s is None else str(s.status) for s in solutions)
        return Mobility(stresses, speed, half_width, scale, status, tuple(solutions))
