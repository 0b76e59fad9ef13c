"""The typed results of a material. Their fields are the stored variables, in SI units."""

from dataclasses import dataclass
from math import nan

from ...solution import Solution, Status
from ..profile import CoreProfile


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
    energy_factor: float


@dataclass(frozen=True, kw_only=True)
class Energies:
    """The constants that cost as much as a solve or more, and why any of them is NaN."""

    core_energy: float = nan
    core_energy_uncertainty: float = nan
    line_tension: float = nan
    warnings: tuple[str, ...] = ()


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
    core: CoreProfile | None = None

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

    @property
    def partial_count(self) -> int:
        return len(self.partial_position)

    @property
    def partial_position(self) -> list[float]:
        return [] if self.core is None else self.core.partials.positions.tolist()

    @property
    def partial_width(self) -> list[float]:
        return [] if self.core is None else self.core.partials.widths.tolist()

    @property
    def partial_burgers(self) -> list[float]:
        return [] if self.core is None else self.core.partials.vectors[0].tolist()

    @property
    def partial_burgers_across(self) -> list[float]:
        return [] if self.core is None else self.core.partials.vectors[1].tolist()
