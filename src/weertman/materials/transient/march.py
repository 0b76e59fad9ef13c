"""One run at one resolution.

1. Step from each of the `SAMPLES` or of the load's corners to the next, by half steps after a jump.
2. At each sample, keep a snapshot. Stop if the core has nucleated another, or its partials have parted.
3. Give up if the core has outgrown its nodes.
4. About every ten steps, steer the window after the core, and absorb the waves that have left.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from math import ceil
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...methods.line.state import Field
from ...methods.time.basis import Basis
from ...methods.time.poles import Poles
from ...methods.time.stepper import Force, Stepper
from ...solution import Status
from .measures import Record, Snapshot
from .resolution import SAMPLES, Resolution

_BLOCK = 10  # steps
_CAREFUL = 8.0  # relaxation times after a jump of the load, in which the steps are halved
_STEERING = 0.1  # in b of slip: the window keeps its speed, and so its weights, until it is this far off
_ROUGHEST = 1.5  # times the slip between two nodes that was planned
_FURTHEST = 2.0  # in ℓ, of a quartile point
_PARTED = 4.0  # times the widest steady core
_DIGITS = 10  # of a step: those that agree to so many share their weights


@dataclass(frozen=True, eq=False)
class Scenario:
    """A steady core, and what then happens to its far field."""

    poles: Poles
    force: Force
    core: Field
    first_speed: float
    widest_steady: float  # of the cores at the start, at rest and under the extremes of the load
    levels: NDArray  # of the slip, at the two points that the core is followed by
    far_field: Callable[[Any], NDArray]
    corners: NDArray  # the times at which the load jumps or bends
    jumps: NDArray
    relaxation_time: float
    duration: float
    end: float  # earlier, if the perfect crystal yields


class Sight(NamedTuple):
    """A core at a glance, from its nodes alone. `status` is set if the run must stop."""

    quartiles: NDArray
    steepness: float
    roughness: float  # the largest slip between two nodes near the core
    status: Status | None

    @property
    def width(self) -> float:
        return float(self.quartiles[1] - self.quartiles[0])


class Run(NamedTuple):
    """How a run ended, and the most that its core asked of the nodes."""

    record: Record
    status: Status
    stop_time: float
    steepness: float
    width: float
    steps: int

    @property
    def is_outgrown(self) -> bool:
        return self.status is Status.TOLERANCE_NOT_REACHED


class _Stretch(NamedTuple):
    start: float
    step: float
    steps: int
    is_sample: bool  # at its end


def march(scenario: Scenario, resolution: Resolution, report: Callable[[float], None]) -> Run:
    """The run. `report` gets the share of it that is done."""
    basis = Basis(resolution.modes, resolution.length)
    core, _ = scenario.core(basis.x)
    stepper = Stepper(
        scenario.poles, basis, scenario.force, core, scenario.far_field(0.0), scenario.first_speed
    )
    look = _Observer(basis, core, scenario.levels, _PARTED * scenario.widest_steady)
    sight = look(stepper.change)
    snapshots = [Snapshot(0.0, 0.0, stepper.window, sight.quartiles, stepper.change, stepper.rate)]
    record = partial(Record, basis, scenario.core, scenario.levels)
    window = _Window(stepper, sight)
    steepness = sight.steepness
    width = sight.width
    steps = 0

    for start, step, count, is_sample in _stretches(scenario, resolution):
        wells = scenario.far_field(start + step / 2 * np.arange(1, 2 * count + 1))
        stepper.advance(step, wells)
        time = start + step * count
        steps += count
        window.drift(step, count)
        if not is_sample and not window.is_due:
            continue
        sight = look(stepper.change)
        steepness = max(steepness, sight.steepness)
        width = max(width, sight.width)
        is_outgrown = sight.roughness > _ROUGHEST * resolution.slip_a_node
        if sight.status is None:
            is_outgrown |= bool(np.abs(sight.quartiles).max() > _FURTHEST * basis.length)
        status = sight.status
        if is_outgrown:
            status = Status.TOLERANCE_NOT_REACHED
        if status is not None:
            return Run(record(snapshots), status, time, steepness, width, steps)
        if is_sample:
            snapshots.append(
                Snapshot(time, window.place, stepper.window, sight.quartiles, stepper.change, stepper.rate)
            )
        if window.is_due:
            window.steer(sight, wells[-1])
            report(time / scenario.duration)

    status = Status.CONVERGED if scenario.end == scenario.duration else Status.PAST_STRENGTH
    return Run(record(snapshots), status, scenario.end, steepness, width, steps)


def _stretches(scenario: Scenario, resolution: Resolution) -> Iterator[_Stretch]:
    """Stretches of equal steps, none longer than a block. They end at every sample and corner."""
    interval = scenario.duration / SAMPLES
    longest = interval / resolution.steps
    corners = scenario.corners
    jumps = scenario.jumps
    for sample in range(SAMPLES):
        first = sample * interval
        last = first + interval
        inner = corners[(corners > first + 1e-6 * longest) & (corners < last - 1e-6 * longest)].tolist()
        for start, end in pairwise([first, *inner, last]):
            since_jumps = start - jumps + 1e-6 * longest
            is_careful = ((since_jumps >= 0) & (since_jumps < _CAREFUL * scenario.relaxation_time)).any()
            count = ceil((end - start) / longest - 1e-6) * (2 if is_careful else 1)
            step = float(f"{(end - start) / count:.{_DIGITS}g}")
            for done in range(0, count, _BLOCK):
                block = min(_BLOCK, count - done)
                if start + (done + block - 1e-3) * step > scenario.end:
                    return
                yield _Stretch(start + done * step, step, block, end == last and done + block == count)


class _Observer:
    """What tells from the nodes alone where a core is, and whether it is still one dislocation."""

    def __init__(self, basis: Basis, core: NDArray, levels: NDArray, widest: float):
        self._basis = basis
        self._core = core
        self._levels = levels
        self._widest = widest
        self._spacings = np.diff(basis.x)
        self._is_near = np.abs(basis.x[1:]) < _FURTHEST * basis.length  # beyond, waves are on their way out

    def __call__(self, change: NDArray) -> Sight:
        slip = self._core + self._basis.tapered_field(change)
        differences = slip[:, 1:] - slip[:, :-1]
        steps = np.sqrt(np.add.reduce(differences * differences))
        along = slip[0]
        is_above = along > self._levels[:, None]
        levels, before = np.nonzero(is_above[:, 1:] != is_above[:, :-1])
        quartiles = np.zeros(2)
        status: Status | None = Status.NUCLEATED
        if levels.tolist() == [0, 1] and along.min() > -0.5 and along.max() < 1.5:
            shares = (along[before] - self._levels) / (along[before] - along[before + 1])
            quartiles = self._basis.x[before] + shares * self._spacings[before]
            status = Status.PARTED if quartiles[1] - quartiles[0] > self._widest else None
        roughness = float(steps[self._is_near].max())
        return Sight(quartiles, float((steps / self._spacings).max()), roughness, status)


class _Window:
    """The frame that follows the core."""

    def __init__(self, stepper: Stepper, sight: Sight):
        self._stepper = stepper
        self.place = 0.0
        self._centre = float(sight.quartiles.mean())
        self._steps = 0  # since it was last steered
        self._time = 0.0

    def drift(self, step: float, count: int) -> None:
        self.place += self._stepper.window * step * count
        self._steps += count
        self._time += step * count

    @property
    def is_due(self) -> bool:
        return self._steps >= _BLOCK - 2

    def steer(self, sight: Sight, well: NDArray) -> None:
        """Take the core's speed, plus what removes a quarter of its offset by the next time."""
        self._stepper.absorb(float(f"{self._time:.3g}"), well)
        centre = float(sight.quartiles.mean())
        drift = centre - self._centre
        if abs(centre + drift) > _STEERING / sight.steepness:
            self._stepper.move_window(self._stepper.window + (drift + centre / 4) / self._time)
        self._centre = centre
        self._steps = 0
        self._time = 0.0
