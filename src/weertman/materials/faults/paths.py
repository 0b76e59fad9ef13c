"""The lowest path from 0 to b on a γ-surface, and the energies along it. Slips are in units of b."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...methods.line.vector.partials import SlipPath
from .waves import Waves

# Where the lowest path is sought: finely across b, so that it can take any slope up to the steepest.
_ALONG = np.linspace(0, 1, 15)
_ACROSS = np.linspace(-0.6, 0.6, 61)
_STEEPEST = 2.0  # a longer step could jump a ridge unseen
_LEAST_HEIGHT = 1e-3  # of the range: so that no detour is free
_TIE = 1e-9  # a bias toward b × n, which settles a choice between mirror images
_PATH = np.linspace(0, 1, 49)
_STEP_IN_FLOOR = 0.1  # between two points of the path: they lie in different valleys
_STRAIGHT = 1e-4  # a path whose mean is this close to b does not bulge

# Newton's method.
_VALLEY_STEPS = 12
_LONGEST_STEP = 0.05
_LAST_STEP = 1e-11
_SADDLE_STEPS = 6
_SAME_SADDLE = 0.1  # a point that moves further has left for another


class Valley(NamedTuple):
    """Slips that balance the Escaig stress, as columns, with the stress along b and the least curvature."""

    u: NDArray
    stress: NDArray
    softest: NDArray


class PathEnergies(NamedTuple):
    unstable: float  # of the highest saddle
    intrinsic: float  # of the lowest well on the way; NaN if there is none


def valley(waves: Waves, escaig: float, along: NDArray, across: NDArray) -> Valley:
    """The floor of the valley at each slip `along` b, downhill from each slip `across` it."""
    for _ in range(_VALLEY_STEPS):
        force, ((pp, pq), (_, qq)) = waves.derivatives(np.array([along, across]))
        step = np.clip((escaig - force[1]) / np.maximum(np.abs(qq), 1e-12), -_LONGEST_STEP, _LONGEST_STEP)
        across = across + step
        if np.abs(step[qq > 0]).max(initial=0) < _LAST_STEP:
            break
    softest = (pp + qq) / 2 - np.hypot((pp - qq) / 2, pq)
    return Valley(np.array([along, across]), force[0], softest)


def lowest_path(waves: Waves, escaig: float = 0.0) -> NDArray:
    """The floor of the lowest valley from 0 to b; or a rough path along it, if that floor has a step."""
    rough = np.interp(_PATH, _ALONG, _cheapest_route(waves))
    floor = valley(waves, escaig, _PATH, rough).u[1]
    if np.abs(np.diff(floor)).max() >= _STEP_IN_FLOOR:
        return np.array([_PATH, rough])
    return np.array([_PATH, floor - floor[0]])


def _cheapest_route(waves: Waves) -> NDArray:
    """The slips across b that minimise ∫√γ |du|, as a front's energy does, by dynamic programming."""
    energy = waves.on_grid(_ALONG, _ACROSS)
    height = np.sqrt(np.maximum(energy, 0) + _LEAST_HEIGHT * np.ptp(energy)) * (1 - _TIE * _ACROSS)
    sideways = _ACROSS - _ACROSS[:, None]
    lengths = np.where(np.abs(sideways) > _STEEPEST * _ALONG[1], np.inf, np.hypot(_ALONG[1], sideways))

    middle = len(_ACROSS) // 2
    cost = np.full(len(_ACROSS), np.inf)
    cost[middle] = 0
    choices = []
    for before, after in pairwise(height):
        totals = cost + lengths * (before + after[:, None])
        cost = totals.min(axis=1)
        choices.append(totals.argmin(axis=1))
    route = [middle]
    for choice in reversed(choices):
        route.append(choice[route[-1]])
    return _ACROSS[route[::-1]]


def side_of(path: NDArray) -> int:
    """The side on which a path bulges: −1 if that is away from b × n, and else 1."""
    return -1 if path[1].mean() < -_STRAIGHT else 1


def path_energies(waves: Waves, path: NDArray) -> PathEnergies:
    """The energies of the path's saddle and wells, which Newton's method finds from its own points."""
    energy = waves.energy(path)
    inner_wells = SlipPath(path, energy).wells[1:-1]
    start = u = path[:, [int(energy.argmax()), *inner_wells]]
    for _ in range(_SADDLE_STEPS):
        force, curvature = waves.derivatives(u)
        u = u - (np.linalg.pinv(curvature.T) @ force.T[..., None])[..., 0].T
    u = np.where(np.hypot(*(u - start)) < _SAME_SADDLE, u, start)
    barrier, *faults = waves.energy(u).tolist()
    return PathEnergies(barrier, min(faults, default=np.nan))
