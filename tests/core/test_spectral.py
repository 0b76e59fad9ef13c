import numpy as np
import pytest
from pytest import approx
from references.random_potentials import ROUNDING, case
from scipy.interpolate import CubicSpline

from weertman import CamelHump, ConvergenceError, Cubic, Custom, Problem, Sinusoidal, Status, errors, solve
from weertman.methods.equation import Equation
from weertman.methods.line.relax import Relaxed
from weertman.methods.line.scalar import sinh, solver, start, tangent
from weertman.potentials.fourier import FourierPotential


@pytest.mark.parametrize("quick_map", [True, False])
@pytest.mark.parametrize(
    ("sigma", "c"), [(0.1, 0.195892764831), (0.5274, 2.54637109572), (0.58, 7.62280267689)]
)
def test_camel_hump_velocities_to_ten_digits(sigma, c, quick_map, monkeypatch):
    monkeypatch.setattr(tangent, "suits", lambda problem: quick_map)
    assert solve(Problem(CamelHump(5), sigma), "spectral").velocity == approx(c, rel=1e-10)


def test_velocities_near_the_limit_and_with_unequal_wells():
    assert round(solve(Problem(CamelHump(5), 0.59), "spectral").velocity, 4) == 61.2244
    assert round(solve(Problem(Cubic(), 0.5), "spectral").velocity, 6) == 0.433985


@pytest.mark.parametrize("sigma", [1e-9, 0.5, 1 - 1e-2, 1 - 1e-4, 1 - 1e-5, 1 - 1e-6, -1 + 1e-6])
def test_the_sinusoid_to_ten_digits(sigma):
    solution = solve(Problem(Sinusoidal(), sigma), "spectral")
    assert solution.velocity == approx(sigma / np.sqrt((1 - sigma) * (1 + sigma)), rel=1e-10, abs=0)


def test_unequal_wells_close_to_the_limit():
    near, nearer = (solve(Problem(Cubic(), 2 - room), "spectral").velocity * room for room in (1e-3, 1e-4))
    assert nearer == approx(near, rel=1e-3)  # c grows as 1/(2 − σ)


def test_partials_a_hundred_widths_apart():
    assert errors(solve(Problem(CamelHump(50)), "spectral")).eta < 1e-9


@pytest.mark.parametrize(
    "problem",
    [Problem(Cubic(), 1.2), Problem(CamelHump(5), 0.5, gradient=0.1), Problem(Cubic(), 1, alpha=2)],
    ids=repr,
)
def test_the_matrix_free_form_agrees_with_the_dense_one(problem, monkeypatch):
    dense = solve(problem, "spectral")
    monkeypatch.setattr(sinh, "DENSE_NODES", 130)
    free = solve(problem, "spectral")
    assert len(free.x) > 130
    assert free.velocity == approx(dense.velocity, rel=1e-10)


def test_continuation_takes_over_when_the_direct_search_fails(monkeypatch):
    problem = Problem(Cubic(), 1.9)
    direct = solve(problem, "spectral")
    monkeypatch.setattr(solver, "relax", lambda state, history, most, accuracy: Relaxed(state))
    assert solve(problem, "spectral").velocity == approx(direct.velocity, rel=1e-10)
    assert start.continuation(Equation(problem), [], 1000).state.unknown == approx(direct.velocity, rel=0.01)


def test_a_tolerance_that_rounding_forbids_is_reported_with_one_that_works():
    problem = Problem(Sinusoidal(), 1 - 1e-9)
    with pytest.raises(ConvergenceError, match="Set tol to") as caught:
        solve(problem, "spectral")
    assert caught.value.solution.status is Status.TOLERANCE_NOT_REACHED
    assert solve(problem, "spectral", tol=float(caught.value.solution.message.split()[-3])).converged


def test_a_force_that_is_only_twice_differentiable():
    knots = np.linspace(-1, 2, 301)
    spline = Custom(CubicSpline(knots, np.sin(2 * np.pi * knots)), (-0.3, 1.3))
    assert solve(Problem(spline, 0.6), "spectral", tol=1e-8).velocity == approx(0.75, rel=1e-6)


@pytest.mark.parametrize(("fault", "status"), [(0.02, Status.CONVERGED), (-0.02, Status.UNBOUND)])
def test_partials_drift_apart_if_their_fault_costs_nothing(fault, status):
    """F₀ = 0.18 sin² 2πη + fault·sin² πη."""
    potential = FourierPotential((-fault / 2, -0.09))
    solution = solve(Problem(potential, 0.1), "spectral", throw=False)
    assert solution.status is status
    assert np.isnan(solution.velocity) == (fault < 0)


def test_partials_of_a_force_of_ones_own_that_drift_apart_are_no_result():
    def force(eta):  # the leading partial is driven hard, and the trailing one hardly at all
        return np.sin(2 * np.pi * eta) - 0.3 * (1 - np.tanh(8 * (eta - 1))) - 0.02

    failed = solve(Problem(Custom(force, (-0.2, 2.3))), "spectral", throw=False)
    assert failed.status is Status.STALLED
    assert np.isnan(failed.velocity)
    on_the_fault = failed.x[np.abs(failed.eta - 1) < 0.2]
    assert np.ptp(on_the_fault) > 100 * failed.problem.a_mean


@pytest.mark.parametrize("seed", range(24))
def test_the_uncertainty_covers_the_error_on_random_potentials(seed):
    problem, exact = case(seed)
    truth = exact or solve(problem, "spectral").velocity
    for solution in solve(problem, "spectral", tol=1e-6), solve(problem, "newton"):
        assert abs(solution.velocity / truth - 1) <= 3 * solution.velocity_uncertainty + ROUNDING
        assert solution.velocity_uncertainty < 1e-3
