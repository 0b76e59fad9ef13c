"""A material as a study: its steady points, its files and its figures."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from ...inputs.values import rounded
from ...materials.accuracy import law_warnings
from ...materials.model import DragKind, Load
from ...materials.plausible import load_warnings
from ...materials.settings import PHYSICAL, settings_of, stated_settings, unit_of
from ...results.outcome import Outcome
from ...results.reading import stated_columns
from ...results.variables import File, Role, Traits, Variable
from ...results.words import character_name, energy_words
from .configuration import Configuration
from .cost import BASE_MEGABYTES
from .grid import Point
from .material_source import MaterialSource
from .study import Source, Study

if TYPE_CHECKING:
    from ...materials.fit import GammaFit
    from ...materials.surface import GammaSurface

FIT_SETTINGS = settings_of(Role.FIT)
_SECONDS = 0.005  # of a point, within a law
_TENSION_SECONDS = 0.2  # of a law
_UNSTATED = ("figures", "expect_failures", "configuration")  # these change no dataset
_MOST_FINDINGS = 4  # cores at rest in the closing words: a larger sweep is for its table

FitKey = tuple[Any, ...]


@dataclass(frozen=True, kw_only=True)
class MaterialStudy(Study):
    """A material. `sources` and `fits` have one for each combination of the `FIT_SETTINGS`."""

    raw: Mapping[str, Any]
    given_load: Load
    drag_kind: DragKind
    sources: Mapping[FitKey, Source]
    fits: Mapping[FitKey, "GammaFit | GammaSurface"]
    tension_radius: float | None
    configuration: Configuration | None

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
        if self.tension_radius is None:
            return _SECONDS
        return _SECONDS + _TENSION_SECONDS / len(self.grid.values(self.load))

    def megabytes(self, point: Point) -> float:
        return BASE_MEGABYTES

    @property
    def datasets(self) -> list[File]:
        has_field = self.switches.profiles and self.kind.has(Traits.STEADY)
        return [*super().datasets, File.FIELD] if has_field else super().datasets

    @property
    def writes_atoms(self) -> bool:
        return self.configuration is not None

    @property
    def traits(self) -> Traits:
        return self.material_source(next(self.grid.points())).traits

    @property
    def stated(self) -> Mapping[str, Any]:
        return {key: value for key, value in self.raw.items() if key not in _UNSTATED}

    def dimensions(self, variable: Variable) -> tuple[str, ...]:
        roles = variable.depends.roles(self.traits)
        return tuple(axis for axis in self.grid.axes if PHYSICAL[axis].role in roles)

    def attributes(self, setting: str) -> dict[str, str]:
        return {"long_name": PHYSICAL[setting].meaning, "units": unit_of(setting, self.drag_kind)}

    @property
    def scalar_coordinates(self) -> Mapping[str, Any]:
        return {}  # `density` would keep summary.nc from merging with profiles.nc

    def csv_constants(self, units: Mapping[str, str]) -> dict[str, Any]:
        settings = stated_settings(self.grid.fixed, self.drag_kind)
        if self.tension_radius is not None:
            settings["line_tension_radius"] = rounded(self.tension_radius), "m"
        return stated_columns(units, settings)

    def with_doubts(self, outcome: Outcome, table: Mapping[str, NDArray]) -> Outcome:
        def converged(name: str) -> NDArray:
            return table[name][table["converged"]]

        loads = {name: self.grid.values(name) for name in settings_of(Role.LOAD | Role.HISTORY)}
        notes = [*outcome.notes, *load_warnings(loads), *law_warnings(converged, self.traits)]
        return replace(outcome, notes=notes, findings=self._findings(table))

    def _findings(self, table: Mapping[str, NDArray]) -> list[str]:
        """The energies of a few cores at rest, if their characters alone tell them apart."""
        characters = self.grid.values("character")
        if "drag" in self.raw or self.grid.size != len(characters) or len(characters) > _MOST_FINDINGS:
            return []
        rows = [{name: column[i] for name, column in table.items()} for i in range(len(characters))]
        return [
            f"{character_name(character)}: "
            + "; ".join(f"{name} {words}" for name, words in energy_words(row).items())
            for character, row in zip(characters, rows, strict=True)
        ]


def fit_key(point: Point) -> FitKey:
    return tuple(map(point.get, FIT_SETTINGS))
