"""A dislocation on a γ-line, whose points have the paper's dimensionless variables too."""

from dataclasses import replace
from math import pi

from numpy.typing import NDArray

from .corrector import Corrector, Found
from .dislocation import Dislocation
from .point import Profile, SteadyPoint
from .widths import Core


class LineDislocation(Dislocation):
    """A dislocation with one component of slip."""

    def at_stress(self, stress: float) -> SteadyPoint:
        return replace(super().at_stress(stress), sigma=stress / self._strength)

    def at_speed(self, speed: float) -> SteadyPoint:
        point = super().at_speed(speed)
        return replace(point, sigma=point.stress / self._strength)

    def _measured(self, found: Found, core: Core, corrector: Corrector) -> SteadyPoint:
        point = super()._measured(found, core, corrector)
        assert found.state is not None
        A, B, _ = found.state.coefficients
        length = self._length * A[0, 0]
        return replace(
            point,
            velocity=B[0, 0] / A[0, 0],
            velocity_uncertainty=core.width_error,  # c is σ over ∫(∂xη)², and so as accurate as a width
            core_width=2 * pi * point.half_width / length,
            length_scale=length,
        )

    def _profile(self, x: NDArray, slip: NDArray, density: NDArray) -> Profile:
        return Profile(x=x, slip=slip[0], density=density[0], eta=slip[0] / self._burgers)
