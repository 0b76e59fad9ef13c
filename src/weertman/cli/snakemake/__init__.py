"""Every use of Snakemake that its manual does not promise. Each first checks that its target exists."""

from operator import attrgetter
from typing import Any


def part(owner: Any, path: str, default: Any = None) -> Any:
    """The attribute at a dotted path, or the default if this Snakemake has none there."""
    try:
        return attrgetter(path)(owner)
    except AttributeError:
        return default
