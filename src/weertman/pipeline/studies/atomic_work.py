"""What the job for the real atoms of one character gets."""

from typing import NamedTuple

from ...materials.model import Model
from ...results.variables import Traits
from .grid import Point

SUFFIX = ".atomic"  # of its file


class AtomicWork(NamedTuple):
    """`point` is one of those that share these atoms, and `wanted` is RELAXED, PEIERLS or both."""

    point: Point
    model: Model
    wanted: Traits
