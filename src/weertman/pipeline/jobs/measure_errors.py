"""The job that adds the error indicators to the rows of one solver job."""

from collections.abc import Sequence

from ...indicators import measure
from ...results.files import Archive, write_table
from ..studies.points import problem_of
from ..studies.work import Work
from .archive import point_failure, stored_arrays


def run(work: Work, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    with Archive.open(inputs[0]) as archive:
        table = archive.table()
        for position, row in enumerate(table["rows"]):
            if not row["converged"]:
                continue
            arrays = stored_arrays(archive, position, row)
            problem = problem_of(work.points[position], work.sources[position])
            try:
                errors = measure(problem, arrays["x"], arrays["eta"], arrays["density"], row["velocity"])
            except Exception as error:
                row["message"] = f"Its errors could not be measured: {point_failure(error)}"
            else:
                row |= {f"error_{name}": value for name, value in vars(errors).items()}
    write_table(outputs[0], table)
