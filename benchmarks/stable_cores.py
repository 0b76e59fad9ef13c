"""Is the core that is returned a stable one? 240 seeded surfaces, half exact and half fitted to tables."""

import sys
from collections import Counter
from multiprocessing import Pool

import numpy as np
from references.random_surfaces import FAMILIES, stability
from timing import machine, table

LOWER = 1e-6  # in A b², where a core's own energy is about 0.1
NEGATIVE = -1e-4  # of the well's curvature: the slow mode of far partials is known no better


def row(name, cases):
    at_rest, moving, gains, relaxed, static, in_motion = map(np.array, zip(*cases, strict=True))
    others = Counter(status for status in (*at_rest, *moving) if status not in ("converged", ""))
    return [
        name,
        len(cases),
        ", ".join(f"{count} {status}" for status, count in others.items()) or "none",
        relaxed.sum(),
        np.sum(gains > LOWER),
        f"{np.sum(static < NEGATIVE)}, {np.sum(in_motion < NEGATIVE)}",
    ]


if __name__ == "__main__":
    machine()
    first = int(sys.argv[1]) if len(sys.argv) > 1 else 0
    with Pool() as workers:
        cases = workers.map(stability, range(first, first + 240), 1)
    rows = [row(family.__name__, cases[(i - first) % 6 :: 6]) for i, family in enumerate(FAMILIES)]
    header = ["plane", "surfaces", "no front", "kicks that settled", "lowered", "unstable at rest, moving"]
    table("Stable cores", header, [*rows, row("all", cases)])
    for seed, case in enumerate(cases, first):
        if "stalled" in case[:2] or case[2] > LOWER or min(case[4:]) < NEGATIVE:
            print("seed", seed, case)
