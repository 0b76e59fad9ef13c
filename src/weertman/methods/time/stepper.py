"""The memory of each pole and mode, in a window that moves at any speed V:

    dy/dt = −(a − iV) k y + ĝ        g = ∇γ(u₀) − ∇γ(u)        û = û(0) + Σ C (y − y(0))

u₀(t) is the far field. The steps are Krogstad's exponential Runge–Kutta, of fourth order. Its stages need
only sums over the poles, so the y are touched three times a step.
"""

from collections.abc import Callable
from math import factorial

import numpy as np
from numpy.typing import NDArray

from .basis import Basis
from .poles import Poles

Force = Callable[[NDArray], NDArray]

_KEPT_WEIGHTS = 4  # a load with many corners has as many lengths of step
_SMALL = 0.02  # below this |z| the φ functions lose digits, and their series takes over
_SERIES = [1 / factorial(n + 3) for n in range(5, -1, -1)]  # of φ₃


class _Weights:
    """What one length of step and one speed of the window need."""

    def __init__(self, poles: Poles, wavenumbers: NDArray, step: float, window: float):
        z = np.outer(wavenumbers, (1j * window - poles.rates) * (step / 2))
        half_decay = np.exp(z)
        half_1, half_2, _ = _phi(z, half_decay)
        phi_1, phi_2, phi_3 = _phi(2 * z, half_decay * half_decay)
        self.half_decay = np.repeat(half_decay[:, None], poles.residues.shape[1], axis=1)
        of_ends = 4 * phi_3 - phi_2
        self.of_forces = step * np.stack(
            [phi_1 - 3 * phi_2 + 4 * phi_3, 2 * phi_2 - 4 * phi_3, of_ends], axis=1
        )

        def summed(weights: NDArray) -> NDArray:
            """The sum over the poles with their C, as a matrix for each mode, with the modes last."""
            count, size, _ = poles.residues.shape
            return step * (poles.residues.reshape(count, -1).T @ weights.T).reshape(size, size, -1)

        self.second = summed(half_1 / 2)
        self.third = summed(half_2)
        self.fourth = np.concatenate([summed(phi_1 - 2 * phi_2), summed(2 * phi_2)], axis=1)


def _phi(z: NDArray, exponential: NDArray) -> tuple[NDArray, NDArray, NDArray]:
    """The functions φ₁ = (exp z − 1)/z, φ₂ = (φ₁ − 1)/z and φ₃ = (φ₂ − ½)/z."""
    inverse = 1 / z
    first = (exponential - 1) * inverse
    second = (first - 1) * inverse
    third = (second - 0.5) * inverse
    is_small = np.abs(z) < _SMALL
    small = z[is_small]
    third[is_small] = series = np.polyval(_SERIES, small)
    second[is_small] = series = 0.5 + small * series
    first[is_small] = 1 + small * series
    return first, second, third


def _applied(matrices: NDArray, vectors: NDArray) -> NDArray:
    """Each mode's matrix times its vector."""
    return np.add.reduce(matrices * vectors, 1)


class Stepper:
    """A core that was steady at `first_speed`. `core` is its slip at the nodes, less its far field."""

    def __init__(
        self, poles: Poles, basis: Basis, force: Force, core: NDArray, well: NDArray, first_speed: float
    ):
        self._poles = poles
        self._basis = basis
        self._force = force
        self._slip = np.zeros((len(core), len(basis.x) + 1))  # the last column is the far field
        self._slip[:, :-1] = core
        self._core = self._slip.copy()
        self._sum = poles.residues.transpose(1, 2, 0).reshape(len(core), 1, -1)
        self._rate_sum = self._sum * np.tile(poles.rates, len(core))
        self._mobility = poles.residues.sum(axis=0)

        self._first = np.zeros((len(core), len(basis.wavenumbers)), complex)
        self._forces = self._restoring(self._first, well)
        rates = np.outer(basis.wavenumbers, poles.rates - 1j * first_speed)
        self._y = np.ascontiguousarray(
            self._forces.T[:, :, None] / rates[:, None]
        )  # modes, components, poles
        self._flat = self._y.reshape(len(self._y), -1)
        self._first = self._total()
        self._now = self._first
        self._stack = np.empty((len(self._y), len(core), 3), complex)

        self.window = first_speed
        self._weights: dict[float, _Weights] = {}
        self._absorbers: dict[float, NDArray] = {}

    def _total(self) -> NDArray:
        """The sum Σ C y, with a row for each component."""
        return (self._sum @ self._flat.T[None])[:, 0]

    def _restoring(self, total: NDArray, well: NDArray) -> NDArray:
        """The modes of g, for a value of that sum and of the far field."""
        np.add(self._core, well[:, None], out=self._slip)
        self._slip[:, :-1] += self._basis.field(total - self._first)
        force = self._force(self._slip)
        return self._basis.amplitudes(force[:, -1:] - force[:, :-1])

    def move_window(self, speed: float) -> None:
        self.window = speed
        self._weights.clear()

    def advance(self, step: float, wells: NDArray) -> None:
        """Take steps of one length. The rows of `wells` are the far field at the middle and end of each."""
        if step not in self._weights:
            if len(self._weights) == _KEPT_WEIGHTS:
                self._weights.clear()
            self._weights[step] = _Weights(self._poles, self._basis.wavenumbers, step, self.window)
        weights = self._weights[step]
        half_decay = weights.half_decay
        y = self._y
        stack = self._stack
        for middle, end in zip(wells[::2], wells[1::2], strict=True):
            first = self._forces
            y *= half_decay
            total = self._total() + _applied(weights.second, first)
            second = self._restoring(total, middle)
            third = self._restoring(total + _applied(weights.third, second - first), middle)
            y *= half_decay
            total = self._total() + _applied(weights.fourth, np.concatenate([first, third]))
            stack[..., 0] = first.T
            stack[..., 1] = (second + third).T
            stack[..., 2] = self._restoring(total, end).T
            y += stack @ weights.of_forces
            self._now = self._total()
            self._forces = self._restoring(self._now, end)

    def absorb(self, time: float, well: NDArray) -> None:
        """Take out the outgoing waves of so long a time."""
        if time not in self._absorbers:
            self._absorbers = {time: self._basis.absorber(time)}
        real = self._flat.view(float)
        real[:] = self._absorbers[time] @ real
        self._now = self._total()
        self._forces = self._restoring(self._now, well)

    @property
    def change(self) -> NDArray:
        """The modes of the slip's change since the start, in the window and less that of the far field."""
        return self._now - self._first

    @property
    def rate(self) -> NDArray:
        """The derivative of `change` in time."""
        decay = (self._rate_sum @ self._flat.T[None])[:, 0]
        return (
            1j * self.window * self._now - decay
        ) * self._basis.wavenumbers + self._mobility @ self._forces
