"""A config file, read as it was typed."""

import re
from math import inf
from pathlib import Path
from typing import Any

import yaml

from ...inputs.text import decode, read_bytes
from ..errors import within

SECTIONS = ("studies", "materials", "potentials")
_OF_NAMES = (*SECTIONS, "parameters")  # the keys under these are names
_OF_TEXT = ("output", "potential", "file", "partial_path", "history", "eam", "element")  # and these values
_NOT_OURS = ("parameters", "arguments")  # a key under these means what the user wants

_TAG = "tag:yaml.org,2002:"
_NOT_TEXT = [f"{_TAG}{kind}" for kind in ("int", "float", "bool")]
_NAME = "!name"
_LINES = "!lines"

# Either is several lists of a million points.
_MOST_BYTES = 50_000_000
_MOST_VALUES = 5_000_000


class Spelled:
    """A value that YAML 1.1 does not keep as it was typed, such as the number 0512 or the name 1.10."""

    spelling: str
    misread: Any  # what YAML 1.1, and so Snakemake, makes of it


class _Whole(Spelled, int):
    pass


class _Text(Spelled, str):
    pass


def _spelled(kind: Any, value: Any, spelling: str, misread: Any) -> Any:
    spelled = kind(value)
    spelled.spelling = spelling
    spelled.misread = misread
    return spelled


class _Loader(yaml.SafeLoader):
    """YAML 1.1 without its traps.

    0512 is 512, 10:50 is text, a name is as it was typed, and a key may not be there twice.
    """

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
        _tag_text(node)
        return super().construct_document(node)

    def construct_number(self, node: Any) -> Any:
        misread = yaml.SafeLoader.yaml_constructors[node.tag](self, node)
        if ":" in node.value:  # base 60
            return _spelled(_Text, node.value, node.value, misread)
        if isinstance(misread, float) or node.value == str(misread):
            return misread
        is_octal = re.fullmatch(r"[-+]?0[\d_]+", node.value)
        return _spelled(_Whole, node.value.replace("_", "") if is_octal else misread, node.value, misread)

    def construct_text(self, node: Any) -> _Text:
        """A name or a date."""
        return _spelled(_Text, node.value, node.value, yaml.safe_load(node.value))

    def construct_lines(self, node: Any) -> _Text:
        """A formula with the lines that it shows, so that each comment ends with its line."""
        typed = node.start_mark.buffer[node.start_mark.pointer : node.end_mark.pointer]
        lines = typed.partition("\n")[2] if node.style == ">" else typed[1:-1]
        return _spelled(_Text, lines, lines, node.value)


_Loader.add_constructor(f"{_TAG}int", _Loader.construct_number)
_Loader.add_constructor(f"{_TAG}float", _Loader.construct_number)
_Loader.add_constructor(f"{_TAG}timestamp", _Loader.construct_text)
_Loader.add_constructor(_NAME, _Loader.construct_text)
_Loader.add_constructor(_LINES, _Loader.construct_lines)


def _tag_text(node: yaml.Node) -> None:
    """Mark the names and the formulas under a node, so that they are constructed as they were typed."""
    if not isinstance(node, yaml.MappingNode):
        return
    for key, value in node.value:
        if key.value in _OF_NAMES and isinstance(value, yaml.MappingNode):
            for name, _ in value.value:
                if name.tag in (*_NOT_TEXT, f"{_TAG}null"):
                    name.tag = _NAME
        elif key.value in _OF_TEXT:
            for word in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                if word.tag in _NOT_TEXT:
                    word.tag = _NAME
        elif key.value == "force" and isinstance(value, yaml.ScalarNode) and _joins_comments(value):
            value.tag = _LINES
        if key.value not in _NOT_OURS:
            _tag_text(value)


def _joins_comments(node: yaml.ScalarNode) -> bool:
    """Whether YAML makes one line of several, of which one has a #."""
    has_lines = node.start_mark.line < node.end_mark.line
    return has_lines and node.style in (">", '"', "'") and "#" in node.value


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
