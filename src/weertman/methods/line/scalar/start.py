"""Where a search on the paper's equation starts: from initial data, or from the front at another σ."""

from dataclasses import replace
from math import pi

import numpy as np
from numpy.typing import NDArray

from ....potentials import Function, NotBistableError
from ...equation import Equation
from ...initial import carried
from ..relax import ROUGH, Relaxed, relax
from .grid import Frame, natural_length
from .sinh import SinhFrame
from .state import ScalarState

_FIRST_STEP = 0.1  # in t: about 60 nodes, which resolve a plain front to ROUGH
_PROBE = np.sinh(np.arange(-40, 40, 0.125)) / 100  # where initial data are sampled, in their default width
_WIDER = 1.5  # the default start over ā: a wide front shrinks more safely than a narrow one grows
_LOOSE_ENDS = 0.04  # of the jump: initial data that miss the wells by more are ignored

_MOST_STAGES, _STAGE_STEPS = 24, 100  # of a continuation: together, about the budget of one direct search
_SHORTEST_STRIDE = 0.02  # of the way left to σ: a front that fails closer than this has ceased to exist


def start(kind: type[Frame], equation: Equation, initial: Function | None) -> ScalarState:
    """Nodes for the initial data. The default is wider than ā, so it is not the sinusoid's solution."""
    a = _WIDER * natural_length(equation)

    def arctangent(x: NDArray) -> NDArray:
        return equation.middle - equation.jump / pi * np.arctan(2 * pi * x / a)

    guess, x = initial or arctangent, a * _PROBE
    eta = guess(x)
    if abs(eta[0] - equation.eta_l) + abs(eta[-1] - equation.eta_r) > _LOOSE_ENDS * abs(equation.jump):
        guess, eta = arctangent, arctangent(x)  # data that do not join the wells are no help
    grid = kind.fitted(equation, x, eta, 0.0).grid(_FIRST_STEP, ROUGH)
    eta = np.sort(np.clip(guess(grid.x), *equation.wells))[:: 1 if equation.increasing else -1]
    return ScalarState(grid, eta - grid.eta_ref, grid.velocity(grid.slope(eta - grid.eta_ref)))


def continuation(equation: Equation, history: list[float], most: int) -> Relaxed[ScalarState] | None:
    """Reach σ in steps from the middle of the potential's range, halving any step that fails."""
    sigma, stride = sum(equation.potential.sigma_limits) / 2, 0.0
    previous = None
    for _ in range(_MOST_STAGES):
        try:
            loading = equation.sigma if stride == 1 else sigma + stride * (equation.sigma - sigma)
            stage = Equation(replace(equation.problem, sigma=loading))
        except NotBistableError:
            return None
        initial = None if previous is None else carried(previous.grid.equation, previous.profile, stage)
        relaxed = relax(
            start(SinhFrame, stage, initial), history, min(most, len(history) + _STAGE_STEPS), ROUGH
        )
        if relaxed.settled and stage.sigma == equation.sigma:
            return relaxed
        if relaxed.settled:
            previous, sigma, stride = relaxed.state, stage.sigma, min(2 * stride, 1.0) or 0.5
        elif previous is None or stride < _SHORTEST_STRIDE:
            return None
        else:
            stride /= 2
    return None
