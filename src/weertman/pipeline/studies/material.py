"""A material as a study: its steady points, its files and its figures."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from ...materials.accuracy import law_warnings
from ...materials.model import DragKind, Load
from ...materials.plausible import load_warnings
from ...materials.settings import PHYSICAL, settings_of, stated_settings, unit_of
from ...results.outcome import Outcome
from ...results.reading import stated_columns
from ...results.variables import Role, Traits, Variable
from .cost import BASE_MEGABYTES
from .grid import Point
from .material_source import MaterialSource
from .study import Source, Study

if TYPE_CHECKING:
    from ...materials.fit import GammaFit
    from ...materials.surface import GammaSurface

FIT_SETTINGS = settings_of(Role.FIT)
_SECONDS = 0.005  # of a point, within a law

FitKey = tuple[Any, ...]


@dataclass(frozen=True, kw_only=True)
class MaterialStudy(Study):
    """A material. `sources` and `fits` have one for each combination of the `FIT_SETTINGS`."""

    raw: Mapping[str, Any]
    given_load: Load
    drag_kind: DragKind
    sources: Mapping[FitKey, Source]
    fits: Mapping[FitKey, "GammaFit | GammaSurface"]

    kind = Traits.MATERIAL | Traits.STEADY
    solver = "pipeline.jobs.solve_material"
    has_indicators = False
    has_fit = True

    @property
    def load(self) -> str:
        return self.given_load.value

    @property
    def has_law(self) -> bool:
        return "drag" in self.raw

    def source(self, point: Point) -> Source:
        return self.sources[fit_key(point)]

    def material_source(self, point: Point) -> MaterialSource:
        return self.source(point).value

    def seconds(self, point: Point) -> float:
        return _SECONDS

    def megabytes(self, point: Point) -> float:
        return BASE_MEGABYTES

    @property
    def traits(self) -> Traits:
        return self.material_source(next(self.grid.points())).traits

    @property
    def stated(self) -> Mapping[str, Any]:
        return {key: value for key, value in self.raw.items() if key not in ("figures", "expect_failures")}

    def dimensions(self, variable: Variable) -> tuple[str, ...]:
        roles = variable.depends.roles(self.traits)
        return tuple(axis for axis in self.grid.axes if PHYSICAL[axis].role in roles)

    def attributes(self, setting: str) -> dict[str, str]:
        return {"long_name": PHYSICAL[setting].meaning, "units": unit_of(setting, self.drag_kind)}

    @property
    def scalar_coordinates(self) -> Mapping[str, Any]:
        return {}  # `density` would keep summary.nc from merging with profiles.nc

    def csv_constants(self, units: Mapping[str, str]) -> dict[str, Any]:
        return stated_columns(units, stated_settings(self.grid.fixed, self.drag_kind))

    def with_doubts(self, outcome: Outcome, table: Mapping[str, NDArray]) -> Outcome:
        converged = {name: values[table["converged"]] for name, values in table.items()}
        loads = {name: self.grid.values(name) for name in settings_of(Role.LOAD | Role.HISTORY)}
        notes = [*outcome.notes, *load_warnings(loads), *law_warnings(converged, self.traits)]
        return replace(outcome, notes=notes)


def fit_key(point: Point) -> FitKey:
    return tuple(map(point.get, FIT_SETTINGS))
