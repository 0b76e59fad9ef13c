"""The motion of a dislocation under one load, as Python users get it."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from numpy.typing import NDArray

from .transient.motion import sample_times
from .transient.stored import StoredMotion

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from xarray import Dataset


@dataclass(frozen=True, eq=False, repr=False)
class Trajectory:
    """The motion at 201 even times, in SI units. The arrays are NaN after a run has stopped.

    Attributes:
        time: From 0 to the duration.
        position: The mean of the two points where a quarter and three quarters of b are done, from its start.
            If one of them is on a stable fault, the outermost barriers stand in for them.
        speed: Its rate.
        quartile_width: The distance between the points of a quarter and three quarters.
        partial_distance: The distance between the outermost peaks of the density; NaN for a single peak.
        applied_stress: The stress that the plane would carry if it did not slip.
        status, message: How the run ended, and why if it is not "converged".
        stop_time: When it ended.
        speed_uncertainty: The solver's error in speed, position and width, over their largest values.
    """

    time: NDArray
    position: NDArray
    speed: NDArray
    quartile_width: NDArray
    partial_distance: NDArray
    applied_stress: NDArray
    status: str
    message: str
    stop_time: float
    speed_uncertainty: float
    _stored: StoredMotion = field(kw_only=True)

    @property
    def converged(self) -> bool:
        return self._stored.motion.converged

    def to_xarray(self, *, profiles: bool = False) -> "Dataset":
        """The dataset of trajectories.nc, or with `profiles` that of profiles.nc."""
        data = self._stored.datasets()["profiles" if profiles else "trajectories"]
        return data.assign_attrs(status=self.status, stop_time=self.stop_time)

    def plot(self) -> "Figure":
        """The speed and the position against the time, as a Matplotlib figure."""
        from ..figures import style, transient

        return style.show(transient.motion, self._stored.datasets())

    def __repr__(self) -> str:
        motion = self._stored.motion
        return f"<Trajectory: {self.status}; {motion.speed:.5g} m/s after {self.stop_time * 1e12:.4g} ps>"


def trajectory_of(stored: StoredMotion) -> Trajectory:
    motion = stored.motion
    return Trajectory(
        time=sample_times(stored.duration),
        **vars(motion.series),
        status=str(motion.status),
        message=motion.message,
        stop_time=motion.stop_time,
        speed_uncertainty=motion.speed_uncertainty,
        _stored=stored,
    )
