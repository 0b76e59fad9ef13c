"""The job that solves some points of the paper's equation."""

import warnings
from collections.abc import Iterator, Sequence
from functools import partial

from ...potentials import Potential
from ...results.variables import A_STUDY
from ...solution import AccuracyWarning, Status
from ...solver import solve, width_doubt
from ..studies.grid import Point
from ..studies.own_potentials import OwnPotential
from ..studies.points import arguments_of, problem_of
from ..studies.work import Work
from .archive import Solved, blank_row, logged, or_failed, write_archive

_OF_SOLUTION = ("velocity", "velocity_uncertainty", "core_width", "converged", "status", "message")
_OF_COST = ("iterations", "wall_time")
_OF_BOX = ("L", "m", "dt", "transforms")


def run(work: Work, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    write_archive(outputs[0], work, logged(solved(work), work))


def solved(work: Work) -> Iterator[Solved]:
    for position, (point, own) in enumerate(zip(work.points, work.sources, strict=True)):
        yield or_failed(position, partial(_solved, position, point, own), blank_row(A_STUDY))


def _solved(position: int, point: Point, own: Potential | OwnPotential | None) -> Solved:
    row = blank_row(A_STUDY)
    try:
        problem = problem_of(point, own)
    except ValueError as error:  # the force has no two wells here
        return Solved(position, row | {"status": Status.PAST_LIMIT, "message": str(error)}, {})
    with warnings.catch_warnings(action="ignore", category=AccuracyWarning):  # the run's summary counts these
        solution = solve(problem, **arguments_of(point, problem), throw=False)

    row |= {name: getattr(solution, name) for name in _OF_SOLUTION + _OF_COST}
    row["a_mean"] = problem.a_mean
    arrays = {"history": solution.history}
    if solution.converged:
        arrays["eta"] = solution.eta
        arrays["density"] = solution.density
    if solution.L is not None and solution.m is not None:
        row |= {name: getattr(solution, name) for name in _OF_BOX}
        row["h"] = solution.L / solution.m
    elif solution.converged:
        arrays["x"] = solution.x
    warning = (
        "on some grids the core's width is far from that on the whole line: see error_density, and raise m"
    )
    return Solved(position, row, arrays, [warning] if width_doubt(solution) else [])
