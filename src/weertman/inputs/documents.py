"""Spreadsheets, JSON and XML. A file's content decides what it is, not its name."""

import io
import json
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from typing import Any
from xml.etree.ElementTree import ParseError

from .table import Table, parse_table
from .text import decode

_MOST_UNPACKED = 100_000_000  # bytes of a spreadsheet: far more than the XML of any table within the limits
_MOST_CELLS = 1_000_000
_FEWEST_ROWS = 4  # of a table: a shorter list is a vector, or a list of columns


def parse_document(data: bytes) -> Any:
    """The content of JSON or XML as dictionaries and lists; None for any other file."""
    if zipfile.is_zipfile(io.BytesIO(data)):
        return None
    text = decode(data).lstrip()
    try:
        if text.startswith("<"):
            return _xml(text)
        return json.loads(text) if re.match(r'\{\s*["}]|\[\s*[\[{]', text) else None
    except RecursionError:
        raise ValueError("the file is nested too deeply to be a table") from None
    except (json.JSONDecodeError, ParseError) as error:
        language = "XML" if text.startswith("<") else "JSON"
        raise ValueError(f"the {language} is damaged or cut short: {error}") from None


def _xml(text: str) -> Any:
    from defusedxml import DefusedXmlException, ElementTree

    def convert(element: Any) -> Any:
        children: dict[str, list[Any]] = {}
        for child in element:
            children.setdefault(child.tag.rpartition("}")[2], []).append(convert(child))
        if not children:
            return element.text
        return {tag: values[0] if len(values) == 1 else values for tag, values in children.items()}

    try:
        return convert([ElementTree.fromstring(re.sub(r"^<\?xml[^>]*>", "", text))])
    except DefusedXmlException:
        raise ValueError(
            "the XML defines entities, which can be made to expand without end: remove them"
        ) from None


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


def read_table(data: bytes) -> Table:
    """The table in a file of text, an .xlsx workbook, or JSON."""
    if zipfile.is_zipfile(io.BytesIO(data)):
        return _workbook(data)
    document = parse_document(data)
    return parse_table(decode(data) if document is None else _as_text(_rows(document)))


def _as_text(rows: Iterable[Sequence[Any]]) -> str:
    """The rows as lines, with a tab between their cells."""
    return "\n".join("\t".join(map(_cell_text, row)) for row in rows)


def _cell_text(cell: Any) -> str:
    return "" if cell is None else " ".join(str(cell).split())


def _workbook(data: bytes) -> Table:
    sheets = _sheets(data)
    with_tables = [name for name, rows in sheets.items() if sum(map(_has_numbers, rows)) >= _FEWEST_ROWS]
    if len(with_tables) > 1:
        names = " and ".join(map(repr, with_tables))
        raise ValueError(f"the sheets {names} each hold a table: keep one, or save it as CSV")
    if with_tables:
        return parse_table(_as_text(sheets[with_tables[0]]))
    return parse_table(_as_text(row for rows in sheets.values() for row in rows))  # numbers kept as text


def _sheets(data: bytes) -> dict[str, list[Any]]:
    """The rows of each sheet of a workbook."""
    import openpyxl

    if sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist()) > _MOST_UNPACKED:
        raise ValueError(f"the workbook unpacks to more than the limit of {_MOST_UNPACKED / 1e6:g} MB")
    sheets: dict[str, list[Any]] = {}
    cells = 0
    try:
        for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
            sheet.reset_dimensions()  # the size that a file states is often wrong
            sheets[sheet.title] = []
            for row in sheet.iter_rows(values_only=True):
                cells += max(len(row), 1)
                if cells > _MOST_CELLS:
                    break
                sheets[sheet.title].append(row)
    except Exception:  # openpyxl fails in many ways
        raise ValueError(
            "this is an archive, but no readable .xlsx workbook: save it as .xlsx or CSV"
        ) from None
    if cells > _MOST_CELLS:
        raise ValueError(f"the workbook has more than the limit of {_MOST_CELLS:,} cells")
    return sheets


def _has_numbers(row: Any) -> bool:
    return sum(isinstance(cell, int | float) for cell in row) > 1


def _rows(document: Any) -> list[Any]:
    """The rows of a list of records, of arrays or of rows, or those that a mapping holds."""
    if not document:
        return []
    if isinstance(document, dict):
        return _rows_of_mapping(document)
    if all(isinstance(item, dict) for item in document):
        names = list(document[0])
        return [names, *([item.get(name) for name in names] for item in document)]
    if all(isinstance(item, list) for item in document):
        return document if len(document) >= _FEWEST_ROWS else _transposed(dict(enumerate(document, 1)))
    return []


def _rows_of_mapping(document: dict[str, Any]) -> list[Any]:
    """The rows of values under their slips, of named arrays, or of the one table further in."""
    if all(re.fullmatch(r"[-+.\deE]*\d", key) for key in document):
        return [[key, *value] if isinstance(value, list) else [key, value] for key, value in document.items()]
    arrays = {
        name: value for name, value in document.items() if _is_flat(value) and len(value) >= _FEWEST_ROWS
    }
    if len(arrays) > 1:
        return [list(arrays), *_transposed(arrays)]
    inner = [
        _rows(value) for value in document.values() if isinstance(value, dict | list) and not _is_flat(value)
    ]
    tables = [rows for rows in inner if rows]
    if len(tables) > 1:
        raise ValueError("the file holds several tables: keep one")
    return tables[0] if tables else []


def _is_flat(values: Any) -> bool:
    return isinstance(values, list) and not any(isinstance(value, dict | list) for value in values)


def _transposed(arrays: dict[Any, list[Any]]) -> list[Any]:
    if len({len(array) for array in arrays.values()}) > 1:
        lengths = ", ".join(f"{name} has {len(array)}" for name, array in arrays.items())
        raise ValueError(f"the arrays differ in length: {lengths}")
    return list(zip(*arrays.values(), strict=True))
