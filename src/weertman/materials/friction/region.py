"""The atoms around one core: the free ones, and the rim that the harmonic crystal moves. Lengths are in Å.

A state is each atom's displacement from the start, without the load's uniform field.
"""

import numpy as np
from numpy.typing import NDArray

from ..atoms.cylinder import RIM, VACUUM
from ..atoms.sites import distances_to
from ..elastic.field import ElasticField
from ..elastic.medium import Medium
from .harmonic import RIGID
from .setting import Surroundings

_SHAKEN = 10.0  # within this of the core, atoms are moved off any line of symmetry
_SHAKE = 0.03
_ABOVE_NOISE = 10  # times, for forces on the perfect crystal to be real


class Region:
    """The atoms within a radius of the partials are free. The start is moved and widened by `offset`.

    Attributes:
        indices, places: Those of the perfect sites.
        reach: Theirs, along x and y.
        shaken: The first state.
        noise: That of the forces, as a `size`.
    """

    def __init__(self, setting: Surroundings, radius: float, offset: float = 0.0):
        self._setting = setting
        self.sites = setting.sites
        self.indices = self.sites.within(radius + RIM, setting.ends)
        self.places = self.sites.at(self.indices)
        self.reach = np.abs(self.places[:, :2]).max(axis=0)
        distances = distances_to(setting.ends, self.places)
        self.is_free = distances < radius
        self.response = setting.response(self.indices)

        model = setting.model
        medium = model.medium()
        field = ElasticField(medium, 0.0, lambda: setting.start(offset))
        U, x, y = self.sites.in_field(self.places, field)
        gradients = np.array([field.displacement_slope(x, y), field.displacement_rise(x, y)])
        self._start = self.places + U + setting.harmonic.inner_shifts(self.indices[2], gradients)
        self._placing = _placing(gradients[:, ~self.is_free])

        along, across = self.sites.directions
        self._load, self._stretch = self._uniform(_shear_gradient(medium, along))
        escaig, stretch = self._uniform(
            _shear_gradient(medium, (model.escaig or 0.0) * model.fault.side * across)
        )
        self._start += escaig
        self._period = self.sites.period * (1 + stretch)

        shake = np.random.default_rng(0).normal(0, _SHAKE, self.places.shape)
        self.shaken = shake * (distances < _SHAKEN)[:, None]
        here, there = (self._calculated(self._start + shift, self._period) for shift in (0, RIGID))
        self.noise = self.size(here - there) / np.sqrt(2)
        self._from_surface = self._calculated(self.places, self.sites.period)
        if self.size(self._from_surface) < _ABOVE_NOISE * self.noise:
            self._from_surface[:] = 0

    def _uniform(self, gradient: NDArray) -> tuple[NDArray, float]:
        """The displacements under a uniform ∇U, and the strain along the line."""
        of_each = np.broadcast_to(gradient.T[:2, None], (2, *self.places.shape))
        inner = self._setting.harmonic.inner_shifts(self.indices[2], of_each)
        return self._start @ gradient.T + inner, gradient[2, 2]

    def _calculated(self, positions: NDArray, period: float) -> NDArray:
        """The forces on the free atoms, and zero on the rim."""
        # The core is at the cell's corner, where rounding is least.
        cell = np.diag([*2 * (self.reach + VACUUM), period])
        return self._setting.forces(cell, positions, self.indices) * self.is_free[:, None]

    def positions(self, state: NDArray, stress: float) -> NDArray:
        """Under a stress in Pa."""
        return self._start + state + stress * self._load

    def forces(self, state: NDArray, stress: float) -> NDArray:
        """Those on the free atoms, less any that a potential of long range gives them for the surface."""
        period = self._period * (1 + stress * self._stretch)
        return self._calculated(self.positions(state, stress), period) - self._from_surface

    def size(self, forces: NDArray) -> float:
        """√(f·Gf), in √eV."""
        return float(np.sqrt(abs(np.vdot(forces, self.response(forces)))))

    def place(self, state: NDArray) -> NDArray:
        """How far the core has moved from the start, in x and y, as the rim's displacement tells."""
        return self._placing @ state[~self.is_free].ravel()


def _placing(gradients: NDArray) -> NDArray:
    """The least-squares map from some atoms' displacements, less any translation, to the core's move."""
    translations = np.tile(np.eye(3), (gradients.shape[1], 1))
    return np.linalg.pinv(np.hstack([-gradients.reshape(2, -1).T, translations]))[:2]


def _shear_gradient(medium: Medium, traction: NDArray) -> NDArray:
    """∇U under this traction on the plane, as a pure shear, turned so that the line stays along z."""
    shear = np.outer(traction, [0, 1, 0])
    compliance = np.linalg.pinv(medium.tensor.reshape(9, 9), 1e-10)
    strain = (compliance @ (shear + shear.T).ravel()).reshape(3, 3)
    return np.tril(strain) + np.tril(strain, -1)
