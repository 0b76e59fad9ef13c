"""Are the orders right or NaN? 120 seeded grids of the sinusoid, beside much finer ones. Three minutes."""

from collections import defaultdict
from multiprocessing import Pool

import numpy as np
from references.random_grids import INDICATORS, finer_orders, grid, summary
from timing import machine, table

from weertman.scaling import fit_scaling

GRIDS = 120
FIRST = 200  # seed: the rules were chosen on lower ones
FURTHEST = 0.5  # that an order which is not flagged may be from the finer grid's


def gaps(seed):
    """For each order and indicator, its distance from the finer grid's, and whether it has a message."""
    settings = grid(seed)
    scaling = fit_scaling(summary(**settings))
    found = {}
    for name, finer in finer_orders(**settings).items():
        for indicator in INDICATORS:
            ours = scaling.sel(indicator=indicator)
            gap = abs(ours[name].item() - finer[indicator])
            found[name, indicator] = gap, bool(ours[f"{name}_message"].item())
            if gap > FURTHEST:
                print(f"Seed {seed}: {name} of {indicator} is {gap:.2f} from {finer[indicator]:.2f}")
    return found


def row(results):
    gap, has_message = np.array(results).T
    plain = gap[has_message == 0]
    flagged = np.isfinite(gap) & (has_message == 1)
    worst = f"{plain.max():.2f}" if len(plain) else ""
    return [len(plain), int((plain > FURTHEST).sum()), worst, int(flagged.sum()), int(np.isnan(gap).sum())]


if __name__ == "__main__":
    machine()
    results = defaultdict(list)
    with Pool() as workers:
        for found in workers.imap(gaps, range(FIRST, FIRST + GRIDS)):
            for key, result in found.items():
                results[key].append(result)
    header = ["order", "indicator", "given", f"off by over {FURTHEST}", "worst", "flagged", "NaN"]
    table(f"{GRIDS} seeded grids", header, [[*key, *row(found)] for key, found in results.items()])
