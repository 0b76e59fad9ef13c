"""The three methods beside plain NumPy and SciPy's Newton-Krylov. Writes docs/figures/work_precision.png.

Nothing starts from its answer: the box methods use a_ref = ā/2 or 5ā, and `spectral` starts from an
arctangent 1.5 times too wide, with a reference function that is never narrower than 1.5ā.
"""

import sys
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np
from references.plain import Plain
from scipy.optimize import NoConvergence, newton_krylov
from scipy.sparse.linalg import LinearOperator
from timing import machine, race, table

from weertman import CamelHump, Problem, Sinusoidal, exact_solution, solve
from weertman.figures.style import COLOURS, MARKERS, label, legend, panels, save
from weertman.methods.box.equations import Box, Resolvent
from weertman.methods.box.march import march
from weertman.methods.box.schemes import pcs
from weertman.methods.equation import Equation
from weertman.methods.fft import Padded
from weertman.methods.options import Options

EASY, FAST = Problem(Sinusoidal(), 0.5), Problem(Sinusoidal(), np.cos(0.002 * np.pi))
CASES = {
    "easy: sinusoid, σ = 0.5": (EASY, {"L": 20 * EASY.a_mean, "m": 1024}),
    "fast: sinusoid, σ₃": (FAST, {"L": 20 * FAST.a_mean, "m": 1024}),
    "dissociated: camel hump, σ = 0.1": (
        Problem(CamelHump(5), 0.1),
        {"L": 24.5, "m": 1024, "aref_over_a": 5},
    ),
}


def ours(method, problem, **grid):
    return solve(problem, method, **{"dt": 0.1} | grid, uncertainty=False).velocity


def best_step(problem, **grid):
    """The Δt at which the PCS takes the fewest steps."""
    best, fewest = None, 100_000
    for dt in np.geomspace(0.1, 12.8, 29).round(3):
        solution = solve(problem, **grid, dt=dt, max_iterations=fewest, uncertainty=False, throw=False)
        if solution.converged:
            best, fewest = float(dt), solution.iterations
    return best


def plain(problem, **grid):
    return Plain(problem, **grid).solve()[1]


def scipy_newton(problem, L, m, aref_over_a=0.5, dt=0.1):
    """On our residual, with a Fourier preconditioner, after 20 PCS steps: from v = 0 it fails at σ₃.

    NaN if it fails, or ends on another solution.
    """
    box = Box(Equation(problem), Options(aref_over_a=aref_over_a), L, m)
    v = march(box, pcs(box, dt), np.zeros(2 * m), dt, 19).v
    inverse = Resolvent(box, min(box.equation.well_curvatures), odd=False).at(box.follow(v, 0, dt)[0])
    preconditioner = LinearOperator((2 * m, 2 * m), lambda r: -inverse(r), dtype=float)
    try:
        v = newton_krylov(
            lambda v: box.residual(v, *box.follow(v, 0, dt)),
            v,
            inner_M=preconditioner,
            f_tol=1e-10,
            maxiter=100,
        )
    except (NoConvergence, ValueError):
        return np.nan
    return box.follow(v, 0, dt)[0] if np.diff(v + box.eta_ref).max() < 0.01 else np.nan


def contestants(problem, grid):
    """Each method on a box, at the PCS's best Δt. SciPy may also start at Δt = 0.1, if that is quicker."""
    grid = grid | {"dt": best_step(problem, **grid)}
    runs = {key: partial(run, problem, **grid) for key, run in ON_A_BOX.items()}
    starts = runs["SciPy"], partial(runs["SciPy"], dt=0.1)
    times = race(*starts, rounds=2)
    runs["SciPy"] = starts[np.argmin(np.where(np.isnan([start() for start in starts]), np.inf, times))]
    return runs


ON_A_BOX = {
    "plain NumPy": plain,
    "pcs": partial(ours, "pcs"),
    "SciPy": scipy_newton,
    "newton": partial(ours, "newton"),
}


def true_velocity(problem):
    return (exact_solution(problem) or solve(problem, "spectral", tol=1e-12)).velocity


def step_times(m):
    """One step of the plain scheme, one of ours, and our four FFTs alone."""
    box, theirs, v = (
        Box(Equation(FAST), Options(), 20 * FAST.a_mean, m),
        Plain(FAST, 20 * FAST.a_mean, m),
        np.zeros(2 * m),
    )
    step, fft, ones = pcs(box, 0.1), Padded(2 * m, 4 * m), np.ones(2 * m + 1, complex)
    count = max(1, 40_000 // m)
    parts = (
        lambda: theirs.step(v),
        lambda: step(v, 1.0),
        lambda: (fft.multiply(v, ones), fft.multiply(v, ones)),
    )
    return (
        race(
            *(lambda part=part: [part() and None for _ in range(count)] for part in parts),
            rounds=25 if m < 1e5 else 7,
        )
        / count
    )


def steps():
    rows, first = [], None
    for power in 12, 14, 16, 18, 20:
        theirs, step, ffts = step_times(2 ** (power - 1))
        scaled = np.array([step, ffts]) / (2**power * power)
        first = scaled if first is None else first
        growth = [f"{ratio:.2f}" for ratio in scaled / first]
        rows.append(
            [f"2^{power}", f"{step * 1e3:.3g}", f"{theirs / step:.1f}×", f"{ffts / step:.0%}", *growth]
        )
    header = ["2m", "step (ms)", "faster than plain", "share of the FFTs", "step/(m log m)", "FFTs/(m log m)"]
    table("One PCS step", header, rows)


def solvers():
    rows = []
    quick = {"static: sinusoid, σ = 0": (Problem(Sinusoidal()), {"L": 20, "m": 1024})}
    for name, (problem, grid) in (CASES | quick).items():
        runs = contestants(problem, grid)
        times = dict(zip(runs, race(*runs.values(), rounds=9), strict=True))
        agreed = runs["pcs"]()
        cells = {
            key: f"{times[key] * 1e3:.3g}" if abs(run() - agreed) < 1e-6 * max(agreed, 1) else "fails"
            for key, run in runs.items()
        }
        ratios = [
            f"{times[key] / times['newton']:.1f}×" if cells[key] != "fails" else ""
            for key in ("pcs", "SciPy")
        ]
        rows.append([name, runs["pcs"].keywords["dt"], *cells.values(), *ratios])
    table("The same equations, 2m = 2048 (ms)", ["case", "Δt", *ON_A_BOX, "pcs/newton", "SciPy/newton"], rows)


def eight_digits():
    """The PCS gets the cheapest grid, out of powers of two, whose error is below 1e-8, and its best Δt."""
    problem = Problem(CamelHump(5), 0.5274)
    truth = true_velocity(problem)
    grids = (
        {"L": L, "m": 2**power, "aref_over_a": aref}
        for power in range(13, 19)
        for L in (100, 200, 400, 800)
        for aref in (0.5, 5)
    )
    grid = next(grid for grid in grids if abs(ours("newton", problem, **grid) / truth - 1) < 1e-8)
    grid["dt"] = best_step(problem, **grid | {"m": grid["m"] // 4})
    runs = {
        "pcs, L = {L}, m = {m}, a_ref = {aref_over_a}ā, Δt = {dt}".format(**grid): partial(
            ours, "pcs", problem, **grid
        )
    }
    runs |= {
        f"spectral, tol = {tol:g}": partial(ours, "spectral", problem, tol=tol) for tol in (1e-4, 1e-8, 1e-10)
    }
    slow, *quick = runs.values()
    times = race(slow, *quick * 10, rounds=5)
    times = [times[0], *times[1:].reshape(10, -1).min(axis=0)]
    rows = [
        [name, f"{abs(run() / truth - 1):.0e}", f"{time * 1e3:.3g}", f"{times[0] / time:.0f}×"]
        for (name, run), time in zip(runs.items(), times, strict=True)
    ]
    table("Camel hump at σ = 0.5274", ["method", "error on c", "time (ms)", "faster than pcs"], rows)


def without_tangent_map(run):
    """Under the tangent map the sinusoid's front is a rational function, which is an easy case for it."""
    with patch("weertman.methods.line.scalar.tangent.suits", return_value=False):
        return run()


def work_precision(figure):
    axes = panels(figure, 3)
    for ax, (name, (problem, grid)) in zip(axes, CASES.items(), strict=True):
        truth = true_velocity(problem)
        grids = [grid | {"L": grid["L"] * 2.0**k, "m": int(grid["m"] * 4.0**k)} for k in (-1, 0, 1, 2)]
        on_grids = [contestants(problem, g) for g in grids]
        lines = {key: [runs[key] for runs in on_grids] for key in ON_A_BOX}
        lines["spectral"] = quick = [
            partial(ours, "spectral", problem, tol=tol) for tol in (1e-4, 1e-7, 1e-9, 1e-11)
        ]
        lines["spectral, asinh map only"] = [partial(without_tangent_map, run) for run in quick]
        for (key, runs), colour, marker in zip(lines.items(), COLOURS, MARKERS, strict=False):
            velocities = []
            times = race(*(lambda run=run, out=velocities: out.append(run()) for run in runs), rounds=2)
            errors = np.maximum(np.abs(np.array(velocities[: len(runs)]) / truth - 1), 1e-16)
            ax.plot(times, errors, color=colour, marker=marker, label=key)
        ax.set_title(name)
        label(ax, "wall_time", "error_velocity", "xy")
    legend(axes[-1])


if __name__ == "__main__":
    machine()
    steps()
    solvers()
    eight_digits()
    if "--no-figure" not in sys.argv:
        save(work_precision, [Path(__file__).parent.parent / "docs" / "figures" / "work_precision.png"])
