"""A dislocation on a γ-line, whose points have the paper's dimensionless variables too."""

from dataclasses import replace
from math import pi

from .corrector import Corrector, Found
from .dislocation import Dislocation
from .point import SteadyPoint
from .uncertainty import Uncertainty


class LineDislocation(Dislocation):
    """A dislocation with one component of slip."""

    def at_stress(self, stress: float) -> SteadyPoint:
        return replace(super().at_stress(stress), sigma=stress / self._strength)

    def at_speed(self, speed: float) -> SteadyPoint:
        point = super().at_speed(speed)
        return replace(point, sigma=point.stress / self._strength)

    def _converged(
        self, found: Found, corrector: Corrector, stress: float, speed: float
    ) -> tuple[SteadyPoint, Uncertainty]:
        point, uncertainty = super()._converged(found, corrector, stress, speed)
        assert found.state is not None
        A, B, _ = found.state.coefficients
        if not A[0, 0]:  # the paper's units are those of A
            return point, uncertainty
        length = self._length * A[0, 0]
        point = replace(
            point,
            velocity=B[0, 0] / A[0, 0],
            velocity_uncertainty=uncertainty.width_error,  # c is σ over ∫(∂xη)², so as good as a width
            core_width=2 * pi * point.half_width / length,
            length_scale=length,
        )
        return point, uncertainty
