"""How far the solver's errors, and those of a fit, move a front's result and its widths."""

from dataclasses import replace
from math import pi
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from ...methods.line.refine import Estimate
from ..faults.landscape import Landscape
from ..profile import Form
from .point import SteadyPoint


class Uncertainty:
    """The solver's errors of one front, and its response to each independent error of the fit.

    All are relative. The result is the stress or the speed, whichever was not given.
    """

    def __init__(self, estimate: Estimate[Any], form: Form, landscape: Landscape):
        self.width_error = pi * estimate.error
        self._result_error = estimate.result_error
        self._partials_error = _partials_error(form, estimate.error)
        self._of_unknown = self._of_half_width = self._of_quartiles = self._of_partials = np.zeros(0)

        state = estimate.state
        forces = landscape.force_deviations(state.components)
        if not len(forces):
            return
        response = estimate.jacobian(-forces.reshape(-1, *state.v.shape))
        displacements = state.displacement(response)
        from_well = displacements - displacements[:, [0, -1]].mean(axis=1, keepdims=True)
        spline = scipy.interpolate.CubicSpline(form.x, from_well, axis=1)
        self._of_unknown = response.d_unknown
        self._of_half_width = _half_width_changes(form, -pi * from_well)
        quartile_moves = -spline(form.quartiles[::2]) / form.quartile_slopes[::2]
        self._of_quartiles = np.diff(quartile_moves)[:, 0] / form.quartile_width
        peak_moves = -spline(form.peaks.x[0], 2) / form.peaks.bend[0]
        self._of_partials = np.diff(peak_moves)[:, 0] / form.partial_distance

    def of_result(self, log_rate: float) -> float:
        """For a result whose logarithm changes with the unknown at this rate."""
        return float(np.hypot(np.linalg.norm(log_rate * self._of_unknown), self._result_error))

    def with_widths(self, point: SteadyPoint, log_rate: float = 0.0) -> SteadyPoint:
        """The point with its widths' uncertainties. `log_rate` is that of the unit of length."""

        def total(changes: NDArray, error: float) -> float:
            return float(np.hypot(np.linalg.norm(changes + log_rate * self._of_unknown), error))

        return replace(
            point,
            half_width_uncertainty=total(self._of_half_width, self.width_error),
            quartile_width_uncertainty=total(self._of_quartiles, self.width_error),
            partial_distance_uncertainty=total(self._of_partials, self._partials_error),
        )


def _partials_error(form: Form, slip_error: float) -> float:
    """What an error of the slip does to the partials' distance, at worst: a shallow peak moves easily."""
    moves = slip_error * (pi / form.peaks.spacing) ** 2 / form.peaks.bend
    return float(moves.sum() / form.partial_distance)


def _half_width_changes(form: Form, angle_changes: NDArray) -> NDArray:
    """To first order, for each small change of the form's angle."""
    z = (form.x - form.arctangent_centre) / form.half_width
    lorentz = 1 / (1 + z * z)
    # The derivatives of −arctan z, in the centre and in the logarithm of the width.
    first = np.array([lorentz, z * lorentz])
    mixed = lorentz**2 * (1 - z * z)
    second = np.array([[-2 * z * lorentz**2, mixed], [mixed, z * mixed]])
    weighted = first * form.spacing
    hessian = weighted @ first.T + second @ (form.spacing * (np.arctan(z) - form.angle))
    return -np.linalg.solve(hessian, weighted @ angle_changes.T)[1]
