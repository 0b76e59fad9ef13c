"""The slip far from the core, which is all that the load acts on: η du₀/dt = τ(t) − ∇γ(u₀)."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from ...methods.time.stepper import Force

# Over the size of the load.
_TOL = 1e-6
_SETTLED = 1e-5  # a force this small, under a constant load, moves it no further

_SMALLEST_LOAD = 1e-9  # below which rounding would keep the steps from ever growing
_LARGEST_LOAD = 0.1  # above which the slip is no larger
_YIELDED = 0.5  # in b
_LONGEST_STEP = 1.0  # in relaxation times, under a load that may do anything between two steps


class FarField:
    """The far field over time. It ends early, at `end`, if the perfect crystal yields."""

    def __init__(self, force: Force, damping: NDArray, well: NDArray, relaxation_time: float, load: float):
        """The `load` is about the largest stress that will come."""
        self._size = min(max(load, _SMALLEST_LOAD), _LARGEST_LOAD)
        self._force = force
        self._mobility = np.linalg.inv(damping)
        self._start = self._well = well
        self._relaxation_time = relaxation_time
        self._times: list[NDArray] = [np.zeros(1)]
        self._cubics: list[NDArray] = []
        self.end = 0.0
        self.has_yielded = False

    def extend(self, end: float, load: Callable[[float], NDArray], *, is_constant: bool) -> None:
        """Go on to a later time, under a load that is smooth until then."""

        def rate(time: float, u: NDArray) -> NDArray:
            return self._mobility @ (load(time) - self._force(u[:, None])[:, 0])

        longest = np.inf if is_constant else _LONGEST_STEP * self._relaxation_time
        solver: Any = scipy.integrate.RK45(
            rate, self.end, self._well, end, max_step=longest, rtol=_TOL / 10, atol=_TOL * self._size
        )
        times = [self.end]
        slips = [self._well]
        rates = [solver.f]
        while solver.status == "running" and not self.has_yielded:
            if (
                is_constant
                and np.abs(load(end) - self._force(slips[-1][:, None])[:, 0]).max() < _SETTLED * self._size
            ):
                times.append(end)
                slips.append(slips[-1])
                rates[-1] = 0 * rates[-1]
                rates.append(rates[-1])
                break
            solver.step()
            times.append(solver.t)
            slips.append(solver.y)
            rates.append(solver.f)
            self.has_yielded = bool(np.linalg.norm(solver.y - self._start) > _YIELDED)
        self._add(times, slips, rates)

    def _add(self, times: Sequence[float], slips: Sequence[NDArray], rates: Sequence[NDArray]) -> None:
        spline = scipy.interpolate.CubicHermiteSpline(times, slips, rates)
        self._times.append(spline.x[1:])
        self._cubics.append(spline.c)
        self._well = slips[-1]
        self.end = times[-1]
        if self.has_yielded:
            self.end = scipy.optimize.brentq(
                lambda time: np.linalg.norm(spline(time) - self._start) - _YIELDED, times[-2], times[-1]
            )

    def curve(self) -> Callable[[Any], NDArray]:
        """The far field as a function of the time, with its components last."""
        return scipy.interpolate.PPoly(np.concatenate(self._cubics, axis=1), np.concatenate(self._times))
