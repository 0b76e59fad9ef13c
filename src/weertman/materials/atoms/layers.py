"""The energy of a stack's fault at each shift, once it has relaxed: γ = Δ(E + PV)/A.

The relaxation is BFGS. It starts from the perfect stack's own stiffness, and so takes few steps.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.constants import electron_volt

from .bulk import UnstableError
from .probe import Probe
from .stack import Stack

JOULES = electron_volt * 1e20  # J/m² in one eV/Å²
_NORMAL = np.array([0.0, 0.0, 1.0])
_NUDGE = 0.02  # in Å, of a coordinate
_LONGEST_STEP = 0.15  # in Å
_CRACK = 1.5  # in neighbour distances: a gap that has opened so far does not close again
# In eV/Å².
_LAST_GAIN = 1e-6  # a step that would gain less is counted, and not taken
_NO_GAIN = 1e-8  # near a saddle the gain is small too, and only this one is sure to be the last
_NOISE = 3e-6  # a rise that single precision may give
# In steps.
_PATIENCE = 8  # enough to leave a saddle. Noise could make a longer wait endless
_IN_KINK = 30  # without a gain: a table whose slope jumps has minima with forces on them
_MOST_STEPS = 300


class _State(NamedTuple):
    """Some coordinates, their enthalpy per area, and its derivative in each."""

    coordinates: NDArray
    energy: float
    slope: NDArray


class RelaxedFault(NamedTuple):
    """A fault's energy in J/m², and how far each point has moved from the rigid shift."""

    energy: float
    moves: NDArray


class UnsettledError(ValueError):
    pass


class _Ending:
    """Whether a relaxation is over. With `patience`, it waits so many steps for a small gain to grow."""

    def __init__(self, patience: int):
        self._patience = patience
        self._flat_steps = 0
        self._lows = [np.inf]  # the lowest energy so far, after each step

    def is_reached(self, energy: float, promised: float) -> bool:
        self._flat_steps = self._flat_steps + 1 if promised < _LAST_GAIN else 0
        self._lows.append(min(energy, self._lows[-1]))
        if self._flat_steps > self._patience or promised < _NO_GAIN:
            return True
        earlier = self._lows[-_IN_KINK:][0]
        return max(earlier, energy) - self._lows[-1] < _LAST_GAIN


class FaultEnergies:
    """The faults of one stack, under a pressure in eV/Å³. Each is the same whichever others are asked for."""

    def __init__(self, probe: Probe, stack: Stack, pressure: float):
        self._probe = probe
        self._stack = stack
        self._pressure = pressure
        self._perfect = self._state(np.zeros(2), np.zeros(len(stack.modes)))
        self._compliance = np.linalg.inv(self._stiffness())

    def _state(self, fractions: NDArray, coordinates: NDArray) -> _State:
        stack = self._stack
        area = stack.stacking.area
        points = stack.points(fractions, coordinates)
        heights = points[:, 2]
        ways = stack.relax.between_layers
        strains = _NORMAL[:, None] * ways[:, None]
        energy, forces, work = self._probe(stack.cell(points), points[:-1], stack.kinds, strains)
        # A strain moves the atoms too. With them fixed, ∂E/∂L = (Vσ + Σ z f)/L.
        pull = (work + ways @ (heights[:-1] @ forces)) @ ways / heights[-1]
        gradient = np.vstack([-forces, pull]) / area
        gradient[-1] += self._pressure * _NORMAL
        enthalpy = energy / area + self._pressure * heights[-1]
        return _State(coordinates, enthalpy, np.tensordot(stack.modes, gradient))

    def _stiffness(self) -> NDArray:
        """The perfect stack's second derivatives. Those of one repeat give the rest."""
        count = len(self._stack.modes)
        period = count // self._stack.repeats
        nudged = [self._state(np.zeros(2), _NUDGE * row) for row in np.eye(period, count)]
        rows = [np.roll(nudged[i % period].slope - self._perfect.slope, i - i % period) for i in range(count)]
        values, directions = np.linalg.eigh((np.array(rows) + np.transpose(rows)) / (2 * _NUDGE))
        if values[0] <= 0:
            raise UnstableError("its layers move by themselves. Check structure")
        return directions * values @ directions.T

    def _require_closed(self, state: _State) -> None:
        if self._pressure < 0 and state.coordinates.max() > _CRACK * self._stack.stacking.neighbour_distance:
            raise UnstableError("its plane opens into a crack as it slips, under this tension")

    def at(self, fractions: NDArray) -> RelaxedFault:
        if np.allclose(fractions, fractions.round(), rtol=0, atol=1e-9):
            return RelaxedFault(0.0, np.zeros_like(self._stack.modes[0]))
        here = self._state(fractions, self._stack.start(fractions))
        compliance = self._compliance
        reach = _LONGEST_STEP
        ending = _Ending(_PATIENCE if self._stack.may_lose_symmetry else 0)
        for _ in range(_MOST_STEPS):
            step = -compliance @ here.slope
            gain = -here.slope @ step / 2
            step *= min(reach / np.abs(step).max(initial=1e-300), 1)
            if ending.is_reached(here.energy, -here.slope @ step / 2):
                energy = JOULES * (here.energy - min(gain, _LAST_GAIN) - self._perfect.energy)
                return RelaxedFault(energy, np.tensordot(here.coordinates, self._stack.modes, 1))
            there = self._state(fractions, here.coordinates + step)
            compliance = _updated(compliance, step, here.slope, there.slope)
            if there.energy > here.energy + _NOISE:
                reach = np.abs(step).max() / 2
            else:
                here = there
                self._require_closed(here)
                reach = min(2 * reach, _LONGEST_STEP)
        raise UnsettledError(
            f"the layers did not settle at the shift {fractions.round(4).tolist()}: "
            "the calculator's forces may be noisy, or not those of its energy"
        )


def _updated(compliance: NDArray, step: NDArray, before: NDArray, after: NDArray) -> NDArray:
    """BFGS's update of the inverse stiffness, from the slopes before a step and after it."""
    change = after - before
    curvature = step @ change
    if curvature <= 0:  # a ridge: the next step goes further the same way
        return compliance - np.outer(step, step) / (step @ after)
    response = compliance @ change
    crossed = np.outer(step, response)
    along_step = (1 + change @ response / curvature) * np.outer(step, step)
    return compliance + (along_step - crossed - crossed.T) / curvature
