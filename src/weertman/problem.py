"""The continuous problem: a potential, a loading and an elastic operator."""

from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from math import gamma, isfinite, pi, sin
from typing import Any

import numpy as np

from .potentials import NotBistableError, Potential


@dataclass(frozen=True)
class Problem:
    """Find η and c with −(|∂x|^α − λΔ)η + c ∂xη = F′σ(η), η(−∞) = η_l and η(+∞) = η_r.

    Args:
        potential: F.
        sigma: The loading σ.
        alpha: The exponent α, in (0, 2]. 1 is the Weertman equation and 2 is the Laplacian.
        gradient: The coefficient λ ≥ 0 of the gradient term.
        increasing: Seek the front with η_l < η_r. By default η_l > η_r.

    Raises:
        NotBistableError: If σ is past the potential's limit.
    """

    potential: Potential
    sigma: float = 0.0
    _: KW_ONLY
    alpha: float = 1.0
    gradient: float = 0.0
    increasing: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.potential, Potential):
            raise TypeError(
                f"{self.potential!r} is not a potential: "
                "give Sinusoidal(), CamelHump(r), Cubic() or Custom(force, bounds)"
            )
        for name in ("sigma", "alpha", "gradient"):
            try:
                object.__setattr__(self, name, float(getattr(self, name)))
            except (TypeError, ValueError):
                raise TypeError(f"{name} must be one number, not {getattr(self, name)!r}") from None
            if not isfinite(getattr(self, name)):
                raise ValueError(f"{name} must be finite, not {getattr(self, name)}")
        if not 0 < self.alpha <= 2:
            raise ValueError(f"alpha must be above 0 and at most 2, not {self.alpha:g}")
        if self.gradient < 0:
            raise ValueError(f"gradient must be 0 or more, not {self.gradient:g}")
        if min(self._well_curvatures) <= 0:
            raise NotBistableError(f"σ = {self.sigma!r} is at the potential's limit to within rounding")

    @cached_property
    def _wells(self) -> tuple[float, float]:
        return self.potential.wells(self.sigma)

    @property
    def eta_l(self) -> float:
        """η(−∞)."""
        return self._wells[0 if self.increasing else 1]

    @property
    def eta_r(self) -> float:
        """η(+∞)."""
        return self._wells[1 if self.increasing else 0]

    @property
    def a_mean(self) -> float:
        """The paper's length ā = π/F″(η_l) + π/F″(η_r)."""
        return sum(pi / curvature for curvature in self._well_curvatures)

    @property
    def _jump(self) -> float:
        return self.eta_l - self.eta_r

    @property
    def _middle(self) -> float:
        return (self.eta_l + self.eta_r) / 2

    @cached_property
    def _drive(self) -> float:
        """Fσ(η_r) − Fσ(η_l), which equals c ∫(∂xη)²."""
        drop = self.potential._drop(self.sigma, *self._wells)
        return -drop if self.increasing else drop

    @cached_property
    def _well_curvatures(self) -> tuple[float, float]:
        return float(self._curvature(self.eta_l)), float(self._curvature(self.eta_r))

    @cached_property
    def _max_curvature(self) -> float:
        """max |F″| between the wells: the fastest rate of the reaction term."""
        return float(np.abs(self._curvature(np.linspace(*self._wells, 129))).max())

    @property
    def _tails(self) -> tuple[float, float]:
        """B_l and B_r in η ~ η_l − B_l/|x|^α on the left and η ~ η_r + B_r/x^α on the right."""
        if self.alpha == 2:
            return 0.0, 0.0
        stress = self._jump * gamma(self.alpha) * sin(pi * self.alpha / 2) / pi
        return stress / self._well_curvatures[0], stress / self._well_curvatures[1]

    def _force(self, eta: Any) -> Any:
        return self.potential.force(eta, self.sigma)

    def _curvature(self, eta: Any) -> Any:
        return self.potential.curvature(eta, self.sigma)

    def _symbol(self, k: Any) -> Any:
        """The elastic operator in Fourier space, for k ≥ 0."""
        return k**self.alpha + self.gradient * k**2
