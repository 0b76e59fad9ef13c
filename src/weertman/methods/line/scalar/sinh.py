"""Nodes for any front and any operator: sinc collocation under a sum of asinh maps."""

from dataclasses import dataclass
from math import pi
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ...equation import Equation
from ...front import crossings
from ...reference import Reference
from ..roughness import HIGH_PASS, Spots, rough_spots
from .grid import Collocation, Frame, natural_length
from .operators import Dense, MatrixFree
from .sinh_map import SinhMap

DENSE_NODES = 1200  # above this, GMRES is quicker than LU where it applies
_FEATURES = 8


@dataclass(frozen=True)
class SinhFrame(Frame):
    periodic = False
    mapping: SinhMap
    reference: Reference

    @classmethod
    def fitted(cls, equation: Equation, x: NDArray, eta: NDArray, c: float, spots: Spots = ()) -> Self:
        """Give each equal share of the front's jump the same number of nodes, and as many to each spot."""
        marks = crossings(equation, x, eta, np.arange(1, 4 * _FEATURES) / (4 * _FEATURES))
        centres, widths = marks[1::4], (marks[2::4] - marks[::4]) * 2
        if spots:
            centres, widths = np.hstack([[centres, widths], np.transpose(spots)])
        first, middle, last = marks[_FEATURES - 1 :: _FEATURES]
        aref = 1.5 * max(pi * (last - first), natural_length(equation))
        far = max(aref, abs(c) / min(equation.well_curvatures)) / 2
        return cls(
            SinhMap.around(centres, widths, 1 / _FEATURES, far), Reference(equation, aref, centre=middle)
        )

    def resembles(self, other: Self) -> bool:
        ours, theirs = self.mapping, other.mapping
        moved = np.abs(ours.centres - theirs.centres) / ours.widths
        return bool(max(moved.max(), np.abs(np.log(ours.widths / theirs.widths)).max()) < 0.7)

    def grid(self, step: float, cutoff: float) -> Collocation:
        return _SinhGrid(self, step, cutoff)


class _SinhGrid(Collocation):
    def __init__(self, frame: SinhFrame, step: float, cutoff: float):
        equation = frame.reference.equation
        # Of v, as a power of x.
        decay = 6 if equation.alpha == 2 else min(2 * equation.alpha, equation.alpha + 1)
        reach = frame.mapping.widths[-1] * 10 ** min(0.5 - np.log10(cutoff) / decay, 60)
        t, x = frame.mapping.nodes(step, reach)
        super().__init__(equation, frame, step, t, x, frame.reference.elastic(x))
        convolves = equation.alpha in (1, 2)
        self.most_nodes = 40_000 if convolves else 2500
        if convolves and len(x) > DENSE_NODES:
            self.operators = MatrixFree(equation, frame.mapping, t, x, self.spacing)
        else:
            self.operators = Dense.sinc(equation, x, self.spacing)

    def rough_spots(self, v: NDArray) -> Spots:
        return rough_spots(
            np.abs(np.convolve(v, HIGH_PASS, "same")) / abs(self.equation.jump), self.x, self.spacing
        )
