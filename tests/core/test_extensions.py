"""The other operators, and the rival time steps."""

from math import gamma, pi, sin

import numpy as np
import pytest
from pytest import approx

from weertman import Cubic, Problem, Sinusoidal, errors, solve

HALF = Problem(Sinusoidal(), 0.5)


@pytest.mark.parametrize("method", ["pcs", "newton", "spectral"])
@pytest.mark.parametrize(
    ("operator", "c"),
    [({"alpha": 0.75}, 0.411423), ({"alpha": 1.5}, 0.842624), ({"gradient": 0.1}, 0.743561601868)],
    ids=str,
)
def test_reference_velocities(operator, c, method):
    within = 1e-9 if method == "spectral" and "gradient" in operator else 1e-5
    assert solve(Problem(Sinusoidal(), 0.5, **operator), method, L=50, m=16384, dt=0.1).velocity == approx(
        c, rel=within
    )


@pytest.mark.parametrize("potential", [Sinusoidal(), Cubic()], ids=repr)
@pytest.mark.parametrize("alpha", [0.3, 0.5, 1.9, 2])
def test_the_pcs_converges_on_a_fine_grid_at_any_alpha(potential, alpha):
    solution = solve(Problem(potential, 0.5, alpha=alpha), L=25, m=8192, dt=0.1, uncertainty=False)
    assert solution.iterations < 300
    assert errors(solution).velocity < (0.05 if alpha < 1 else 1e-3)


@pytest.mark.parametrize("potential", [Sinusoidal(), Cubic()], ids=repr)
@pytest.mark.parametrize(("alpha", "x"), [(0.3, 1e10), (0.5, 1e6), (1.9, 1e3)])
def test_tails_have_the_predicted_exponent_and_size(potential, alpha, x):
    problem = Problem(potential, 0.5, alpha=alpha)
    near, far = solve(problem, "spectral")([x, 2 * x]) - problem.eta_r
    assert np.log2(near / far) == approx(alpha, abs=0.01)
    stress = (problem.eta_l - problem.eta_r) * gamma(alpha) * sin(pi * alpha / 2) / pi
    assert near == approx(stress / potential.curvature(problem.eta_r, 0.5) / x**alpha, rel=0.01)


@pytest.mark.parametrize("potential", [Sinusoidal(), Cubic()], ids=repr)
@pytest.mark.parametrize("alpha", [0.5, 1.9])
def test_tails_inside_the_box_do_not_come_from_the_reference_function(potential, alpha):
    problem, x = Problem(potential, 0.5, alpha=alpha), np.array([30.0, 60.0])
    bare = solve(problem, "newton", L=2000, m=2**15, tails="constant", uncertainty=False)
    core = bare.x[np.argmin(np.abs(bare.eta - (problem.eta_l + problem.eta_r) / 2))]  # unequal tails move it
    slopes = np.log2(
        [np.divide(*bare.derivative(core + x)), np.divide(*solve(problem, "spectral").derivative(x))]
    )
    assert slopes[0] == approx(slopes[1], abs=0.02)
    assert slopes[0] == approx(alpha + 1, abs=0.1)


def test_the_laplacians_tail_is_exponential():
    problem = Problem(Sinusoidal(), 0.5, alpha=2)
    solution = solve(problem, "spectral")
    near, far = solution([3, 4]) - problem.eta_r
    rate = np.log(near / far)
    assert rate**2 - solution.velocity * rate == approx(Sinusoidal().curvature(problem.eta_r), rel=1e-3)


@pytest.mark.parametrize("c", [0, 1, -1, 1.9])
def test_the_laplacian_converges_to_tanh_at_second_order(c):
    coarse, fine = (solve(Problem(Cubic(), c, alpha=2), L=16, m=m, dt=0.1) for m in (1024, 2048))
    assert np.log2(errors(coarse).eta / errors(fine).eta) == approx(2, abs=0.1)
    assert fine(np.linspace(-3, 3, 7)) == approx(-np.tanh(np.linspace(-3, 3, 7)), abs=1e-3)
    assert fine.velocity == approx(c, abs=1e-3)


def test_the_spectral_laplacian_needs_a_small_step():
    problem, grid = Problem(Cubic(), 1, alpha=2), {"L": 16, "m": 512, "laplacian": "spectral"}
    assert "lower dt" in solve(problem, dt=0.1, throw=False, **grid).message
    assert solve(problem, **grid).velocity == approx(solve(problem, "newton", **grid).velocity, abs=1e-6)


@pytest.mark.parametrize("method", ["euler", "semi_implicit"])
@pytest.mark.parametrize("alpha", [1, 1.5])
def test_unsplit_schemes_solve_the_same_equations(method, alpha):
    problem = Problem(Sinusoidal(), 0.5, alpha=alpha)
    theirs = solve(problem, method, L=6, m=128)
    assert theirs.eta == approx(solve(problem, L=6, m=128, dt=theirs.dt).eta, abs=1e-9)


def test_eulers_limit_is_proportional_to_h():
    for m in 128, 512:
        assert solve(HALF, "euler", L=6, m=m, dt=0.35 * 6 / m).converged
        assert "lower dt" in solve(HALF, "euler", L=6, m=m, dt=0.7 * 6 / m, throw=False).message


@pytest.mark.parametrize(("method", "order"), [("lie", 1), ("strang", 2)])
def test_splittings_have_their_order_in_dt(method, order):
    coarse, fine = (errors(solve(HALF, method, L=12, m=1024, dt=dt)).eta for dt in (0.02, 0.01))
    assert np.log2(coarse / fine) == approx(order, abs=0.1)
