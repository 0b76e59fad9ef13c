"""The steady points of one model, by the solver that suits it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from ...results.columns import padded
from ...results.variables import PARTIAL, File, Traits, Variable, dataset, variables_of
from ...solution import Status
from ..model import Load, Model
from .constants import energies_of
from .dislocation import Dislocation
from .kinds import dislocation_of
from .point import Constants, Energies, SteadyPoint

if TYPE_CHECKING:
    from xarray import Dataset

_ANY_POINT = SteadyPoint(status=Status.STALLED, message="")  # it shows the type of each field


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

    @cached_property
    def traits(self) -> Traits:
        return self.model.traits | self.load.traits

    def column(self, name: str) -> Any:
        """One field of every point: a tuple if it is text, and else an array."""
        values = [getattr(point, name) for point in self.points]
        example = getattr(_ANY_POINT, name)
        if isinstance(example, str):
            return tuple(map(str, values))
        if isinstance(example, list):
            return padded(values)
        return np.array(values, type(example))

    @cached_property
    def variables(self) -> dict[str, Variable]:
        return variables_of(self.traits, File.SUMMARY)

    @cached_property
    def _energies(self) -> Energies:
        return energies_of(dislocation_of(self.model))

    def value(self, name: str) -> Any:
        """A variable of the summary: one number if it is a constant, and else its column."""
        if not self.variables[name].is_constant(self.traits):
            return self.column(name)
        return getattr(self.constants if hasattr(self.constants, name) else self._energies, name)

    def summary(self) -> "Dataset":
        load = self.load.value
        data = dataset({}, self.traits)
        for name in dict.fromkeys([load, *self.variables]):
            values = np.asarray(self.value(name))
            data[name] = (load, PARTIAL)[: values.ndim], values, self.variables[name].attributes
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
        return dataset({(load,): {load: self.value(load)}, (load, "node"): arrays}, self.traits)
