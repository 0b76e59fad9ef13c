"""The solved state of a steady dislocation: what every solver path returns."""

from math import pi

import numpy as np
from numpy.typing import NDArray

from ..methods.front import QUARTILES, closest_arctangent
from ..methods.line.state import Field, State
from .widths import crossings_of, outer_peaks

_REACHES = (0.3, 0.01, 1e-3)  # for a peak: enough for the solver's 1e-7


class Form:
    """A front in the solver's units, with its landmarks. The cores of several media may share one.

    `u` and `slope` have a row for each component of the slip, and `well` is the far field ahead.
    """

    def __init__(self, state: State, well: NDArray):
        self.x: NDArray = state.grid.x
        self.spacing: NDArray = state.grid.spacing
        self.u = state.components
        self.slope = state.slopes
        self.field: Field = state.field
        self.well = well

        guesses = np.interp(QUARTILES, np.sort(1 + well[0] - self.u[0]), self.x)
        self.arctangent_centre, self.half_width = closest_arctangent(
            self.x, self.angle, self.spacing, guesses
        )
        longest_steps = np.interp(guesses, self.x, self.spacing)
        found = crossings_of(self._along, 1 - QUARTILES, guesses[None], longest_steps)
        self.quartiles: NDArray = found.x[0]  # where a quarter, half and three quarters of b are done
        self.quartile_slopes: NDArray = found.slope[0]
        self.peaks = outer_peaks(self._along, self.x, self.spacing, self.slope[:1], _REACHES)

    @property
    def angle(self) -> NDArray:
        """The slip along b, as an arctangent that rises from −π/2 to π/2 would have it."""
        return pi * (0.5 - self.u[0] + self.well[0])

    @property
    def quartile_width(self) -> float:
        return float(self.quartiles[2] - self.quartiles[0])

    @property
    def partial_distance(self) -> float:
        return float(self.peaks.distance[0])

    def _along(self, _: NDArray, x: NDArray) -> tuple[NDArray, NDArray]:
        u, slope = self.field(x.ravel())
        return (u[0] - self.well[0]).reshape(x.shape), slope[0].reshape(x.shape)


class Core:
    """A dislocation that glides at `speed` under `stress`, or rests. All values are in SI units.

    x is measured from where half of b is done. The slip falls by b along x. On a γ-surface it has a second
    component, across b.
    """

    def __init__(self, form: Form, *, burgers: float, length_scale: float, stress: float, speed: float):
        """`length_scale` is the metres in one unit of the form's x."""
        self.burgers = burgers
        self.stress = stress
        self.speed = speed
        self._form = form
        self._length = length_scale
        self._origin = float(form.quartiles[1])

    # At the nodes.

    @property
    def x(self) -> NDArray:
        return (self._form.x - self._origin) * self._length

    @property
    def eta(self) -> NDArray:
        """The slip over b."""
        return self._form.u[0]

    @property
    def slip(self) -> NDArray:
        return self._form.u[0] * self.burgers

    @property
    def slip_across(self) -> NDArray:
        return self._form.u[1] * self.burgers

    @property
    def density(self) -> NDArray:
        """The slope ∂xu of the slip."""
        return self._form.slope[0] * self.burgers / self._length

    @property
    def density_across(self) -> NDArray:
        return self._form.slope[1] * self.burgers / self._length

    # Anywhere.

    @property
    def well(self) -> NDArray:
        """Each component of the slip, far ahead."""
        return self._form.well * self.burgers

    def at(self, x: NDArray) -> tuple[NDArray, NDArray]:
        """The slip and its slope, each with a row for each component."""
        u, slope = self._form.field(x / self._length + self._origin)
        return u * self.burgers, slope * (self.burgers / self._length)

    # Its widths.

    @property
    def half_width(self) -> float:
        """That of the arctangent closest to the slip along b."""
        return self._form.half_width * self._length

    @property
    def quartile_width(self) -> float:
        """The distance between the points where a quarter and three quarters of b are done."""
        return self._form.quartile_width * self._length

    @property
    def centre(self) -> float:
        """The middle of those two points."""
        return (float(self._form.quartiles[::2].mean()) - self._origin) * self._length

    @property
    def partial_distance(self) -> float:
        """The distance between the outermost peaks of the density; NaN for a single peak."""
        return self._form.partial_distance * self._length
