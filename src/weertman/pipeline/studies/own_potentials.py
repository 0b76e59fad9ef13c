"""Forces given as formulas, whose parameters a study can sweep."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from ...potentials import Custom, Potential
from ...potentials.formula import Formula


@dataclass(frozen=True)
class OwnPotential:
    """A force as a formula, and an interval of η around its wells."""

    force: Formula
    bounds: tuple[float, float]

    def at(self, point: Mapping[str, Any]) -> Potential:
        """The potential with the parameters of one point."""
        return _custom(self.force.given(point), self.bounds)


@lru_cache(maxsize=256)
def _custom(force: Formula, bounds: tuple[float, float]) -> Potential:
    return Custom(force, bounds)
