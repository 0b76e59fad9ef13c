"""What the rest of the pipeline may ask of a study or a material. It never asks which of the two it has."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...results.cases import Swept
from ...results.outcome import Outcome
from ...results.variables import File, Traits, Variable, variables_of
from .grid import Grid, Point, Switches, digest
from .work import Work

if TYPE_CHECKING:
    from ...results.columns import Column
    from .atomic_work import AtomicWork


class Source(NamedTuple):
    """What a point needs besides its settings, such as a fitted curve, and a hash that stands for it."""

    fingerprint: str | None = None
    value: Any = None


@dataclass(frozen=True, kw_only=True)
class Study(ABC):
    """A grid of points to solve, with the files and the figures that it gives."""

    grid: Grid
    switches: Switches

    kind: ClassVar[Traits]  # the part of its `traits` that is known before any crystal is computed
    solver: ClassVar[str]  # the module whose `run` solves its points
    has_indicators: ClassVar[bool]  # whether a second job measures the errors of each point
    has_fit: ClassVar[bool]

    # Its points.

    @property
    @abstractmethod
    def load(self) -> str:
        """The setting that drives the front."""

    @abstractmethod
    def source(self, point: Point) -> Source: ...

    def keys(self) -> NDArray:
        """Two hashes a point, of its load and of the rest: they identify it in any study that holds it."""
        grid = self.grid
        others = {*grid.fixed, *grid.axes} - {self.load}
        of_loads = [digest(value) for value in grid.values(self.load)]
        of_others = [digest(point, self.source(point).fingerprint) for point in grid.points(others)]
        is_load = np.array([key == self.load for key in grid.axes])
        keys = np.empty((*grid.shape, 2), ">u8")
        keys[..., 0] = _as_integers(of_loads).reshape(np.where(is_load, grid.shape, 1))
        keys[..., 1] = _as_integers(of_others).reshape(np.where(is_load, 1, grid.shape))
        return keys.reshape(-1, 2)

    def work(self, points: list[Point], keys: NDArray) -> Work:
        """What a job needs to solve these points, which have these `keys`."""
        return Work(points, [self.source(point).value for point in points], keys.tobytes().hex())

    # Their cost.

    @abstractmethod
    def seconds(self, point: Point) -> float:
        """The time to solve a point and measure it, on a core of about 2020."""

    @abstractmethod
    def megabytes(self, point: Point) -> float:
        """The peak memory of a process that solves a point."""

    # Its files.

    @property
    def datasets(self) -> list[File]:
        """The netCDF files beside its summary."""
        files = []
        if self.switches.profiles:
            files.append(File.PROFILES)
        if self.has_fit:
            files.append(File.FIT)
        return files

    def atomic_work(self) -> "list[AtomicWork]":
        """That of each job on real atoms."""
        return []

    @property
    def writes_atoms(self) -> bool:
        return False

    @property
    @abstractmethod
    def traits(self) -> Traits: ...

    @property
    @abstractmethod
    def stated(self) -> Mapping[str, Any]:
        """The settings, as the files record them."""

    def variables(self, file: File) -> list[Variable]:
        """The variables of one file. In the summary, a swept one is a dimension."""
        variables = variables_of(self.traits, file).values()
        return [one for one in variables if file is not File.SUMMARY or one.name not in self.grid.axes]

    def known_columns(self) -> Mapping[str, "Column"]:
        """The variables of the summary that no job has to compute."""
        return {}

    @abstractmethod
    def dimensions(self, variable: Variable) -> tuple[str, ...]:
        """The axes that a variable depends on."""

    def along(self, variable: Variable) -> tuple[str, ...]:
        """The dimensions of an array at one point."""
        return (variable.along,)

    def inner_coordinates(self, file: File) -> Mapping[str, NDArray]:
        """The values along those of these dimensions that every point shares."""
        return {}

    @abstractmethod
    def attributes(self, setting: str) -> dict[str, str]:
        """The `long_name` and the `units` of a setting."""

    @property
    @abstractmethod
    def scalar_coordinates(self) -> Mapping[str, Any]:
        """The fixed settings that summary.nc holds."""

    def csv_constants(self, units: Mapping[str, str]) -> dict[str, Any]:
        """The columns that summary.csv has after those of summary.nc, whose `units` are given."""
        return {}

    @abstractmethod
    def with_doubts(self, outcome: Outcome, table: Mapping[str, NDArray]) -> Outcome:
        """The outcome, with what is doubtful in the table."""

    # What decides its figures.

    @property
    @abstractmethod
    def has_law(self) -> bool:
        """Whether it has a steady law of speed against stress."""

    @property
    def crystal_axes(self) -> list[str]:
        """The swept settings that give it several crystals."""
        return []

    @property
    def swept(self) -> Swept:
        """The numerical settings in which it has an order of convergence."""
        return Swept()


def _as_integers(hashes: Iterable[str]) -> NDArray:
    return np.array([int(one[:16], 16) for one in hashes], np.uint64)
