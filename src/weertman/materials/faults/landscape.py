"""What a dislocation meets on its plane: the perfect crystal's well under load, and the path to the next.

Slips are in units of b, and stresses in units of the ideal strength without an Escaig stress.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from ...methods.line.scalar.split import Line
from ...methods.line.vector.partials import SlipPath
from ...methods.line.vector.system import Surface
from ...potentials.fourier import FourierPotential
from .paths import Detour, Route, straight_route
from .waves import Waves

_LINE_PATH = np.linspace(0, 1, 97)
_STRIDES = np.linspace(0, 0.6, 61)  # along b, where the well is followed until it vanishes
_NEAR = 0.05  # a far field further than this from the well has left it
_FURTHEST_WELL = 0.25  # from zero slip: a well beyond it is a fault's, and not the perfect crystal's
_NO_FORCE = 1e-6  # of the largest one along b

# Newton's method for the floor of a valley.
_VALLEY_STEPS = 12
_LONGEST_STEP = 0.05
_LAST_STEP = 1e-11


class Landscape(ABC):
    """The fault energies under one Escaig stress."""

    surface: Surface
    waves: int  # in its sum
    path_count = 1
    is_straight = False  # whether a core can stay on the line along b, for want of any force across it
    is_valley = False  # whether that line is also the floor of a valley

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
    def path(self, stress: float, choice: int = 0) -> SlipPath:
        """One of the paths from the well under that stress to the next one. The first is the lowest."""

    @abstractmethod
    def energy(self, u: NDArray) -> NDArray:
        """The energy at the columns of u, under the Escaig stress alone."""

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
        self.waves = len(potential.harmonics)

    @property
    def strengths(self) -> tuple[float, float]:
        return self.potential.sigma_limits

    @property
    def reach(self) -> tuple[float, float]:
        return self.potential.own_well.start, self.potential.own_well.end

    def load(self, stress: float) -> NDArray:
        return np.array([stress])

    def path(self, stress: float, choice: int = 0) -> SlipPath:
        eta = self.potential.wells(stress)[0] + _LINE_PATH
        return SlipPath(eta[None], self.potential.energy(eta, stress) - self.potential.energy(eta[0], stress))

    def energy(self, u: NDArray) -> NDArray:
        return self.potential.energy(u[0])

    def force_deviations(self, u: NDArray) -> NDArray:
        return self.potential.force_deviations(u[0])[:, None]


class _LoadedWell(NamedTuple):
    """The perfect crystal's well, as columns, and the stress along b that holds it at each."""

    u: NDArray
    stress: NDArray


class _Valley(NamedTuple):
    """Slips that balance the Escaig stress, as columns, with the stress along b and the least curvature."""

    u: NDArray
    stress: NDArray
    softest: NDArray


class SurfaceLandscape(Landscape):
    """The landscape of a γ-surface."""

    surface: Waves

    def __init__(
        self, waves: Waves, routes: Sequence[Route], escaig: float = 0.0, detour: Detour | None = None
    ):
        self.detour = detour
        self.surface = waves
        self.waves = len(waves.z)
        self.escaig = escaig
        self.routes = routes
        self._well = self._loaded_well()
        self._paths = [route.even for route in routes]
        if self.has_well:
            line = straight_route(waves)
            force, curvature = waves.derivatives(line.u + self._well_under(0.0)[:, None])
            self.is_straight = bool(np.abs(force[1] - escaig).max() < _NO_FORCE * np.abs(force[0]).max())
            self.is_valley = self.is_straight and bool(curvature[1, 1].min() > 0)
            if self.is_straight and not self.is_valley:  # a core that is stiff across b may stay on a ridge
                self._paths.append(line)
        self.path_count = len(self._paths)

    def load(self, stress: float) -> NDArray:
        return np.array([stress, self.escaig])

    def detour_from(self, choice: int) -> Detour | None:
        """The way through a well that is deeper than any on this path."""
        if self.detour is not None and self.detour.ceiling < self._paths[choice].floor:
            return self.detour
        return None

    def _loaded_well(self) -> _LoadedWell:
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
        floor = self._valley(start[0] + sign * _STRIDES, np.full(len(_STRIDES), start[1]))
        end = int(np.argmax(floor.softest <= 0)) or len(_STRIDES) - 1
        inside = floor.u[:, end - 1]

        def softest(along: float) -> float:
            return self._valley(np.array([along]), inside[1:]).softest[0]

        fold = floor.u[0, end]
        if softest(fold) <= 0:
            fold = scipy.optimize.brentq(softest, inside[0], fold, xtol=1e-9)
        last = self._valley(np.array([fold]), inside[1:])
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

    def _valley(self, along: NDArray, across: NDArray) -> _Valley:
        """The floor of the valley at each slip `along` b, downhill from each slip `across` it."""
        for _ in range(_VALLEY_STEPS):
            force, ((pp, pq), (_, qq)) = self.surface.derivatives(np.array([along, across]))
            step = (self.escaig - force[1]) / np.maximum(np.abs(qq), 1e-12)
            across = across + np.clip(step, -_LONGEST_STEP, _LONGEST_STEP)
            if np.abs(step[qq > 0]).max(initial=0) < _LAST_STEP:
                break
        softest = (pp + qq) / 2 - np.hypot((pp - qq) / 2, pq)
        return _Valley(np.array([along, across]), force[0], softest)

    def _well_under(self, stress: float) -> NDArray:
        return np.array([np.interp(stress, self._well.stress, part) for part in self._well.u])

    def path(self, stress: float, choice: int = 0) -> SlipPath:
        route = self._paths[choice]
        return SlipPath(route.u + self._well_under(stress)[:, None], route.energy - self.escaig * route.u[1])

    def energy(self, u: NDArray) -> NDArray:
        return self.surface.energy(u) - self.escaig * u[1]

    def force_deviations(self, u: NDArray) -> NDArray:
        return self.surface.force_deviations(u)
