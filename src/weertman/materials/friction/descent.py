"""Relaxing the atoms: L-BFGS with no line search, whose first inverse Hessian is the Green's function G.

Forces act on the free atoms alone. But each step is a sum of terms G f, and so moves the rim as the infinite
crystal would. That is the whole boundary condition.
"""

from collections import deque
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .region import Region

_MEMORY = 20  # pairs
_LONGEST_STEP = 0.1  # in Å, of any atom
_LAST_STEP = 2e-4
_SETTLED = 2e-5  # √(f·Gf), in √eV: at 1e-3, copper's screw is three times as hard to move
# With noisy forces.
_ABOVE_NOISE = 1.5  # times their noise: at 3, copper's screw is half as hard again to move
_NEAR_NOISE = 5  # this is enough if the core has also stood still, as the noise keeps some forces alive
_STILL_STEPS = 15
_STILL = 0.02  # in Å
_MOST_STEPS = 600


class _Pair(NamedTuple):
    step: NDArray
    change: NDArray  # of the energy's gradient
    curvature: float  # their product


def descent(region: Region, state: NDArray, stress: Callable[[NDArray], float]) -> Iterator[NDArray]:
    """The states from this one down, until the atoms rest. `stress` gives that at each."""
    yield state
    pairs: deque[_Pair] = deque(maxlen=_MEMORY)
    is_noisy = _ABOVE_NOISE * region.noise > _SETTLED  # its steps then never get short
    places: deque[float] = deque(maxlen=_STILL_STEPS)

    def rests(longest: float) -> bool:
        if not is_noisy:
            return longest < _LAST_STEP and region.size(forces) < _SETTLED
        places.append(region.place(state)[0])
        is_still = len(places) == _STILL_STEPS and np.ptp(places) < _STILL
        return region.size(forces) < region.noise * (_NEAR_NOISE if is_still else _ABOVE_NOISE)

    stride = 1.0
    forces = region.forces(state, stress(state))
    for _ in range(_MOST_STEPS):
        step = stride * _newtons_step(region, pairs, forces)
        longest = np.sqrt(np.einsum("ij,ij->i", step, step).max())
        if rests(longest):
            return
        step *= min(1, _LONGEST_STEP / longest)
        state = state + step
        yield state

        before, forces = forces, region.forces(state, stress(state))
        change = before - forces
        curvature = float(np.vdot(step, change))
        if curvature > 0:
            pairs.append(_Pair(step, change, curvature))
            stride = 1.0
        elif longest < _LONGEST_STEP:  # past a barrier, where the way down only gets steeper
            stride *= 2
    raise ValueError(f"the atoms found no rest in {_MOST_STEPS} steps: the potential's forces may be rough")


def _newtons_step(region: Region, pairs: deque[_Pair], forces: NDArray) -> NDArray:
    """By Nocedal's two loops."""
    forces = forces.copy()
    shares = []
    for pair in reversed(pairs):
        shares.append(np.vdot(pair.step, forces) / pair.curvature)
        forces -= shares[-1] * pair.change
    step = region.response(forces)
    for pair, share in zip(pairs, reversed(shares), strict=True):
        step += (share - np.vdot(pair.change, step) / pair.curvature) * pair.step
    return step
