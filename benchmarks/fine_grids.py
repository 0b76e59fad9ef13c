"""The PCS on seeded fine grids, beside `newton` and beside itself on a coarse grid. A quarter of an hour."""

from multiprocessing import Pool
from typing import NamedTuple

import numpy as np
from timing import machine, table

from weertman import CamelHump, Cubic, Problem, Sinusoidal, solve
from weertman.methods.equation import Equation

POWERS = [*range(10, 15)] * 16 + [15, 16] * 6 + [17, 18] * 3  # of 2: one m for each seed
COARSE_STEP = 0.03  # of ā: it resolves the core, and is far from too fine


class Result(NamedTuple):
    is_cured: bool
    gap: float  # from newton's η, or NaN if the PCS failed
    steps: float  # over the coarse grid's


def result(seed):
    rng = np.random.default_rng(seed)
    potential = [Sinusoidal(), Sinusoidal(), Cubic(), CamelHump(5)][rng.integers(4)]
    problem = Problem(potential, rng.uniform(-0.95, 0.95) * potential.sigma_limits[1])
    L_over_a = 2 ** rng.uniform(1.3, 4.3)
    settings = {
        "L": L_over_a * problem.a_mean,
        "dt": rng.uniform(0.25, 0.95) * 2 / Equation(problem).max_curvature,
        "order": int(rng.integers(1, 5)),
        "tails": str(rng.choice(["refined", "constant"])),
        "throw": False,
        "uncertainty": False,
    }
    m = 2 ** POWERS[seed]
    by_newton = solve(problem, "newton", m=m, **settings)
    if not by_newton.converged:
        return None
    fine = solve(problem, m=m, **settings)
    coarse = solve(problem, m=round(L_over_a / COARSE_STEP), **settings)
    gap = np.abs(fine.eta - by_newton.eta).max() if fine.converged else np.nan
    found = Result(bool(fine.message), gap, fine.iterations / coarse.iterations)
    if not (found.gap < 1e-7 and found.steps <= 10):
        print(f"Seed {seed}: {fine!r}, and {coarse.iterations} iterations on the coarse grid", flush=True)
    return found


def row(name, results):
    gaps, steps = np.array([(one.gap, one.steps) for one in results]).T
    failed = int(np.isnan(gaps).sum())
    return [
        name,
        len(results),
        failed,
        f"{np.nanmax(gaps):.0e}",
        f"{np.median(steps):.1f}×",
        f"{steps.max():.1f}×",
    ]


if __name__ == "__main__":
    machine()
    with Pool() as workers:
        results = [one for one in workers.map(result, range(len(POWERS))[::-1], chunksize=1) if one]
    rows = [
        row("as printed", [one for one in results if not one.is_cured]),
        row("cured", [one for one in results if one.is_cured]),
    ]
    header = ["the PCS", "grids", "failed", "furthest from newton's η", "median steps", "most steps"]
    table(f"Of {len(POWERS)} grids, those that newton solves", header, rows)
