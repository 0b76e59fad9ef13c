"""A JSON Schema of the config, from the tables of settings, so that editors can complete it."""

from collections.abc import Iterable, Mapping
from typing import Any

from ...inputs.values import indices, number, text
from ...materials.atoms.structures import PROTOTYPES
from ...materials.recipe_keys import READ_GRID, READ_RELAX, read_composition, read_pressure
from ...materials.settings import PHYSICAL
from ...materials.surface import SURFACE_FLAGS
from .atoms_spec import LAMMPS_KEYS
from .core_spec import ATOMIC_KEYS, CONFIGURATION_KEYS
from .material_spec import KEYS, REQUIRED, SECTIONS
from .parsing import TOP_LEVEL
from .study_spec import SETTINGS
from .sweeps import SWITCHES

Schema = dict[str, Any]

_SWITCHES = {key: {"type": "boolean", "description": meaning} for key, meaning in SWITCHES.items()}


def schema() -> Schema:
    top = {key: dict(read.schema) for key, read in TOP_LEVEL.items()}
    top["studies"] = _named(_study())
    top["materials"] = _named(_material())
    top["potentials"] = _named(_potential())
    return {"$schema": "http://json-schema.org/draft-07/schema#", "title": "weertman config"} | _section(top)


def _study() -> Schema:
    keys = {}
    for key, setting in SETTINGS.items():
        one = setting.read.schema
        if key == "potential":  # it may also be one of the config's own
            one = {"anyOf": [one, {"type": "string"}]}
        keys[key] = _swept(one, setting.meaning)
        if setting.default is not None:
            keys[key]["default"] = setting.default
    parameters = _named(_swept(number().schema, "a parameter of the force"))
    return _section({**keys, **_SWITCHES, "parameters": parameters}, required=["sigma"])


def _material() -> Schema:
    known: Schema = {key: _swept(setting.read.schema, setting.meaning) for key, setting in PHYSICAL.items()}
    known["plane"] = indices.schema
    known["vectors"] = {"type": "array", "items": indices.schema}
    known |= {key: {"type": "boolean"} for key in SURFACE_FLAGS}
    known |= _of_atoms()
    known |= _SWITCHES
    known |= {key: {"type": "boolean", "description": meaning} for key, meaning in ATOMIC_KEYS.items()}
    known["line_tension"] = {"type": "string", "description": "the outer radius", "examples": ["1 µm"]}
    of_atoms = _section({key: {"type": "string"} for key in CONFIGURATION_KEYS})
    known["configuration"] = {
        "description": "write each point's atoms",
        "anyOf": [{"type": "boolean"}, of_atoms],
    }
    for name, keys in SECTIONS.items():
        known[name] = _section({key: known.get(key, {}) for key in keys})
    named = _section(known["atoms"]["properties"] | {"name": text.schema}, required=["name"])
    known["atoms"] |= {"type": ["object", "array"], "items": named}
    return _section({key: known[key] for key in KEYS}, required=REQUIRED)


def _of_atoms() -> Schema:
    return {
        "eam": _swept(text.schema, "an EAM file, or a pattern for several"),
        "lammps": _section({key: {} for key in LAMMPS_KEYS}, required=LAMMPS_KEYS[:2]),
        "structure": {"anyOf": [{"enum": list(PROTOTYPES)}, {"type": "string"}]},
        "composition": _swept(read_composition.schema, "the shares of a random alloy"),
        "pressure": _swept(read_pressure.schema, "hydrostatic pressure"),
        "relax": READ_RELAX.schema,
        "grid": READ_GRID.schema,
    }


def _potential() -> Schema:
    keys = {
        "force": {"type": "string", "description": "F′₀, as a formula in eta"},
        "bounds": {"type": "array"},
    }
    return _section(keys, required=keys)


def _swept(one: Mapping[str, Any], meaning: str) -> Schema:
    """The schema of one value, a list of them, or a range."""
    ends = {"type": "array", "minItems": 3, "maxItems": 3}
    forms = [one, {"type": "array", "items": one}, _section({"linspace": ends, "geomspace": ends})]
    return {"description": meaning, "anyOf": forms}


def _section(keys: Mapping[str, Any], required: Iterable[str] = ()) -> Schema:
    section = {"type": "object", "properties": dict(keys), "additionalProperties": False}
    if required:
        section["required"] = list(required)
    return section


def _named(entry: Schema) -> Schema:
    return {"type": "object", "additionalProperties": entry}
