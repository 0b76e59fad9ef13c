"""Reading and checking a whole config, before any job runs."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import yaml

from ..location import snakefile
from ..potentials import POTENTIALS
from ..text import read_text
from .code import fingerprint
from .cost import check_nodes
from .store import PipelineError
from .study import Study, read_study
from .values import Reader, flag, keyed, number, section, text

if TYPE_CHECKING:
    from .material import MaterialSettings

NAME = r"\w[\w.-]{0,79}"
_RESERVED = ("figures", "tables", "readme.md")
_COUNT = number(lambda x: x >= 1, "a whole number from 1 up", whole=True)
_TOP: dict[str, tuple[Reader, Any]] = {
    "output": (text, "results"),
    "paper": (flag, False),
    "cluster": (flag, False),
    "job_seconds": (number(lambda x: x >= 0, "a number of seconds, or 0 for one point a job"), None),
    "max_points": (_COUNT, 1_000_000),
    "max_m": (_COUNT, 2**20),
}


@dataclass(frozen=True)
class Config:
    output: Path
    paper: bool
    cluster: bool
    job_seconds: float | None
    studies: dict[str, Study]
    materials: dict[str, "MaterialSettings"]
    fits: dict[str, Path]  # where each material's fit is stored


@contextmanager
def _within(place: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        message = str(error)
        raise PipelineError(
            f"Error in {place}: {message}{'' if message.endswith(('.', '?')) else '.'}"
        ) from None


class _Loader(yaml.SafeLoader):
    """Refuses a key that is there twice, where YAML readers silently keep the last."""

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        node, seen = super().compose_mapping_node(anchor), set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.value != "<<":
                if key.value in seen:
                    raise ValueError(
                        f"line {key.start_mark.line + 1}: {key.value} is there twice: remove or rename one"
                    )
                seen.add(key.value)
        return node


def load_file(path: Path) -> dict[str, Any]:
    with _within(str(path)):
        content = read_text(path, 50_000_000)
        try:
            raw = yaml.load(content.replace("\t", " ") if path.suffix == ".json" else content, _Loader)
        except yaml.YAMLError as error:
            mark = getattr(error, "problem_mark", None)
            where = f"line {mark.line + 1}: " if mark else ""
            raise ValueError(
                f"{where}{getattr(error, 'problem', error)}; check the brackets, and indent with spaces"
            ) from None
        if not isinstance(raw, dict):
            raise ValueError("the file holds no settings: add a `studies:` or a `materials:` section")
        return raw


def read_config(raw: Mapping[str, Any], files: Sequence[Path] = ()) -> Config:
    """`files` are the config files that `raw` came from. With no study or material, the paper's are run."""
    if "studies" not in raw and "materials" not in raw:
        raw = load_file(snakefile().parent / "config" / "config.yaml") | dict(raw)
    with _within("the config"):
        given = section(
            {key: value for key, value in raw.items() if key != "__use_yte__"},
            [*_TOP, "studies", "materials"],
        )
        top = {
            key: keyed(key, read, given[key]) if key in given else default
            for key, (read, default) in _TOP.items()
        }
        output = keyed("output", _folder, top["output"])
        raw_studies, raw_materials = (
            keyed(key, _named, given.get(key, {})) for key in ("studies", "materials")
        )
        _check_names([*raw_studies, *raw_materials])

    materials, fits, prints = {}, {}, {}
    for name, settings in raw_materials.items():
        from .material import read_material  # pint takes a while to load

        with _within(f"material {name}"):
            if name in POTENTIALS:
                raise ValueError("a built-in potential has this name: rename the material")
            materials[name] = read_material(
                settings, [Path(), *(file.parent for file in files)], top["max_points"]
            )
            prints[name] = materials[name].fingerprint(fingerprint("solver", "materials"))
            fits[name] = output / name / "work" / f"fit-{prints[name]}.zip"
            materials[name].check(fits[name])

    studies = {}
    for name, settings in raw_studies.items():
        with _within(f"study {name}"):
            studies[name] = read_study(settings, prints, top["max_points"])
            check_nodes(studies[name], top["max_m"])

    return Config(output, top["paper"], top["cluster"], top["job_seconds"], studies, materials, fits)


def _folder(name: str) -> Path:
    if re.search(r"[{}\x00-\x1f]", name):
        raise ValueError(
            f"{name!r} has a brace or a control character, which Snakemake cannot take: remove it"
        )
    folder = Path(name).expanduser()
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{name} is a file: name a folder")
    return folder


def _named(raw: Any) -> dict[str, Any]:
    if not isinstance(raw, Mapping):
        raise ValueError("expected a name on each line, with its settings indented under it")
    return {text(name): settings for name, settings in raw.items()}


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
