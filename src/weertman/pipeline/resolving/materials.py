"""Resolving a material: its files are read and fitted, and it becomes a study."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import fmean
from typing import Any

from ...inputs.errors import naming
from ...materials.atoms.cylinder import Cylinder
from ...materials.crystal import Crystal, landscape_words
from ...materials.fit import GammaFit
from ...materials.model import Fault, Load
from ...materials.settings import is_auto
from ...materials.sources import unpacked
from ...materials.steady.dislocation import Dislocation
from ...materials.steady.loads import chosen_loads
from ...materials.steady.tension import check_tension
from ...materials.surface import GammaSurface
from ...materials.transient.dynamics import Dynamics
from ...materials.transient_keys import with_history
from ...results.reading import spread
from ...results.variables import Role
from ...results.words import crystal_name
from ..config.fault_spec import FaultSpec
from ..config.material_spec import MaterialSpec
from ..studies.crystal_store import NoCrystal
from ..studies.grid import Grid, Point, digest
from ..studies.material import FIT_SETTINGS, FitKey, MaterialStudy, fit_key
from ..studies.material_source import MaterialSource
from ..studies.study import Source
from ..studies.transient import TransientStudy
from .faults import fitted, signature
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
    fits = {fit_key(point): fitted(spec.fault, point, folders) for point in spec.grid.points(FIT_SETTINGS)}
    sources = {key: _source(spec, one.fault, one.fingerprint) for key, one in fits.items()}
    return _study(spec, sources, {key: one.fit for key, one in fits.items()}, max_points)


def crystal_study(
    spec: MaterialSpec, crystals: Mapping[FitKey, Crystal | NoCrystal], max_points: int
) -> MaterialStudy:
    """The study of a material with `atoms`, once its crystals are computed.

    What a single crystal gives are fixed settings, as if the config had them.
    """
    is_swept = bool(outline(spec).crystal_axes)
    sources = {}
    fits = {}
    landscape = []
    for key, crystal in crystals.items():
        if isinstance(crystal, NoCrystal):
            sources[key] = _source(spec, crystal, digest(crystal.reason))
            continue
        fault, settings = unpacked(crystal)
        assert fault.geometry is not None
        fingerprint = digest(fault.geometry.plane, fault.geometry.burgers, signature(fault))
        if is_swept:
            name = crystal_name(
                {axis: label for axis, label in zip(FIT_SETTINGS, key, strict=True) if label is not None}
            )
            sources[key] = _source(spec, fault, fingerprint, settings, name)
        else:
            spec = replace(spec, grid=replace(spec.grid, fixed=spec.grid.fixed | settings))
            key = fit_key(spec.grid.fixed)
            sources[key] = _source(spec, fault, fingerprint)
            landscape = [f"{name}: {'; '.join(lines)}" for name, lines in landscape_words(crystal).items()]
        fits[key] = crystal.surface
    return replace(_study(spec, sources, fits, max_points), landscape=landscape)


def _study(
    spec: MaterialSpec,
    sources: Mapping[FitKey, Source],
    fits: Mapping[FitKey, GammaFit | GammaSurface],
    max_points: int,
) -> MaterialStudy:
    study = replace(outline(spec), sources=sources, fits=fits)
    if not fits:
        return replace(
            study, grid=spec.grid.with_last_axis(study.load, spec.grid.values(study.load) or [0.0])
        )

    def laws(points: Iterable[Point]) -> list[Dislocation]:
        return [study.material_source(point).dislocation(point) for point in points]

    # The fits and the media are checked apart, as their product may be large.
    loaded = laws(study.samples(Role.ESCAIG))
    media = laws(study.samples(Role.MEDIUM | Role.CELL if "c" in spec.grid else Role.MEDIUM))

    loads = spec.grid.values(spec.load.value)
    if not loads:
        if spec.load is Load.SPEED:
            telling = media + laws(list(study.samples(Role.DRAG))[1:])
        else:
            telling = loaded if spec.is_at_rest else laws(_telling_laws(study, spec.grid))
        strength = min(fit.ideal_strength for fit in fits.values())
        loads = chosen_loads(spec.load, telling, strength, is_auto=is_auto(spec.raw.get("stress")))
    grid = spec.grid.with_last_axis(spec.load.value, loads)
    grid.check_size(max_points)
    study = replace(study, grid=grid)
    if spec.tension_radius is not None:
        with naming("line_tension"):
            check_tension(min((law.model for law in loaded), key=lambda model: abs(model.escaig or 0)))
    if spec.configuration is not None:
        with naming("configuration"):
            _check_cylinders(laws(study.samples(Role.CHARACTER)), spec.configuration.radius, grid.size)
    if not isinstance(study, TransientStudy):
        return study

    points = list(_telling_laws(study, grid.with_last_axis("stress", loads[:1])))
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


def _source(
    spec: MaterialSpec,
    fault: Fault | NoCrystal,
    fingerprint: str,
    settings: Mapping[str, float] | None = None,
    name: str = "",
) -> Source:
    source = MaterialSource(
        fault=fault,
        fingerprint=fingerprint,
        settings=settings or {},
        name=name,
        drag_kind=spec.drag_kind,
        load=spec.load,
        has_spacing=spec.has_spacing,
        transient=spec.transient,
        tension_radius=spec.tension_radius,
    )
    unsaid = (
        source.settings,
        spec.drag_kind.value,
        spec.load.value,
        spec.has_spacing,
        repr(spec.transient),
        spec.tension_radius,
    )
    return Source(digest(fingerprint, *unsaid), source)


def _telling_laws(study: MaterialStudy, grid: Grid) -> list[Point]:
    """Every law of a small sweep. Of a large one, those at the ends of its ranges, in a few crystals."""
    crystals = [
        point for point in grid.points(study.crystal_axes) if study.crystal_axes and study.has_fault(point)
    ]
    others = replace(grid, axes={key: one for key, one in grid.axes.items() if key not in study.crystal_axes})
    if grid.size > _MOST_LAWS:
        others = replace(others, axes={key: sorted({min(one), max(one)}) for key, one in others.axes.items()})
        crystals = [crystals[i] for i in spread(len(crystals), max(_MOST_LAWS // others.size, 2))]
    return [crystal | point for crystal in crystals or [{}] for point in others.points()]
