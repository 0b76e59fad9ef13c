"""The table in an .xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Mapping
from typing import Any

from .table import WIDEST_LIST, Table, require_at_most, table_of_rows

# openpyxl reads some 200 000 cells a second, so what it would take long over is refused unread.
_MOST_EMPTY_CELLS = 200_000  # that have a format and no value
_MOST_TAGS = 2_000_000  # of the sheets and their texts
_MOST_OTHER_TAGS = 30_000
_MOST_PLACES = 20_000_000  # cells, with the gaps between them
_FEWEST_ROWS = 4  # of a table
_EMPTY_CELL = re.compile(rb"<(?:\w+:)?c(?: [^<>]*)?(?:/>|></)")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ />]")

_Rows = list[tuple[Any, ...]]


def read_workbook(parts: Mapping[str, bytes], most_points: int | None) -> Table:
    """The one table among the sheets of an unpacked workbook."""
    parts = {name: data for name, data in parts.items() if not name.endswith("styles.xml")}
    _require_small(parts, most_points)
    sheets = _sheets(parts, formulas=False)
    if any(map(_FORMULA.search, parts.values())):
        for name, rows in _sheets(parts, formulas=True).items():
            _require_values(name, rows, sheets[name])

    with_tables = [name for name, rows in sheets.items() if sum(map(_has_numbers, rows)) >= _FEWEST_ROWS]
    if len(with_tables) > 1:
        names = " and ".join(map(repr, with_tables))
        raise ValueError(f"the sheets {names} each hold a table: keep one, or save it as CSV")
    if not with_tables:  # its numbers may be kept as text
        return table_of_rows([row for rows in sheets.values() for row in rows], most_points)
    skipped = [f"the sheet {name!r}" for name, rows in sheets.items() if rows and name != with_tables[0]]
    return table_of_rows(sheets[with_tables[0]], most_points, skipped)


def _require_small(parts: Mapping[str, bytes], most_points: int | None) -> None:
    content = b"".join(data for name, data in parts.items() if re.search("worksheets/|sharedStrings", name))
    other_tags = sum(data.count(b"<") for name, data in parts.items() if name.endswith((".xml", ".rels")))
    other_tags -= content.count(b"<")
    if content.count(b"<") > _MOST_TAGS or other_tags > _MOST_OTHER_TAGS:
        raise ValueError("the workbook is past the limit on its size: save its table alone, or as CSV")
    if len(_EMPTY_CELL.findall(content)) > _MOST_EMPTY_CELLS:
        raise ValueError(
            f"the workbook has more than the limit of {_MOST_EMPTY_CELLS:,} empty cells: save it as CSV"
        )
    rows = content.count(b"row>")
    values = content.count(b"v>") // 2
    if most_points is not None and values > most_points:
        require_at_most(values if values > WIDEST_LIST * rows else min(rows, values // 2), most_points)


def _sheets(parts: Mapping[str, bytes], *, formulas: bool) -> dict[str, _Rows]:
    """The rows of each sheet, down to its last value. A formula is given as it is, or by its stored value."""
    import openpyxl

    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    sheets: dict[str, _Rows] = {}
    places = 0
    try:
        with warnings.catch_warnings(action="ignore"):  # of the styles that were left out
            book = openpyxl.load_workbook(packed, read_only=True, data_only=not formulas, keep_links=False)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # the size that a file states is often wrong
                rows = sheets[sheet.title] = []
                for row in sheet.iter_rows(values_only=True):
                    places += max(len(row), 4)
                    if places > _MOST_PLACES:
                        break
                    rows.append(_trimmed(row))
                while rows and not rows[-1]:
                    rows.pop()
    except Exception:  # openpyxl fails in many ways
        raise ValueError(
            "this is an archive, but no readable .xlsx workbook: save it as .xlsx or CSV"
        ) from None
    if places > _MOST_PLACES:
        raise ValueError(
            f"the workbook's cells are spread over more than the limit of {_MOST_PLACES:,} places"
        )
    return sheets


def _trimmed(row: tuple[Any, ...]) -> tuple[Any, ...]:
    if row.count(None) == len(row):
        return ()
    end = len(row)
    while row[end - 1] is None:
        end -= 1
    return row[:end]


def _has_numbers(row: tuple[Any, ...]) -> bool:
    return sum(isinstance(cell, int | float) for cell in row) > 1


def _require_values(sheet: str, written: _Rows, stored: _Rows) -> None:
    """Refuse a table in which a formula has no stored value. A note or a total may lack one."""
    from openpyxl.utils import get_column_letter

    missing = []
    filled = Counter[int]()
    for i, row in enumerate(written):
        values = stored[i] if i < len(stored) else ()
        has_label = any(isinstance(value, str) for value in values)
        is_a_total = has_label and not any(isinstance(value, int | float) for value in values)
        for j, cell in enumerate(row):
            value = values[j] if j < len(values) else None
            if cell is not None and value is None and not is_a_total:
                missing.append((i, j))
                filled[j] += 1
            elif isinstance(value, int | float):
                filled[j] += 1
    missing = [(i, j) for i, j in missing if filled[j] >= _FEWEST_ROWS]
    if missing:
        row_index, column_index = missing[0]
        raise ValueError(
            f"{len(missing)} formulas of the sheet {sheet!r} have no stored value, the first in cell "
            f"{get_column_letter(column_index + 1)}{row_index + 1}: open the workbook in a spreadsheet "
            "program and save it, or write the numbers themselves"
        )
