"""A dislocation that accelerates: a steady core and a load in, and its motion to a tolerance out.

1. Fit the medium's poles, once for all loads, and refuse a fit that misses.
2. Integrate the far field, which is all that the load acts on.
3. Run, and run again with finer nodes and a shorter step, until two runs agree.
4. If a core outgrows its nodes, start that run again with nodes for what was seen.

Everything that goes in or comes out is in SI units.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from time import perf_counter
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from ...methods.time.poles import Poles, fit_poles
from ...solution import Status
from ..steady.dislocation import Dislocation, Front
from .far_field import FarField
from .march import Problem, Run, march
from .measures import Measures
from .motion import Motion, motion_of
from .resolution import MOST_MODES, Resolution, Scales
from .settings import STEADY_REMEDY, TransientSettings, stress_at

Report = Callable[[float], None]  # it gets the share of the work that is done

_MISFIT = 0.02  # of the poles, over the tolerance: the motion's error is up to 16 times the misfit
_FIRST_ERROR = 1.5  # times the tolerance
_FINER = 5  # the error of one run over that of the next
_STEEPER = 1.15  # than the steady core, as a core narrows with its speed
_REGROWTH = 1.3  # of the scales that a core has outgrown
_RIPPLED = 0.5  # the `fineness` of a surface of many waves
_FEW_WAVES = 12
_USUAL_POLES = 80
_MOST_SECONDS = 900.0  # of the first two runs, by estimate
_MOST_RUNS = 12
_MOST_CORNERS = 40  # a history with more is a sampled curve, and only its jumps count

# Below these, in b and in the lowest sonic speed, an error counts as absolute.
_LEAST = Measures(np.array(0.1), np.array(1e-3), np.array(0.0))
_BEFORE_STOP = (
    0.9  # of a stopped run, which is compared: just before a quartile splits, its speed is infinite
)
_SAME_STOP = 0.03  # of the duration


class Cost(NamedTuple):
    seconds: float
    megabytes: float


class Dynamics:
    """The transients of one dislocation. It keeps the fit of its poles."""

    def __init__(self, dislocation: Dislocation, burgers: float, strength: float):
        self._dislocation = dislocation
        self._medium = dislocation.medium
        self._landscape = dislocation.landscape
        self._strength = strength
        self._burgers = burgers
        self._speed = self._medium.sonic_speeds[0]
        self._time = burgers / self._speed
        self._poles: dict[float, Poles] = {}
        self._fronts: dict[float, Front] = {}

    # The parts of a problem.

    @cached_property
    def _damping(self) -> NDArray:
        """The η with which the plane resists a sudden slip: its radiation and its viscosity."""
        viscosity = self._dislocation.viscosity * np.eye(len(self._medium.directions))
        return (self._medium.radiation_damping + viscosity) * self._speed / self._strength

    def _impedance(self, v: complex) -> NDArray:
        drag = self._dislocation.viscosity * self._speed * np.eye(len(self._medium.directions))
        return (self._medium.impedance(v * self._speed) - 1j * v * drag) / self._strength

    def _poles_for(self, tol: float) -> Poles:
        if tol not in self._poles:
            self._poles[tol] = fit_poles(self._impedance, self._damping, _MISFIT * tol)
        return self._poles[tol]

    def _front(self, speed: float) -> Front:
        if speed not in self._fronts:
            self._fronts[speed] = self._dislocation.front(speed)
        return self._fronts[speed]

    def _scales(self, front: Front, duration: float) -> Scales:
        assert front.core is not None
        slip, slope = front.core(front.nodes)
        _, curvature = self._landscape.surface.derivatives(slip + front.well[:, None])
        rates = np.linalg.eigvals(np.linalg.inv(self._damping) @ curvature.T)
        return Scales(
            duration=duration / self._time,
            relaxation_time=1 / float(rates[0].real.max()),
            shortest_time=1 / float(rates.real.max()),
            fastest_speed=self._medium.sonic_speeds[-1] / self._speed,
            steepness=_STEEPER * float(np.linalg.norm(slope, axis=0).max()),
            width=front.width,
            fineness=_RIPPLED if self._landscape.waves > _FEW_WAVES and len(slip) > 1 else 1.0,
        )

    def _problem(self, stress: float, settings: TransientSettings, front: Front, scales: Scales) -> Problem:
        assert front.core is not None
        far_field = FarField(self._landscape.surface.force, self._damping, front.well, scales.relaxation_time)
        pieces = settings.pieces(stress, front.stress)
        jumps = []
        last = front.stress
        for piece in pieces:
            start = piece.start / self._time
            is_brief = (piece.end - piece.start) / self._time < scales.relaxation_time
            if piece.stress(piece.start) != last or (is_brief and len(pieces) <= _MOST_CORNERS):
                jumps.append(start)
            last = piece.stress(piece.end)

            def load(time: float, of_time: Callable[[float], float] = piece.stress) -> NDArray:
                return self._landscape.load(of_time(time * self._time) / self._strength)

            if not far_field.has_yielded:
                far_field.extend(piece.end / self._time, load, is_constant=piece.is_constant)

        corners = [piece.start / self._time for piece in pieces] if len(pieces) <= _MOST_CORNERS else jumps
        static = self._front(0.0)
        return Problem(
            poles=self._poles_for(settings.tol),
            force=self._landscape.surface.force,
            core=front.core,
            first_speed=settings.initial_speed / self._speed,
            widest_steady=float(np.fmax(front.width, static.width)),
            far_field=far_field.curve(),
            corners=corners,
            jumps=jumps,
            relaxation_time=scales.relaxation_time,
            duration=scales.duration,
            end=far_field.end if far_field.has_yielded else scales.duration,
        )

    # Its cost.

    def _seconds(self, resolution: Resolution) -> float:
        return resolution.seconds(_USUAL_POLES * len(self._damping) + 3 * self._landscape.waves)

    def _first_two(self, scales: Scales, tol: float) -> list[Resolution]:
        first = Resolution.of(scales, _FIRST_ERROR * tol)
        return [first, Resolution.of(scales, _FIRST_ERROR * tol / _FINER, first)]

    def cost(self, settings: TransientSettings) -> Cost:
        """The estimate for one load. A duration that is out of reach is refused."""
        front = self._front(settings.initial_speed)
        if front.core is None:
            return Cost(0.0, 0.0)
        scales = self._scales(front, settings.duration)

        def excess(share: float) -> float:
            runs = self._first_two(replace(scales, duration=share * scales.duration), settings.tol)
            return max(sum(map(self._seconds, runs)) / _MOST_SECONDS, runs[-1].modes / MOST_MODES) - 1

        if excess(1.0) > 0:
            if excess(1e-6) > 0:
                raise ValueError("transient: the partials are too far apart for this tol to be reached")
            longest = settings.duration * scipy.optimize.brentq(excess, 1e-6, 1.0, rtol=1e-3)
            raise ValueError(
                f"duration: {settings.duration * 1e12:.4g} ps would take too long. "
                f"At a tol of {settings.tol:g}, up to {int(longest * 1e12)} ps are possible here. "
                f"{STEADY_REMEDY}"
            )
        runs = self._first_two(scales, settings.tol)
        modes = min(2 * runs[-1].modes, MOST_MODES)  # a third run may follow
        return Cost(sum(map(self._seconds, runs)), 3e-4 * modes**2 + 0.1 * modes)

    # The runs.

    def run(self, stress: float, settings: TransientSettings, report: Report = lambda share: None) -> Motion:
        started = perf_counter()
        expected = self.cost(settings).seconds
        front = self._front(settings.initial_speed)
        if front.core is None:
            return Motion(
                stress=stress,
                status=front.status,
                message=f"There is no core to start from. {front.message}",
                steady_speed=self._steady_speed(stress),
            )
        scales = self._scales(front, settings.duration)
        problem = self._problem(stress, settings, front, scales)
        with np.errstate(all="ignore"):
            run, error, steps = self._converged(problem, scales, settings.tol, expected, report)
        if problem.poles.misfit > _MISFIT * settings.tol:
            error = max(error, problem.poles.misfit / _MISFIT)
        pieces = settings.pieces(stress, front.stress)
        reverse, forward = self._landscape.strengths
        is_overloaded = not reverse < stress_at(pieces, run.stop_time * self._time) / self._strength < forward
        if problem.end < problem.duration and is_overloaded:  # whatever befell the core, this is its cause
            run = run._replace(status=Status.PAST_STRENGTH)
        motion = motion_of(run, error, problem, settings, pieces, self._burgers, self._speed)
        return replace(
            motion,
            stress=stress,
            regime="" if np.isnan(motion.speed) else self._medium.regime(motion.speed),
            steady_speed=self._steady_speed(stress),
            iterations=steps,
            wall_time=perf_counter() - started,
        )

    def _steady_speed(self, stress: float) -> float:
        with np.errstate(all="ignore"):
            return self._dislocation.at_stress(stress).speed

    def _converged(
        self, problem: Problem, scales: Scales, tol: float, expected: float, report: Report
    ) -> tuple[Run, float, int]:
        """The finest run, its estimated error, and the steps of all the runs."""
        target = _FIRST_ERROR * tol
        best = attempt = None
        coarser = None
        error = np.inf
        steps = 0
        spent = 0.0
        for _ in range(_MOST_RUNS):
            resolution = Resolution.of(scales, target, coarser)
            if attempt is not None and resolution.modes > MOST_MODES:
                break
            seconds = self._seconds(resolution)

            def progress(share: float, before: float = spent, seconds: float = seconds) -> None:
                done = (before + share * seconds) / expected
                report(done / (1 + done**4) ** 0.25)  # further runs may follow, so it never reaches 1

            attempt = march(problem, resolution, progress)
            steps += attempt.steps
            spent += seconds * attempt.stop_time / problem.duration
            if attempt.is_outgrown:
                grown = scales.covering(
                    _STEEPER * attempt.steepness,
                    _REGROWTH * attempt.width if attempt.width > 1.1 * scales.width else 0.0,
                )
                scales = grown.covering(_REGROWTH * scales.steepness, 0.0)
                continue
            if best is not None:
                error = _difference(best, attempt, problem.duration) / 2
            best = attempt
            if error < tol:
                break
            coarser = resolution
            target /= _FINER
            scales = scales.covering(attempt.steepness, attempt.width)
        assert attempt is not None
        return best or attempt, error, steps


def _difference(coarse: Run, fine: Run, duration: float) -> float:
    """The largest difference of two runs' positions, speeds and widths, each over its largest value."""
    if coarse.status is not fine.status or abs(coarse.stop_time - fine.stop_time) > _SAME_STOP * duration:
        return np.inf
    count = min(len(coarse.record.snapshots), len(fine.record.snapshots))
    if fine.status is not Status.CONVERGED:
        count = max(int(_BEFORE_STOP * count), 1)
    return max(
        float(np.abs(one[:count] - other[:count]).max() / max(np.abs(other[:count]).max(), least))
        for one, other, least in zip(coarse.record.measures, fine.record.measures, _LEAST, strict=True)
    )
