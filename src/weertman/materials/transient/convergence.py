"""Runs to a tolerance, and what they will cost.

1. Run, and run again with finer nodes and a shorter step, until two runs agree.
2. If a core outgrows its nodes, start that run again with nodes for what was seen.
3. Give up when the modes or the runs reach their limits, and keep the finest run.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import scipy

from ...solution import Status
from .march import Run, Scenario, march
from .resolution import MOST_MODES, Resolution, Scales

Report = Callable[[float], None]  # it gets the share of the work that is done

_FIRST_ERROR = 1.5  # times the tolerance
_FINER = 5  # the error of one run over that of the next
_MOST_RUNS = 12
_MOST_SECONDS = 900.0  # of the first two runs, by estimate
_MEGABYTES_A_MODE = 0.1
_MEGABYTES_A_SQUARE = 3e-4  # of the modes

# Below these, the errors of the position, the speed and the width count as absolute.
_LEAST = (0.1, 1e-3, 0.0)
_BEFORE_STOP = (
    0.9  # of a stopped run, which is compared: just before a quartile splits, its speed is infinite
)
_SAME_STOP = 0.03  # of the duration


class Cost(NamedTuple):
    seconds: float
    megabytes: float


class Best(NamedTuple):
    """The finest run, its estimated error, and the steps of all the runs."""

    run: Run
    error: float
    steps: int


def _first_two(scales: Scales, tol: float) -> list[Resolution]:
    first = Resolution.of(scales, _FIRST_ERROR * tol)
    return [first, Resolution.of(scales, _FIRST_ERROR * tol / _FINER, first)]


def cost_of(scales: Scales, tol: float) -> Cost:
    runs = _first_two(scales, tol)
    modes = min(2 * runs[-1].modes, MOST_MODES)  # a third run may follow
    return Cost(sum(run.seconds for run in runs), _MEGABYTES_A_MODE * modes + _MEGABYTES_A_SQUARE * modes**2)


def share_in_reach(scales: Scales, tol: float) -> float:
    """The share of the duration that is possible, from 0 to 1."""

    def excess(share: float) -> float:
        runs = _first_two(replace(scales, duration=share * scales.duration), tol)
        return max(sum(run.seconds for run in runs) / _MOST_SECONDS, runs[-1].modes / MOST_MODES) - 1

    if excess(1.0) <= 0:
        return 1.0
    if excess(1e-6) > 0:
        return 0.0
    return float(scipy.optimize.bisect(excess, 1e-6, 1.0, rtol=1e-3)) * (1 - 2e-3)


def converge(scenario: Scenario, scales: Scales, tol: float, report: Report) -> Best:
    expected = cost_of(scales, tol).seconds
    target = _FIRST_ERROR * tol
    best = attempt = None
    coarser = None
    error = np.inf
    steps = 0
    spent = 0.0  # over what was expected
    for _ in range(_MOST_RUNS):
        resolution = Resolution.of(scales, target, coarser)
        if attempt is not None and resolution.modes > MOST_MODES:
            break
        weight = resolution.seconds / expected
        attempt = march(scenario, resolution, partial(_report_share, report, spent, weight))
        steps += attempt.steps
        spent += weight * attempt.stop_time / scenario.duration
        if attempt.is_outgrown:
            scales = scales.regrown(attempt.steepness, attempt.width)
            continue
        if best is not None:
            error = _difference(best, attempt, scenario.duration) / 2
        best = attempt
        if error < tol:
            break
        coarser = resolution
        target /= _FINER
        scales = scales.covering(attempt.steepness, attempt.width)
    assert attempt is not None
    return Best(best or attempt, error, steps)


def _report_share(report: Report, spent: float, weight: float, share: float) -> None:
    """Report the work so far. Further runs may follow, so it nears 1 and never reaches it."""
    done = spent + share * weight
    report(done / (1 + done**4) ** 0.25)


def _difference(coarse: Run, fine: Run, duration: float) -> float:
    """The largest difference of two runs' positions, speeds and widths, each over its largest value."""
    if coarse.status is not fine.status or abs(coarse.stop_time - fine.stop_time) > _SAME_STOP * duration:
        return np.inf
    count = min(len(coarse.record.snapshots), len(fine.record.snapshots))
    if fine.status is not Status.CONVERGED:
        count = max(int(_BEFORE_STOP * count), 1)
    differences = [
        np.abs(one[:count] - other[:count]).max() / max(np.abs(other[:count]).max(), least)
        for one, other, least in zip(coarse.record.measures, fine.record.measures, _LEAST, strict=True)
    ]
    return float(np.nan_to_num(np.max(differences), nan=np.inf, posinf=np.inf))
