"""A change of variable t(x) in which the front is smooth and its tails decay exponentially."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

_FAR_DENSITY = 0.2
_SPREAD = np.linspace(-1, 1, 15)


@dataclass(frozen=True)
class SinhMap:
    """t(x) = Σ wᵢ asinh((x − xᵢ)/ℓᵢ).

    Equal steps in t crowd the nodes within ℓᵢ of each xᵢ and spread them geometrically in between.
    The last term has a negative weight: it thins the nodes in the far tails, where little happens.
    """

    centres: NDArray
    widths: NDArray
    weights: NDArray

    @classmethod
    def around(cls, centres: NDArray, widths: NDArray, weight: float, far: float) -> "SinhMap":
        """Crowd the nodes at the given features, and thin them beyond the distance `far`."""
        middle = (centres.min() + centres.max()) / 2
        far = max(far, 2 * float(np.hypot(centres - middle, widths).max()))
        weights = np.full(len(centres) + 1, weight)
        weights[-1] = _FAR_DENSITY - weight * len(centres)
        return cls(np.concatenate([centres, [middle]]), np.concatenate([widths, [far]]), weights)

    def _scaled(self, x: NDArray) -> NDArray:
        return (x - self.centres[:, None]) / self.widths[:, None]

    def __call__(self, x: NDArray) -> NDArray:
        return self.weights @ np.arcsinh(self._scaled(x))

    def derivative(self, x: NDArray) -> NDArray:
        y = self._scaled(x)
        return (self.weights / self.widths) @ (1 / np.sqrt(1 + y * y))

    def second_derivative(self, x: NDArray) -> NDArray:
        y = self._scaled(x)
        return (self.weights / self.widths**2) @ (-y / (1 + y * y) ** 1.5)

    def nodes(self, step: float, reach: float) -> tuple[NDArray, NDArray]:
        """The multiples t of `step` out to a distance `reach`, and the x that they map from."""
        middle, far = self.centres[-1], self.widths[-1]
        near = np.sinh(_SPREAD * np.arcsinh(far / self.widths[:-1, None]))
        outer = np.sinh(np.linspace(-1, 1, 16 + 2 * int(np.log(reach / far))) * np.arcsinh(reach / far))
        table = np.sort(
            np.append(self.centres[:-1, None] + self.widths[:-1, None] * near, middle + far * outer)
        )
        tabulated = self(table)
        t = step * np.arange(np.ceil(tabulated[0] / step), np.floor(tabulated[-1] / step) + 1)
        x = middle + far * np.sinh(np.interp(t, tabulated, np.arcsinh((table - middle) / far)))
        after = np.searchsorted(tabulated[1:-1], t) + 1
        low, high = table[after - 1], table[after]
        for _ in range(50):
            miss = self(x) - t
            x = np.minimum(np.maximum(x - miss / self.derivative(x), low), high)
            if np.abs(miss).max() < 1e-8:
                break
        return t, x
