"""A grid of points: the product of some settings' values."""

import json
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from hashlib import blake2b
from itertools import product
from math import prod
from typing import Any, Self

Point = dict[str, Any]


@dataclass(frozen=True)
class Switches:
    """What to do with a grid's results."""

    profiles: bool = True
    figures: bool = True
    expect_failures: bool = False


@dataclass(frozen=True)
class Grid:
    """The settings with one value, which are `fixed`, and those with a list of values, which are `axes`."""

    fixed: dict[str, Any]
    axes: dict[str, list[Any]]

    def check_size(self, most: int) -> None:
        if self.size > most:
            sizes = " × ".join(f"{len(values)} {key}" for key, values in self.axes.items())
            raise ValueError(
                f"{self.size:,} points ({sizes}) are more than the limit of {most:,}: raise max_points"
            )

    def with_last_axis(self, key: str, values: list[Any]) -> Self:
        fixed = {name: value for name, value in self.fixed.items() if name != key}
        axes = {name: others for name, others in self.axes.items() if name != key}
        return type(self)(fixed, axes | {key: values})

    def __contains__(self, key: str) -> bool:
        return key in self.fixed or key in self.axes

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.axes.values()))

    @property
    def size(self) -> int:
        return prod(self.shape)

    def values(self, key: str) -> list[Any]:
        """All the values of a setting; none if it is not set."""
        if key in self.fixed:
            return [self.fixed[key]]
        return self.axes.get(key, [])

    def points(self, keys: Collection[str] | None = None) -> Iterator[Point]:
        """The points in the order of the flattened grid; with `keys`, of the grid of those settings alone."""
        fixed = {key: value for key, value in self.fixed.items() if keys is None or key in keys}
        axes = {key: values for key, values in self.axes.items() if keys is None or key in keys}
        return (fixed | dict(zip(axes, values, strict=True)) for values in product(*axes.values()))

    def samples(self, keys: Collection[str]) -> Iterator[Point]:
        """One point for each combination of these settings. The others have their first values."""
        first = next(self.points())
        return (first | point for point in self.points(keys))


def digest(*parts: object) -> str:
    """A short hash of plain data."""
    return blake2b(json.dumps(parts, sort_keys=True, default=str).encode(), digest_size=10).hexdigest()
