"""Resolving a material: its files are read and fitted, and it becomes a study."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import fmean
from typing import Any

from ...inputs.errors import naming
from ...materials.atoms.cylinder import Cylinder
from ...materials.crystal import Crystal
from ...materials.model import Load
from ...materials.settings import is_auto
from ...materials.sources import unpacked
from ...materials.steady.dislocation import Dislocation
from ...materials.steady.loads import chosen_loads
from ...materials.steady.tension import check_tension
from ...materials.transient.dynamics import Dynamics
from ...materials.transient_keys import with_history
from ...results.variables import Role
from ..config.fault_spec import FaultSpec
from ..config.material_spec import MaterialSpec
from ..studies.grid import Grid, Point, digest
from ..studies.material import FIT_SETTINGS, FitKey, MaterialStudy, fit_key
from ..studies.material_source import MaterialSource
from ..studies.study import Source
from ..studies.transient import TransientStudy
from .faults import Fitted, fitted, signature
from .paths import located

_MOST_LAWS = 64  # that are solved to choose the stresses or to estimate the cost: each takes some 30 ms
_MOST_ATOMS_IN_ALL = 20_000_000  # some 3 GB of files, and a quarter of an hour


def with_history_read(spec: MaterialSpec, folders: Sequence[Path]) -> MaterialSpec:
    """The spec with the table of its load's history, if it has one."""
    keys = spec.raw.get("transient", {})
    if spec.transient is None or "history" not in keys:
        return spec
    with naming("transient"):
        history = keys["history"]
        if not isinstance(history, list):
            with naming("history"):
                history = located(history, folders)
        return replace(spec, transient=with_history(spec.transient, history, keys["time_unit"]))


def outline(spec: MaterialSpec) -> MaterialStudy:
    """The study without its fits, which tells its files and its figures."""
    parts: dict[str, Any] = {
        "grid": spec.grid,
        "switches": spec.switches,
        "raw": spec.raw,
        "given_load": spec.load,
        "drag_kind": spec.drag_kind,
        "sources": {},
        "fits": {},
        "tension_radius": spec.tension_radius,
        "configuration": spec.configuration,
        "of_atoms": spec.of_atoms,
    }
    if spec.transient is None:
        return MaterialStudy(**parts)
    return TransientStudy(**parts, transient=spec.transient)


def resolve_material(spec: MaterialSpec, folders: Sequence[Path], max_points: int) -> MaterialStudy:
    """The study of a material. Whatever a job would raise about it later is raised now."""
    assert isinstance(spec.fault, FaultSpec)
    points = spec.grid.points(FIT_SETTINGS)
    return _study(spec, {fit_key(point): fitted(spec.fault, point, folders) for point in points}, max_points)


def crystal_study(spec: MaterialSpec, crystal: Crystal, max_points: int) -> MaterialStudy:
    """The study of a material with `atoms`, once its crystal is computed."""
    fault, settings = unpacked(crystal)
    grid = replace(spec.grid, fixed=spec.grid.fixed | settings)
    assert fault.geometry is not None
    fingerprint = digest(fault.geometry.plane, fault.geometry.burgers, signature(fault))
    fits = {fit_key(grid.fixed): Fitted(crystal.surface, fault, fingerprint)}
    return _study(replace(spec, grid=grid), fits, max_points)


def _study(spec: MaterialSpec, fits: Mapping[FitKey, Fitted], max_points: int) -> MaterialStudy:
    sources = {key: _source(spec, one) for key, one in fits.items()}
    study = replace(outline(spec), sources=sources, fits={key: one.fit for key, one in fits.items()})

    def laws(points: Iterable[Point]) -> list[Dislocation]:
        return [study.material_source(point).dislocation(point) for point in points]

    # The fits and the media are checked apart, as their product may be large.
    loaded = laws(spec.samples(Role.ESCAIG))
    media = laws(spec.samples(Role.MEDIUM | Role.CELL if "c" in spec.grid else Role.MEDIUM))

    loads = spec.grid.values(spec.load.value)
    if not loads:
        if spec.load is Load.SPEED:
            telling = media + laws(spec.samples(Role.DRAG)[1:])
        else:
            telling = laws(_telling_laws(spec.grid))
        strength = min(one.fault.strength for one in fits.values())
        loads = chosen_loads(spec.load, telling, strength, is_auto=is_auto(spec.raw.get("stress")))
    grid = spec.grid.with_last_axis(spec.load.value, loads)
    grid.check_size(max_points)
    study = replace(study, grid=grid)
    if spec.tension_radius is not None:
        with naming("line_tension"):
            check_tension(min((law.model for law in loaded), key=lambda model: abs(model.escaig or 0)))
    if spec.configuration is not None:
        with naming("configuration"):
            _check_cylinders(laws(spec.samples(Role.CHARACTER)), spec.configuration.radius, grid.size)
    if not isinstance(study, TransientStudy):
        return study

    points = list(_telling_laws(grid.with_last_axis("stress", loads[:1])))
    with naming("transient"):
        pairs = zip(laws(points), points, strict=True)
        costs = [Dynamics(law).cost(study.transient.at(point)) for law, point in pairs]
    seconds, megabytes = map(max, zip(*costs, strict=True))
    return replace(study, seconds_a_run=seconds, megabytes_a_run=megabytes)


def _check_cylinders(characters: Sequence[Dislocation], radius: float, points: int) -> None:
    atoms = points * fmean(Cylinder(law.model, radius).count for law in characters)
    if atoms > _MOST_ATOMS_IN_ALL:
        raise ValueError(
            f"{points:,} points would have {atoms:.2g} atoms in all, and the limit is "
            f"{_MOST_ATOMS_IN_ALL:,}: give fewer points, or a smaller radius"
        )


def _source(spec: MaterialSpec, one: Fitted) -> Source:
    source = MaterialSource(
        one.fault,
        one.fingerprint,
        spec.drag_kind,
        spec.load,
        spec.has_spacing,
        spec.transient,
        spec.tension_radius,
    )
    unsaid = (
        spec.drag_kind.value,
        spec.load.value,
        spec.has_spacing,
        repr(spec.transient),
        spec.tension_radius,
    )
    return Source(digest(one.fingerprint, *unsaid), source)


def _telling_laws(grid: Grid) -> Iterable[Point]:
    """Every law of a small sweep. Of a large one, those at the ends of its ranges."""
    if grid.size > _MOST_LAWS:
        grid = replace(
            grid, axes={key: sorted({min(values), max(values)}) for key, values in grid.axes.items()}
        )
    return grid.points()
