"""The solved state of a steady dislocation: what every solver path returns."""

from functools import cached_property
from math import pi
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..methods.front import QUARTILES, closest_arctangent
from ..methods.line.state import Field, State
from .elastic.series import SlipSeries
from .widths import Crossings, borders_of, crossings_of, peaks_of

_REACHES = (0.3, 0.01, 1e-3)  # for a peak: enough for the solver's 1e-7
_FALLS = np.array([0.25, 0.75])  # of a partial's slip along b: its width lies between these


class Partials(NamedTuple):
    """The partials of a core, in the order of x. Slips have a row for each component."""

    positions: NDArray
    vectors: NDArray
    widths: NDArray
    faults: NDArray  # the slip at the border of each two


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

        guesses = self._roughly_at(1 - QUARTILES)
        self.arctangent_centre, self.half_width = closest_arctangent(
            self.x, self.angle, self.spacing, guesses
        )
        found = self._crossings(1 - QUARTILES, guesses)
        self.quartiles: NDArray = found.x[0]  # where a quarter, half and three quarters of b are done
        self.quartile_slopes: NDArray = found.slope[0]
        self._all_peaks = peaks_of(self._along, self.x, self.spacing, self.slope[:1], _REACHES)
        self.peaks = self._all_peaks.outer(1)

    def _roughly_at(self, levels: NDArray) -> NDArray:
        return np.interp(1 - levels, np.sort(1 + self.well[0] - self.u[0]), self.x)

    def _crossings(self, levels: NDArray, guesses: NDArray) -> Crossings:
        """Where the slip along b is so far above the well."""
        return crossings_of(self._along, levels, guesses[None], np.interp(guesses, self.x, self.spacing))

    @cached_property
    def partials(self) -> Partials:
        peaks = self._all_peaks.x
        b = np.eye(len(self.well), 1)
        if not len(peaks):
            return Partials(self.quartiles[1:2], b, np.array([self.quartile_width]), b[:, :0])
        faults, _ = self.field(borders_of(self._along, peaks, self.x, self.spacing, self.slope[0], _REACHES))
        slips = np.hstack([b, faults - self.well[:, None], 0 * b])
        vectors = -np.diff(slips)
        levels = np.ravel(slips[0, :-1, None] - vectors[0, :, None] * _FALLS)
        starts, ends = self._crossings(levels, self._roughly_at(levels)).x.reshape(-1, 2).T
        return Partials(peaks, vectors, ends - starts, faults)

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


class CoreProfile:
    """A dislocation that glides at `speed` under `stress`, or rests. All values are in SI units.

    x is measured from where half of b is done. The slip falls by b along x. On a γ-surface it has a second
    component, across b.
    """

    def __init__(self, form: Form, *, burgers: float, length_scale: float, stress: float, speed: float):
        """`length_scale` is the metres in one unit of the form's x."""
        self.burgers = burgers
        self.stress = stress
        self.speed = speed
        self.form = form
        self.length_scale = length_scale
        self._origin = float(form.quartiles[1])

    # At the nodes.

    @property
    def x(self) -> NDArray:
        return (self.form.x - self._origin) * self.length_scale

    @property
    def eta(self) -> NDArray:
        """The slip over b."""
        return self.form.u[0]

    @property
    def slip(self) -> NDArray:
        return self.form.u[0] * self.burgers

    @property
    def slip_across(self) -> NDArray:
        return self.form.u[1] * self.burgers

    @property
    def density(self) -> NDArray:
        """The slope ∂xu of the slip."""
        return self.form.slope[0] * self.burgers / self.length_scale

    @property
    def density_across(self) -> NDArray:
        return self.form.slope[1] * self.burgers / self.length_scale

    # Anywhere.

    @property
    def well(self) -> NDArray:
        """Each component of the slip, far ahead."""
        return self.form.well * self.burgers

    def at(self, x: NDArray) -> tuple[NDArray, NDArray]:
        """The slip and its slope, each with a row for each component."""
        u, slope = self.form.field(x / self.length_scale + self._origin)
        return u * self.burgers, slope * (self.burgers / self.length_scale)

    @cached_property
    def series(self) -> SlipSeries:
        return SlipSeries.of(lambda x: self.at(x)[0], self.burgers, self.centre, self.quartile_width)

    # Its widths.

    @property
    def half_width(self) -> float:
        """That of the arctangent closest to the slip along b."""
        return self.form.half_width * self.length_scale

    @property
    def quartile_width(self) -> float:
        """The distance between the points where a quarter and three quarters of b are done."""
        return self.form.quartile_width * self.length_scale

    @property
    def centre(self) -> float:
        """The middle of those two points."""
        return (float(self.form.quartiles[::2].mean()) - self._origin) * self.length_scale

    @property
    def partial_distance(self) -> float:
        """The distance between the outermost peaks of the density; NaN for a single peak."""
        return self.form.partial_distance * self.length_scale

    @cached_property
    def partials(self) -> Partials:
        positions, vectors, widths, faults = self.form.partials
        return Partials(
            positions=(positions - self._origin) * self.length_scale,
            vectors=vectors * self.burgers,
            widths=widths * self.length_scale,
            faults=faults * self.burgers,
        )
