"""The share of a study that one job gets."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from .grid import Point


@dataclass(frozen=True)
class Work:
    """Some points, the value of each one's `Source`, and their hashes in hexadecimal."""

    points: list[Point]
    sources: list[Any]
    keys: str

    def groups(self, varying: Collection[str]) -> list[list[int]]:
        """The positions of the points, in groups that differ in these settings alone."""
        groups = defaultdict(list)
        for position, point in enumerate(self.points):
            others = tuple(value for key, value in point.items() if key not in varying)
            groups[others].append(position)
        return list(groups.values())
