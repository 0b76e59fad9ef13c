"""Is the error bar of a γ-surface honest? 360 seeded tables and 120 paths, beside their formulas."""

import sys
from collections import Counter
from functools import partial
from multiprocessing import Pool

import numpy as np
from references.random_surfaces import QUANTITIES, outcome
from timing import machine, table


def row(group, errors, stated):
    """For each quantity: the share of errors within 3 uncertainties, and the ratio of their medians."""
    cells = [group, int(np.isfinite(errors[:, 0]).sum())]
    for error, uncertainty in zip(errors.T, stated.T, strict=True):
        known = np.isfinite(error)
        ratio = np.median(uncertainty[known]) / np.median(error[known])
        cells.append(f"{np.mean(error[known] <= 3 * uncertainty[known]):.1%}, {ratio:.1f}×")
    return cells


def outcomes(form, seeds):
    with Pool() as workers:
        points, statuses, errors, stated = zip(
            *workers.map(partial(outcome, form=form), seeds, 1), strict=True
        )
    print(form, dict(Counter(statuses)))
    return np.array(points), np.array(errors), np.array(stated)


if __name__ == "__main__":
    machine()
    first = int(sys.argv[1]) if len(sys.argv) > 1 else 0
    points, errors, stated = outcomes("table", range(first, first + 360))
    rows = [row("4² to 24²", errors, stated), row("under 8²", errors[points < 8], stated[points < 8])]
    _, errors, stated = outcomes("path", range(first, first + 120))
    rows.append(row("paths of 5 to 51", errors, stated))
    table("Random γ-surfaces", ["points", "fits", *QUANTITIES], rows)
