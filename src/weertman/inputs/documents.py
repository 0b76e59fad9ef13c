"""JSON and XML, as dictionaries and lists."""

import json
import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import ParseError

_DEEPEST = 100  # levels: ten times those of any record that holds a table
_MOST_ELEMENTS = 300_000  # of XML: several arrays of the most points that a table may have
_TOO_DEEP = f"the file is nested more deeply than the limit of {_DEEPEST} levels"


def parse_document(text: str) -> Any:
    """The content of JSON or XML; None for any other text."""
    text = text.lstrip()
    is_xml = text.startswith("<")
    if not is_xml and not re.match(r'\{\s*["}]|\[\s*[\[{]', text):
        return None
    try:
        document = _xml(text) if is_xml else json.loads(text)
    except RecursionError:
        raise ValueError(_TOO_DEEP) from None
    except (json.JSONDecodeError, ParseError) as error:
        raise ValueError(f"the {'XML' if is_xml else 'JSON'} is damaged or cut short: {error}") from None
    _require_shallow(document)
    return document


def _require_shallow(document: Any) -> None:
    level = [document]
    for _ in range(_DEEPEST):
        children = (child for node in level for child in (node.values() if isinstance(node, dict) else node))
        level = [child for child in children if isinstance(child, dict | list)]
        if not level:
            return
    raise ValueError(_TOO_DEEP)


def _xml(text: str) -> Any:
    from defusedxml import DefusedXmlException, ElementTree

    elements = text.count("<") - text.count("</")
    if elements > _MOST_ELEMENTS:
        raise ValueError(f"the XML has {elements:,} elements, more than the limit of {_MOST_ELEMENTS:,}")
    try:
        root = ElementTree.fromstring(re.sub(r"^<\?xml[^>]*>", "", text))
    except DefusedXmlException:
        raise ValueError(
            "the XML defines entities, which can be made to expand without end: remove them"
        ) from None
    return {_tag(root.tag): _content(root)}


def _tag(name: str) -> str:
    """A name without its namespace."""
    return name.rpartition("}")[2]


def _content(element: Any) -> Any:
    """An element's text, or its attributes and children by their names. A repeated child gives a list."""
    if not len(element) and not element.attrib:
        return element.text
    children: dict[str, list[Any]] = {_tag(name): [value] for name, value in element.attrib.items()}
    for child in element:
        children.setdefault(_tag(child.tag), []).append(_content(child))
    if not len(element) and (element.text or "").strip():
        children["value"] = [element.text]
    return {tag: values[0] if len(values) == 1 else values for tag, values in children.items()}


def find(document: Any, key: str) -> Iterator[Any]:
    """Every value under this key, at any depth."""
    if isinstance(document, dict):
        for name, value in document.items():
            if name == key:
                yield value
            else:
                yield from find(value, key)
    elif isinstance(document, list) and document and isinstance(document[0], dict):
        for value in document:
            yield from find(value, key)
