"""A material as a study: its steady points, its files and its figures."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from math import isnan, nan
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ...inputs.values import rounded
from ...materials.accuracy import law_warnings
from ...materials.model import DragKind, Load
from ...materials.plausible import load_warnings
from ...materials.settings import PHYSICAL, meaning_of, settings_of, stated_settings, unit_of
from ...results.columns import Column
from ...results.outcome import Outcome
from ...results.reading import stated_columns
from ...results.variables import CRYSTAL_AXES, SOLUTE_SHARE, File, Role, Traits, Variable
from ...results.words import (
    character_name,
    crystal_name,
    energy_words,
    friction_words,
    gap_words,
    solute_share,
)
from .atomic_work import AtomicWork
from .configuration import Configuration
from .cost import BASE_MEGABYTES
from .crystal_store import NoCrystal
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
    """A material. `sources` and `fits` have one for each combination of the `FIT_SETTINGS`.

    A crystal that could not be computed has a source, and no fit.
    """

    raw: Mapping[str, Any]
    given_load: Load
    drag_kind: DragKind
    sources: Mapping[FitKey, Source]
    fits: Mapping[FitKey, "GammaFit | GammaSurface"]
    tension_radius: float | None
    configuration: Configuration | None
    of_atoms: Traits
    landscape: Sequence[str] = ()  # its crystal's cuts and stable faults, in words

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

    def has_fault(self, point: Point) -> bool:
        return fit_key(point) in self.fits

    def samples(self, roles: Role) -> Iterator[Point]:
        """A point for each crystal that there is, and each combination of the settings of these roles."""
        return filter(self.has_fault, self.grid.samples([*self.crystal_axes, *settings_of(roles)]))

    @property
    def crystal_axes(self) -> list[str]:
        return [axis for axis in self.grid.axes if axis in CRYSTAL_AXES]

    def seconds(self, point: Point) -> float:
        if self.tension_radius is None:
            return _SECONDS
        return _SECONDS + _TENSION_SECONDS / len(self.grid.values(self.load))

    def megabytes(self, point: Point) -> float:
        return BASE_MEGABYTES

    @property
    def datasets(self) -> list[File]:
        files = super().datasets
        if self.switches.profiles and self.kind.has(Traits.STEADY) and not self.crystal_axes:
            files.append(File.FIELD)
        if self.kind.has(Traits.STEADY) and self.crystal_axes:
            files.append(File.PARTIALS)
        if self.switches.profiles and Traits.RELAXED in self.of_atoms:
            files.append(File.RELAXED)
        return files

    def atomic_work(self) -> list[AtomicWork]:
        if not self.of_atoms:
            return []
        points = self.samples(Role.CHARACTER | Role.ESCAIG)
        return [
            AtomicWork(point, self.material_source(point).model(point), self.of_atoms) for point in points
        ]

    @property
    def writes_atoms(self) -> bool:
        return self.configuration is not None

    @property
    def traits(self) -> Traits:
        return self.material_source(next(self.grid.points())).traits | self.of_atoms

    @property
    def stated(self) -> Mapping[str, Any]:
        return {key: value for key, value in self.raw.items() if key not in _UNSTATED}

    def variables(self, file: File) -> list[Variable]:
        """A sweep of crystals has one row for each core, so its partials have a file of their own."""
        if not self.crystal_axes or file not in (File.SUMMARY, File.PARTIALS):
            return super().variables(file)
        return [
            one for one in super().variables(File.SUMMARY) if one.is_by_partial == (file is File.PARTIALS)
        ]

    def dimensions(self, variable: Variable) -> tuple[str, ...]:
        settings = settings_of(variable.depends.roles(self.traits))
        return tuple(axis for axis in self.grid.axes if axis in settings)

    def known_columns(self) -> Mapping[str, Column]:
        """The lattice, the constants and the density of swept crystals."""
        axes = self.crystal_axes
        points = list(self.grid.points(axes)) if axes else []
        settings = [self.material_source(point).settings for point in points]
        shape = [len(self.grid.axes[axis]) for axis in axes]
        columns = {}
        for name in (name for name in PHYSICAL if any(name in one for one in settings)):
            values = np.reshape([one.get(name, nan) for one in settings], shape)
            columns[name] = Column(tuple(axes), values, self.attributes(name))
        if "composition" in axes:
            shares = list(map(solute_share, self.grid.axes["composition"]))
            columns[SOLUTE_SHARE.name] = Column(("composition",), np.array(shares), SOLUTE_SHARE.attributes)
        return columns

    def attributes(self, setting: str) -> dict[str, str]:
        return {"long_name": meaning_of(setting), "units": unit_of(setting, self.drag_kind)}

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
        return replace(
            outcome, notes=notes, findings=[*self.landscape, *self._findings(table)], missing=self._missing()
        )

    def _missing(self) -> list[str]:
        """How many swept crystals could not be computed, and why each could not."""
        if not self.crystal_axes:
            return []
        points = list(self.grid.points(self.crystal_axes))
        faults = [(point, self.material_source(point).fault) for point in points]
        reasons = [
            f"{crystal_name(point)}: {fault.reason}"
            for point, fault in faults
            if isinstance(fault, NoCrystal)
        ]
        return (
            [f"{len(reasons)} of {len(points)} crystals could not be computed", *reasons] if reasons else []
        )

    def _findings(self, table: Mapping[str, NDArray]) -> list[str]:
        """What is found of a few cores at rest, if their characters alone tell them apart."""
        characters = self.grid.values("character")
        rows = np.broadcast_to(table.get("character", characters), self.grid.size)
        varied = [axis for axis, values in self.grid.axes.items() if len(values) > 1]
        is_one_each = not set(varied) & set(settings_of(Role.STATIC_CORE & ~Role.CHARACTER))
        if not is_one_each or not self.fits or len(characters) > _MOST_FINDINGS:
            return []
        findings = []
        for character in characters:
            first = np.argmax(rows == character)
            row = {name: column[first] for name, column in table.items()}
            facts = self.atomic_words(row, character)
            if "drag" not in self.raw and self.grid.size == len(characters):
                facts = energy_words(row) | facts
            if facts:
                findings.append(f"{character_name(character)}: " + "; ".join(map(" ".join, facts.items())))
        return findings

    def atomic_words(self, row: Mapping[str, Any], character: float) -> dict[str, str]:
        """What real atoms gave in a row of the summary, beside the model's width at rest."""
        words = {}
        if not isnan(row.get("atomic_quartile_width", nan)):
            point = next(self.grid.points()) | {"character": character}
            at_rest = self.material_source(point).dislocation(point).at(Load.STRESS, 0.0)
            words["quartile width"] = gap_words(row["atomic_quartile_width"], at_rest.quartile_width)
        if "peierls_status" in row:
            names = "peierls_status", "peierls_stress", "reverse_peierls_stress", "peierls_stress_uncertainty"
            words["Peierls stress"] = friction_words(*(row[name] for name in names))
        return words


def fit_key(point: Point) -> FitKey:
    return tuple(map(point.get, FIT_SETTINGS))
