"""The widths of a core, and how the errors of a fit move them."""

from dataclasses import dataclass, replace
from math import pi
from typing import Any, NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from ...methods.front import QUARTILES, closest_arctangent
from ...methods.line.refine import Estimate
from ...methods.line.state import State
from ..faults.landscape import Landscape
from .point import SteadyPoint

LEAST_PEAK = 0.2  # of the highest, for a peak of the density to count as a partial
_BETWEEN_NODES = 0.7  # the nodes beside a peak have at least this share of its height
_REACHES = (0.3, 0.01, 1e-3)  # in node spacings: ever closer points for the parabola through a peak


class WidthChanges(NamedTuple):
    half_width: NDArray
    quartile_width: NDArray
    partial_distance: NDArray


class Widths:
    """The widths of a solved front, measured along b from its well, in the solver's unit of length."""

    def __init__(self, state: State, well: float):
        self._x = state.grid.x
        self._weights = state.grid.spacing
        slip, slope = state.along()
        self._angle = pi * (0.5 - slip + well)
        quartiles = np.interp(QUARTILES, np.sort(1 + well - slip), self._x)
        self._centre, self.half_width = closest_arctangent(self._x, self._angle, self._weights, quartiles)

        inner = slope[1:-1]
        is_peak = (inner < slope[:-2]) & (inner <= slope[2:])
        is_peak &= inner < _BETWEEN_NODES * LEAST_PEAK * inner.min()
        peaks = self._x[1:-1][is_peak]
        spacings = self._weights[1:-1][is_peak]
        longest_steps = np.interp(quartiles, self._x, self._weights)
        # Newton's method takes the quartiles to their levels, while parabolas take the peaks to their tops.
        for reach in _REACHES:
            probes = [quartiles, peaks - reach * spacings, peaks, peaks + reach * spacings]
            slip, slope = state.along(np.concatenate(probes))
            steps = (slip[:3] - well - 1 + QUARTILES) / slope[:3]
            quartiles = quartiles - np.clip(steps, -longest_steps, longest_steps)
            before, heights, after = slope[3:].reshape(3, -1)
            bend = np.maximum(before + after - 2 * heights, 1e-300)
            peaks = peaks + spacings * np.clip(reach * (before - after) / (2 * bend), -0.5, 0.5)
        is_partial = heights < LEAST_PEAK * heights.min(initial=0)
        peaks = peaks[is_partial]
        bends = (bend / (reach * spacings) ** 2)[is_partial]  # the third derivative of the slip

        self._quartiles = quartiles[[0, 2]]
        self._quartile_slopes = slope[[0, 2]]
        self._outer_peaks = peaks[[0, -1]] if len(peaks) > 1 else np.zeros(0)
        self._peak_spacings = spacings[is_partial][[0, -1]] if len(peaks) > 1 else np.zeros(0)
        self._peak_bends = bends[[0, -1]] if len(peaks) > 1 else np.zeros(0)
        self.middle = float(quartiles[1])
        self.centre = float(self._quartiles.mean())
        self.quartile_width = float(quartiles[2] - quartiles[0])
        self.partial_distance = float(np.ptp(peaks)) if len(peaks) > 1 else np.nan

    def partial_distance_error(self, slip_error: float) -> float:
        """The relative error that an error of the slip gives it, at worst: a shallow peak moves easily."""
        moves = slip_error * (pi / self._peak_spacings) ** 2 / self._peak_bends
        return float(moves.sum() / self.partial_distance)

    def changes(self, displacements: NDArray) -> WidthChanges:
        """The relative change of each width under each small change of the slip, to first order."""
        if not len(displacements):
            return WidthChanges(*np.zeros((3, 0)))
        from_well = displacements - displacements[:, [0, -1]].mean(axis=1, keepdims=True)
        spline = scipy.interpolate.CubicSpline(self._x, from_well, axis=1)
        quartile_moves = -spline(self._quartiles) / self._quartile_slopes
        of_quartiles = np.diff(quartile_moves)[:, 0] / self.quartile_width
        of_partials = np.zeros(len(displacements))
        if len(self._outer_peaks):
            peak_moves = -spline(self._outer_peaks, 2) / self._peak_bends
            of_partials = np.diff(peak_moves)[:, 0] / self.partial_distance
        return WidthChanges(self._half_width_changes(-pi * from_well), of_quartiles, of_partials)

    def _half_width_changes(self, angle_changes: NDArray) -> NDArray:
        z = (self._x - self._centre) / self.half_width
        lorentz = 1 / (1 + z * z)
        # The derivatives of −arctan z, in the centre and in the logarithm of the width.
        first = np.array([lorentz, z * lorentz])
        mixed = lorentz**2 * (1 - z * z)
        second = np.array([[-2 * z * lorentz**2, mixed], [mixed, z * mixed]])
        weighted = first * self._weights
        hessian = weighted @ first.T + second @ (self._weights * (np.arctan(z) - self._angle))
        return -np.linalg.solve(hessian, weighted @ angle_changes.T)[1]


@dataclass(frozen=True, eq=False)
class Core:
    """A front's widths, the solver's errors, and its response to each independent error of the fit."""

    widths: Widths
    result_error: float  # the solver's, of the stress or the speed, relative
    width_error: float  # the solver's, relative
    unknown_changes: NDArray
    width_changes: WidthChanges

    @classmethod
    def of(cls, estimate: Estimate[Any], well: float, landscape: Landscape) -> "Core":
        state = estimate.state
        widths = Widths(state, well)
        unknown_changes = displacements = np.zeros(0)
        forces = landscape.force_deviations(state.components)
        if len(forces):
            response = estimate.jacobian(-forces.reshape(-1, *state.v.shape))
            unknown_changes = response.d_unknown
            displacements = state.displacement(response)
        return cls(
            widths, estimate.result_error, pi * estimate.error, unknown_changes, widths.changes(displacements)
        )

    def result_uncertainty(self, log_rate: float) -> float:
        """The relative uncertainty of a result whose logarithm changes with the unknown at this rate."""
        return float(np.hypot(np.linalg.norm(log_rate * self.unknown_changes), self.result_error))

    def with_widths(self, point: SteadyPoint, length: float, log_rate: float = 0.0) -> SteadyPoint:
        """The point with the widths and their uncertainties. `log_rate` is that of the unit of `length`."""

        def uncertainty(changes: NDArray, error: float = self.width_error) -> float:
            return float(np.hypot(np.linalg.norm(changes + log_rate * self.unknown_changes), error))

        partials_error = self.widths.partial_distance_error(self.width_error / pi)
        return replace(
            point,
            length_scale=length,
            half_width=self.widths.half_width * length,
            quartile_width=self.widths.quartile_width * length,
            partial_distance=self.widths.partial_distance * length,
            half_width_uncertainty=uncertainty(self.width_changes.half_width),
            quartile_width_uncertainty=uncertainty(self.width_changes.quartile_width),
            partial_distance_uncertainty=uncertainty(self.width_changes.partial_distance, partials_error),
        )
