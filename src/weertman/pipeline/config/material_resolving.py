"""Resolving a material: its files are read and fitted, and it becomes a study."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...inputs.values import naming, rounded
from ...materials.conditions import Load
from ...materials.crystal import Crystal
from ...materials.fault import Fault, fault_of
from ...materials.material import ConfiguredMaterial
from ...materials.steady.loads import default_stresses, diagram_speeds, rising_stresses
from ...results.variables import Role
from .fault_spec import FaultSpec, located
from .grid import Grid, Point, digest
from .material_source import MaterialSource
from .material_spec import MaterialSpec
from .material_study import FIT_SETTINGS, FitKey, MaterialStudy, fit_key
from .study import Source
from .transient_study import TransientStudy

_MOST_LAWS = 64  # that are solved to choose the stresses or to estimate the cost: each takes some 30 ms


def with_history(spec: MaterialSpec, folders: Sequence[Path]) -> MaterialSpec:
    """The spec with the table of its load's history, if it has one."""
    keys = spec.raw.get("transient", {})
    if spec.transient is None or "history" not in keys:
        return spec
    with naming("transient"):
        history = keys["history"]
        if not isinstance(history, list):
            with naming("history"):
                history = located(history, folders)
        return replace(spec, transient=spec.transient.with_history(history, keys["time_unit"]))


def outline(spec: MaterialSpec) -> MaterialStudy:
    """The study without its fits, which tells its files and its figures."""
    parts: dict[str, Any] = {
        "grid": spec.grid,
        "switches": spec.switches,
        "raw": spec.raw,
        "given_load": spec.load,
        "drag_kind": spec.drag_kind,
        "sources": {},
    }
    return (
        MaterialStudy(**parts)
        if spec.transient is None
        else TransientStudy(**parts, transient=spec.transient)
    )


def resolve_material(spec: MaterialSpec, folders: Sequence[Path], max_points: int) -> MaterialStudy:
    """The study of a material. Whatever a job would raise about it later is raised now."""
    assert isinstance(spec.fault, FaultSpec)
    faults = {fit_key(point): spec.fault.build(point, folders) for point in spec.grid.points(FIT_SETTINGS)}
    return _study(spec, faults, max_points)


def crystal_study(spec: MaterialSpec, crystal: Crystal, max_points: int) -> MaterialStudy:
    """The study of a material with `atoms`, once its crystal is computed."""
    fault = fault_of(crystal.surface)
    given = fault.settings | dict(crystal.elastic) | {"density": crystal.density}
    grid = replace(spec.grid, fixed=spec.grid.fixed | {name: rounded(value) for name, value in given.items()})
    fingerprint = digest(repr(crystal.slip_system), crystal.surface.energy.tolist(), crystal.plane_spacing)
    return _study(replace(spec, grid=grid), {fit_key(grid.fixed): (fingerprint, fault)}, max_points)


def _study(spec: MaterialSpec, faults: Mapping[FitKey, tuple[str, Fault]], max_points: int) -> MaterialStudy:
    sources = {}
    for key, (fingerprint, fault) in faults.items():
        source = MaterialSource(
            fault, fingerprint, spec.drag_kind, spec.load, spec.has_spacing, spec.transient
        )
        sources[key] = Source(
            digest(
                fingerprint, spec.drag_kind.value, spec.load.value, spec.has_spacing, repr(spec.transient)
            ),
            source,
        )

    def materials(points: Iterable[Point]) -> list[ConfiguredMaterial]:
        return [sources[fit_key(point)].value.material(point) for point in points]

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
    study = replace(outline(spec), grid=grid, sources=sources)
    if not isinstance(study, TransientStudy):
        return study

    laws = list(_telling_laws(grid.with_last_axis("stress", loads[:1])))
    with naming("transient"):
        pairs = zip(materials(laws), laws, strict=True)
        costs = [material.transient_cost(study.transient.at(point)) for material, point in pairs]
    seconds, megabytes = map(max, zip(*costs, strict=True))
    return replace(study, seconds_a_run=seconds, megabytes_a_run=megabytes)


def _telling_laws(grid: Grid) -> Iterable[Point]:
    """Every law of a small sweep. Of a large one, those at the ends of its ranges."""
    if grid.size > _MOST_LAWS:
        grid = replace(
            grid, axes={key: sorted({min(values), max(values)}) for key, values in grid.axes.items()}
        )
    return grid.points()
