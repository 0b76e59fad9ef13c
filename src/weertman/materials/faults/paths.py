"""The paths from 0 to b on a γ-surface, over its saddles and through its wells. Slips are in units of b.

Each saddle joins the two wells that lie downhill from it. Among the chains of such passes, the lowest path
is the one whose highest saddle is lowest. Of several, it is the one with the least ∫√γ |du|, which a core's
energy roughly follows.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from heapq import heappop, heappush
from itertools import product
from operator import add
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from .waves import Waves

# Where saddles are sought. The step resolves the shortest wave of a fit, and no node lies on a mirror line.
_STEP = 1 / 64
_ALONG = np.arange(-0.152, 1.16, _STEP)
_ACROSS = np.arange(-0.9, 0.9, _STEP)
_NEWTON_STEPS = 12
_SETTLED = 1e-8  # the last of those steps, at a point that was found
_DIGITS = 4  # points that agree to so many decimals are one
_OFF_SADDLE = 0.004  # where the way down starts

_SAME_HEIGHT = 1e-9  # of the barrier: two saddles this close are images of each other
_TIE = 1e-7  # a bias toward b × n, which settles a choice between mirror images
_STRAIGHT = 1e-4  # a path whose mean is this close to b does not bulge
_RIVAL = 1.3  # a path whose ∫√γ |du| is within this factor may carry the core of least energy
_MOST_PATHS = 4  # each costs a static solve
_SAMPLES = 97

# The search for wells anywhere.
_SAMPLES_A_PERIOD = 48
_LEVEL = 1e-4  # in barriers: a relaxation stops within about this
_SURE = 3  # deviations of the fit

Place = tuple[float, ...]
_START: Place = (0.0, 0.0)
_END: Place = (1.0, 0.0)


@dataclass(frozen=True, eq=False)
class Route:
    """A line of slips, as columns, and γ along it. `faults` are the energies of its inner wells."""

    u: NDArray
    energy: NDArray
    faults: tuple[float, ...] = ()

    @classmethod
    def joined(cls, passes: Sequence["Route"]) -> Self:
        u = np.hstack([one.u for one in passes])
        energy = np.concatenate([one.energy for one in passes])
        return cls(u, energy, tuple(float(one.energy[-1]) for one in passes[:-1]))

    @cached_property
    def barrier(self) -> float:
        return float(self.energy.max())

    @property
    def lowest_fault(self) -> float:
        return min(self.faults, default=np.nan)

    @property
    def floor(self) -> float:
        """The least energy at which a core along it can spread: that of a fault, or else of its barrier."""
        return min(self.faults, default=self.barrier)

    @cached_property
    def _arc(self) -> NDArray:
        return np.append(0, np.cumsum(np.hypot(*np.diff(self.u))))

    @cached_property
    def cost(self) -> float:
        """The integral ∫√γ |du|."""
        return float(np.trapezoid(np.sqrt(np.maximum(self.energy, 0)) * (1 - _TIE * self.u[1]), self._arc))

    @property
    def side(self) -> int:
        """The side on which it bulges: −1 if that is away from b × n, and else 1."""
        return -1 if np.trapezoid(self.u[1], self._arc) < -_STRAIGHT else 1

    @cached_property
    def even(self) -> "Route":
        """The same line at equal steps."""
        steps = np.linspace(0, self._arc[-1], _SAMPLES)
        along, across, energy = (np.interp(steps, self._arc, part) for part in (*self.u, self.energy))
        return Route(np.array([along, across]), energy, self.faults)

    def reversed(self) -> "Route":
        return Route(self.u[:, ::-1], self.energy[::-1])

    def mirrored(self) -> "Route":
        """The line with the slip across b reversed."""
        return Route(self.u * [[1], [-1]], self.energy, self.faults)

    def scaled(self, factor: float) -> "Route":
        """The line with its energies times a factor."""
        return Route(self.u, self.energy * factor, tuple(fault * factor for fault in self.faults))


class Detour(NamedTuple):
    """The deepest well besides the perfect crystal, and the cheapest path through it, if one is near."""

    energy: float
    ceiling: float  # that energy, with the fit's error added
    route: Route | None


class _Pass(NamedTuple):
    """The way over one saddle."""

    start: Place
    end: Place
    route: Route


def straight_route(waves: Waves) -> Route:
    u = np.outer(_END, np.linspace(0, 1, _SAMPLES))
    return Route(u, waves.energy(u))


def routes_of(waves: Waves) -> list[Route]:
    """The lowest path, and then any others that may carry a core of less energy."""
    passes = _passes(waves)
    for allowed in _direct(waves, passes), passes:
        by_barrier = _best_chain(allowed, lambda route: route.barrier, max)
        if by_barrier is not None:
            level = max(one.route.barrier for one in by_barrier) * (1 + _SAME_HEIGHT)
            lowest = _cheapest_chain([one for one in allowed if one.route.barrier <= level])
            return _with_rivals(lowest or by_barrier, allowed)
    return [straight_route(waves)]


def _direct(waves: Waves, passes: list[_Pass]) -> list[_Pass]:
    """Those that do not end in another perfect crystal. A path through that is two dislocations."""
    return [one for one in passes if one.end in (_START, _END) or not waves.is_period(np.array(one.end))]


def _cost(route: Route) -> float:
    return route.cost


def _with_rivals(lowest: list[_Pass], passes: list[_Pass]) -> list[Route]:
    """The lowest chain, and the cheapest ones that avoid each of its passes in turn."""
    routes = [Route.joined([one.route for one in lowest])]
    for avoided in lowest:
        chain = _cheapest_chain([one for one in passes if one is not avoided])
        if chain is None:
            continue
        rival = Route.joined([one.route for one in chain])
        if rival.cost < _RIVAL * routes[0].cost and all(rival.cost != known.cost for known in routes):
            routes.append(rival)
    return [routes[0], *sorted(routes[1:], key=lambda route: route.cost)][:_MOST_PATHS]


def _cheapest_chain(passes: list[_Pass]) -> list[_Pass] | None:
    return _best_chain(passes, _cost, add)


def _best_chain(
    passes: list[_Pass],
    price: Callable[[Route], float],
    combine: Callable[[float, float], float],
    start: Place = _START,
    end: Place = _END,
) -> list[_Pass] | None:
    """The chain whose combined price is least, by Dijkstra's method; None if there is none."""
    leaving = defaultdict(list)
    for i, one in enumerate(passes):
        leaving[one.start].append(i)
    waiting: list[tuple[float, Place, list[int]]] = [(0.0, start, [])]
    reached = set()
    while waiting:
        total, well, chain = heappop(waiting)
        if well == end:
            return [passes[i] for i in chain]
        if well not in reached:
            reached.add(well)
            for i in leaving[well]:
                heappush(waiting, (combine(total, price(passes[i].route)), passes[i].end, [*chain, i]))
    return None


def _passes(waves: Waves) -> list[_Pass]:
    """The ways over every saddle, in both directions."""
    saddles, downhill = _saddles(waves)
    count = saddles.shape[1]
    if not count:
        return []
    starts = np.hstack([saddles - _OFF_SADDLE * downhill, saddles + _OFF_SADDLE * downhill])
    tracks = np.concatenate([np.tile(saddles, 2)[None], waves.descents(starts)])
    energies = waves.energy(np.hstack(list(tracks))).reshape(len(tracks), -1)
    energies = np.minimum.accumulate(energies)  # a step that overshoots leaves no false well
    wells = [tuple(well) for well in (tracks[-1].T.round(_DIGITS) + 0.0).tolist()]
    passes = []
    for back in range(count):
        forth = back + count
        u = np.vstack([tracks[::-1, :, back], tracks[:, :, forth]]).T
        route = Route(u, np.append(energies[::-1, back], energies[:, forth]))
        passes.append(_Pass(wells[back], wells[forth], route))
        passes.append(_Pass(wells[forth], wells[back], route.reversed()))
    return passes


def _saddles(waves: Waves) -> tuple[NDArray, NDArray]:
    """The saddles, as columns, and the direction in which γ falls from each."""
    is_candidate = np.full((len(_ALONG) - 1, len(_ACROSS) - 1), True)
    for force in waves.force_on_grid(_ALONG, _ACROSS):
        is_positive = (force > 0).astype(int)
        corners = is_positive[:-1, :-1] + is_positive[1:, :-1] + is_positive[:-1, 1:] + is_positive[1:, 1:]
        is_candidate &= (corners > 0) & (corners < 4)
    rows, columns = np.nonzero(is_candidate)
    # Newton's method starts on either side of a cell, which may hold a ridge and both of its saddles.
    u = np.hstack([[_ALONG[rows] + _STEP / 2, _ACROSS[columns] + side * _STEP] for side in (-0.5, 1.5)])
    for _ in range(_NEWTON_STEPS):
        force, ((pp, pq), (_, qq)) = waves.derivatives(u)
        determinant = pp * qq - pq * pq
        step = np.array([pq * force[1] - qq * force[0], pq * force[0] - pp * force[1]])
        step /= np.where(determinant == 0, 1e-300, determinant)
        length = np.hypot(*step)
        u = u + step * _STEP / np.maximum(length, _STEP)
        if length.max(initial=0) < _SETTLED:
            break
    u = u[:, (length < _SETTLED) & (determinant < 0)]
    u = u[:, np.unique(u.round(_DIGITS) + 0.0, axis=1, return_index=True)[1]]
    _, curvature = waves.derivatives(u)
    return u, np.linalg.eigh(curvature.T).eigenvectors[:, :, 0].T


def wells_of(waves: Waves) -> NDArray:
    """The minima within one cell, as columns from the lowest, but for the perfect crystal's."""
    fractions = np.indices((_SAMPLES_A_PERIOD, _SAMPLES_A_PERIOD)).reshape(2, -1) / _SAMPLES_A_PERIOD
    u = 2 * np.pi * np.linalg.solve(waves.basis, fractions)
    energy = waves.energy(u).reshape(_SAMPLES_A_PERIOD, -1)
    is_lowest = np.all([energy <= np.roll(energy, step, (0, 1)) for step in product((-1, 0, 1), repeat=2)], 0)
    is_lowest[0, 0] = False
    if not is_lowest.any():
        return np.zeros((2, 0))
    ends = waves.descents(u[:, is_lowest.ravel()])[-1]
    wells = [np.zeros(2)]
    for end in ends.T[np.argsort(waves.energy(ends), kind="stable")]:
        if not any(waves.is_period(end - known) for known in wells):
            wells.append(end)
    return np.transpose(wells)[:, 1:]


def detour_of(waves: Waves, routes: Sequence[Route]) -> Detour | None:
    """None unless a well lies below the floor of one of these paths, by more than the fit's error."""
    if not len(waves.deviations):  # a surface from two energies has no other well
        return None
    well = wells_of(waves)[:, :1]
    if not well.size:
        return None
    (energy,) = waves.energy(well)
    level = _LEVEL * routes[0].barrier
    ceiling = energy + _SURE * np.linalg.norm((waves.deviations @ (waves.phases(well) - 1)).real) + level
    if ceiling >= max(route.floor for route in routes):
        return None

    passes = _direct(waves, _passes(waves))
    detours = []
    for stop in sorted({one.end for one in passes if abs(one.route.energy[-1] - energy) < level}):
        there = _best_chain([one for one in passes if one.start != _END], _cost, add, _START, stop)
        onward = _best_chain([one for one in passes if one.start != _START], _cost, add, stop, _END)
        if there and onward:
            detours.append(Route.joined([one.route for one in there + onward]))
    return Detour(float(energy), float(ceiling), min(detours, key=_cost, default=None))
