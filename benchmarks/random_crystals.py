"""Does a crystal converge with no guess? 300 seeded fcc crystals, at a speed and at its stress."""

from collections import Counter
from functools import partial
from multiprocessing import Pool

import numpy as np
from references.random_crystals import HEAVY, USUAL, outcome
from timing import machine, table


def counts(drags):
    with Pool() as workers:
        at_speed, at_stress, misses, _ = zip(
            *workers.map(partial(outcome, drags=drags), range(300)), strict=True
        )
    others = ", ".join(
        f"{count} {status}" for status, count in Counter(at_speed).items() if status != "converged"
    )
    return (
        at_speed.count("converged"),
        others,
        at_stress.count("converged"),
        int(np.sum(np.abs(misses) < 1e-8)),
    )


if __name__ == "__main__":
    machine()
    header = ["η_v (Pa·s/m)", "converged at the speed", "the others", "at its stress", "speed back to 1e-8"]
    table("300 fcc crystals", header, [["5e5", *counts(USUAL)], ["1e5 to 5e6", *counts(HEAVY)]])
