"""The `potentials` section: forces given as formulas, whose parameters a study can sweep."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from ...inputs.values import naming, number, section, text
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


def parse_potential(raw: Any) -> OwnPotential:
    given = section(raw, ["force", "bounds"], ["force", "bounds"])
    bounds = given["bounds"]
    if not isinstance(bounds, list | tuple) or len(bounds) != 2:
        raise ValueError("bounds: give two values of η around the wells, such as [-0.3, 1.3]")
    with naming("bounds"):
        low, high = map(number(), bounds)
    with naming("force"):
        force = Formula(text(given["force"]))
    return OwnPotential(force, (low, high))
