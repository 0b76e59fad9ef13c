"""Parsing a material: its keys, and where in its sections each physical setting stands."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ...inputs.errors import naming
from ...inputs.values import section
from ...materials.elastic.stiffness import ELASTIC
from ...materials.model import (
    DragKind,
    Load,
    check_combination,
    check_transient,
    missing_drag,
    steady_without_drag,
)
from ...materials.settings import (
    AUTO,
    PHYSICAL,
    is_auto,
    is_bare_zero,
    kind_of_drag,
    settings_in,
    settings_of,
)
from ...materials.transient.load import TransientSettings
from ...materials.transient_keys import read_transient
from ...results.variables import Role, Traits
from ..studies.configuration import Configuration
from ..studies.grid import Grid, Switches
from .atoms_spec import ATOMS_KEYS, AtomsSpec, parse_atoms
from .core_spec import CORE_KEYS, configuration, of_atoms, tension_radius
from .fault_spec import FAULT_KEYS, FaultSpec, parse_fault
from .sweeps import SWITCHES, read_grid, read_switches

SECTIONS = {
    **FAULT_KEYS,
    "lattice": settings_in("lattice"),
    "elastic": settings_in("elastic"),
    "atoms": ATOMS_KEYS,
    "transient": ["duration", *settings_in("transient"), "history", "time_unit", "tol"],
}
KEYS = [*SECTIONS, "plane", *settings_in(None), *CORE_KEYS, *SWITCHES]
REQUIRED = ["character"]
_FROM_ATOMS = (*FAULT_KEYS, "lattice", "elastic", "shear_modulus", "poisson", "density")
_EXCLUSIVE = [
    ("gamma_line", "gamma_surface"),
    ("stress", "speed"),
    ("elastic", "shear_modulus"),
    ("elastic", "poisson"),
    *(("atoms", key) for key in _FROM_ATOMS),
]
_CHOSEN_LOADS = {"speed": "all", "stress": AUTO}


@dataclass(frozen=True, kw_only=True)
class MaterialSpec:
    """A material as the config states it. Its grid has no load yet, unless the config lists the loads.

    With `atoms`, its grid also lacks what the crystals will give, and their axes.
    """

    raw: Mapping[str, Any]
    grid: Grid
    switches: Switches
    load: Load
    drag_kind: DragKind
    fault: FaultSpec | AtomsSpec
    transient: TransientSettings | None  # still without its history
    tension_radius: float | None
    configuration: Configuration | None
    of_atoms: Traits

    @property
    def is_one_potential(self) -> bool:
        """Whether a study can name it as its potential."""
        return "gamma_line" in self.raw and len(list(self.grid.points(settings_of(Role.FIT)))) == 1

    @property
    def is_at_rest(self) -> bool:
        return "drag" not in self.raw

    @property
    def has_spacing(self) -> bool:
        return "plane_spacing" in self.raw


def parse_material(raw: Any, max_points: int) -> MaterialSpec:
    given = section(raw, KEYS)
    for one, other in _EXCLUSIVE:
        if one in given and other in given:
            raise ValueError(f"{one} and {other} are both set: remove one of them")
    if "atoms" in given:
        section(given, KEYS, required=REQUIRED)
        fault: FaultSpec | AtomsSpec = parse_atoms(given["atoms"], given.get("plane"), given.get("burgers"))
    else:
        fault = _fault_spec(given)
    load = Load.SPEED if "speed" in given else Load.STRESS
    settings = _physical_settings(given)
    switches = read_switches(given)
    if is_auto(given.get("plane_spacing")):
        del settings["plane_spacing"]
    is_chosen = str(given.get(load.value)).strip() == _CHOSEN_LOADS[load.value]
    if is_chosen:
        del settings[load.value]
        if load is Load.SPEED and "expect_failures" not in given:  # the diagram's gaps have no fronts
            switches = replace(switches, expect_failures=True)
    readers = {key: setting.read for key, setting in PHYSICAL.items()}
    spec = MaterialSpec(
        raw=given,
        grid=read_grid(settings, readers, max_points),
        switches=switches,
        load=load,
        drag_kind=_drag_kind(given.get("drag")),
        fault=fault,
        transient=_transient(given, is_chosen),
        tension_radius=tension_radius(given),
        configuration=configuration(given),
        of_atoms=of_atoms(given),
    )
    if spec.is_at_rest and (is_chosen or any(spec.grid.values(load.value))):
        raise missing_drag()
    _check_conditions(spec)
    return spec


def _check_conditions(spec: MaterialSpec) -> None:
    names = {*spec.grid.fixed, *spec.grid.axes}
    if isinstance(spec.fault, AtomsSpec):
        names |= {"density", *ELASTIC}  # which its crystal will give
    else:
        for point in spec.grid.samples(settings_of(Role.CELL)):
            spec.fault.geometry(point)
    check_combination(names, spec.drag_kind)
    if spec.transient is not None:
        check_transient(has_drag=not spec.is_at_rest, has_spacing=spec.has_spacing)
    elif 0 in spec.grid.values("drag"):
        raise steady_without_drag()


def _transient(given: Mapping[str, Any], has_chosen_loads: bool) -> TransientSettings | None:
    if "transient" not in given:
        return None
    if "stress" not in given or has_chosen_loads:
        raise ValueError(
            "transient needs `stress`, with the height of each load. To start in motion, give initial_speed"
        )
    with naming("transient"):
        return read_transient(given["transient"])


def _fault_spec(given: Mapping[str, Any]) -> FaultSpec:
    name = next((name for name in FAULT_KEYS if name in given), None)
    if name is None:
        raise ValueError("gamma_line is missing: add it, or a gamma_surface, or atoms")
    if "shear_modulus" not in given and "elastic" not in given:
        raise ValueError("shear_modulus is missing: add it, or `elastic` for a crystal")

    section(given, KEYS, required=["burgers", "density", *REQUIRED])
    of_a_crystal = given.keys() & {"gamma_surface", "lattice", "plane", "elastic"}
    is_in_lattice = bool(of_a_crystal) or _is_vector(given["burgers"])
    if is_in_lattice:
        section(given, KEYS, required=["lattice", "plane"])
    return parse_fault(name, given, is_in_lattice=is_in_lattice)


def _is_vector(burgers: Any) -> bool:
    """Whether `burgers` is a list of indices, and not of lengths to sweep."""
    has_units = any(map(str.isalpha, str(burgers)))
    return isinstance(burgers, list) and len(burgers) in (3, 4) and not has_units


def _physical_settings(given: Mapping[str, Any]) -> dict[str, Any]:
    """The settings that can be swept, out of their sections and in the order of the config."""
    settings = {}
    for key, value in given.items():
        if key in SECTIONS and key != "atoms":
            with naming(key):
                inner = section(value, SECTIONS[key], required=["a"] if key == "lattice" else [])
            settings.update({name: one for name, one in inner.items() if name in PHYSICAL})
        elif key in PHYSICAL:
            settings[key] = value
    if "lattice" in given or "atoms" in given:
        settings.pop("burgers", None)  # it is a vector there
    return settings


def _drag_kind(raw: Any) -> DragKind:
    """The one kind of a drag's value, of its list, or of the ends of its range."""
    if isinstance(raw, Mapping):
        (first, last, _), *_ = raw.values()
        values = [first, last]
    elif isinstance(raw, list | tuple):
        values = list(raw)
    else:
        values = [raw]
    kinds = {kind_of_drag(value) for value in values if not is_bare_zero(value)} or {DragKind.VISCOSITY}
    if len(kinds) > 1:
        raise ValueError(
            "drag: its values have different kinds of unit, and so different meanings: keep one kind"
        )
    return kinds.pop()
