"""The widths of a core, and how the errors of a fit move them."""

from dataclasses import dataclass
from math import pi
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...methods.front import QUARTILES, closest_arctangent
from ...methods.line.refine import Estimate
from ...methods.line.state import State
from ..faults.landscape import Landscape

_LEAST_PEAK = 0.2  # of the highest, for a peak of the density to count as a partial
_BETWEEN_NODES = 0.7  # the nodes beside a peak have at least this share of its height
_REACHES = (0.3, 0.01, 1e-3)  # in node spacings: ever closer points for the parabola through a peak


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
        is_peak &= inner < _BETWEEN_NODES * _LEAST_PEAK * inner.min()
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
        peaks = peaks[heights < _LEAST_PEAK * heights.min(initial=0)]

        self.middle = float(quartiles[1])
        self.quartile_width = float(quartiles[2] - quartiles[0])
        self.partial_distance = float(np.ptp(peaks)) if len(peaks) > 1 else np.nan

    def half_width_changes(self, displacements: NDArray) -> NDArray:
        """The relative change of the half-width under each small change of the slip, to first order."""
        of_well = displacements[:, [0, -1]].mean(axis=1, keepdims=True)
        angle_changes = -pi * (displacements - of_well)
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
    half_width_changes: NDArray  # relative

    @classmethod
    def of(cls, estimate: Estimate[Any], well: float, landscape: Landscape) -> "Core":
        state = estimate.state
        widths = Widths(state, well)
        unknown_changes = half_width_changes = np.zeros(0)
        forces = landscape.force_deviations(state.components)
        if len(forces):
            response = estimate.jacobian(-forces.reshape(-1, *state.v.shape))
            unknown_changes = response.d_unknown
            half_width_changes = widths.half_width_changes(state.displacement(response))
        return cls(widths, estimate.result_error, pi * estimate.error, unknown_changes, half_width_changes)

    def result_uncertainty(self, log_rate: float) -> float:
        """The relative uncertainty of a result whose logarithm changes with the unknown at this rate."""
        return float(np.hypot(np.linalg.norm(log_rate * self.unknown_changes), self.result_error))

    def half_width_uncertainty(self, log_rate: float = 0.0) -> float:
        """The relative uncertainty of the half-width. `log_rate` is that of the unit of length."""
        changes = self.half_width_changes + log_rate * self.unknown_changes
        return float(np.hypot(np.linalg.norm(changes), self.width_error))
