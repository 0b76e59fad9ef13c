"""The paper's scheme against the paper's numbers, and against a plain transcription."""

import pickle
from math import cos, pi

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from references.plain import Plain

from weertman import (
    AccuracyWarning,
    CamelHump,
    ConvergenceError,
    Cubic,
    Problem,
    Sinusoidal,
    Status,
    errors,
    exact_solution,
    solve,
)
from weertman.methods.equation import Equation
from weertman.methods.initial import rough

SIGMA_1, SIGMA_2, SIGMA_3 = (Problem(Sinusoidal(), cos(angle * pi)) for angle in (0.04, 0.1, 0.002))
HALF = Problem(Sinusoidal(), 0.5)


def scaled(problem, L_over_a, m, **settings):
    return solve(problem, L=L_over_a * problem.a_mean, m=m, uncertainty=False, **{"dt": 0.1} | settings)


@pytest.mark.parametrize("problem", [SIGMA_2, Problem(Cubic(), 0.5), Problem(CamelHump(5), 0.4)], ids=repr)
def test_the_iterates_are_those_of_a_plain_transcription(problem):
    eta, c, history = Plain(problem, 20, 512).solve()
    solution = solve(problem, L=20, m=512, dt=0.1)
    assert solution.history == approx(history, abs=1e-13)
    assert solution.eta == approx(eta, abs=1e-12)
    assert solution.velocity == approx(c, rel=1e-11)


@pytest.mark.parametrize(
    ("dt", "on_eta", "on_c"),
    [
        (0.25, 5.39992e-5, 2.01277e-5),
        (0.1, 5.39991e-5, 2.01266e-5),
        (0.01, 5.39990e-5, 2.01260e-5),
        (0.001, 5.39990e-5, 2.01260e-5),
    ],
)
def test_table_1(dt, on_eta, on_c):
    found = errors(scaled(SIGMA_1, 40, 2048, dt=dt))
    assert (found.eta, found.velocity) == approx((on_eta, on_c), rel=2e-5)


@pytest.mark.parametrize(
    ("nodes", "printed", "best_L"),
    [
        (32, "2.1e-02", 2.5),
        (128, "4.9e-04", 2.5),
        (512, "5.5e-05", 5),
        (2048, "6.8e-06", 10),
        (8192, "8.5e-07", 20),
    ],
)
def test_table_2(nodes, printed, best_L):
    found = {L: errors(scaled(SIGMA_2, L, nodes // 2)).eta for L in (2.5, 5, 10, 20, 40) if L / nodes < 0.16}
    assert min(found, key=found.get) == best_L
    assert f"{found[best_L]:.1e}" == printed


@pytest.mark.parametrize("order", [2, 3, 4])
def test_the_exponent_in_h_follows_the_order(order):
    coarse, fine = (errors(scaled(SIGMA_2, 40, m, order=order)).eta for m in (2048, 4096))
    assert np.log2(coarse / fine) == approx(order, abs=0.15)


@pytest.mark.parametrize(
    ("problem", "power"), [(SIGMA_2, 3), (Problem(Cubic(), 0.5), 2)], ids=["equal", "unequal"]
)
def test_the_exponent_in_L_depends_on_the_wells(problem, power):
    small, large = (errors(scaled(problem, L, 400 * L)).eta for L in (5, 10))
    assert np.log2(small / large) == approx(power, abs=0.2)


def test_refined_tails_beat_constant_ones():
    refined, constant = (
        errors(scaled(SIGMA_2, 10, 512, tails=tails)).eta for tails in ("refined", "constant")
    )
    assert constant == approx(4.9e-3, rel=0.02)
    assert constant > 50 * refined


def test_the_cubic_on_a_large_box():
    assert solve(Problem(Cubic(), 0.5), L=200, m=8192).velocity == approx(0.433985, rel=1e-5)


@pytest.mark.parametrize("method", ["pcs", "newton", "spectral"])
@given(st.floats(0.05, 0.5))
def test_reflection_reverses_the_velocity(method, sigma):
    grid, x = {"L": 40, "m": 1024, "aref_over_a": 5}, np.linspace(-3, 3, 13)
    falling, rising = (
        solve(Problem(Cubic(), sigma, increasing=flag), method, **grid) for flag in (False, True)
    )
    assert rising.problem.eta_l < rising.problem.eta_r
    assert rising.velocity == approx(-falling.velocity, rel=1e-4)
    assert rising(-x) == approx(falling(x), abs=1e-4)
    assert solve(Problem(Cubic(), -sigma), method, **grid).velocity == approx(-falling.velocity, rel=1e-4)


@pytest.mark.parametrize("method", ["pcs", "newton", "spectral"])
@given(st.floats(-4, 4))
def test_a_translated_start_ends_at_the_same_front(method, shift):
    exact, x = exact_solution(HALF), np.linspace(-3, 3, 13)
    centred, moved = (
        solve(HALF, method, L=10, m=256, initial=lambda x, s=s: exact(x - s)) for s in (0, shift)
    )
    assert moved.velocity == approx(centred.velocity, abs=1e-9)
    assert moved(x) == approx(centred(x), abs=1e-8)


@pytest.mark.parametrize("method", ["pcs", "newton", "spectral"])
@pytest.mark.parametrize(
    "initial",
    [
        rough(Equation(SIGMA_1)),
        lambda x: np.where(x < 3, SIGMA_1.eta_l, SIGMA_1.eta_r),
        lambda x: 0 * x + 0.6,
    ],
)
def test_any_initial_data_lead_to_the_same_velocity(method, initial):
    grid = {"L": 80, "m": 512}
    assert solve(SIGMA_1, method, initial=initial, **grid).velocity == approx(
        solve(SIGMA_1, method, **grid).velocity, rel=1e-8
    )


def test_the_previous_solution_of_a_sweep_saves_iterations():
    grid, problem = {"L": 25, "m": 512}, Problem(CamelHump(5), 0.31)
    previous = solve(Problem(CamelHump(5), 0.3), **grid)
    cold, warm, restarted = (
        solve(problem, initial=start, **grid) for start in (None, previous, previous.eta)
    )
    assert max(warm.iterations, restarted.iterations) < cold.iterations
    assert warm.velocity == approx(cold.velocity, rel=1e-8)


@pytest.mark.parametrize(
    "problem",
    [
        Problem(Sinusoidal()),
        Problem(Sinusoidal(), -0.9),
        Problem(CamelHump(5), 0.58),
        Problem(Cubic(), 1),
        Problem(Cubic(), 1, alpha=2),
    ],
    ids=repr,
)
def test_the_defaults_give_four_digits(problem):
    found = errors(solve(problem))
    assert max(found.eta, found.velocity) < 1e-4


@pytest.mark.parametrize("dt", [0.35, 1, 100])
def test_a_step_that_is_too_large_fails_early_and_says_why(dt):
    with pytest.raises(ConvergenceError, match=r"above 2/max F″ = 0\.318") as caught:
        solve(HALF, L=10, m=256, dt=dt)
    failed = pickle.loads(pickle.dumps(caught.value)).solution
    assert failed.iterations < 1000
    assert np.isnan([failed.velocity, failed.core_width, failed.velocity_uncertainty]).all()
    for use in errors, lambda solution: solution(0.0), lambda solution: solve(HALF, initial=solution):
        with pytest.raises((ConvergenceError, ValueError)):
            use(failed)


def test_a_coarse_grid_at_high_velocity_does_not_converge():
    failed = scaled(SIGMA_3, 20, 64, throw=False)
    assert not failed.converged
    assert failed.iterations < 5000
    assert "too coarse" in failed.message


@pytest.mark.parametrize("method", ["pcs", "newton", "spectral"])
def test_running_out_of_iterations_is_reported(method):
    failed = solve(Problem(CamelHump(5), 0.1), method, L=25, m=512, max_iterations=3, throw=False)
    assert failed.status is Status.OUT_OF_ITERATIONS
    assert "max_iterations" in failed.message
    assert np.isnan(failed.velocity)


def test_a_tolerance_below_rounding_is_named():
    assert "raise tol" in solve(HALF, L=10, m=256, tol=1e-19, throw=False).message


@pytest.mark.parametrize(("aref_over_a", "least"), [(5, 0.3), (0.5, 0.03)])
def test_a_converged_but_wrong_velocity_is_flagged(aref_over_a, least):
    with pytest.warns(AccuracyWarning, match="% off"):
        solution = solve(Problem(CamelHump(5), 0.59), L=400, m=2048, aref_over_a=aref_over_a)
    assert solution.velocity_uncertainty == approx(abs(solution.velocity / 61.2244 - 1), rel=1e-4)
    assert solution.velocity_uncertainty > least


@pytest.mark.parametrize(
    "settings",
    [
        {"m": 2},
        {"m": 10.5},
        {"L": -1},
        {"dt": np.nan},
        {"order": 5},
        {"tails": "long"},
        {"method": "rk4"},
        {"initial": np.zeros(3)},
    ],
    ids=str,
)
def test_a_bad_setting_is_named(settings):
    with pytest.raises(ValueError, match=next(iter(settings))):
        solve(HALF, **settings)
