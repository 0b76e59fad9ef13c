"""Nodes for partials at any distance: the tangent map, with a ladder of poles around each partial.

Under θ(x) = Σ 2wᵢ arctan((x − xᵢ)/ℓᵢ) the line is still a circle, on which the tails join smoothly. The
widths ℓᵢ climb from that of a partial to that of the whole front, so the nodes grow as the logarithm of
the partials' distance.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from math import ceil, log, pi
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ..circle import circle_derivative, circle_elastic, circle_second_derivative
from ..roughness import HIGH_PASS, Spots, rough_spots

_RUNG = 4.0  # the ratio of one width to the last: 3 to 6 need about equally many nodes
_ROUND_UP = 0.2  # of a rung: one too many costs less than one too few
_CORE_WEIGHT = 2.0  # of a ladder's first pole, where the force does its work
_ONE_SCALE = 2.0  # a single peak whose tails are within this factor of its width needs one pole
_APART = 3.0  # in their widths, from which on partials carry their nodes along
_NEAR = 50.0  # the widest gap that rough nodes resolve, in widths
_ROUGH_DIGITS = 6.0  # −log of the error of rough nodes
_VALLEY = 0.7  # two peaks are one unless the density between them falls to this share of the lower
_LEAST_SHARE = 0.03  # of the path, for a peak to count as a partial
_ALIKE = 0.5  # in widths, or in their logarithm: nodes that are further off are laid again

# Inverting θ(x).
_TABLE = np.sinh(np.linspace(-2.2, 2.2, 13))  # in widths of a pole: where θ is tabulated
_MOST_STEPS = 20  # of Halley's method, which takes about three from the table
_LAST_MISS = 1e-8  # in θ: the step that follows such a miss leaves only rounding
_SMALL_MOVE = 0.01  # in widths: after so small a move, the old nodes are a better start than the table


class Layout(NamedTuple):
    """What a ladder keeps while it is stretched, so that its nodes move smoothly."""

    rungs: tuple[int, ...]  # the number of poles at each partial
    gaps: list[int]  # the partials that the next one is far from


class AngleTerms(NamedTuple):
    """The terms of θ(x). The centres and the widths are columns, and the weights add up to 2."""

    centres: NDArray
    widths: NDArray
    weights: NDArray
    total: float  # in poles of unit weight


@dataclass(frozen=True)
class Ladder:
    """The map for partials at `centres` with `widths`, in a front whose tails have the length `tail`."""

    centres: NDArray
    widths: NDArray
    tail: float
    spots: Spots = ()
    kept: Layout | None = None  # that of the ladder that was stretched to this one

    @classmethod
    def fitted(cls, x: NDArray, spacing: NDArray, density: NDArray, tail: float, spots: Spots = ()) -> Self:
        """The ladder for a front, from the size of ∂xu at the nodes of another ladder."""
        arc = density * spacing
        starts = _starts_of_partials(density, arc)
        sharp = density**3 * arc  # a weight that sits on the peak
        centres = np.add.reduceat(sharp * x, starts) / np.add.reduceat(sharp, starts)
        heights = np.maximum.reduceat(density, starts)
        widths = np.add.reduceat(arc, starts) / (pi * heights)
        return cls(centres, widths, tail, spots)

    @cached_property
    def reach(self) -> float:
        """The width of the last pole, which all the partials share."""
        half_span = float(self.centres[-1] - self.centres[0]) / 2
        return max(self.tail, half_span, float(self.widths.max()))

    @cached_property
    def layout(self) -> Layout:
        if self.kept is not None:
            return self.kept
        if len(self.centres) == 1 and self.reach < _ONE_SCALE * self.widths[0]:
            return Layout((0,), [])
        rungs = tuple(max(round(log(self.reach / width, _RUNG) + _ROUND_UP), 1) for width in self.widths)
        is_wide = np.diff(self.centres) > _APART * (self.widths[1:] + self.widths[:-1])
        return Layout(rungs, np.flatnonzero(is_wide).tolist())

    @property
    def gaps(self) -> list[int]:
        return self.layout.gaps

    @cached_property
    def gap_widths(self) -> NDArray:
        """The length of each gap, in the width of the wider partial beside it."""
        return (np.diff(self.centres) / np.maximum(self.widths[1:], self.widths[:-1]))[self.gaps]

    @cached_property
    def _poles(self) -> AngleTerms:
        middle = (self.centres[0] + self.centres[-1]) / 2
        if self.layout.rungs == (0,):
            poles = [(middle, (self.reach * self.widths[0]) ** 0.5, 2 * _CORE_WEIGHT)]
        else:
            poles = [(middle, self.reach, 1.0)]
        partials = zip(self.centres.tolist(), self.widths.tolist(), self.layout.rungs, strict=True)
        for centre, width, count in partials:
            for rung in range(count):
                weight = _CORE_WEIGHT if rung == 0 else 1.0
                poles.append((centre, width * (self.reach / width) ** (rung / count), weight))
        for centre, width in self.spots:
            width_around = float(np.hypot(self.centres - centre, self.widths).min())
            for rung in range(max(ceil(log(width_around / width, _RUNG)), 1)):
                poles.append((centre, width * _RUNG**rung, 1.0))
        centres, widths, weights = np.array(poles).T
        total = float(weights.sum())
        return AngleTerms(centres[:, None], widths[:, None], weights * (2 / total), total)

    def stretched(self, factors: NDArray) -> Self:
        """The ladder with each of `gaps` longer by its factor, and as many poles."""
        moves = np.zeros(len(self.centres))
        for gap, factor in zip(self.gaps, factors.tolist(), strict=True):
            moves[gap + 1 :] += (self.centres[gap + 1] - self.centres[gap]) * (factor - 1)
        moves -= moves[-1] / 2
        spots = tuple((x + np.interp(x, self.centres, moves), width) for x, width in self.spots)
        return type(self)(self.centres + moves, self.widths, self.tail, spots, self.layout)

    def beyond(self, earlier: Self, share: float) -> Self | None:
        """The ladder after a further `share` of its change since an earlier one; None if the poles differ."""
        if self.layout != earlier.layout:
            return None
        tail = self.tail * (self.tail / earlier.tail) ** share
        widths = self.widths * (self.widths / earlier.widths) ** share
        distances = np.diff(self.centres)
        distances = distances * (distances / np.diff(earlier.centres)) ** share
        centres = np.cumsum([0, *distances]) - distances.sum() / 2
        return type(self)(centres, widths, tail, kept=self.layout)

    def resembles(self, other: Self) -> bool:
        """Whether nodes laid on one ladder would do for the other."""
        if len(self.centres) != len(other.centres) or self.gaps != other.gaps:
            return False
        if np.abs(np.subtract(self.layout.rungs, other.layout.rungs)).max() > 1:
            return False
        moves = np.abs(self.centres - other.centres) / self.widths
        stretches = np.abs(np.log(self.widths / other.widths))
        return bool(max((moves + stretches).max(), abs(log(self.reach / other.reach)) / 2) < _ALIKE)

    def angle(self, x: NDArray) -> tuple[NDArray, NDArray]:
        """The angle θ at each x, from −π to π, and its derivative."""
        centres, widths, weights, _ = self._poles
        y = (x - centres) / widths
        return weights @ np.arctan(y), weights @ (1 / (widths * (1 + y * y)))

    def bend(self, x: NDArray) -> NDArray:
        """The second derivative of θ at each x."""
        centres, widths, weights, _ = self._poles
        y = (x - centres) / widths
        return weights @ (-2 * y / (widths * (1 + y * y)) ** 2)

    def grid(self, step: float) -> "Ring":
        """The nodes that are `step` apart in the angle of a pole of unit weight."""
        # The force between far partials is tiny, and the nodes' error must stay below it.
        span = float(self.centres[-1] - self.centres[0])
        weakness = max(span / (_NEAR * self.widths.max()), 1.0)
        n = 2 * round(pi * self._poles.total / step * (1 + log(weakness) / _ROUGH_DIGITS))
        return Ring(self, step, 2 * pi / n * (np.arange(n) + 0.5) - pi)

    def nodes(self, theta: NDArray, near: NDArray | None = None) -> tuple[NDArray, NDArray]:
        """The x and θ′ at each θ, by Halley's method from a table or from nodes that are very `near`."""
        centres, widths, weights, _ = self._poles
        of_slope = weights / widths[:, 0]
        of_bend = -2 * of_slope / widths[:, 0]
        x = self._tabulated_nodes(theta) if near is None else near
        for _ in range(_MOST_STEPS):
            y = (x - centres) / widths
            lorentz = 1 / (1 + y * y)
            miss = theta - weights.dot(np.arctan(y))
            slope = of_slope.dot(lorentz)
            bend = of_bend.dot(y * lorentz * lorentz)
            step = miss / np.maximum(slope + miss * bend / (2 * slope), slope / 2)
            x = x + step
            if np.abs(miss).max() < _LAST_MISS:
                break
        return x, slope + bend * step

    def _tabulated_nodes(self, theta: NDArray) -> NDArray:
        """The x at each θ, roughly. The table holds the widest pole's own angle, which stays finite."""
        centres, widths, _, _ = self._poles
        middle = centres[0, 0]
        widest = widths[0, 0]
        table = np.sort((centres + widths * _TABLE).ravel())
        angles = np.concatenate([[-pi], self.angle(table)[0], [pi]])
        own_angles = np.concatenate([[-pi / 2], np.arctan((table - middle) / widest), [pi / 2]])
        return middle + widest * np.tan(np.interp(theta, angles, own_angles))


def _starts_of_partials(density: NDArray, arc: NDArray) -> list[int]:
    """The first node of each partial. `arc` is the length of the slip's path at each node."""
    inner = density[1:-1]
    peaks = (np.flatnonzero((inner > density[:-2]) & (inner >= density[2:])) + 1).tolist()
    starts = [0]
    height = density[peaks[0]] if peaks else 0.0
    for left, right in pairwise(peaks):
        valley = left + int(density[left:right].argmin())
        is_deep = density[valley] < _VALLEY * min(height, density[right])
        lesser_arc = min(arc[starts[-1] : valley].sum(), arc[valley:].sum())
        if is_deep and lesser_arc > _LEAST_SHARE * arc.sum():
            starts.append(valley)
            height = 0.0
        height = max(height, density[right])
    return starts


class Ring:
    """Nodes at equal steps in θ, and the operators on them."""

    most_nodes = 900  # a Jacobian for two components then takes 26 MB

    def __init__(self, frame: Ladder, step: float, theta: NDArray, near: NDArray | None = None):
        self.frame = frame
        self.step = step
        self.theta = theta
        self.x, slope = frame.nodes(theta, near)
        self.spacing = 2 * pi / len(theta) / slope
        self.fall = 0.5 - theta / (2 * pi)  # the reference function, from 1 to 0
        self.elastic, self.elastic_angle = circle_elastic(self.x, self.spacing)
        self.derivative = circle_derivative(len(theta))  # per node; over `spacing`, it is ∂x

    @cached_property
    def fall_bend(self) -> NDArray:
        """The second derivative ∂x² of the reference function."""
        return -self.frame.bend(self.x) / (2 * pi)

    @cached_property
    def second_derivative(self) -> NDArray:
        """The matrix of ∂x²."""
        n = len(self.x)
        of_map = (-n * self.fall_bend)[:, None] * self.derivative
        return circle_second_derivative(n) / self.spacing[:, None] ** 2 + of_map

    def stretched(self, factors: NDArray) -> "Ring":
        """The nodes after they have moved with their partials."""
        frame = self.frame.stretched(factors)
        moves = np.abs(frame.centres - self.frame.centres) / frame.widths
        return Ring(frame, self.step, self.theta, self.x if moves.max() < _SMALL_MOVE else None)

    def rough_spots(self, v: NDArray) -> Spots:
        detail = np.abs([np.convolve(part, HIGH_PASS, "same") for part in v]).max(axis=0)
        return rough_spots(detail, self.x, self.spacing)
