"""What a dislocation meets on its plane: the perfect crystal's well under load, and the path to the next.

Slips are in units of b, and stresses in units of the ideal strength without an Escaig stress.
"""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from ...methods.line.scalar.split import Line
from ...methods.line.vector.partials import SlipPath
from ...methods.line.vector.system import Surface
from ...potentials.fourier import FourierPotential
from .paths import lowest_path, valley
from .waves import Waves

_LINE_PATH = np.linspace(0, 1, 97)
_STRIDES = np.linspace(0, 0.6, 61)  # along b, where the well is followed until it vanishes
_NEAR = 0.05  # a far field further than this from the well has left it
_FURTHEST_WELL = 0.25  # from zero slip: a well beyond it is a fault's, and not the perfect crystal's


class Landscape(ABC):
    """The fault energies under one Escaig stress."""

    surface: Surface

    @property
    @abstractmethod
    def strengths(self) -> tuple[float, float]:
        """The least and the most stress along b that the perfect crystal bears. NaN if it bears none."""

    @property
    @abstractmethod
    def reach(self) -> tuple[float, float]:
        """The slips along b at which its well vanishes."""

    @abstractmethod
    def load(self, stress: float) -> NDArray:
        """The stress on each component of the slip."""

    @abstractmethod
    def path(self, stress: float) -> SlipPath:
        """The path from the well under that stress to the next one."""

    @abstractmethod
    def force_deviations(self, u: NDArray) -> NDArray:
        """The fit's independent errors of ∇γ, stacked."""

    @property
    def has_well(self) -> bool:
        """Whether the perfect crystal bears the Escaig stress."""
        return not np.isnan(self.strengths[0])

    @cached_property
    def softest(self) -> float:
        """The least curvature of the unloaded well."""
        origin = np.zeros_like(self.load(0.0))
        _, curvature = self.surface.derivatives(origin[:, None])
        return float(np.linalg.eigvalsh(curvature[..., 0])[0])

    def holds(self, well: NDArray, margin: float = _NEAR) -> bool:
        """Whether a far field is in the perfect crystal's well."""
        low, high = self.reach
        return bool(low - margin < well[0] < high + margin)


class LineLandscape(Landscape):
    """The landscape of a γ-line."""

    def __init__(self, potential: FourierPotential):
        self.potential = potential
        self.surface = Line(potential)

    @property
    def strengths(self) -> tuple[float, float]:
        return self.potential.sigma_limits

    @property
    def reach(self) -> tuple[float, float]:
        return self.potential.own_well.start, self.potential.own_well.end

    def load(self, stress: float) -> NDArray:
        return np.array([stress])

    def path(self, stress: float) -> SlipPath:
        eta = self.potential.wells(stress)[0] + _LINE_PATH
        return SlipPath(eta[None], self.potential.energy(eta, stress) - self.potential.energy(eta[0], stress))

    def force_deviations(self, u: NDArray) -> NDArray:
        return self.potential.force_deviations(u[0])[:, None]


class _LoadedWell(NamedTuple):
    """The perfect crystal's well, as columns, and the stress along b that holds it at each."""

    u: NDArray
    stress: NDArray


class SurfaceLandscape(Landscape):
    """The landscape of a γ-surface."""

    surface: Waves

    def __init__(self, waves: Waves, escaig: float = 0.0):
        self.surface = waves
        self.escaig = escaig

    def load(self, stress: float) -> NDArray:
        return np.array([stress, self.escaig])

    @cached_property
    def _well(self) -> _LoadedWell:
        """The well between the two stresses at which it vanishes."""
        start = self.surface.well(self.load(0.0), np.zeros(2))
        if start is None or np.hypot(*start) > _FURTHEST_WELL:
            return _LoadedWell(np.full((2, 1), np.nan), np.full(1, np.nan))
        back = self._followed(start, -1)
        forth = self._followed(start, 1)
        return _LoadedWell(
            np.hstack([back.u[:, :0:-1], forth.u]), np.append(back.stress[:0:-1], forth.stress)
        )

    def _followed(self, start: NDArray, sign: int) -> _LoadedWell:
        """The well from `start` to where it vanishes, along b or against it."""
        floor = valley(
            self.surface, self.escaig, start[0] + sign * _STRIDES, np.full(len(_STRIDES), start[1])
        )
        end = int(np.argmax(floor.softest <= 0)) or len(_STRIDES) - 1
        inside = floor.u[:, end - 1]

        def softest(along: float) -> float:
            return valley(self.surface, self.escaig, np.array([along]), inside[1:]).softest[0]

        fold = floor.u[0, end]
        if softest(fold) <= 0:
            fold = scipy.optimize.brentq(softest, inside[0], fold, xtol=1e-9)
        last = valley(self.surface, self.escaig, np.array([fold]), inside[1:])
        return _LoadedWell(np.hstack([floor.u[:, :end], last.u]), np.append(floor.stress[:end], last.stress))

    @property
    def strengths(self) -> tuple[float, float]:
        return float(self._well.stress[0]), float(self._well.stress[-1])

    @property
    def reach(self) -> tuple[float, float]:
        return float(self._well.u[0, 0]), float(self._well.u[0, -1])

    @property
    def strength_uncertainty(self) -> float:
        """The relative deviation of the ideal strength. Only the force along the soft direction counts."""
        if not self.has_well:
            return np.nan
        fold = self._well.u[:, -1:]
        _, curvature = self.surface.derivatives(fold)
        soft = np.linalg.eigh(curvature[..., 0]).eigenvectors[:, 0]
        errors = self.force_deviations(fold)[..., 0] @ soft
        return float(np.linalg.norm(errors) / abs(soft[0] * self.strengths[1]))

    def holds(self, well: NDArray, margin: float = _NEAR) -> bool:
        across = np.interp(well[0], *self._well.u)
        return super().holds(well, margin) and bool(abs(well[1] - across) < _NEAR + margin)

    @cached_property
    def lowest_path(self) -> NDArray:
        return lowest_path(self.surface, self.escaig)

    def path(self, stress: float) -> SlipPath:
        well = np.array([np.interp(stress, self._well.stress, part) for part in self._well.u])
        energy = self.surface.energy(self.lowest_path) - self.escaig * self.lowest_path[1]
        return SlipPath(self.lowest_path + well[:, None], energy)

    def force_deviations(self, u: NDArray) -> NDArray:
        return self.surface.force_deviations(u)
