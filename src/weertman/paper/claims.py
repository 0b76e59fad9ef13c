"""Each statement of the paper that can be checked, beside our result and a computed verdict."""

import re
from collections.abc import Iterator
from math import cos, floor, log10, pi
from typing import NamedTuple

import numpy as np

from ..figures.collapse import collapsed
from ..potentials import CamelHump, Sinusoidal
from ..problem import Problem
from ..results.reading import Results
from ..solver import solve
from .measures import ORDER, exponent, finest, nearest, optima, order_in_dt, step_limit, tail_exponent
from .registry import Registry

SECTIONS = Registry()

# As printed in the paper.
TABLE_1 = {
    0.25: (5.39992e-5, 2.01277e-5),
    0.1: (5.39991e-5, 2.01266e-5),
    0.01: (5.39990e-5, 2.01260e-5),
    0.001: (5.39990e-5, 2.01260e-5),
}
TABLE_2 = {
    32: (2.1e-2, 0.781),
    128: (4.9e-4, 0.195),
    512: (5.5e-5, 0.195),
    2048: (6.8e-6, 0.195),
    8192: (8.5e-7, 0.195),
}
_MOST_DIGITS = 5  # a sixth digit of Table I's errors is below the tolerance at which the paper's scheme stops
_ORDERS_OF_MAGNITUDE = 100

# The claims that are known to differ, by their first words.
ERRATA = {
    "Rough initial data: h": "h = 0.39 is a misprint for 0.039",
    "c(σ₁)": "c(σ₁) rounds to 7.92, not 7.91",
    "Gain on η from refined tails": "refined tails gain under 100× at σ₂",
    "The PCS converges however fine": "the PCS as printed fails on very fine grids",
    "The PCS is stable": "the PCS is not stable at large Δt",
    "The semi-implicit scheme is stable": "nor is the semi-implicit scheme",
    "The splittings are stable": "nor is Strang's splitting",
}


class Claim(NamedTuple):
    claim: str
    paper: str
    ours: str
    criterion: str
    verdict: str
    erratum: str  # a short name, if it differs in a way that the manual explains


def _judged(claim: str, paper: str, ours: str, criterion: str, holds: object) -> Claim:
    """Nothing agrees on the strength of a missing number."""
    agrees = holds and not re.search(r"\bnan\b", ours)
    erratum = next((words for start, words in ERRATA.items() if claim.startswith(start) and not agrees), "")
    return Claim(claim, paper, ours, criterion, "agrees" if agrees else "differs", erratum)


def _printed(claim: str, paper: float, ours: float, digits: int) -> Claim:
    """The one rule for every printed number: ours rounds to it."""
    judged = min(digits, _MOST_DIGITS)
    holds = abs(ours - paper) <= 0.5 * 10 ** (floor(log10(abs(paper))) - judged + 1)
    criterion = f"to the printed digits, {_MOST_DIGITS} at most"
    return _judged(claim, f"{paper:#.{digits}g}".rstrip("."), f"{ours:.{judged + 2}g}", criterion, holds)


def _power(claim: str, paper: float, ours: float, within: float = 0.2) -> Claim:
    return _judged(claim, f"{paper:g}", f"{ours:.2f}", f"within {within:g}", abs(ours - paper) <= within)


@SECTIONS.of("time_step", "scaling_sigma_2")
def tables(results: Results) -> Iterator[Claim]:
    for dt, printed in TABLE_1.items():
        row = nearest(results["time_step"], "dt", dt)
        for name, paper, ours in zip("ηc", printed, (row.error_eta, row.error_velocity), strict=True):
            yield _printed(f"Table I: error on {name}, Δt = {dt}", paper, ours, 6)
    yield _printed("Table I: 2L", 638, 2 * row.L, 3)
    yield _printed("Table I: h", 0.156, row.h, 3)
    best = optima(results, "scaling_sigma_2")
    for nodes, (error, optimum) in TABLE_2.items():
        row = nearest(best, "m", nodes / 2)
        yield _printed(f"Table II: least error on η, 2m = {nodes}", error, row.least_error, 2)
        yield _printed(
            f"Table II: optimum h·2L/a² (labelled hL/a² in the paper), 2m = {nodes}",
            optimum,
            2 * row.optimal_hL,
            3,
        )


@SECTIONS.of("rough_start", "convergence", "accuracy")
def convergence(results: Results) -> Iterator[Claim]:
    rough, accuracy = results["rough_start"].iloc[0], results["accuracy"]
    yield _printed("Rough initial data: c", 15.9, rough.velocity, 3)
    yield _printed("Rough initial data: a", 15.9, rough.core_width, 3)
    yield _printed("Rough initial data: L", 80, rough.L, 2)
    yield _printed("Rough initial data: h (a misprint: L/m is 80/2048)", 0.39, rough.h, 2)
    for name, angle, paper in ("σ₁", 0.04, 7.91), ("σ₂", 0.1, 3.08), ("σ₃", 0.002, 159):
        ours = nearest(accuracy, "sigma", cos(angle * pi)).velocity
        yield _printed(f"c({name})", paper, ours, 3)

    rows = results["convergence"].sort_values("sigma")
    history = np.log(results.profile("convergence", nearest(rows, "sigma", cos(0.1 * pi)))["history"])
    straight = -np.corrcoef(np.arange(len(history))[len(history) // 3 :], history[len(history) // 3 :])[0, 1]
    yield _judged(
        "Convergence is exponential in time (σ₂)",
        "yes",
        f"correlation {straight:.4f}",
        "above 0.99",
        straight > 0.99,
    )
    counts = rows.iterations.where(rows.converged)[~(rows.velocity <= 1)]
    yield _judged(
        "Iterations grow as advection dominates (c > 1)",
        "yes",
        f"{counts.iloc[0]} to {counts.iloc[-1]}",
        "never fall",
        counts.is_monotonic_increasing,
    )
    spread = accuracy.error_eta.max(skipna=False) / accuracy.error_eta.min()
    yield _judged(
        "The error on η depends weakly on c", "yes", f"varies {spread:.1f}×", "under 10×", spread < 10
    )
    row = nearest(accuracy, "sigma", cos(0.1 * pi))
    worst = np.max([row.error_eta, row.error_velocity])
    yield _judged("2048 nodes give η and c to 1e-4 (σ₂)", "1e-4", f"{worst:.1e}", "at most", worst <= 1e-4)


@SECTIONS.of(
    "scaling_sigma_2", "scaling_sigma_3", "scaling_order", "orders_and_tails", "unequal_wells", "stability"
)
def scaling(results: Results) -> Iterator[Claim]:
    for name, study in ("σ₂", "scaling_sigma_2"), ("σ₃", "scaling_sigma_3"):
        rows = collapsed(results[study].query("converged"), ORDER, ORDER)
        widest = rows[(rows.L_over_a == rows.L_over_a.max()) & (rows.hL > 0.7)]
        yield _power(f"Exponent of the error in h at {name}, large L", 3, exponent(finest(widest, "h"), "h"))
    rows = collapsed(results["scaling_sigma_2"].query("converged"), ORDER, ORDER)
    small = rows[(rows.h_over_a == rows.h_over_a.min()) & (rows.hL < 0.06)]
    yield _power("Exponent of the error in L at σ₂, small h", -3, exponent(small, "L"))
    coarse = results["scaling_sigma_3"].query("h_over_a > 0.3")
    count = int(coarse.converged.sum())
    yield _judged(
        "Solves that converge at σ₃ with h/a = 0.31",
        "none",
        f"{count} of {len(coarse)}",
        "none",
        count == 0 < len(coarse),
    )

    for order, rows in results["scaling_order"].query("order > 1").groupby("order"):
        clear = rows[rows.error_eta > 1e-7]  # of the error that the box causes
        yield _power(f"Exponent of the error in h at order {order}", order, exponent(finest(clear, "h"), "h"))
    errors = (
        results["orders_and_tails"]
        .query("order == 3")
        .pivot(index="sigma", columns="tails", values="error_eta")
    )
    gains = errors.constant / errors.refined
    at_2 = gains.iloc[np.argmin(np.abs(gains.index - cos(0.1 * pi)))]
    yield _judged(
        "Gain on η from refined tails at order 3, σ₂",
        "orders of magnitude",
        f"{at_2:.0f}×",
        "100× or more",
        at_2 >= _ORDERS_OF_MAGNITUDE,
    )
    ours = f"{gains.median(skipna=False):.0f}× (from {gains.min():.0f}× to {gains.max():.0f}×)"
    yield _judged(
        "The same, median over the loadings",
        "orders of magnitude",
        ours,
        "100× or more",
        gains.median(skipna=False) >= _ORDERS_OF_MAGNITUDE,
    )

    cubic = results["unequal_wells"].query("potential == 'cubic'")
    yield _power(
        "Conjecture: exponent in L with unequal wells", -2, exponent(cubic.nlargest(3, "L"), "L"), 0.3
    )
    yield _on_a_fine_grid()
    limits = [step_limit(rows)[1] for _, rows in results["stability"].groupby("sigma")]
    ours = f"fails from Δt = {min(limits):g}"
    yield _judged("The PCS is stable for every Δt", "yes", ours, "no failure", np.isinf(min(limits)))


def _on_a_fine_grid() -> Claim:
    """No grid of the paper's is fine enough to show this, so it has a solve of its own."""
    problem = Problem(Sinusoidal(), 0.1)
    pcs, newton = (
        solve(problem, method, L=2.5 * problem.a_mean, m=2048, dt=0.1, uncertainty=False, throw=False)
        for method in ("pcs", "newton")
    )
    ending = "needs our cure" if pcs.message else "converges as printed"
    ours = f"{ending}; c is within {abs(pcs.velocity - newton.velocity):.0e} of Newton's"
    claim = "The PCS converges however fine the grid (σ = 0.1, L = 2.5a, 2m = 4096, Δt = 0.1)"
    return _judged(claim, "yes", ours, "as printed", pcs.converged and not pcs.message)


@SECTIONS.of("camel_static", "camel_profile", "camel_sweep")
def camel_hump(results: Results) -> Iterator[Claim]:
    sweep = results["camel_sweep"].query("method == 'spectral'").sort_values("sigma")
    yield _printed("Camel hump: σ_lim", 0.5902, CamelHump(sweep.r.iloc[0]).sigma_limits[1], 4)
    error = results["camel_static"].error_eta.min()
    yield _judged(
        "Camel hump: the exact static core is recovered",
        "yes",
        f"error {error:.1e}",
        "under 1e-5",
        error < 1e-5,
    )
    density = -results.profile("camel_profile", results["camel_profile"].iloc[0])["density"]
    peaks = int(
        np.sum((density[1:-1] > np.maximum(density[:-2], density[2:])) & (density[1:-1] > density.max() / 10))
    )
    yield _judged("Camel hump: bumps in the density at σ = 0.5274", "2", str(peaks), "equal", peaks == 2)
    for name, values in ("c", sweep.velocity), ("a", sweep.core_width):
        ours = f"{values.iloc[0]:.3g} to {values.iloc[-1]:.4g}"
        yield _judged(
            f"Camel hump: {name} increases with σ", "yes", ours, "never falls", values.is_monotonic_increasing
        )


@SECTIONS.of("fractional", "gradient", "laplacian", "laplacian_variants")
def operators(results: Results) -> Iterator[Claim]:
    for name, study in (
        ("|∂x|^α (with our preconditioner above α = 1)", "fractional"),
        ("the gradient term", "gradient"),
    ):
        errors = results[study].query("method == 'pcs'").error_velocity
        worst = errors.max(skipna=False)
        yield _judged(
            f"The method applies to {name}",
            "presumably",
            f"error on c up to {worst:.0e}",
            "under 1 %",
            worst < 0.01,
        )
    for _, row in results["fractional"].query("method == 'spectral' and alpha in [0.3, 0.5, 1.9]").iterrows():
        profile = results.profile("fractional", row)
        far = 10 ** (3 / min(row.alpha, 1))  # where the next term of the tail is a thousand times smaller
        well = -1.0 if row.potential == "cubic" else np.arcsin(row.sigma) / (2 * pi)
        power = tail_exponent(profile, well, far / 10, far * 10)
        yield _power(f"Exponent of the tail, α = {row.alpha:g}, {row.potential}", -row.alpha, power, 0.02)
    for sigma, rows in results["laplacian"].groupby("sigma"):
        yield _power(
            f"Laplacian: exponent in h of the distance to −tanh x, c = {sigma:g}",
            2,
            exponent(finest(rows, "h"), "h"),
        )
    rows = results["laplacian_variants"]
    rows = rows[rows.m == rows.m.max()]
    centred, spectral = (step_limit(rows[rows.laplacian == kind])[0] for kind in ("centred", "spectral"))
    ours = f"Δt up to {spectral:g}, against {centred:g}"
    yield _judged(
        "The spectral Laplacian needs a small Δt",
        "yes",
        ours,
        "10× below the centred one",
        spectral <= centred / 10,
    )


@SECTIONS.of("schemes", "euler_limit")
def schemes(results: Results) -> Iterator[Claim]:
    by_method = dict(list(results["schemes"].groupby("method")))
    for method in "lie", "strang":
        order = order_in_dt(by_method[method], "error_eta")
        yield _judged(
            f"{method.title()} splitting depends on Δt",
            "yes",
            f"error on η ∝ Δt^{order:.2f}",
            "exponent above 0.8",
            order > 0.8,
        )
    errors = by_method["pcs"].error_eta
    spread = errors.max() / errors.min() - 1
    yield _judged(
        "The PCS hardly depends on Δt", "yes", f"error varies by {spread:.1e}", "under 1 %", spread < 0.01
    )
    ratios = np.array(
        [step_limit(rows)[0] / rows.h.iloc[0] for _, rows in results["euler_limit"].groupby("m")]
    )
    ours = f"Δt/h up to {ratios.min():.2f}–{ratios.max():.2f}"
    yield _judged("Explicit Euler needs a small Δt/h", "yes", ours, "below 1 on every grid", ratios.max() < 1)

    pcs, implicit = (by_method[method].set_index("dt") for method in ("pcs", "semi_implicit"))
    both = pcs.converged & implicit.converged
    gap, ratio = (
        (implicit.velocity - pcs.velocity)[both].abs().max(),
        (implicit.transforms / pcs.transforms)[both].median(),
    )
    ours = f"{ratio:.1f}× the Fourier multiplications, c within {gap:.0e}"
    yield _judged(
        "The semi-implicit scheme costs more for the same answer",
        "yes",
        ours,
        "over 1.5×, within 1e-8",
        ratio > 1.5 and gap < 1e-8,
    )
    for name, methods in (
        ("The semi-implicit scheme is", ["semi_implicit"]),
        ("The splittings are", ["lie", "strang"]),
    ):
        failed = min(step_limit(by_method[method])[1] for method in methods)
        ours = "no failure" if np.isinf(failed) else f"fails from Δt = {failed:.2g}"
        yield _judged(f"{name} stable at large Δt", "yes", ours, "no failure", np.isinf(failed))
