"""A study of the dimensionless equation."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...results.cases import Swept
from ...results.outcome import Outcome
from ...results.variables import A_STUDY, DOUBTFUL, File, Traits, Variable, variables_of
from . import cost
from .grid import Point
from .study import Source, Study


@dataclass(frozen=True, kw_only=True)
class EquationStudy(Study):
    """A study of the paper's equation. `potentials` are those of its own that are not built in."""

    potentials: Mapping[str, Source]
    meanings: Mapping[str, str]  # of its settings

    kind = A_STUDY
    solver = "pipeline.jobs.solve_study"
    has_indicators = True
    has_fit = False
    has_law = False

    @property
    def load(self) -> str:
        return "sigma"

    def source(self, point: Point) -> Source:
        return self.potentials.get(point["potential"], Source())

    def seconds(self, point: Point) -> float:
        return cost.seconds(point)

    def megabytes(self, point: Point) -> float:
        return cost.megabytes(point)

    @property
    def swept(self) -> Swept:
        return Swept.of({key: len(values) for key, values in self.grid.axes.items()})

    @property
    def traits(self) -> Traits:
        return A_STUDY

    @property
    def stated(self) -> Mapping[str, Any]:
        return self.grid.fixed | self.grid.axes

    def dimensions(self, variable: Variable) -> tuple[str, ...]:
        return tuple(self.grid.axes)

    def attributes(self, setting: str) -> dict[str, str]:
        return {"long_name": self.meanings[setting], "units": "1"}

    @property
    def scalar_coordinates(self) -> Mapping[str, Any]:
        results = variables_of(A_STUDY, File.SUMMARY)
        return {key: value for key, value in self.grid.fixed.items() if key not in results}

    def with_doubts(self, outcome: Outcome, table: Mapping[str, NDArray]) -> Outcome:
        is_doubtful = table["velocity_uncertainty"] > DOUBTFUL["velocity_uncertainty"]
        cured = int(np.sum(table["converged"] & (table["message"] != "")))  # only the cure leaves a message
        return replace(outcome, doubtful_velocities=int(is_doubtful.sum()), cured=cured)
