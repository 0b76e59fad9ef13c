"""Resolving a material: its files are read and fitted, and it becomes a study."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...inputs.values import rounded
from ...materials import Crystal
from ...materials.accuracy import law_warnings
from ...materials.conditions import PHYSICAL, DragKind, Load, settings_of, stated_settings, unit_of
from ...materials.fault import Fault, fault_of
from ...materials.material import ConfiguredMaterial
from ...materials.steady.loads import default_stresses, diagram_speeds, rising_stresses
from ...results.outcome import Outcome
from ...results.reading import material_table
from ...results.variables import Case, Role, Variable
from .cost import BASE_MEGABYTES
from .fault_spec import FaultSpec
from .grid import Grid, Point, digest
from .material_source import MaterialSource
from .material_spec import MaterialSpec
from .study import Source, Study

if TYPE_CHECKING:
    from pandas import DataFrame
    from xarray import Dataset

FIT_SETTINGS = settings_of(Role.FIT)
_SECONDS = 0.005  # of a point, within a law
_MOST_LAWS = 64  # that are followed to choose the stresses: each takes some 30 ms

FitKey = tuple[Any, ...]


@dataclass(frozen=True, kw_only=True)
class MaterialStudy(Study):
    """A material with its fits. `sources` has one for each combination of the `FIT_SETTINGS`."""

    raw: Mapping[str, Any]
    given_load: Load
    drag_kind: DragKind
    sources: Mapping[FitKey, Source]

    solver = "pipeline.jobs.solve_material"
    has_indicators = False
    has_fit = True
    profile_figure = "cores"

    @property
    def load(self) -> str:
        return self.given_load.value

    @property
    def is_compared(self) -> bool:
        return "drag" in self.raw

    @property
    def main_figure(self) -> str:
        is_at_rest = "drag" not in self.raw
        return "cores" if is_at_rest and self.switches.profiles else "mobility"

    def source(self, point: Point) -> Source:
        return self.sources[_fit_key(point)]

    def material_source(self, point: Point) -> MaterialSource:
        return self.source(point).value

    def seconds(self, point: Point) -> float:
        return _SECONDS

    def megabytes(self, point: Point) -> float:
        return BASE_MEGABYTES

    @property
    def case(self) -> Case:
        return self.material_source(next(self.grid.points())).case

    @property
    def stated(self) -> Mapping[str, Any]:
        return {key: value for key, value in self.raw.items() if key not in ("figures", "expect_failures")}

    def dimensions(self, variable: Variable) -> tuple[str, ...]:
        roles = variable.depends.roles(self.case)
        return tuple(axis for axis in self.grid.axes if PHYSICAL[axis].role in roles)

    def attributes(self, setting: str) -> dict[str, str]:
        return {"long_name": PHYSICAL[setting].meaning, "units": unit_of(setting, self.drag_kind)}

    @property
    def scalar_coordinates(self) -> Mapping[str, Any]:
        return {}  # `density` would keep summary.nc from merging with profiles.nc

    def table(self, summary: "Dataset") -> "DataFrame":
        return material_table(summary, stated_settings(self.grid.fixed, self.drag_kind))

    def with_doubts(self, outcome: Outcome, table: "DataFrame") -> Outcome:
        return replace(outcome, notes=outcome.notes + law_warnings(table[table["converged"]], self.case))


def _fit_key(point: Point) -> FitKey:
    return tuple(map(point.get, FIT_SETTINGS))


def resolve_material(spec: MaterialSpec, folders: Sequence[Path], max_points: int) -> MaterialStudy:
    """The study of a material. Whatever a job would raise about it later is raised now."""
    assert isinstance(spec.fault, FaultSpec)
    faults = {_fit_key(point): spec.fault.build(point, folders) for point in spec.grid.points(FIT_SETTINGS)}
    return _study(spec, faults, max_points)


def crystal_study(spec: MaterialSpec, crystal: Crystal, max_points: int) -> MaterialStudy:
    """The study of a material with `atoms`, once its crystal is computed."""
    fault = fault_of(crystal.surface)
    given = fault.settings | dict(crystal.elastic) | {"density": crystal.density}
    grid = replace(spec.grid, fixed=spec.grid.fixed | {name: rounded(value) for name, value in given.items()})
    fingerprint = digest(repr(crystal.slip_system), crystal.surface.energy.tolist(), crystal.plane_spacing)
    return _study(replace(spec, grid=grid), {_fit_key(grid.fixed): (fingerprint, fault)}, max_points)


def _study(spec: MaterialSpec, faults: Mapping[FitKey, tuple[str, Fault]], max_points: int) -> MaterialStudy:
    sources = {}
    for key, (fingerprint, fault) in faults.items():
        source = MaterialSource(fault, fingerprint, spec.drag_kind, spec.load, spec.has_spacing)
        sources[key] = Source(
            digest(fingerprint, spec.drag_kind.value, spec.load.value, spec.has_spacing), source
        )

    def materials(points: Iterable[Point]) -> list[ConfiguredMaterial]:
        return [sources[_fit_key(point)].value.material(point) for point in points]

    # The fits and the media are checked apart, as their product may be large.
    materials(spec.samples(Role.ESCAIG))
    media = materials(spec.samples(Role.MEDIUM | Role.CELL if "c" in spec.grid else Role.MEDIUM))

    strength = min(fault.fit.ideal_strength for _, fault in faults.values())
    if spec.load.value in spec.grid:
        loads = spec.grid.values(spec.load.value)
    elif spec.is_at_rest:
        loads = [0.0]
    elif spec.load is Load.SPEED:
        loads = diagram_speeds([one.dislocation for one in media + materials(spec.samples(Role.DRAG)[1:])])
    elif spec.wants_rising_stresses:
        loads = rising_stresses([one.dislocation for one in materials(_telling_laws(spec.grid))], strength)
    else:
        loads = default_stresses(strength)
    grid = spec.grid.with_last_axis(spec.load.value, loads)
    grid.check_size(max_points)
    return MaterialStudy(
        grid=grid,
        switches=spec.switches,
        raw=spec.raw,
        given_load=spec.load,
        drag_kind=spec.drag_kind,
        sources=sources,
    )


def _telling_laws(grid: Grid) -> Iterable[Point]:
    """Every law of a small sweep. Of a large one, those at the ends of its ranges."""
    if grid.size > _MOST_LAWS:
        grid = replace(
            grid, axes={key: sorted({min(values), max(values)}) for key, values in grid.axes.items()}
        )
    return grid.points()
