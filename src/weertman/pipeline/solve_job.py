"""The solver job: some points in, one archive of rows and profiles out."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .._types import Array
from ..potentials import NotBistableError, Potential
from ..solution import AccuracyWarning, Solution
from ..solver import solve
from .points import arguments_of, load_fits, problem_of
from .store import Archive, PathText
from .study import Point

PAST_LIMIT = "past the limit"
Row = dict[str, Any]


def solve_point(point: Point, fits: Mapping[str, Potential]) -> tuple[Row, Solution | None]:
    try:
        problem = problem_of(point, fits)
    except NotBistableError as error:
        return {"converged": False, "status": PAST_LIMIT, "message": str(error), "iterations": 0}, None
    with warnings.catch_warnings(action="ignore", category=AccuracyWarning):  # the run's summary counts these
        solution = solve(problem, **arguments_of(point, problem), throw=False)
    row = {
        "velocity": solution.velocity,
        "velocity_uncertainty": solution.velocity_uncertainty,
        "core_width": solution.core_width,
        "converged": solution.converged,
        "status": str(solution.status),
        "message": solution.message,
        "iterations": solution.iterations,
        "wall_time": solution.wall_time,
        "a_mean": problem.a_mean,
        "nodes": len(solution.x) if solution.converged else 0,
    }
    if solution.L is not None and solution.m is not None:
        row |= {"L": solution.L, "m": solution.m, "h": solution.L / solution.m, "dt": solution.dt}
    return row, solution


def solve_job(work: Mapping[str, Any], fit_paths: Iterable[PathText], output: PathText) -> None:
    """`work` is from `Plan.work`."""
    fits, count, rows = load_fits(work["materials"], fit_paths), len(work["keys"]) // 32, []
    with Archive.create(output) as archive:
        for i in range(count):
            row, solution = solve_point(point_of(work, i), fits)
            rows.append(row)
            print(f"{i + 1}/{count}: {row['status']} after {row['iterations']} iterations. {row['message']}")
            if solution is not None:
                # The nodes of a box follow from h.
                profile = [solution.eta, solution.density, *([] if "h" in row else [solution.x])]
                archive.put_array(
                    str(i), np.concatenate([solution.history, *(profile if row["nodes"] else [])])
                )
        archive.put_table({**work, "rows": rows})


def point_of(work: Mapping[str, Any], i: int) -> Point:
    return {key: value[i] if isinstance(value, list) else value for key, value in work["settings"].items()}


def stored_arrays(archive: Archive, i: int, row: Row) -> dict[str, Array]:
    """The history of a point that was solved, and x, eta and density if it converged."""
    if row["status"] == PAST_LIMIT:
        return {}
    values, nodes = archive.array(str(i)), row["nodes"]
    if not nodes:
        return {"history": values}
    history, profile = np.split(values, [len(values) - nodes * (2 if "h" in row else 3)])
    eta, density, *x = profile.reshape(-1, nodes)
    return {
        "history": history,
        "eta": eta,
        "density": density,
        "x": x[0] if x else row["h"] * np.arange(-row["m"], row["m"]),
    }
