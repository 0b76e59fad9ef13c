"""The share of a study that one job gets."""

from dataclasses import dataclass
from typing import Any

from .grid import Point


@dataclass(frozen=True)
class Work:
    """Some points, the value of each one's `Source`, and their hashes in hexadecimal."""

    points: list[Point]
    sources: list[Any]
    keys: str
