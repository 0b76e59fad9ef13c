"""The PCS on grids too fine for the scheme as printed, and the remedies that failures name."""

import numpy as np
import pytest
from pytest import approx
from references.random_failures import as_advised, case, run

from weertman import Cubic, Problem, Sinusoidal, solve
from weertman.methods.box import march

TOO_FINE = [
    (Sinusoidal(), 0.1, {"L": 0.4, "m": 2048, "dt": 0.1}),
    (Sinusoidal(), 0.6, {"L": 3.125, "m": 4096, "dt": 0.1}),
    (Sinusoidal(), -0.6, {"L": 3, "m": 512, "dt": 0.2, "order": 2}),
    (Sinusoidal(), 0.6, {"L": 3, "m": 4096, "dt": 0.2, "order": 1, "tails": "constant"}),
    (Cubic(), 0.5, {"L": 5, "m": 8192, "dt": 0.1}),
]


def printed_alone(box, printed, v, dt, pace, most):
    return march.march(box, printed, v, pace, most)


@pytest.mark.parametrize(("potential", "sigma", "settings"), TOO_FINE)
def test_the_cure_finds_newtons_solution_in_a_coarse_grids_steps(potential, sigma, settings):
    problem = Problem(potential, sigma)
    cured, by_newton, coarse = (
        solve(problem, method, **settings | changes, uncertainty=False)
        for method, changes in [("pcs", {}), ("newton", {}), ("pcs", {"m": 64})]
    )
    assert cured.message.startswith("The printed scheme fails on so fine a grid")
    assert cured.velocity == approx(by_newton.velocity, rel=1e-8)
    assert cured.eta == approx(by_newton.eta, abs=1e-8)
    assert cured.iterations <= 10 * coarse.iterations
    assert not coarse.message


def test_a_very_fine_grid_with_no_other_setting_gives_the_closed_form():
    assert solve(Problem(Sinusoidal(), 0.6), m=65536).velocity == approx(0.75, rel=1e-6)


@pytest.mark.parametrize(
    ("sigma", "L_over_a", "m"), [(0.9, 2.5, 2048), (0.9, 2.5, 8192), (0.1, 2.5, 1024), (0.6, 20, 1024)]
)
def test_where_the_printed_scheme_converges_no_bit_and_no_count_changes(sigma, L_over_a, m, monkeypatch):
    problem = Problem(Sinusoidal(), sigma)
    settings = {"L": L_over_a * problem.a_mean, "m": m, "dt": 0.1, "uncertainty": False}
    ours = solve(problem, **settings)
    monkeypatch.setattr("weertman.methods.box.solver.march_with_cure", printed_alone)
    printed = solve(problem, **settings)
    assert (ours.velocity, ours.iterations, ours.message) == (printed.velocity, printed.iterations, "")
    assert np.array_equal(ours.eta, printed.eta)


def test_the_remedy_that_a_failure_names_cures_it():
    failures = 0
    for seed in range(24):
        problem, arguments = case(seed)
        first = run(problem, arguments)
        if not first.converged:
            failures += 1
            assert run(problem, as_advised(arguments, first.message)).converged, (seed, first)
    assert failures >= 6
