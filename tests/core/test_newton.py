import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

from weertman import CamelHump, Cubic, Problem, Sinusoidal, solve


@settings(max_examples=80)
@given(
    potential=st.sampled_from([Sinusoidal(), CamelHump(2), CamelHump(5), Cubic()]),
    share=st.floats(-0.99, 0.99),
    L_over_a=st.sampled_from([3, 10, 40]),
    m=st.sampled_from([16, 64, 512]),
    order=st.integers(1, 4),
    tails=st.sampled_from(["refined", "constant"]),
    alpha=st.sampled_from([1, 1, 0.6, 1.5]),
)
def test_newton_finds_the_solution_of_the_pcs_on_any_grid(potential, share, L_over_a, m, order, tails, alpha):
    problem = Problem(potential, share * potential.sigma_limits[1], alpha=alpha)
    grid = {"L": L_over_a * problem.a_mean, "m": m, "order": order, "tails": tails, "dt": 0.1}
    pcs = solve(problem, "pcs", **grid, uncertainty=False, throw=False, max_iterations=5000)
    assume(pcs.converged)
    newton = solve(problem, "newton", **grid, uncertainty=False)
    assert newton.velocity == approx(pcs.velocity, rel=1e-7, abs=1e-8)
    assert newton.eta == approx(pcs.eta, abs=1e-7)


def test_newton_moves_partials_far_apart_without_the_pcs():
    assert (
        solve(Problem(CamelHump(50), 0.01), "newton", L=64, m=4096, max_iterations=400).velocity_uncertainty
        < 1e-4
    )


@pytest.mark.parametrize("dt", [1e-5, 0.1, 1, 1e4])
@pytest.mark.parametrize(
    "problem", [Problem(Sinusoidal(), np.cos(0.002 * np.pi)), Problem(CamelHump(5), 0.1)], ids=repr
)
def test_newton_takes_few_steps_whatever_dt_says(problem, dt):
    solution = solve(problem, "newton", L=20 * problem.a_mean, m=1024, dt=dt)
    assert solution.iterations < 20
    assert solution.velocity_uncertainty < 1e-3
    assert np.diff(solution.eta[5:-5]).max() < 0
