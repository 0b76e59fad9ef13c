"""Do the error bars hold on exact, coarse γ-surfaces? 240 seeded ones, in about a minute."""

from multiprocessing import Pool

import numpy as np
from references.coarse_tables import outcome
from timing import machine, table

SEEDS = range(2000, 2240)  # none of those that the rule was chosen on

if __name__ == "__main__":
    machine()
    with Pool() as workers:
        kinds, drifts, errors, stated = map(np.array, zip(*workers.map(outcome, SEEDS, 1), strict=True))
    rows = []
    for kind in *dict.fromkeys(kinds), "all":
        is_chosen = (kinds == kind) | (kind == "all")
        ratios = (stated / errors)[is_chosen]
        ratios = ratios[np.isfinite(ratios)]
        within = f"{np.mean(ratios >= 1 / 3):.0%}"
        rows.append([kind, len(ratios), within, f"{np.median(ratios):.1f}×", drifts[is_chosen].sum()])
    header = ["cell", "widths", "within three uncertainties", "median bar over error", "false drifts"]
    table("Exact tables of 8 to 12 points a side", header, rows)
