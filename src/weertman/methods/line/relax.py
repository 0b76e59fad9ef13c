"""The first stage of `spectral`: find the front roughly, from anywhere."""

from dataclasses import dataclass
from math import inf
from typing import Generic

import numpy as np

from .state import Jacobian, S, State

ROUGH = 1e-3  # the accuracy of this stage, as a share of the jump

# Moves of η in one step, as shares of the jump.
_AIMED_MOVE = 0.15  # the linearisation of F′ holds about this far
_PATIENT_MOVE = 0.05  # and the steps follow the dynamics this far
_LONGEST_MOVE = 0.3  # a longer step could cross a barrier, and is taken again
_REFIT_MOVE = 0.2  # in all, before the nodes are checked against the front

# 1/Δt, in units of the softer well's curvature.
FIRST_RATE = 0.1  # slow enough to follow the dynamics, from a start that may be far off
_LEAST_RATE = 1e-6  # restores damping after the steps have become Newton's
_NEWTON_RATE = 0.01  # below this, a short step means a steady front and not a short Δt
_LEAST_CHANGE = 0.1  # its factor after a good step: quick to trust
_MOST_CHANGE = 2.0  # and slow to doubt
_RETRY = 4  # the factor after a step that was too long

# In units of the accuracy: after less than these, Newton's next step would be below it.
_SETTLED_MOVE = 10
_SETTLED_DRIFT = 0.1

_MOST_STEPS = 2000  # partials that still move after this many will not stop
_STUCK = 20  # steps on the same nodes: by then it is the nodes that hold the front back
_HOPELESS = 60  # steps on the same nodes, if the last was still too long
_MOST_SETTLINGS = 4  # by then two frames take turns, as at a peak that is about to split
_FINER = 1.5  # more nodes by this factor, when the front is rough or stuck
_MOST_NODES = 700  # a step costs their cube, and this stage takes many
_EVEN_SIZE = 200  # unknowns, at which a step's algebra takes as long as the rest of it
_ROOM = 3  # the next stage needs up to this many times the nodes


@dataclass(frozen=True, eq=False)
class Relaxed(Generic[S]):
    """The last state of a relaxation. If it has settled, it comes with the Jacobian of its last step."""

    state: S
    jacobian: Jacobian | None = None

    @property
    def settled(self) -> bool:
        return self.jacobian is not None


def relax(
    state: S,
    history: list[float],
    most: int,
    accuracy: float,
    *,
    rate: float = FIRST_RATE,
    effort: float = inf,
    patient: bool = False,
) -> Relaxed[S]:
    """Follow the paper's dynamical system with implicit steps that grow into Newton's.

    The dynamics converges from any front between the wells. Each step may move η by a small share of
    the jump only, and the nodes are laid again whenever the front has left them behind.
    It gives up once `history` is longer than `most`, or after the work of `effort` steps on its first nodes.
    If `patient`, it keeps to the dynamics until the front is nearly still, as it must past a fold.
    """
    softest = state.softest
    rate *= softest  # 1/Δt
    travelled = 0.0  # since the nodes were checked
    idle = 0  # steps on the same nodes
    settlings = 0  # in a row, each on new nodes
    work_left = effort * _work(state)
    for _ in range(min(most + 1 - len(history), _MOST_STEPS)):
        work_left -= _work(state)
        if work_left < 0:
            break
        jacobian = state.linearise(rate)
        step = jacobian(state.residual)
        size = step.size
        history.append(size * state.jump)
        idle += 1
        if not size < _LONGEST_MOVE:
            rate = _RETRY * rate + _LEAST_RATE * softest
            if idle > _HOPELESS:
                break
            continue
        rate *= min(max(size / (_PATIENT_MOVE if patient else _AIMED_MOVE), _LEAST_CHANGE), _MOST_CHANGE)
        if patient and np.any(step.stretch):  # the size of a gap's step says nothing of the cores
            patient = False
        state = state.stepped(step, accuracy)
        if state.lost:
            break

        travelled += size
        is_newton = rate < _NEWTON_RATE * softest and rate * size < _SETTLED_DRIFT * accuracy * softest
        settled = is_newton and size < _SETTLED_MOVE * accuracy
        settlings = settlings + 1 if settled else 0
        if not (settled or travelled > _REFIT_MOVE or idle > _STUCK):
            continue
        grid = state.grid
        frame = state.frame()
        travelled = 0.0
        if not frame.resembles(grid.frame) and settlings < _MOST_SETTLINGS:
            state = state.moved(frame, grid.step, accuracy)
            idle = 0
        elif state.roughness > accuracy or idle > _STUCK:
            if len(grid.x) > min(_MOST_NODES, grid.most_nodes / _ROOM):
                return Relaxed(state, jacobian if settled else None)
            state = state.moved(frame, grid.step / _FINER, accuracy)
            idle = 0
        elif settled:
            return Relaxed(state, jacobian)
        if len(state.grid.x) > state.grid.most_nodes / _FINER:  # no refinement would fit
            break
    return Relaxed(state)


def _work(state: State) -> float:
    """The cost of one step, in units of the smallest. It is counted, as a clock would make results vary."""
    return 1 + (state.v.size / _EVEN_SIZE) ** 2.5
