"""A config file, read as it was typed."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from math import inf
from pathlib import Path
from typing import Any

import yaml

from ...inputs.text import decode, read_bytes
from ...results.files import PipelineError

# Either is several lists of a million points.
_MOST_BYTES = 50_000_000
_MOST_VALUES = 5_000_000


class _Decimal(int):
    """A number with a leading zero, which YAML 1.1 takes for octal."""

    misread: float


class _Colons(str):
    """Digits with colons, which YAML 1.1 takes for a number in base 60."""

    misread: float


@contextmanager
def within(place: str) -> Iterator[None]:
    """Turn a ValueError into a whole sentence for the user, which names this part of the config."""
    try:
        yield
    except ValueError as error:
        message = str(error)
        if not message.endswith((".", "?")):
            message += "."
        raise PipelineError(f"Error in {place}: {message}") from None


class _Loader(yaml.SafeLoader):
    """YAML 1.1 without its traps: 0512 is 512, 10:50 is text, and a key may not be there twice."""

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        node = super().compose_mapping_node(anchor)
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.value != "<<":
                if key.value in seen:
                    raise ValueError(
                        f"line {key.start_mark.line + 1}: {key.value} is there twice: remove or rename one"
                    )
                seen.add(key.value)
        return node

    def construct_document(self, node: yaml.Node) -> Any:
        if _expanded_size(node, {}) > _MOST_VALUES:
            raise ValueError(
                f"its aliases expand to more than the limit of {_MOST_VALUES:,} values: write them out"
            )
        return super().construct_document(node)

    def construct_number(self, node: Any) -> Any:
        construct = self.construct_yaml_float if node.tag.endswith("float") else self.construct_yaml_int
        value = construct(node)
        if ":" not in node.value and not re.fullmatch(r"[-+]?0[\d_]+", node.value):
            return value
        typed = _Colons(node.value) if ":" in node.value else _Decimal(node.value.replace("_", ""))
        typed.misread = value
        return typed


for _kind in "int", "float":
    _Loader.add_constructor(f"tag:yaml.org,2002:{_kind}", _Loader.construct_number)


def _expanded_size(node: yaml.Node, sizes: dict[int, float]) -> float:
    """The number of values once every alias is written out. Each node is visited once."""
    if isinstance(node, yaml.ScalarNode):
        return 1
    if id(node) not in sizes:
        sizes[id(node)] = inf  # as it is if the node holds itself
        children = node.value
        if isinstance(node, yaml.MappingNode):
            children = [part for pair in node.value for part in pair]
        sizes[id(node)] = 1 + sum(_expanded_size(child, sizes) for child in children)
    return sizes[id(node)]


def as_typed(config: Mapping[str, Any], files: Sequence[Path]) -> Any:
    """Snakemake's `config`, with the values that it misread in `files` read again."""
    for file in files:
        typed = load_file(file)
        if "__use_yte__" not in typed:  # a template's values are Snakemake's to compute
            config = _mended(config, typed)
    return config


def _mended(theirs: Any, typed: Any) -> Any:
    """Snakemake's value as it was typed, unless the command line or a later file has replaced it."""
    if isinstance(theirs, Mapping) and isinstance(typed, Mapping):
        names = {_in_yaml_1_1(key): key for key in typed}
        mended = {}
        for key, value in theirs.items():
            if key in names:
                mended[names[key]] = _mended(value, typed[names[key]])
            else:
                mended[key] = value
        return mended
    if isinstance(theirs, list) and isinstance(typed, list) and len(theirs) == len(typed):
        return list(map(_mended, theirs, typed))
    return typed if theirs == _in_yaml_1_1(typed) else theirs


def _in_yaml_1_1(value: Any) -> Any:
    return value.misread if isinstance(value, _Decimal | _Colons) else value


def load_file(path: Path) -> dict[str, Any]:
    with within(str(path)):
        content = decode(read_bytes(path, _MOST_BYTES))
        if path.suffix == ".json":  # which is YAML but for its tabs
            content = content.replace("\t", " ")
        try:
            raw = yaml.load(content, _Loader)
        except RecursionError:
            raise ValueError("it is nested too deeply: check the brackets") from None
        except yaml.YAMLError as error:
            mark = getattr(error, "problem_mark", None)
            where = f"line {mark.line + 1}: " if mark else ""
            raise ValueError(
                f"{where}{getattr(error, 'problem', error)}; check the brackets, and indent with spaces"
            ) from None
        if not isinstance(raw, dict):
            raise ValueError("the file holds no settings: add a `studies:` or a `materials:` section")
        return raw
