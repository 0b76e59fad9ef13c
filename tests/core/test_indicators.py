import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import curve_fit

from weertman import (
    CamelHump,
    Cubic,
    Problem,
    Sinusoidal,
    errors,
    exact_solution,
    solve,
    velocity_from_energy,
    velocity_from_force,
)
from weertman.indicators import measure

EXACT = [
    Problem(Sinusoidal(), -0.7),
    Problem(Sinusoidal(), 0.3, increasing=True),
    Problem(CamelHump(5)),
    Problem(Cubic(), 1, alpha=2, gradient=0.5),
]


@pytest.mark.parametrize("problem", EXACT, ids=repr)
def test_closed_forms_agree_with_the_spectral_method_everywhere(problem):
    exact, solution = exact_solution(problem), solve(problem, "spectral", tol=1e-11)
    x = np.sinh(np.linspace(-20, 20, 801))
    assert solution.velocity == approx(exact.velocity, rel=1e-11)
    assert solution(x) == approx(exact(x), abs=1e-10)
    assert solution.derivative(x) == approx(exact.derivative(x), abs=1e-8)


def test_a_box_solution_is_evaluated_inside_and_outside_its_box():
    problem = Problem(Sinusoidal(), 0.5)
    solution, exact = solve(problem, L=20, m=4096), exact_solution(problem)
    x = np.array([[-1e4, -20.1, -0.0123], [0.3, 19.999, 50]])
    assert solution(x) == approx(exact(x), abs=1e-5)
    assert solution.derivative(x) == approx(exact.derivative(x), abs=1e-4)
    assert solution(solution.x) == approx(solution.eta, abs=1e-14)
    assert solution(np.inf) == approx(problem.eta_r, abs=1e-15)


@given(st.sampled_from(EXACT), st.floats(-2, 2))
def test_indicators_ignore_a_shift(problem, shift):
    exact, x = exact_solution(problem), np.linspace(-30, 30, 2001)
    found = measure(problem, x, exact(x + shift), exact.derivative(x + shift), exact.velocity)
    assert max(found.eta, found.density, found.velocity) < 1e-12


@pytest.mark.parametrize("m", [32, 512])
def test_the_infimum_matches_a_search_over_shifts(m):
    problem = Problem(Sinusoidal(), 0.8)
    solution, exact = solve(problem, L=8, m=m, uncertainty=False), exact_solution(problem)

    def infimum(data, function, low=-0.3, high=0.3):
        for _ in range(6):
            shifts = np.linspace(low, high, 101)
            distances = np.abs(data - function(solution.x + shifts[:, None])).max(axis=1)
            low, high = shifts[distances.argmin() + np.array([-1, 1])]
        return distances.min()

    assert errors(solution).eta == approx(infimum(solution.eta, exact), rel=1e-6)
    assert errors(solution).density == approx(
        infimum(solution.density, exact.derivative) * problem.a_mean / 2, rel=1e-6
    )


def test_the_reference_is_named_and_a_static_error_is_absolute():
    static, moving = (solve(Problem(CamelHump(5), sigma), L=30, m=1024) for sigma in (0, 0.3))
    assert (errors(static).reference, errors(moving).reference) == ("exact", "spectral")
    assert errors(static).velocity == abs(static.velocity)
    assert exact_solution(moving.problem) is None


@pytest.mark.parametrize(
    "problem",
    [Problem(CamelHump(5), 0.4), Problem(Cubic(), -0.5), Problem(Cubic(), 1, alpha=1.5, increasing=True)],
    ids=repr,
)
@pytest.mark.parametrize(("method", "within"), [("spectral", 1e-6), ("pcs", 2e-3)])
def test_both_velocity_identities_hold(problem, method, within):
    solution = solve(problem, method)
    assert velocity_from_energy(solution) == approx(solution.velocity, rel=within)
    assert velocity_from_force(solution) == approx(solution.velocity, rel=within)


def test_the_core_width_is_that_of_the_closest_arctangent():
    assert solve(Problem(Sinusoidal(), 0.6), "spectral").core_width == approx(1.25, rel=1e-9)
    solution = solve(Problem(CamelHump(5), 0.5), L=100, m=2048)

    def arctangent(x, a, x0):
        return solution.problem.eta_r + 0.5 - np.arctan(2 * np.pi * (x - x0) / a) / np.pi

    assert solution.core_width == approx(
        curve_fit(arctangent, solution.x, solution.eta, [5, 0], ftol=1e-14)[0][0], rel=1e-6
    )
