"""A dislocation's core, as Python users get it."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.constants import angstrom

from ..inputs.units import LENGTH, to_si
from .accuracy import warn_caller
from .atoms.cylinder import RADIUS, Cylinder
from .elastic.field import ElasticField
from .elastic.medium import Medium
from .model import Model
from .steady.energy import core_energy, core_energy_uncertainty, require_unloaded
from .steady.point import SteadyPoint
from .steady.view import view_of

if TYPE_CHECKING:
    from ase import Atoms
    from matplotlib.figure import Figure


class Partial(NamedTuple):
    """One peak of a core's density, in m.

    Attributes:
        position: The x of its peak; 0 if it is the only one.
        burgers: The fall of the slip between its borders, along b and across it.
        width: The distance from a quarter of that fall along b to three quarters.
    """

    position: float
    burgers: NDArray
    width: float


class Core:
    """One dislocation at rest or in steady glide, from `Material.core` or `Mobility.cores`, in SI units.

    x lies along the motion, y along the plane's normal, and z along the line. At x = 0 half of b is done.

    Attributes:
        stress, speed: τ and v.
        x: The solver's nodes, which reach far into the tails.
        slip, slip_across: Along b and across it, at those. The first falls by b as x rises.
    """

    def __init__(self, model: Model, point: SteadyPoint):
        if point.core is None:
            raise ValueError(f"there is no core here: its status is `{point.status}`. {point.message}")
        self._model = model
        self._profile = point.core
        self.stress = point.stress
        self.speed = point.speed
        self.x = point.core.x
        self.slip = point.core.slip
        self.slip_across = np.zeros_like(self.x) if model.fault.is_line else point.core.slip_across

    @cached_property
    def _medium(self) -> Medium:
        return self._model.medium()

    # Its partials.

    @property
    def partials(self) -> tuple[Partial, ...]:
        """In the order of x, so that the trailing one is first unless the speed is negative."""
        positions, vectors, widths, _ = self._profile.partials
        vectors = np.pad(vectors, ((0, 2 - len(vectors)), (0, 0)))
        return tuple(map(Partial, positions.tolist(), vectors.T, widths.tolist()))

    @property
    def fault_energies(self) -> NDArray:
        """γ where the density is lowest between each two partials, in J/m²."""
        fault = self._model.fault
        return fault.strength * fault.burgers * fault.landscape.energy(self._profile.form.partials.faults)

    # Its energy.

    def energy(self, cutoff: str | None = None) -> float:
        """E_core in J/m, with which a disc of radius R holds E_core + (K b²/4π) ln(R/cutoff).

        The cutoff is b, unless it is given as in "5 Å". A core under a load or in motion is refused.
        """
        require_unloaded(self._model, self._profile)
        radius = None if cutoff is None else to_si(cutoff, LENGTH, "cutoff")
        return core_energy(self._model, self._medium, self._profile, radius)

    @property
    def energy_uncertainty(self) -> float:
        """One standard deviation of `energy`, in J/m, from the fit and the solver."""
        require_unloaded(self._model, self._profile)
        return core_energy_uncertainty(self._model, self._medium, self._profile)

    # Its field, below the first sonic speed. The load's own uniform field is left out.

    @cached_property
    def _field(self) -> ElasticField:
        return ElasticField(self._medium, self.speed, lambda: self._profile.series)

    def displacement(self, x: ArrayLike, y: ArrayLike) -> NDArray:
        """U in m, of the shape (…, 3), at points in m. It jumps by the slip from y = −0.0 to y = 0."""
        return _at_points(self._field.displacement, x, y)

    def stress_field(self, x: ArrayLike, y: ArrayLike) -> NDArray:
        """σ in Pa, of the shape (…, 3, 3), at points in m. Tension is positive."""
        return _at_points(self._field.stress, x, y)

    def to_atoms(self, radius: str = RADIUS) -> "Atoms":
        """A cylinder of atoms around the core, in the middle of a cell that is periodic along z.

        Its outer 12 Å are held by a constraint. A moving core's atoms have velocities, those of the rim too.
        `arrays["sites"]` has each atom's place in the perfect crystal. The limit is 2 million atoms.

        Warns:
            AccuracyWarning: If a partial lies in the rim or outside.
        """
        cylinder = Cylinder(self._model, to_si(radius, LENGTH, "radius"))
        atoms = cylinder.atoms(self._field)
        warn_caller(cylinder.warnings(self._profile.partials.positions))
        return atoms

    def plot(self) -> "Figure":
        """The slip, the partials and the stress field, as a Matplotlib figure."""
        from ..figures import field, style

        profile = self._profile
        view = view_of(self._model, self.speed, profile.series, profile.partials.positions)
        return style.show(field.core, (view, profile.partials.positions, profile.partials.vectors[0]))

    def __repr__(self) -> str:
        state = f"at {self.speed:.5g} m/s and {self.stress / 1e6:.5g} MPa" if self.speed else "at rest"
        partials = self.partials
        widths = ", ".join(f"{one.width / angstrom:.3g}" for one in partials)
        form = f"one partial, {widths} Å wide"
        if len(partials) > 1:
            span = (partials[-1].position - partials[0].position) / angstrom
            form = f"{len(partials)} partials over {span:.4g} Å, {widths} Å wide"
        return f"<Core at {self._model.character:g}°, {state}: {form}>"


def _at_points(field: Callable[[NDArray, NDArray], NDArray], x: ArrayLike, y: ArrayLike) -> NDArray:
    try:
        xs, ys = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"x and y must be numbers in m, or arrays whose shapes go together: {error}"
        ) from None
    values = field(xs.ravel(), ys.ravel())
    return values.reshape(xs.shape + values.shape[1:])
