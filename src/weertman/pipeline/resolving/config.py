"""A whole config, with its files read and fitted."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ...location import snakefile
from ..config.file import SECTIONS, load_file
from ..config.parsing import ParsedConfig, RunSettings, parse_config
from ..errors import within
from ..studies.equation import EquationStudy
from ..studies.material import MaterialStudy
from ..studies.study import Source, Study
from .awaited import AwaitedMaterial, awaited_material
from .materials import outline, resolve_material, with_history_read


@dataclass(frozen=True)
class Config:
    """A config that is ready to be planned. `studies` holds the materials too.

    Those in `awaited` have only their outlines there, until their crystals are computed.
    """

    settings: RunSettings
    studies: Mapping[str, Study] = field(default_factory=dict)
    awaited: Mapping[str, AwaitedMaterial] = field(default_factory=dict)


def read_config(raw: Mapping[str, Any], files: Sequence[Path] = ()) -> Config:
    """Both steps, for a config that came from these files. With no study or material, it is the paper's."""
    if not raw.keys() & SECTIONS:
        raw = load_file(snakefile().parent / "config" / "config.yaml") | dict(raw)
    return resolve(parse_config(raw), [Path(), *(file.parent for file in files)])


def resolve(parsed: ParsedConfig, folders: Sequence[Path]) -> Config:
    """The config with its fits. A relative path is looked for in each of `folders`."""
    output = parsed.settings.output
    with within("the config"):
        if output.exists() and not output.is_dir():
            raise ValueError(f"output: {output} is a file: name a folder")
    materials = {}
    awaited = {}
    for name, parsed_spec in parsed.materials.items():
        with within(f"material {name}"):
            spec = with_history_read(parsed_spec, folders)
            if "atoms" in spec.raw:
                awaited[name] = awaited_material(name, spec, folders, parsed.settings.max_points)
                materials[name] = outline(awaited[name].spec)
            else:
                materials[name] = resolve_material(spec, folders, parsed.settings.max_points)
    studies = {name: _with_fitted_potentials(study, materials) for name, study in parsed.studies.items()}
    return Config(parsed.settings, {**studies, **materials}, awaited)


def _with_fitted_potentials(study: EquationStudy, materials: Mapping[str, MaterialStudy]) -> EquationStudy:
    potentials = dict(study.potentials)
    for name in potentials.keys() & materials:
        (source,) = materials[name].sources.values()
        potentials[name] = Source(source.value.fingerprint, source.value.fault.landscape.potential)
    return replace(study, potentials=potentials)
