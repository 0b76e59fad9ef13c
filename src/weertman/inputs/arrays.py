"""The one table among the arrays of a document, at whatever depth and in whichever layout they stand."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from .table import NUMBER, Table, require_at_most, table_of_columns, table_of_rows

_FEWEST_ROWS = 4  # of a table: a shorter list is a vector, or a list of columns
_LARGER = 4  # a table with this many times the numbers of any other is the one that is meant
_VALUE_KEYS = ("value", "values", "data")  # such a key takes the name of what holds it


class Array(NamedTuple):
    """A list of numbers, or a list of rows of them, and the keys that lead to it."""

    path: tuple[str, ...]
    values: list[Any]

    @property
    def shape(self) -> tuple[int, ...]:
        if isinstance(self.values[0], list):
            return len(self.values), max(map(len, self.values))
        return (len(self.values),)

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[-1] if len(self.shape) == 2 else self.shape[0]

    @property
    def name(self) -> str:
        return self.path[-1] if self.path else ""

    def __str__(self) -> str:
        return f"{self.name or 'an array'} has {' × '.join(map(str, self.shape))}"


def table_in(document: Any, most_points: int | None) -> Table:
    arrays = [array for array in _arrays(document, ()) if max(array.shape) >= _FEWEST_ROWS]
    if not arrays:
        raise ValueError("the file holds no array of numbers")
    require_at_most(max(len(array.values) for array in arrays), most_points)
    columns, used = _columns(arrays)
    others = [array for array in arrays if not any(array is one for one in used)]
    blocks = sorted((array for array in others if len(array.shape) == 2), key=lambda array: -array.size)
    sizes = sorted([sum(array.size for array in used), *(block.size for block in blocks)], reverse=True)
    if not sizes[0]:
        raise ValueError(f"the arrays differ in length: {', '.join(map(str, arrays[:8]))}")
    if len(sizes) > 1 and sizes[0] < _LARGER * sizes[1]:
        raise ValueError("the file holds several tables: keep one")

    if blocks and blocks[0].size == sizes[0]:
        rows = blocks[0].values
        if len(rows) < _FEWEST_ROWS:
            rows = _transposed(rows)
        return table_of_rows(rows, most_points, skipped=[str(one) for one in arrays if one is not blocks[0]])
    require_at_most(len(columns[0].values), most_points)
    return table_of_columns(_headings(columns), [one.values for one in columns], [str(one) for one in others])


def _columns(arrays: list[Array]) -> tuple[list[Array], list[Array]]:
    """The columns of equal length that the arrays make, and the arrays that go into them."""
    vectors = [array for array in arrays if len(array.shape) == 1]
    blocks = [array for array in arrays if len(array.shape) == 2 and _is_rectangular(array.values)]
    for block in blocks:
        alike = [other for other in blocks if other.shape == block.shape]
        if len(alike) >= 3 and min(block.shape) >= _FEWEST_ROWS:  # two shifts and an energy, each on the grid
            return [Array(one.path, _flat(one.values)) for one in alike], alike
        if axes := _axes_of(block, vectors):
            first, second = axes
            repeated = [value for value in first.values for _ in second.values]
            tiled = [value for _ in first.values for value in second.values]
            columns = [Array(first.path, repeated), Array(second.path, tiled)]
            columns.sort(key=lambda column: [one.path for one in vectors].index(column.path))
            return [*columns, Array(block.path, _flat(block.values))], [first, second, block]

    groups: dict[int, tuple[list[Array], list[Array]]] = {}
    for array in arrays:
        if len(array.shape) == 1:
            parts = [array]
        elif (
            array in blocks
            and min(array.shape) == 2
            and max(array.shape) in [len(one.values) for one in vectors]
        ):
            pair = array.values if array.shape[0] == 2 else _transposed(array.values)
            parts = [Array((*array.path, f"{array.name} {i}"), list(part)) for i, part in enumerate(pair, 1)]
        else:
            continue
        columns, used = groups.setdefault(len(parts[0].values), ([], []))
        columns += parts
        used.append(array)
    lengths = [length for length, (columns, _) in groups.items() if len(columns) > 1]
    return groups[max(lengths)] if lengths else ([], [])


def _axes_of(block: Array, vectors: list[Array]) -> tuple[Array, Array] | None:
    """The two rising vectors that label a matrix's rows and its columns."""
    rising = [vector for vector in vectors if _rises(vector.values)]
    for first in rising:
        for second in rising:
            if first is not second and block.shape == (len(first.values), len(second.values)):
                return first, second
    return None


def _rises(values: Sequence[Any]) -> bool:
    return all(map(_is_number, values)) and all(float(low) < float(high) for low, high in pairwise(values))


def _headings(columns: list[Array]) -> list[str]:
    """The columns' own names, with the key before them where two are the same."""
    counts = Counter(column.name for column in columns)
    return [column.name if counts[column.name] == 1 else " ".join(column.path[-2:]) for column in columns]


def _arrays(node: Any, path: tuple[str, ...]) -> Iterator[Array]:
    if isinstance(node, str):
        node = _numbers_in(node)
    if isinstance(node, dict):
        if len(node) >= _FEWEST_ROWS and all(map(NUMBER.fullmatch, node)):  # values under their slips
            yield Array(
                path, [[key, *one] if isinstance(one, list) else [key, one] for key, one in node.items()]
            )
        else:
            for key, child in node.items():
                yield from _arrays(child, _path_to(key, node, path))
    elif isinstance(node, list) and node:
        yield from _arrays_in_list(node, path)


def _path_to(key: str, holder: dict[str, Any], path: tuple[str, ...]) -> tuple[str, ...]:
    """The path of a child. A plain value takes its holder's name, and the unit that stands beside it."""
    unit = holder.get("unit", holder.get("units"))
    if key not in _VALUE_KEYS or not path or len(holder.keys() - {"unit", "units"}) > 1:
        return *path, key
    return (*path[:-1], f"{path[-1]} ({unit})") if isinstance(unit, str) else path


def _arrays_in_list(items: list[Any], path: tuple[str, ...]) -> Iterator[Array]:
    if isinstance(items[0], str) and isinstance(_numbers_in(items[0]), list):
        items = [_numbers_in(item) if isinstance(item, str) else item for item in items]
    kinds = set(map(type, items))
    if kinds == {dict} and len(items) >= _FEWEST_ROWS:
        records = [dict(_fields(item, path)) for item in items]
        for name in dict.fromkeys(name for record in records for name in record):
            yield from _arrays_in_list([record.get(name) for record in records], name)
    elif kinds == {list} and not any(isinstance(cell, dict | list) for row in items for cell in row[:1]):
        if any(_is_number(cell) for row in items for cell in row):
            yield Array(path, items)
    elif kinds & {dict, list}:
        for item in items:
            yield from _arrays(item, path)
    elif any(map(_is_number, items)):
        yield Array(path, items)


def _fields(record: Any, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], Any]]:
    """The values of one record under their paths. A short list is a field for each of its items."""
    if isinstance(record, dict):
        for key, value in record.items():
            yield from _fields(value, _path_to(key, record, path))
    elif isinstance(record, list) and len(record) < _FEWEST_ROWS:
        for i, value in enumerate(record, 1):
            yield from _fields(value, (*path[:-1], f"{path[-1]} {i}"))
    else:
        yield path, record


def _numbers_in(text: str) -> Any:
    """The list or the rows of numbers that a text spells out, as XML's may; or else the text."""
    rows = [re.split(r"[\s,;]+", line.strip(" \t,;")) for line in text.strip().splitlines()]
    cells = _flat(rows)
    if len(cells) < 2 or not all(map(NUMBER.fullmatch, cells)) or NUMBER.fullmatch(text.strip()):
        return text
    return rows if len(rows) > 1 and len(rows[0]) > 1 and _is_rectangular(rows) else cells


def _is_number(value: Any) -> bool:
    if isinstance(value, str):
        return bool(NUMBER.fullmatch(value.strip())) and "," not in value
    return isinstance(value, int | float) and not isinstance(value, bool)


def _is_rectangular(rows: list[list[Any]]) -> bool:
    return len(set(map(len, rows))) == 1


def _flat(rows: list[list[Any]]) -> list[Any]:
    return [cell for row in rows for cell in row]


def _transposed(rows: list[list[Any]]) -> list[Any]:
    if not _is_rectangular(rows):
        lengths = ", ".join(f"{i} has {len(row)}" for i, row in enumerate(rows, 1))
        raise ValueError(f"the arrays differ in length: {lengths}")
    return list(zip(*rows, strict=True))
