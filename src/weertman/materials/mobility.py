"""A mobility law, as Python users get it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..results.reading import material_table
from ..solution import Solution, Status
from .core import Core
from .settings import stated_settings
from .steady.law import Law

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame
    from xarray import Dataset


def _no_numbers() -> NDArray:
    return np.zeros(0)


class _Cores(Sequence[Core]):
    def __init__(self, law: Law):
        self._law = law

    def __len__(self) -> int:
        return len(self._law.points)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        return Core(self._law.model, self._law.points[index])

    def __repr__(self) -> str:
        return f"<the cores at {len(self)} points>"


@dataclass(frozen=True, eq=False, repr=False)
class Mobility:
    """One entry a stress or a speed, in SI units. Results are NaN where `status` is not "converged".

    Every other variable of summary.nc is an attribute too, such as `ideal_strength` or `iterations`.

    Attributes:
        stress, speed: τ and v, which have the same sign.
        half_width: That of the arctangent closest to the slip along b.
        length_scale: The metres in one unit of a solution's x, A(v) b/τ₀. The slip is b·η.
        status, message: How each solve ended, and why it failed.
        solutions: The dimensionless solutions of a γ-line at given stresses; else None.
        quartile_width: The distance between the points where a quarter and three quarters of b are done.
        partial_distance: The distance between the outermost peaks of the density; NaN for a single peak.
        speed_uncertainty, stress_uncertainty, half_width_uncertainty: Relative, one standard deviation,
            from the fit and the solver together. NaN for the one that was given.
        regime: "subsonic", "transonic" or "supersonic".
        stable: Whether the stress rises with the speed, as it does on the branch that a given stress returns.
    """

    stress: NDArray
    speed: NDArray
    half_width: NDArray
    length_scale: NDArray
    status: tuple[str, ...]
    solutions: tuple[Solution | None, ...]
    message: tuple[str, ...] = ()
    quartile_width: NDArray = field(default_factory=_no_numbers)
    partial_distance: NDArray = field(default_factory=_no_numbers)
    speed_uncertainty: NDArray = field(default_factory=_no_numbers)
    stress_uncertainty: NDArray = field(default_factory=_no_numbers)
    half_width_uncertainty: NDArray = field(default_factory=_no_numbers)
    regime: tuple[str, ...] = ()
    stable: NDArray = field(default_factory=lambda: np.zeros(0, bool))
    _law: Law | None = None

    @property
    def converged(self) -> NDArray:
        """Whether each point has a front."""
        return np.array([status == Status.CONVERGED for status in self.status], bool)

    @property
    def cores(self) -> Sequence[Core]:
        """The core at each point. Taking one that has no front raises a ValueError with its status."""
        return _Cores(self._solved_law())

    def __len__(self) -> int:
        return len(self.status)

    def __getattr__(self, name: str) -> Any:
        if self._law is None or name not in self._law.variables:
            raise AttributeError(f"this Mobility has no variable {name!r}", name=name, obj=self)
        return self._law.value(name)

    def __dir__(self) -> list[str]:
        variables = () if self._law is None else self._law.variables
        return sorted({*super().__dir__(), *variables})

    def _solved_law(self) -> Law:
        if self._law is None:
            raise ValueError("this Mobility has no material behind it: get one from Material.mobility")
        return self._law

    def to_xarray(self, *, profiles: bool = False) -> "Dataset":
        """The dataset of summary.nc, or with `profiles` that of profiles.nc."""
        law = self._solved_law()
        return law.profiles() if profiles else law.summary()

    def to_dataframe(self) -> "DataFrame":
        """The table of summary.csv: the results, the settings, and the unit of each."""
        law = self._solved_law()
        return material_table(law.summary(), stated_settings(law.model.settings, law.model.drag_kind))

    def plot(self) -> "Figure":
        """The law and the core's widths, as a Matplotlib figure."""
        from ..figures import material, style

        return style.show(material.mobility, {"summary": self.to_xarray()})

    def __repr__(self) -> str:
        counts = ", ".join(f"{count} {status}" for status, count in Counter(self.status).items())
        if not self.converged.any():
            return f"<Mobility: {counts or 'no points'}>"
        stress = self.stress[self.converged] / 1e9
        speed = self.speed[self.converged]
        return (
            f"<Mobility: {counts}; {stress.min():.4g} to {stress.max():.4g} GPa, "
            f"{speed.min():.4g} to {speed.max():.4g} m/s>"
        )


def mobility_of(law: Law) -> Mobility:
    names = [one.name for one in fields(Mobility) if one.name not in ("solutions", "_law")]
    columns = {name: law.column(name) for name in names}
    return Mobility(**columns, solutions=tuple(point.solution for point in law.points), _law=law)
