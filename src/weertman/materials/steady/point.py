"""The typed results of a material. Their fields are the stored variables, in SI units."""

from dataclasses import dataclass
from math import nan

from ...solution import Solution, Status
from ..core import Core


@dataclass(frozen=True, kw_only=True)
class Constants:
    """The results that are the same at every load."""

    burgers: float
    ideal_strength: float
    reverse_ideal_strength: float
    ideal_strength_uncertainty: float
    unstable_energy: float
    intrinsic_energy: float = nan
    fault_stress: float = nan
    misfit: float
    viscosity: float
    drag_coefficient: float
    plane_spacing: float
    limiting_speed: float
    rayleigh_speed: float
    first_sonic_speed: float
    second_sonic_speed: float
    last_sonic_speed: float


@dataclass(frozen=True, eq=False, kw_only=True)
class SteadyPoint:
    """The steady motion at one stress or speed, or the reason why there is none."""

    status: Status
    message: str
    stress: float = nan
    speed: float = nan
    regime: str = ""
    stable: bool = False
    length_scale: float = nan
    stress_uncertainty: float = nan
    speed_uncertainty: float = nan
    half_width_uncertainty: float = nan
    quartile_width_uncertainty: float = nan
    partial_distance_uncertainty: float = nan
    iterations: int = 0
    wall_time: float = nan
    core: Core | None = None

    # The paper's dimensionless variables, on a γ-line.
    sigma: float = nan
    velocity: float = nan
    velocity_uncertainty: float = nan
    core_width: float = nan
    solution: Solution | None = None

    @property
    def converged(self) -> bool:
        return self.status is Status.CONVERGED

    @property
    def half_width(self) -> float:
        return nan if self.core is None else self.core.half_width

    @property
    def quartile_width(self) -> float:
        return nan if self.core is None else self.core.quartile_width

    @property
    def partial_distance(self) -> float:
        return nan if self.core is None else self.core.partial_distance
