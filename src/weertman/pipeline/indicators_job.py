"""The error indicators of one solver job's points."""

from collections.abc import Iterable

from ..indicators import measure
from .points import load_fits, problem_of
from .solve_job import point_of, stored_arrays
from .store import Archive, PathText, write_table


def indicators_job(solves: PathText, fit_paths: Iterable[PathText], output: PathText) -> None:
    """Writes the job's rows with their errors added."""
    with Archive.open(solves) as archive:
        table = archive.table()
        fits = load_fits(table["materials"], fit_paths)
        for i, row in enumerate(table["rows"]):
            if row["converged"]:
                arrays, problem = stored_arrays(archive, i, row), problem_of(point_of(table, i), fits)
                found = measure(problem, arrays["x"], arrays["eta"], arrays["density"], row["velocity"])
                row |= {f"error_{name}": value for name, value in vars(found).items()}
    write_table(output, table)
