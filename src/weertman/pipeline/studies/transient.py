"""A material with `transient`: each of its points is a run in time."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from ...materials.transient.load import TransientSettings
from ...materials.transient.motion import PROFILE_EVERY, sample_times
from ...results.variables import File, Traits, Variable
from .cost import BASE_MEGABYTES
from .grid import Point
from .material import MaterialStudy


@dataclass(frozen=True, kw_only=True)
class TransientStudy(MaterialStudy):
    """The runs of a material. Each is given the cost of the dearest."""

    transient: TransientSettings
    seconds_a_run: float = 0.0
    megabytes_a_run: float = 0.0

    kind = Traits.MATERIAL | Traits.TRANSIENT
    solver = "pipeline.jobs.solve_transient"

    def seconds(self, point: Point) -> float:
        return self.seconds_a_run

    def megabytes(self, point: Point) -> float:
        return BASE_MEGABYTES + self.megabytes_a_run

    @property
    def _has_diagram(self) -> bool:
        return len(self.grid.values("stress")) > 1 and self.grid.values("drag")[0] > 0

    @property
    def datasets(self) -> list[File]:
        files = [*super().datasets, File.TRAJECTORIES]
        return [*files, File.DIAGRAM] if self._has_diagram else files

    def along(self, variable: Variable) -> tuple[str, ...]:
        return ("time", "node") if variable.file is File.PROFILES else ("time",)

    def inner_coordinates(self, file: File) -> Mapping[str, NDArray]:
        time = sample_times(self.transient.duration)
        return {"time": time[::PROFILE_EVERY] if file is File.PROFILES else time}

    def csv_constants(self, units: Mapping[str, str]) -> dict[str, Any]:
        of_runs = {"duration": self.transient.duration, "duration_unit": "s", "tol": self.transient.tol}
        return super().csv_constants(units) | of_runs

    @property
    def has_law(self) -> bool:
        return False
