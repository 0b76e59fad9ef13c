"""Checking the keys and the values of a whole config."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...inputs.errors import naming
from ...inputs.values import Reader, flag, number, section, text
from ...potentials import POTENTIALS
from ..errors import within
from ..studies.equation import EquationStudy
from ..studies.grid import digest
from ..studies.study import Source
from .file import SECTIONS
from .material_spec import MaterialSpec, parse_material
from .study_spec import check_nodes, parse_potential, parse_study

NAME = r"\w[\w.-]{0,79}"
_RESERVED = ("figures", "tables", "readme.md")


def _folder(raw: Any) -> Path:
    name = text(raw)
    if re.search(r"[{}\x00-\x1f]|<[^<>/]*>", name):
        raise ValueError(
            f"{name!r} has a brace, a <word> or a control character, which Snakemake cannot take: remove it"
        )
    return Path(name).expanduser()


_COUNT = number(lambda x: x >= 1, "a whole number from 1 up", whole=True)
TOP_LEVEL = {
    "output": Reader(_folder, text.schema),
    "paper": flag,
    "cluster": flag,
    "job_seconds": number(lambda x: x >= 0, "a number of seconds, or 0 for one point a job"),
    "max_points": _COUNT,
    "max_m": _COUNT,
}


@dataclass(frozen=True)
class RunSettings:
    """The keys at the top level of a config, with their defaults."""

    output: Path = Path("results")
    paper: bool = False
    cluster: bool = False
    job_seconds: float | None = None
    max_points: int = 1_000_000
    max_m: int = 2**20


@dataclass(frozen=True)
class ParsedConfig:
    """A config before its files are read. A study that names a material has an empty `Source` for it."""

    settings: RunSettings
    studies: dict[str, EquationStudy]
    materials: dict[str, MaterialSpec]


def parse_config(raw: Mapping[str, Any]) -> ParsedConfig:
    with within("the config"):
        given = section({key: raw[key] for key in raw if key != "__use_yte__"}, [*TOP_LEVEL, *SECTIONS])
        settings = _run_settings(given)
        raw_studies, raw_materials, raw_potentials = (_named(key, given) for key in SECTIONS)
        _check_names([*raw_studies, *raw_materials])

    potentials = {}
    for name, keys in raw_potentials.items():
        with within(f"potential {name}"):
            if name in POTENTIALS or name in raw_materials or not re.fullmatch(NAME, name):
                raise ValueError(
                    "the name is taken, or is not made of letters, digits, _, - and .: choose another"
                )
            own = parse_potential(keys)
            potentials[name] = Source(digest(own.force.line, own.bounds), own)

    materials = {}
    for name, keys in raw_materials.items():
        with within(f"material {name}"):
            if name in POTENTIALS:
                raise ValueError("a built-in potential has this name: rename the material")
            materials[name] = parse_material(keys, settings.max_points)
        if materials[name].is_one_potential:
            potentials[name] = Source()

    studies = {}
    for name, keys in raw_studies.items():
        with within(f"study {name}"):
            used = str(keys.get("potential")) if isinstance(keys, Mapping) else None
            if used in materials and used not in potentials:
                raise ValueError(
                    f"potential: {used} is not one γ-line, as it has a γ-surface or sweeps its fit"
                )
            studies[name] = parse_study(keys, potentials, settings.max_points)
            check_nodes(studies[name].grid, settings.max_m)
    return ParsedConfig(settings, studies, materials)


def _run_settings(given: Mapping[str, Any]) -> RunSettings:
    values = {}
    for key, read in TOP_LEVEL.items():
        if key in given:
            with naming(key):
                values[key] = read(given[key])
    return RunSettings(**values)


def _named(key: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """The entries of a section, by their names."""
    entries = given.get(key, {})
    with naming(key):
        if not isinstance(entries, Mapping):
            raise ValueError("expected a name on each line, with its settings indented under it")
        return {text(name): keys for name, keys in entries.items()}


def _check_names(names: Sequence[str]) -> None:
    if not names:
        raise ValueError("there is no study and no material: add one")
    seen = set()
    for name in names:
        if not re.fullmatch(NAME, name):
            raise ValueError(
                f"{name!r} cannot name a study or a material, as it becomes a folder: "
                "use up to 80 letters, digits, _, - and ., and start with a letter or a digit"
            )
        if name.casefold() in _RESERVED:
            raise ValueError(f"the name {name} is kept for the paper's outputs: choose another")
        if name.casefold() in seen:
            raise ValueError(f"the name {name} is used twice (some disks ignore case): rename one")
        seen.add(name.casefold())
