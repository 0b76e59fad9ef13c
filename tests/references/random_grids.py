"""Summaries of box studies that are solved in place, and seeded grids with the orders of much finer ones."""

from itertools import product

import numpy as np
import xarray as xr

from weertman import Cubic, Problem, Sinusoidal, errors, solve

INDICATORS = "eta", "density", "velocity"
DEFAULTS = {
    "potential": "sinusoidal",
    "sigma": 0.6,
    "alpha": 1.0,
    "gradient": 0.0,
    "method": "pcs",
    "tol": 1e-10,
    "dt": 0.1,
    "order": 3,
    "tails": "refined",
    "laplacian": "centred",
}
POTENTIALS = {"sinusoidal": Sinusoidal(), "cubic": Cubic()}


def solved(potential, sigma, alpha, gradient, L_over_a, m=None, h_over_a=None, **options):
    """One point's results, under their stored names."""
    problem = Problem(POTENTIALS[potential], sigma, alpha=alpha, gradient=gradient)
    m = m or round(L_over_a / h_over_a)
    L = L_over_a * problem.a_mean
    solution = solve(problem, L=L, m=m, **options, throw=False, uncertainty=False)
    found = {"L": L, "m": m, "h": L / m, "a_mean": problem.a_mean, "velocity": solution.velocity}
    measured = errors(solution) if solution.converged else None
    found["status"] = str(solution.status)
    return found | {f"error_{name}": getattr(measured, name, np.nan) for name in INDICATORS}


def summary(**settings):
    """What a run would store. Each list is a dimension."""
    settings = DEFAULTS | settings
    axes = {name: values for name, values in settings.items() if isinstance(values, list)}
    rows = [solved(**settings | dict(zip(axes, point, strict=True))) for point in product(*axes.values())]
    shape = [len(values) for values in axes.values()]
    results = [name for name in rows[0] if name not in settings]
    data = {name: (tuple(axes), np.reshape([row[name] for row in rows], shape)) for name in results}
    return xr.Dataset(data, coords=settings)


def grid(seed):
    """A study of the sinusoid as a user might type it. Many are too coarse to settle an order."""
    rng = np.random.default_rng(seed)
    ratio = rng.choice([1.5, 2, 2, 3])
    settings = {
        "sigma": rng.choice(
            [rng.uniform(0.05, 0.95), -rng.uniform(0.05, 0.95), 1 - 10 ** rng.uniform(-3, -1)]
        ),
        "order": int(rng.integers(1, 5)),
        "tails": str(rng.choice(["refined", "refined", "constant"])),
    }
    lengths = 2 ** rng.uniform(0, 3) * ratio ** np.arange(rng.integers(3, 8))
    settings["L_over_a"] = lengths[lengths < 200].tolist()
    count = rng.integers(3, 8)
    if rng.random() < 0.5:
        nodes = 2 ** int(rng.integers(4, 9)) * 2 ** np.arange(count)
        return settings | {"m": nodes[nodes <= 8192].tolist()}
    steps = 2 ** rng.uniform(-4, -1.5) / ratio ** np.arange(count)
    return settings | {"h_over_a": steps[max(settings["L_over_a"]) / steps < 30_000].tolist()}


def finer_orders(sigma, order, tails, **_):
    """By indicator, plain slopes in h and L, each on a grid where the other error is negligible."""
    common = DEFAULTS | {"sigma": sigma, "tol": 1e-12, "method": "newton"}
    # The stencil's error is the same with any tails, and that of the tails with any stencil.
    in_h = [solved(**common | {"order": order}, L_over_a=320, h_over_a=0.04 / 2**i) for i in range(4)]
    in_L = [
        solved(**common | {"order": 4, "tails": tails}, L_over_a=2.5 * 2**i, h_over_a=0.001) for i in range(6)
    ]
    return {"order_in_h": last_slopes(in_h, floor=2e-8), "order_in_L": last_slopes(in_L, floor=2e-9)}


def last_slopes(halvings, floor):
    """Between the last two points whose errors are well above what the other term leaves."""
    slopes = {}
    for name in INDICATORS:
        above = [one[f"error_{name}"] for one in halvings if one[f"error_{name}"] > floor]
        slopes[name] = np.log2(above[-2] / above[-1]) if len(above) > 1 else np.nan
    return slopes
