"""The energy of a stack's fault at each shift, with the gaps between its layers relaxed.

The relaxation is BFGS on the gaps. It starts from the perfect stack's own stiffness, and so takes few steps.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.constants import electron_volt

from .probe import Probe
from .stack import Stack

JOULES = electron_volt * 1e20  # J/m² in one eV/Å²
_ALONG_NORMAL = np.diag([0.0, 0.0, 1.0])[None]
_NUDGE = 0.02  # in Å, of a gap
_LONGEST_STEP = 0.15  # in Å
# In eV/Å².
_LAST_GAIN = 1e-6  # a step that would gain less is counted, and not taken
_NOISE = 3e-6  # a rise that single precision may give
_MOST_STEPS = 100


class _Layers(NamedTuple):
    """Some gaps, their energy per area, and its derivative in each."""

    gaps: NDArray
    energy: float
    slope: NDArray


class FaultEnergies:
    """The fault energies of one stack, in J/m². Each is the same whichever others are asked for."""

    def __init__(self, probe: Probe, stack: Stack):
        self._probe = probe
        self._stack = stack
        self._perfect = self._layers(np.zeros(2), stack.gaps)
        self._compliance = np.linalg.inv(self._stiffness())

    def _layers(self, fractions: NDArray, gaps: NDArray) -> _Layers:
        energy, forces, (work,) = self._probe(*self._stack.atoms(fractions, gaps), _ALONG_NORMAL)
        # An atom's force is the difference of the tensions in its two gaps, and the stress is their mean.
        tensions = np.cumsum(forces[:, 2])
        tensions += (work - tensions @ gaps) / gaps.sum()
        return _Layers(gaps, energy / self._stack.area, tensions / self._stack.area)

    def _stiffness(self) -> NDArray:
        """The perfect stack's second derivatives in its gaps. They repeat every one or two layers."""
        gaps = self._stack.gaps
        period = 1 if np.ptp(gaps) < 1e-6 else 2
        nudged = [self._layers(np.zeros(2), gaps + _NUDGE * row) for row in np.eye(period, len(gaps))]
        rows = [
            np.roll(nudged[i % period].slope - self._perfect.slope, i - i % period) for i in range(len(gaps))
        ]
        values, directions = np.linalg.eigh((np.array(rows) + np.transpose(rows)) / (2 * _NUDGE))
        if values[0] <= 0:
            raise ValueError("the crystal is unstable with this potential: its layers pair up by themselves")
        return directions * values @ directions.T

    def at(self, fractions: NDArray) -> float:
        if not fractions.any():
            return 0.0
        here = self._layers(fractions, self._stack.opened(fractions))
        compliance = self._compliance
        reach = _LONGEST_STEP
        for _ in range(_MOST_STEPS):
            step = -compliance @ here.slope
            gain = -here.slope @ step / 2
            step *= min(reach / np.abs(step).max(initial=1e-300), 1)
            if -here.slope @ step / 2 < _LAST_GAIN:
                return JOULES * (here.energy - min(gain, _LAST_GAIN) - self._perfect.energy)
            there = self._layers(fractions, here.gaps + step)
            compliance = _updated(compliance, step, there.slope - here.slope)
            if there.energy > here.energy + _NOISE:
                reach = np.abs(step).max() / 2
            else:
                here = there
        raise ValueError(
            f"the layers did not settle at the shift {fractions.round(4).tolist()}: "
            "the calculator's forces may be noisy, or not those of its energy"
        )


def _updated(compliance: NDArray, step: NDArray, change: NDArray) -> NDArray:
    """BFGS's update of the inverse stiffness, after a step and the change of the slope over it."""
    curvature = step @ change
    if curvature <= 0:  # a ridge: the next step may be longer
        return 2 * compliance
    projection = np.eye(len(step)) - np.outer(step, change) / curvature
    return projection @ compliance @ projection.T + np.outer(step, step) / curvature
