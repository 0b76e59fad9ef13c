"""Is `velocity_uncertainty` honest? 200 seeded random potentials and loadings, with default settings."""

import warnings
from multiprocessing import Pool

import numpy as np
from references.random_potentials import FAMILIES, ROUNDING, case
from timing import machine, table

from weertman import AccuracyWarning, solve
from weertman.methods.whole_line import whole_line


def outcomes(seed):
    """For each method: whether it converged, its true error, and its uncertainty."""
    problem, truth = case(seed)
    truth = truth or whole_line(problem, 1e-14).velocity
    with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
        solutions = [solve(problem, method, throw=False) for method in ("spectral", "pcs")]
    return [(s.converged, abs(s.velocity / truth - 1), s.velocity_uncertainty) for s in solutions]


if __name__ == "__main__":
    machine()
    with Pool() as workers:
        results, rows = np.array(workers.map(outcomes, range(200), chunksize=1)), []
    for i, family in enumerate(FAMILIES):
        for j, method in enumerate(("spectral", "pcs")):
            converged, error, uncertainty = results[i::3, j].T
            covered = np.sum(error <= 3 * uncertainty + ROUNDING)
            rows.append(
                [
                    family.__name__,
                    method,
                    len(error),
                    int(converged.sum()),
                    covered,
                    f"{np.nanmax(error):.0e}",
                    f"{np.nanmedian(uncertainty):.0e}",
                ]
            )
    header = [
        "family",
        "method",
        "cases",
        "converged",
        "error ≤ 3 × uncertainty",
        "worst error",
        "median uncertainty",
    ]
    table("Random potentials", header, rows)
