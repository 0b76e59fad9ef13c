"""Bistable potentials Fσ(η), their wells, and the loadings σ that they can bear."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import atan, cos, isfinite, pi, sin, tan
from typing import Any, NamedTuple

import numpy as np
import scipy

from ._types import Array, Function


class NotBistableError(ValueError):
    """The potential does not have two wells for a front to join at this loading."""


class Potential(ABC):
    """A potential under the loading σ. Its three functions take a number or an array."""

    @abstractmethod
    def energy(self, eta: Any, sigma: float = 0.0) -> Any:
        """Fσ(η)."""

    @abstractmethod
    def force(self, eta: Any, sigma: float = 0.0) -> Any:
        """F′σ(η)."""

    @abstractmethod
    def curvature(self, eta: Any, sigma: float = 0.0) -> Any:
        """F″σ(η)."""

    @property
    @abstractmethod
    def sigma_limits(self) -> tuple[float, float]:
        """The open interval of loadings over which both wells exist."""

    @abstractmethod
    def _wells(self, sigma: float) -> tuple[float, float]: ...

    def wells(self, sigma: float = 0.0) -> tuple[float, float]:
        """The two minima of Fσ that the front joins, the smaller η first."""
        lowest, highest = self.sigma_limits
        if not lowest < sigma < highest:
            raise NotBistableError(
                f"σ = {sigma:.10g} is past the potential's limit: "
                f"it has two wells only for {lowest:.10g} < σ < {highest:.10g}"
            )
        return self._wells(sigma)

    def _drop(self, sigma: float, low: float, high: float) -> float:
        """Fσ(low) − Fσ(high), the energy released as the well `high` replaces the well `low`."""
        return float(self.energy(low, sigma) - self.energy(high, sigma))


class _Rise(NamedTuple):
    """An interval of η on which F′₀ rises. It holds one well for each σ that it passes through."""

    start: float
    end: float
    lowest: float
    highest: float

    def holds(self, sigma: float) -> bool:
        return self.lowest < sigma < self.highest

    def well(self, potential: Potential, sigma: float) -> float:
        return _root(lambda eta: potential.force(eta, sigma), self.start, self.end)


def _root(function: Callable[[Any], Any], start: float, end: float) -> float:
    return float(
        scipy.optimize.brentq(function, start, end, xtol=1e-16 * (end - start), rtol=1e-15, maxiter=200)
    )


def _rises(potential: Potential, start: float, end: float) -> list[_Rise]:
    """Every interval between `start` and `end` on which F′₀ rises."""
    eta = np.linspace(start, end, 4001)
    rising = potential.curvature(eta) > 0

    def turn(i: int) -> float:
        ends = float(eta[i]), float(eta[i + 1])
        if potential.curvature(ends[0]) * potential.curvature(ends[1]) > 0:  # F″ is zero to rounding
            return ends[0]
        return _root(potential.curvature, *ends)

    turns = [start, *(turn(int(i)) for i in np.flatnonzero(np.diff(rising))), end]
    spans = list(pairwise(turns))[0 if rising[0] else 1 :: 2]
    return [_Rise(a, b, float(potential.force(a)), float(potential.force(b))) for a, b in spans]


class PeriodicPotential(Potential):
    """Fσ(η) = F₀(η) − ση, where F₀ has period 1 and its lowest minimum at η = 0."""

    @cached_property
    def _branches(self) -> list[_Rise]:
        return _rises(self, -1.0, 1.0)

    @property
    def sigma_limits(self) -> tuple[float, float]:
        return min(r.lowest for r in self._branches), max(r.highest for r in self._branches)

    def _wells(self, sigma: float) -> tuple[float, float]:
        # The loading pushes the crystal from η = 0 to the first well that can hold it.
        if sigma >= 0:
            ahead = [r for r in self._branches if r.end > 0]
        else:
            ahead = [r for r in reversed(self._branches) if r.start < 0]
        low = next(r for r in ahead if r.holds(sigma)).well(self, sigma)
        return low, low + 1

    def _drop(self, sigma: float, low: float, high: float) -> float:
        return sigma


@dataclass(frozen=True)
class Sinusoidal(PeriodicPotential):
    """F′σ(η) = sin 2πη − σ, for |σ| < 1."""

    def energy(self, eta: Any, sigma: float = 0.0) -> Any:
        return np.sin(pi * eta) ** 2 / pi - sigma * eta

    def force(self, eta: Any, sigma: float = 0.0) -> Any:
        return np.sin(2 * pi * eta) - sigma

    def curvature(self, eta: Any, sigma: float = 0.0) -> Any:
        return 2 * pi * np.cos(2 * pi * eta)

    @property
    def sigma_limits(self) -> tuple[float, float]:
        return -1.0, 1.0

    def _wells(self, sigma: float) -> tuple[float, float]:
        low = float(np.arcsin(sigma)) / (2 * pi)
        return low, low + 1


@dataclass(frozen=True)
class CamelHump(PeriodicPotential):
    """The potential whose static core is two partials at x = ±r/2π. r = 0 is the sinusoid.

    With φ = arctan r and θ = sin φ cos 2πη,

        F′σ(η) = sin 2πη · (θ sin φ + √(1 − θ²) cos φ) − σ.
    """

    r: float = 5.0

    def __post_init__(self) -> None:
        if not (isfinite(self.r) and self.r >= 0):
            raise ValueError(f"r must be a number that is 0 or more, not {self.r!r}")

    def _terms(self, eta: Any) -> tuple[Any, Any, Any, float, float]:
        """sin 2πη, cos 2πη, √(1 − θ²) without cancellation, sin²φ and cos φ."""
        angle, phi = 2 * pi * eta, atan(self.r)
        s, c, sin2, cosine = np.sin(angle), np.cos(angle), sin(phi) ** 2, cos(phi)
        return s, c, np.sqrt(cosine**2 + sin2 * s * s), sin2, cosine

    def energy(self, eta: Any, sigma: float = 0.0) -> Any:
        if self.r == 0:
            return Sinusoidal().energy(eta, sigma)
        phi = atan(self.r)
        _, c, root, _, _ = self._terms(eta)
        theta = sin(phi) * c
        return (root**2 - (theta * root + np.arcsin(theta) - phi) / tan(phi)) / (4 * pi) - sigma * eta

    def force(self, eta: Any, sigma: float = 0.0) -> Any:
        s, c, root, sin2, cosine = self._terms(eta)
        return s * (sin2 * c + cosine * root) - sigma

    def curvature(self, eta: Any, sigma: float = 0.0) -> Any:
        s, c, root, sin2, cosine = self._terms(eta)
        return 2 * pi * (c * (sin2 * c + cosine * root) + sin2 * s * s * (cosine * c / root - 1))


@dataclass(frozen=True)
class Cubic(Potential):
    """F′σ(η) = (−σ − 2η)(1 − η²), for |σ| < 2. The wells stay at ±1 and differ in curvature."""

    def energy(self, eta: Any, sigma: float = 0.0) -> Any:
        return (1 - eta**2) ** 2 / 2 - sigma * (eta - eta**3 / 3)

    def force(self, eta: Any, sigma: float = 0.0) -> Any:
        return (sigma + 2 * eta) * (eta * eta - 1)

    def curvature(self, eta: Any, sigma: float = 0.0) -> Any:
        return (6 * eta + 2 * sigma) * eta - 2

    @property
    def sigma_limits(self) -> tuple[float, float]:
        return -2.0, 2.0

    def _wells(self, sigma: float) -> tuple[float, float]:
        return -1.0, 1.0

    def _drop(self, sigma: float, low: float, high: float) -> float:
        return 4 * sigma / 3


def _on_arrays(function: Function, trial: Array) -> Function:
    """A function written for one number, with `math` or an `if`, is applied point by point."""
    try:
        function(trial)
    except (TypeError, ValueError):
        return np.vectorize(function, otypes=[float])
    return function


class Custom(Potential):
    """Your own potential: F′σ(η) = force(η) − σ.

    Args:
        force: F′₀, a function of η that does not change afterwards. It is far quicker if it takes arrays.
        bounds: An interval of η around the two wells to join, with room for them to move under load.
            The front joins the outermost wells in it.
        curvature: F″, if you have it. Otherwise it is found by finite differences.
    """

    def __init__(self, force: Function, bounds: tuple[float, float], curvature: Function | None = None):
        start, end = sorted(map(float, bounds))
        if not (isfinite(end - start) and start < end):
            raise ValueError(f"bounds must be two different finite values of η, not {bounds!r}")
        self._step = (end - start) / 2**14

        eta = np.linspace(start, end, 1001)
        force, curvature = _on_arrays(force, eta), curvature and _on_arrays(curvature, eta)
        self._force, self._curvature, self._bounds = force, curvature, (start, end)
        values = np.asarray(force(eta))
        if values.shape != eta.shape or not np.isfinite(values).all():
            raise ValueError(f"force must return one finite value for each η from {start:g} to {end:g}")
        self._energy_scale = float(np.abs(values).max() * (end - start))
        if curvature is not None:
            found = self._differences(eta)
            if np.median(np.abs(curvature(eta) - found)) > 1e-4 * np.abs(found).max():
                raise ValueError("curvature is not the derivative of force: correct it, or leave it out")

        rises = _rises(self, start, end)
        unloaded = [r for r in rises if r.holds(0.0)]
        self._branches = unloaded if len(unloaded) >= 2 else rises
        if len(self._branches) < 2 or self.sigma_limits[0] >= self.sigma_limits[1]:
            raise NotBistableError(
                f"the potential does not have two wells between η = {start:g} and {end:g} at any loading: "
                "check that force is F′ and not F or −F′, or widen the bounds"
            )

    def __repr__(self) -> str:
        return f"Custom({getattr(self._force, '__name__', 'force')}, bounds={self._bounds})"

    def _differences(self, eta: Any) -> Any:
        f, h = self._force, self._step
        return (8 * (f(eta + h) - f(eta - h)) - (f(eta + 2 * h) - f(eta - 2 * h))) / (12 * h)

    def _integral(self, start: float, end: float, sigma: float) -> float:
        tolerance = {"epsabs": 1e-14 * self._energy_scale, "epsrel": 1e-13, "limit": 500}
        return float(
            scipy.integrate.quad(self.force, start, end, args=(sigma,), full_output=True, **tolerance)[0]
        )

    def energy(self, eta: Any, sigma: float = 0.0) -> Any:
        unloaded: Array = np.vectorize(self._integral, otypes=[float])(self._bounds[0], eta, 0.0)
        return unloaded - sigma * eta

    def force(self, eta: Any, sigma: float = 0.0) -> Any:
        return self._force(np.asarray(eta, dtype=float)) - sigma

    def curvature(self, eta: Any, sigma: float = 0.0) -> Any:
        eta = np.asarray(eta, dtype=float)
        return self._differences(eta) if self._curvature is None else self._curvature(eta)

    @property
    def sigma_limits(self) -> tuple[float, float]:
        first, last = self._branches[0], self._branches[-1]
        return max(first.lowest, last.lowest), min(first.highest, last.highest)

    def _wells(self, sigma: float) -> tuple[float, float]:
        low, *between, high = (r.well(self, sigma) for r in self._branches if r.holds(sigma))
        for well in between:
            if max(self._drop(sigma, well, low), self._drop(sigma, well, high)) <= 0:
                raise NotBistableError(
                    f"at σ = {sigma:g} the well at η = {well:.6g} is as deep as those at {low:.6g} and "
                    f"{high:.6g}, so a front between them splits in two: narrow the bounds to one pair"
                )
        return low, high

    def _drop(self, sigma: float, low: float, high: float) -> float:
        drop = self._integral(high, low, sigma)
        return drop if abs(drop) > 1e-15 * self._energy_scale else 0.0


POTENTIALS: dict[str, Callable[..., Potential]] = {
    "sinusoidal": Sinusoidal,
    "camel_hump": CamelHump,
    "cubic": Cubic,
}
