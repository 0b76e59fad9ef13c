"""The nodes and the step for a target error, and what they cost. The powers were tuned on a dozen runs."""

from dataclasses import dataclass, replace
from math import ceil, pi, sqrt
from typing import Self

SAMPLES = 200  # intervals of a run's duration
MOST_MODES = 1000  # a step then takes about 10 ms
_FEWEST_MODES = 48
_FINER = 1.25  # at least, from one run to the next: a step's error then falls by more than half
_USUAL_ERROR = 1e-3

# At that error, and the power of the error by which each changes.
_SLIP_A_NODE = 0.08  # in b
_SLIP_POWER = 0.2
_REACH = 2.6  # times the distance that the fastest wave runs: the longest waves cannot be absorbed
_REACH_POWER = -0.4
_STEP = 0.85  # in relaxation times of the well
_STEP_POWER = 0.25
_LONGEST_STEP = 2.0  # in the shortest of the core: past 2.8 a run is far off, and yet does not overflow

_STEEPER = 1.15  # than a core has been, as it narrows with its speed
_REGROWTH = 1.3  # of the scales that a core has outgrown
_WIDENED = 1.1  # a core that has grown less is not on its way apart

# The seconds of one step, on a core of about 2020.
_SECONDS = 1.5e-4
_SECONDS_A_TERM = 1.2e-8  # of a mode, a pole and a component; and of a mode and a wave of the surface
_SECONDS_A_SQUARE = 1e-8  # of the modes


@dataclass(frozen=True)
class Scales:
    """What a run must resolve. `steepness` is the largest |∂xu|, and `width` the quartile width."""

    duration: float
    relaxation_time: float  # η/γ″ in the well
    shortest_time: float  # the same where the core is stiffest
    fastest_speed: float
    steepness: float
    width: float
    fineness: float  # 1, or less where the surface has ripples
    terms: int  # that each mode costs, of the poles and of the surface

    def covering(self, steepness: float, width: float) -> Self:
        return replace(self, steepness=max(self.steepness, steepness), width=max(self.width, width))

    def with_room_for(self, steepness: float) -> Self:
        return self.covering(_STEEPER * steepness, 0.0)

    def regrown(self, steepness: float, width: float) -> Self:
        """The scales for another try, after a core that was this steep and this wide outgrew its nodes."""
        wider = _REGROWTH * width if width > _WIDENED * self.width else 0.0
        return self.covering(_REGROWTH * self.steepness, wider).with_room_for(steepness)


@dataclass(frozen=True)
class Resolution:
    modes: int
    length: float  # ℓ
    steps: int  # in each of the `SAMPLES`
    slip_a_node: float
    seconds: float

    @classmethod
    def of(cls, scales: Scales, error: float, coarser: "Resolution | None" = None) -> Self:
        """The resolution for an error. It is finer in every way than a `coarser` one."""
        ratio = error / _USUAL_ERROR
        slip = _SLIP_A_NODE * scales.fineness * min(ratio, 2) ** _SLIP_POWER
        reach = _REACH * scales.duration * scales.fastest_speed * ratio**_REACH_POWER
        half = scales.width / 2
        nodes_a_length = pi * scales.steepness / (2 * slip)
        length = sqrt(max(reach / nodes_a_length - half**2, (4 * half / 3) ** 2))
        modes = max(nodes_a_length * (length + half**2 / length), reach / length, _FEWEST_MODES)

        step = min(_STEP * ratio**_STEP_POWER * scales.relaxation_time, _LONGEST_STEP * scales.shortest_time)
        steps = ceil(scales.duration / SAMPLES / step)
        if coarser is not None:
            steps = max(steps, ceil(_FINER * coarser.steps))
            modes = max(modes, _FINER * coarser.modes)
        a_step = _SECONDS + _SECONDS_A_TERM * modes * scales.terms + _SECONDS_A_SQUARE * modes**2
        return cls(ceil(modes), length, steps, slip, SAMPLES * steps * a_step)
