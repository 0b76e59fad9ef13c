"""The job that solves some points of the paper's equation."""

import warnings
from collections.abc import Sequence

from ...potentials import Potential
from ...results.variables import A_STUDY, File, variables_of
from ...solution import AccuracyWarning, Status
from ...solver import solve
from ..studies.grid import Point
from ..studies.own_potentials import OwnPotential
from ..studies.points import arguments_of, problem_of
from ..studies.work import Work
from .archive import Row, Solved, logged, write_archive

_OF_SOLUTION = ("velocity", "velocity_uncertainty", "core_width", "converged", "status", "message")
_OF_COST = ("iterations", "wall_time")
_OF_BOX = ("L", "m", "dt", "transforms")


def run(work: Work, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    positions = range(len(work.points))
    write_archive(outputs[0], work, logged(map(_solved, positions, work.points, work.sources), work))


def _solved(position: int, point: Point, own: Potential | OwnPotential | None) -> Solved:
    row: Row = {name: variable.blank for name, variable in variables_of(A_STUDY, File.SUMMARY).items()}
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
    return Solved(position, row, arrays)
