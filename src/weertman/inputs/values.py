"""Config values as people write them: numbers, choices, lists and ranges."""

import re
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from fractions import Fraction
from math import ceil, isfinite, log10
from typing import Any

import numpy as np

_DIGITS = 15  # of a value in a range, or after a change of unit
_LONGEST_SHOWN = 60  # characters of a value in a message


@dataclass(frozen=True)
class Reader:
    """A function from a value as it was typed to the clean one, which raises ValueError with the remedy.

    `schema` tells editors what it takes.
    """

    read: Callable[[Any], Any]
    schema: Mapping[str, Any]

    def __call__(self, raw: Any) -> Any:
        return self.read(raw)


def reader(**schema: Any) -> Callable[[Callable[[Any], Any]], Reader]:
    return lambda read: Reader(read, schema)


def suggest(word: object, known: Collection[str]) -> str:
    """The remedy for an unknown word: the closest known one, and all of them."""
    folded = {name.casefold(): name for name in known}
    close = get_close_matches(str(word).casefold(), folded, n=1)
    if close:
        return f"did you mean {folded[close[0]]}? Choose from {', '.join(known)}"
    return f"choose from {', '.join(known)}"


def section(raw: Any, known: Collection[str], required: Collection[str] = ()) -> dict[str, Any]:
    """A mapping with known keys only."""
    if not isinstance(raw, Mapping):
        raise ValueError(f"expected indented `key: value` lines, or in Python a dict, not {_shown(raw)}")
    for key in raw:
        if key not in known:
            raise ValueError(f"unknown key {key}: {suggest(key, known)}")
        if raw[key] is None:
            raise ValueError(f"{key} has no value: give one, or remove the line")
    for key in required:
        if key not in raw:
            raise ValueError(f"{key} is missing: add it")
    return dict(raw)


def _shown(raw: Any) -> str:
    """A value for a message, on one short line."""
    text = repr(dict(raw) if isinstance(raw, Mapping) else raw)
    text = re.sub(r"\n\s*", " ", text)
    return text if len(text) < _LONGEST_SHOWN else f"{text[: _LONGEST_SHOWN - 3]}..."


def number(allowed: Callable[[float], bool] = isfinite, remedy: str = "", *, whole: bool = False) -> Reader:
    """A reader of one finite number. `remedy` describes those that are allowed."""

    @reader(type=["number", "string"], pattern=r"^[-+−]?[\d._]+([eE][-+]?\d+)?$")
    def read(raw: Any) -> float | int:
        value = _float(raw)
        if not isfinite(value):
            raise ValueError(f"{raw} is impossible: give a finite number")
        if not allowed(value) or (whole and value % 1):
            raise ValueError(f"{raw} is impossible: give {remedy}")
        return int(value) if whole else value

    return read


def _float(raw: Any) -> float:
    """A number, which may be text: YAML 1.1 reads 1e-10 as that."""
    if not isinstance(raw, bool):
        with suppress(TypeError, ValueError, OverflowError):
            return float(raw.replace("−", "-") if isinstance(raw, str) else raw) + 0.0
    if isinstance(raw, str) and re.fullmatch(r"[-+\d.\s]+(:[-+\d.\s]+)+", raw):
        raise ValueError(f"{raw} is not a number: write a range as {{linspace: [first, last, count]}}")
    if "," in str(raw):
        raise ValueError(f"{_shown(raw)} is not a number: use a decimal point, and [brackets] around a list")
    raise ValueError(f"{_shown(raw)} is not a number: give one, such as 2")


def choice(options: Collection[str]) -> Reader:
    @reader(enum=list(options))
    def read(raw: Any) -> str:
        if not isinstance(raw, str) or raw.strip() not in options:
            raise ValueError(f"{_shown(raw)} is not known: {suggest(raw, options)}")
        return raw.strip()

    return read


@reader(type="boolean")
def flag(raw: Any) -> bool:
    if str(raw).lower() not in ("true", "false"):
        raise ValueError(f"{_shown(raw)} is neither true nor false: give one of them")
    return str(raw).lower() == "true"


@reader(type=["string", "integer"])
def text(raw: Any) -> str:
    if isinstance(raw, bool) or not isinstance(raw, str | int) or not str(raw).strip():
        raise ValueError(f"{_shown(raw)} is not text: put it in quotes")
    return str(raw)


def sweep(raw: Any, read: Reader, most: int) -> list[Any]:
    """The values of a list, or of {linspace: [first, last, count]} or {geomspace: [...]}."""
    values = _range(raw, read, most) if isinstance(raw, Mapping) else [read(item) for item in raw]
    if not values:
        raise ValueError("the list is empty: give at least one value")
    seen = set()
    for value in values:
        if value in seen:
            raise ValueError(f"{value} is there twice: list each value once")
        seen.add(value)
    return values


def _range(raw: Mapping[Any, Any], read: Reader, most: int) -> list[Any]:
    """The values of {linspace: [first, last, count]} or {geomspace: [...]}."""
    kind, arguments = next(iter(raw.items()), (None, None))
    has_three = isinstance(arguments, list) and len(arguments) == 3
    if len(raw) != 1 or kind not in ("linspace", "geomspace") or not has_three:
        raise ValueError(
            f"{_shown(raw)} is not a range: write {{linspace: [first, last, count]}} or {{geomspace: [...]}}"
        )
    first = read(raw[kind][0])
    last = read(raw[kind][1])
    count = number(lambda n: n >= 1, "a count of 1 or more", whole=True)(raw[kind][2])
    if isinstance(first, str):
        raise ValueError("a range needs numbers: give a list")
    if count > most:
        raise ValueError(f"{count:,} values are more than the limit of {most:,} points: raise max_points")
    if kind == "geomspace" and first * last <= 0:
        raise ValueError("geomspace cannot reach or cross 0: use linspace")

    values = np.linspace(first, last, count) if kind == "linspace" else np.geomspace(first, last, count)
    if isinstance(first, int):
        return [round(value) for value in values]
    if kind == "linspace":  # so that a range through zero has an exact 0
        largest = max(abs(first), abs(last)) or 1
        values = np.round(values, _DIGITS - ceil(log10(largest)))
    return [first, *map(rounded, values[1:-1]), last][:count]


def rounded(value: float) -> float:
    """The value without its last digit: 0.3, and not 0.30000000000000004. Users select by these values."""
    return float(f"{value:.{_DIGITS}g}")


@reader(type="array", minItems=3, maxItems=4, items={"type": ["number", "string"]})
def indices(raw: Any) -> list[float]:
    """Three or four numbers, which may be fractions such as 1/2."""
    with suppress(TypeError, ValueError, ZeroDivisionError, AttributeError):
        if not isinstance(raw, str | Mapping) and len(raw) in (3, 4):
            return [_index(one) for one in raw]
    raise ValueError(f"{_shown(raw)} is not a list of three or four numbers, such as [1/2, -1/2, 0]")


def _index(raw: Any) -> float:
    if "/" in str(raw):
        return float(Fraction(raw.replace("−", "-")))
    return number()(raw)
