"""Numeric columns out of a text table, whatever its separators, titles and comments."""

import csv
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

NUMBER = re.compile(r"[-+]?(\d+(\.\d*|,\d+)?|[.,]\d+)([eEdD][-+]?\d+)?")
_SPREADSHEET_ERROR = r"DIV/0!|N/A|NAME\?|NUM!|REF!|VALUE!"
_COMMENT = re.compile(rf'^[\s"]*(%|!|@|//)|#(?!{_SPREADSHEET_ERROR})|\s(%|!|//)\s')
_MISSING = re.compile(rf"[-+]?(nan|inf)|n/?a|#({_SPREADSHEET_ERROR})", re.IGNORECASE)
_FOOTER = re.compile(r"(?!nan|inf)[^\W\d]{3}", re.IGNORECASE)  # a word such as Total
_UNIT = re.compile(r"[(\[].*[)\]]|\S+/\S+|\S{0,3}|angstrom")  # a cell in a row of units
_MAY_BE_DATA = re.compile(r"[^#%!\d]{0,40}\d")  # a line with a digit near its start, outside a comment
_PLAIN = str.maketrans(",dD", ".ee")
_MOST_PREAMBLE = 8  # rows of counts and constants
_FEWEST_ROWS = 5  # of data below them
_LONGEST_LEAD = 3  # in steps of the data: a row further before their start is not one of them
_SAMPLE = 300  # the last lines, on which the separators are tried
_LONGEST_LINE = 100_000  # characters: the csv module takes no field above 131072
_MOST_LINES = 200_000  # that are not empty: more would take seconds
_MOST_LISTED = 14  # columns or lines in a message
_SAMPLE_CHARACTERS = 50_000
WIDEST_LIST = 40  # columns: a wider table is a matrix, and each of its numbers a point
_WELL_PAST = 1.05  # times a limit: more than titles and labels could add
_MATRIX = 5  # columns, from which on a table may be a matrix, whose rows are in no order
_SEPARATORS = (";", "\t", "|", None, ",")  # None is any white space; on a tie, the first wins


class _Row:
    """The cells on one line of the file. `numeric` lists those that hold a number."""

    def __init__(self, line: int, cells: list[str]):
        self.line = line
        self.cells = cells
        self.numeric = tuple(i for i, cell in enumerate(cells) if NUMBER.fullmatch(cell))

    def value(self, column: int) -> float:
        return float(self.cells[column].translate(_PLAIN))

    def values(self, columns: Sequence[int]) -> list[float]:
        """The numbers in these columns, and NaN for any other cell."""
        return [self.value(i) if NUMBER.fullmatch(self.cell(i)) else np.nan for i in columns]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    """The rows of a file from its first data on.

    `numeric` lists the columns that hold numbers, counted from 0. `names` is empty without a header.
    """

    names: list[str]
    numeric: tuple[int, ...]
    _rows: list[_Row]
    noun: str = "line"  # what a message calls a row
    skipped: tuple[str, ...] = ()  # the other parts of the file that hold numbers

    def lines(self, *wanted: int) -> list[int]:
        """The line of the file that each row of `columns` is from."""
        return [row.line for row in self._rows if set(wanted) <= set(row.numeric)]

    def columns(self, *wanted: int) -> NDArray:
        """One array for each wanted column. A row with only some of its numbers is an error."""
        rows = self._complete_rows(wanted)
        with_point = _first_line_with(".", rows, wanted)
        with_comma = _first_line_with(",", rows, wanted)
        if with_point and with_comma:
            raise ValueError(
                f"line {with_point} has a decimal point and line {with_comma} a comma, so one of them may "
                "mark thousands: save the numbers with one decimal mark and no grouping"
            )
        values = np.array([[row.value(i) for row in rows] for i in wanted])
        is_finite = np.isfinite(values).all(axis=0)
        if not is_finite.all():
            raise ValueError(f"line {rows[int(np.argmin(is_finite))].line}: a number overflows")
        return values

    def account(self, wanted: Sequence[int]) -> str:
        """A sentence on which rows and columns are used, and which are skipped."""
        used = self.lines(*wanted)
        words = f"{len(used)} points in {self.noun}s {used[0]} to {used[-1]}, columns {self.listed(wanted)}"
        skipped = list(self.skipped)
        if others := [i for i in self.numeric if i not in wanted]:
            skipped.append(f"{_plural('column', others)} {self.listed(others)}")
        if unused := sorted({row.line for row in self._rows if row.numeric} - set(used)):
            skipped.append(f"{_plural(self.noun, unused)} {_some(list(map(str, unused)))}")
        return f"{words}; skipped: {'; '.join(skipped)}" if skipped else words

    def listed(self, columns: Sequence[int]) -> str:
        """The columns, counted from 1, with their headings."""
        if not self.names:
            return _some([str(i + 1) for i in columns])
        return _some([f"{i + 1} ({self.names[i]!r})" for i in columns])

    def _complete_rows(self, wanted: Sequence[int]) -> list[_Row]:
        is_complete = [all(NUMBER.fullmatch(row.cell(i)) for i in wanted) for row in self._rows]
        end = len(is_complete) - is_complete[::-1].index(True)
        for position, row in enumerate(self._rows):
            if is_complete[position] or (position >= end and _FOOTER.match(row.cell(0))):
                continue
            if any(re.match(r"[-+.]?\d", cell) for cell in row.cells):
                bad = next(i for i in wanted if not NUMBER.fullmatch(row.cell(i)))
                raise ValueError(
                    f"{self.noun} {row.line}: column {bad + 1} holds {row.cell(bad)[:40]!r}, "
                    "which is not a number; correct the row, or start it with #"
                )
        return list(compress(self._rows, is_complete))


def _plural(noun: str, items: Sequence[Any]) -> str:
    return noun if len(items) == 1 else f"{noun}s"


def _some(items: list[str]) -> str:
    if len(items) > _MOST_LISTED:
        items = [*items[: _MOST_LISTED - 2], "…", items[-1]]
    return ", ".join(items)


def _first_line_with(mark: str, rows: list[_Row], columns: Sequence[int]) -> int | None:
    return next((row.line for row in rows for i in columns if mark in row.cells[i]), None)


def require_at_most(points: int, most: int | None) -> None:
    if most is not None and points > most:
        raise ValueError(f"{points:,} points are more than the limit of {most:,}: thin the grid")


def table_of_columns(names: list[str], columns: Sequence[Sequence[Any]], skipped: Sequence[str]) -> Table:
    """The table of named arrays of one length."""
    rows = [_Row(i, list(map(_cell_text, row))) for i, row in enumerate(zip(*columns, strict=True), 1)]
    return Table(names, tuple(range(len(columns))), rows, "row", tuple(skipped))


def table_of_rows(
    rows: Sequence[Sequence[Any]], most_points: int | None, skipped: Sequence[str] = ()
) -> Table:
    """The table of a sheet, which may have titles and a header as a text has."""
    text = "\n".join("\t".join(map(_cell_text, row)) for row in rows)
    table = parse_table(text, most_points)
    return replace(table, noun="row", skipped=(*skipped, *table.skipped))


def _cell_text(cell: Any) -> str:
    return "" if cell is None else " ".join(str(cell).split())


def parse_table(text: str, most_points: int | None = None) -> Table:
    lines = normalize("NFKC", text).replace("−", "-").replace("\u200b", "").splitlines()
    if most_points is not None:
        require_at_most(_rough_count(lines, most_points), most_points)
    if len(lines) - lines.count("") > _MOST_LINES:
        raise ValueError(f"the file has more than the limit of {_MOST_LINES:,} lines")
    bare = {number: _COMMENT.split(line, maxsplit=1)[0] for number, line in enumerate(lines, 1) if line}
    bare = {number: line for number, line in bare.items() if line.strip()}
    sample = list(bare.values())[-_SAMPLE:]
    sample = sample[-max(_SAMPLE_CHARACTERS * len(sample) // (sum(map(len, sample)) or 1), 10) :]
    separator = max(_SEPARATORS, key=lambda separator: _merit(separator, sample))
    rows = every_row = [_Row(number, _split(line, separator)) for number, line in bare.items()]
    shapes = Counter(numeric for row in rows if len(numeric := row.numeric) >= 2)
    if not shapes:
        raise ValueError(f"no row has two numbers{_first_bad_cell(bare)}")
    numeric = shapes.most_common(1)[0][0]

    rows = rows[_preamble(rows, numeric) :]
    first = next(position for position, row in enumerate(rows) if _is_data(row, numeric))
    width = max(len(rows[first].cells), numeric[-1] + 1)
    if first and _is_damaged_data(rows[first - 1], numeric, width):
        first -= 1
    names = _header(lines[: rows[first].line - 1], separator, width, numeric[0])
    above = [str(row.line) for row in every_row if row.line < rows[first].line and 0 in row.numeric]
    skipped = (f"{_plural('line', above)} {_some(above)}",) if above else ()
    return Table(names, numeric, rows[first:], skipped=skipped)


def _first_bad_cell(lines: Mapping[int, str]) -> str:
    """Some words on the first cell that starts as a number and is none, if there is one."""
    for number, line in lines.items():
        for cell in re.split(r"[;,|\s]+", line):
            if re.match(r"[-+.]?\d", cell) and not NUMBER.fullmatch(cell):
                return f": line {number} holds {cell[:40]!r}, which is not a number"
    return ""


def _rough_count(lines: list[str], most: int) -> int:
    """The points of a table that is well past the limit, without reading it; or else 0."""
    data = list(filter(_MAY_BE_DATA.match, lines))
    if not data:
        return 0
    middle = _COMMENT.split(data[len(data) // 2], maxsplit=1)[0]
    has_decimal_commas = "." not in middle and re.search(r"\d[;\t| ]+[-\d]", middle)
    width = len(re.findall(r"[^\s;|]+" if has_decimal_commas else r"[^\s;|,]+", middle))
    count = len(data) * width if width > WIDEST_LIST else len(data)
    return count if count > _WELL_PAST * most else 0


def _merit(separator: str | None, sample: list[str]) -> tuple[int, int]:
    """How well a separator splits some lines: the more rows of numbers, and then the fewer words in them."""
    rows = [_Row(0, _split(line, separator)) for line in sample]
    data = [row for row in rows if len(row.numeric) >= 2]
    words = sum(len(row.cells) - row.cells.count("") - len(row.numeric) for row in data)
    return len(data), -words


def _is_data(row: _Row, numeric: tuple[int, ...]) -> bool:
    """Whether a row belongs to the table. A title may hold numbers too, but it starts with a word."""
    needed = 1 if len(row.cells) == 2 else 2
    return numeric[0] in row.numeric and len(set(numeric) & set(row.numeric)) >= needed


def _is_damaged_data(row: _Row, numeric: tuple[int, ...], width: int) -> bool:
    """Whether the row above the data is a first row with a damaged cell, and so no header."""
    labels_a_matrix = len(numeric) >= _MATRIX and row.numeric == numeric[1:] and not row.cell(0)
    has_decimals = any(re.search("[.,]", row.cells[i]) for i in row.numeric)
    has_gap = len(numeric) < _MATRIX and bool(row.numeric) and any(map(_MISSING.fullmatch, row.cells))
    return len(row.cells) == width and (has_decimals or has_gap) and not labels_a_matrix


def _preamble(rows: list[_Row], numeric: tuple[int, ...]) -> int:
    """The number of rows at the top that hold counts and constants.

    The last of them is out of step with the data below. Either a heading follows it, or the data are
    in order and every row down to it lies far outside their range.
    """
    numbered = [position for position, row in enumerate(rows) if row.numeric]
    values = np.array([rows[position].values(numeric) for position in numbered])
    is_complete = np.isfinite(values).all(axis=1)
    width = len(rows[numbered[-1]].cells)
    for count in range(min(_MOST_PREAMBLE, len(numbered) // 3), 0, -1):
        body = values[count:][is_complete[count:]]
        if len(body) < _FEWEST_ROWS:
            continue
        steps = np.diff(body, axis=0)
        rises = (steps >= 0).all(axis=0)
        is_ordered = rises != (steps <= 0).all(axis=0)
        lead = (body[0] - values[count - 1]) * np.where(rises, 1, -1)
        if (is_ordered & (lead >= 0) & (lead <= _LONGEST_LEAD * np.abs(steps).max(axis=0))).any():
            continue  # the row is in step

        last = numbered[count - 1]
        if not rows[last + 1].numeric:
            return last + 1
        is_foreign = np.array([len(rows[position].cells) != width for position in numbered[:count]])
        if is_ordered.any() and len(numeric) < _MATRIX:
            margin = np.ptp(body, axis=0) / 4
            is_far = (values[:count] < body.min(axis=0) - margin) | (
                values[:count] > body.max(axis=0) + margin
            )
            is_foreign |= is_far.any(axis=1)
        if is_foreign.all():
            return last + 1
    return 0


def _split(line: str, separator: str | None) -> list[str]:
    if separator is None:  # a unit in brackets stays with its name
        cells = re.findall(r'"[^"]*"|\S+(?:\s+(?:\([^)]*\)|\[[^]]*\]))?', line)
    else:
        cells = next(csv.reader([line[:_LONGEST_LINE]], delimiter=separator, skipinitialspace=True), [])
    cells = [cell.strip().strip("\"'").strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _header(above: list[str], separator: str | None, width: int, labels: int) -> list[str]:
    """The last line above the data with one cell a column, even in a comment. Units may have a line.

    The first `labels` columns hold words, which spaces may split into any number of cells.
    """
    found: list[list[str]] = []
    for line in reversed([line for line in above if re.search(r"\w", line)][-2:]):
        cells = _split(re.sub(r"^\s*[#%!/]+ ?", "", line), separator)
        if labels and separator is None and len(cells) > width - labels:
            cells = [""] * labels + cells[labels - width :]
        if len(cells) == width:
            found.insert(0, cells)
    if len(found) == 2 and all(_UNIT.fullmatch(cell) for cell in found[1]):
        return [f"{name} ({unit.strip('()[]')})" for name, unit in zip(*found, strict=True)]
    return found[-1] if found else []
