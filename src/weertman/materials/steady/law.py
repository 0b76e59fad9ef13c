"""The steady points of one model, by the solver that suits it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ...results.variables import File, Traits, dataset, variables_of
from ...solution import Status
from ..model import Load, Model
from .dislocation import Dislocation
from .on_a_line import LineDislocation
from .point import Constants, SteadyPoint
from .rescaled import RescaledDislocation

if TYPE_CHECKING:
    from xarray import Dataset

_ANY_POINT = SteadyPoint(status=Status.STALLED, message="")  # it shows the type of each field


def dislocation_of(model: Model) -> Dislocation:
    if not model.fault.is_line:
        return Dislocation(model)
    return LineDislocation(model) if model.plane_spacing else RescaledDislocation(model)


@dataclass(frozen=True, eq=False)
class Law:
    """The points of one material, with all that its stored files would say about them."""

    model: Model
    load: Load
    constants: Constants
    points: Sequence[SteadyPoint]

    @classmethod
    def solved(cls, dislocation: Dislocation, load: Load, values: Sequence[float]) -> Self:
        points = [dislocation.at(load, value) for value in values]
        return cls(dislocation.model, load, dislocation.constants, points)

    @property
    def traits(self) -> Traits:
        return self.model.traits | self.load.traits

    def column(self, name: str) -> Any:
        """One field of every point: a tuple if it is text, and else an array."""
        values = [getattr(point, name) for point in self.points]
        example = getattr(_ANY_POINT, name)
        if isinstance(example, str):
            return tuple(map(str, values))
        return np.array(values, type(example))

    @cached_property
    def columns(self) -> dict[str, Any]:
        """Each variable of the summary: one number if it is a constant, and else its column."""
        return {
            name: getattr(self.constants, name) if variable.is_constant(self.traits) else self.column(name)
            for name, variable in variables_of(self.traits, File.SUMMARY).items()
        }

    def summary(self) -> "Dataset":
        load = self.load.value
        columns = {load: self.columns[load]} | self.columns
        data = dataset({}, self.traits)
        for name, values in columns.items():
            dims = (load,) if np.ndim(values) else ()
            data[name] = dims, np.asarray(values), variables_of(self.traits)[name].attributes
        return data

    def profiles(self) -> "Dataset":
        """The cores, padded with NaN to the longest."""
        load = self.load.value
        cores = {i: point.core for i, point in enumerate(self.points) if point.core is not None}
        nodes = max((len(core.x) for core in cores.values()), default=0)
        arrays = {}
        for name in variables_of(self.traits, File.PROFILES):
            arrays[name] = np.full((len(self.points), nodes), np.nan)
            for i, core in cores.items():
                arrays[name][i, : len(core.x)] = getattr(core, name)
        return dataset({(load,): {load: self.columns[load]}, (load, "node"): arrays}, self.traits)
