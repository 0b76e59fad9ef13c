"""The typed result of one transient. Its fields are the stored variables, in SI units."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import nan

import numpy as np
from numpy.typing import NDArray

from ...solution import Status
from .load import Piece, TransientSettings, stress_at
from .march import Run, Scenario
from .resolution import SAMPLES

PROFILE_EVERY = 10  # of the samples

_MESSAGES = {
    Status.CONVERGED: "",
    Status.NUCLEATED: "A second front formed beside the core, and the model follows only one. "
    "A lower stress, or a slower rise, may avoid it.",
    Status.PARTED: "The core grew to four times its steady width, as its partials took different speeds.",
    Status.PAST_STRENGTH: "The perfect crystal yielded as a whole: give less stress, or a shorter pulse.",
    Status.TOLERANCE_NOT_REACHED: "The load may be at a threshold between two branches. "
    "Give a larger tol, a shorter duration, or a stress a little away.",
}
_OUTGROWN = "The core grew too wide or too steep for the nodes to follow: give a shorter duration."


def _unknown() -> NDArray:
    return np.full(SAMPLES + 1, nan)


@dataclass(frozen=True, eq=False, kw_only=True)
class TimeSeries:
    """The variables of trajectories.nc. They are NaN after a run has stopped."""

    position: NDArray = field(default_factory=_unknown)
    speed: NDArray = field(default_factory=_unknown)
    quartile_width: NDArray = field(default_factory=_unknown)
    partial_distance: NDArray = field(default_factory=_unknown)
    applied_stress: NDArray = field(default_factory=_unknown)


@dataclass(frozen=True, eq=False, kw_only=True)
class Motion:
    """One run: its last values, its series, and its cores, with a row for each time that it reached."""

    status: Status
    message: str
    stress: float = nan
    stop_time: float = 0.0
    regime: str = ""
    steady_speed: float = nan
    speed_uncertainty: float = nan
    iterations: int = 0
    wall_time: float = nan
    position: float = nan
    speed: float = nan
    quartile_width: float = nan
    partial_distance: float = nan
    applied_stress: float = nan
    series: TimeSeries = field(default_factory=TimeSeries)
    cores: dict[str, NDArray] = field(default_factory=dict)

    @property
    def converged(self) -> bool:
        return self.status is Status.CONVERGED


def sample_times(duration: float) -> NDArray:
    """The times of the samples, without their last digits, as users select by them."""
    return np.array([float(f"{time:.12g}") for time in np.linspace(0, duration, SAMPLES + 1)])


def motion_of(
    run: Run,
    error: float,
    scenario: Scenario,
    settings: TransientSettings,
    pieces: Sequence[Piece],
    b: float,
    speed: float,
) -> Motion:
    """A run in SI units. `b` and `speed` are the solver's units."""
    record = run.record
    count = len(record.snapshots)
    times = sample_times(settings.duration)[:count]
    columns = {
        "position": record.measures.position * b,
        "speed": record.measures.speed * speed,
        "quartile_width": record.quartile_widths() * b,
        "partial_distance": record.partial_distances() * b,
        "applied_stress": np.array([stress_at(pieces, time) for time in times.tolist()]),
    }

    rows = np.arange(0, count, PROFILE_EVERY)
    slip, density = record.profiles(rows)
    slip = b * (slip + scenario.far_field(times[rows] * speed / b)[..., None])
    places = np.array([record.snapshots[row].place for row in rows])
    cores = {"x": b * (places[:, None] + record.basis.x), "slip": slip[:, 0], "density": density[:, 0]}
    if slip.shape[1] > 1:
        cores |= {"slip_across": slip[:, 1], "density_across": density[:, 1]}

    status = run.status
    message = _OUTGROWN if run.is_outgrown else _MESSAGES[status]
    if not error < settings.tol:
        if status is Status.CONVERGED:
            status = Status.TOLERANCE_NOT_REACHED
            message = _MESSAGES[status]
        size = f"to about {error:.1g}" if np.isfinite(error) else "to no known accuracy"
        message += f" The run is resolved only {size}."
    return Motion(
        status=status,
        message=message,
        stop_time=settings.duration if run.status is Status.CONVERGED else run.stop_time * b / speed,
        speed_uncertainty=error,
        **{name: float(values[-1]) for name, values in columns.items()},  # type: ignore[arg-type]
        series=TimeSeries(
            **{
                name: np.pad(values, (0, SAMPLES + 1 - count), constant_values=nan)
                for name, values in columns.items()
            }
        ),
        cores=cores,
    )
