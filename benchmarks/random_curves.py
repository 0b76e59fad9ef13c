"""Is the error bar of a γ-line honest? 300 seeded curves, each beside its exact solution."""

from multiprocessing import Pool

import numpy as np
from references.random_curves import QUANTITIES, outcome
from timing import machine, table

if __name__ == "__main__":
    import sys

    machine()
    first = int(sys.argv[1]) if len(sys.argv) > 1 else 0
    with Pool() as workers:
        points, statuses, *numbers = map(
            np.array, zip(*workers.map(outcome, range(first, first + 300)), strict=True)
        )
    rows = []
    for name, errors, uncertainties in zip(QUANTITIES, numbers[:3], numbers[3:], strict=True):
        for group, among in ("7 to 81", points > 0), ("7 to 12", points <= 12):
            error, stated = (values[among & np.isfinite(errors)] for values in (errors, uncertainties))
            ratio = np.median(stated) / np.median(error)
            rows.append(
                [
                    name,
                    group,
                    len(error),
                    f"{np.mean(error <= 3 * stated):.1%}",
                    f"{np.median(error):.1e}",
                    f"{ratio:.1f}×",
                ]
            )
    header = [
        "quantity",
        "points",
        "curves",
        "error ≤ 3 × uncertainty",
        "median error",
        "median uncertainty over it",
    ]
    table("Random γ-lines", header, rows)
    print({str(status): int(np.sum(statuses == status)) for status in np.unique(statuses)})
