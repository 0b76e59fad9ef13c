"""The discrete operators against quadrature and closed forms."""

from itertools import pairwise
from math import gamma, pi, sin

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.special import dawsn, hyp1f1

from weertman import Cubic, Problem, Sinusoidal, solve
from weertman.methods import fft
from weertman.methods.box.equations import Box
from weertman.methods.equation import Equation
from weertman.methods.krylov import gmres
from weertman.methods.line.scalar import sinh
from weertman.methods.line.scalar.start import start
from weertman.methods.line.scalar.tangent import TangentFrame
from weertman.methods.options import Options
from weertman.methods.reference import Reference


def by_quadrature(function, x, alpha):
    """|∂x|^α from its singular integral. Near y = 0 the second difference is a parabola."""

    def difference(y):
        return function(np.array([x + y, x - y, x])) @ [-1, -1, 2]

    near = 1e-3
    edges = np.geomspace(near, 1e9, 25)
    far = sum(quad(lambda y: difference(y) / y ** (1 + alpha), a, b)[0] for a, b in pairwise(edges))
    ends = difference(near) / near**alpha / (2 - alpha) + difference(1e9) / (alpha * 1e9**alpha)
    return gamma(1 + alpha) * sin(pi * alpha / 2) / pi * (far + ends)


def of_gaussian(x, alpha):
    return 2**alpha * gamma((1 + alpha) / 2) / pi**0.5 * hyp1f1((1 + alpha) / 2, 0.5, -(x**2))


@pytest.mark.parametrize("alpha", [0.4, 0.999, 1, 1.6])
def test_the_reference_functions_operator_matches_quadrature(alpha):
    # Unequal wells, so it has every term.
    reference = Reference(Equation(Problem(Cubic(), 0.5, alpha=alpha)), 1.7)
    x = np.array([-6.0, -0.2, 0.5, 3.0])
    assert reference.elastic(x) == approx([by_quadrature(reference, at, alpha) for at in x], rel=2e-5)


@pytest.mark.parametrize("alpha", [0.5, 1, 2])
def test_the_reference_functions_derivatives_match_differences(alpha):
    plain, stiffer = (
        Reference(Equation(Problem(Cubic(), 0.5, alpha=alpha, gradient=g)), 1.7) for g in (0, 1)
    )
    x, h = np.linspace(-3, 3, 13), 1e-4
    assert plain.derivative(x) == approx((plain(x + h) - plain(x - h)) / (2 * h), abs=1e-6)
    second = (plain(x + h) - 2 * plain(x) + plain(x - h)) / h**2
    assert plain.elastic(x) - stiffer.elastic(x) == approx(second, abs=1e-5)


@pytest.mark.parametrize("alpha", [0.6, 1, 1.5])
def test_the_reference_function_solves_the_equation_far_out(alpha):
    problem = Problem(Cubic(), 0.5, alpha=alpha)
    reference, x = Reference(Equation(problem), 0.8), np.array([-1e6, 1e6])
    assert -reference.elastic(x) == approx(Cubic().force(reference(x), 0.5), rel=2e-3)


def test_the_operator_on_f4_does_not_cancel_far_out():
    reference, x = Reference(Equation(Problem(Cubic(), 1.5)), 1.0), np.array([1e12])
    assert reference.elastic(x) * x == approx(-2 / pi, rel=1e-8)


def test_the_padded_operator_matches_dawsons_integral():
    box = Box(Equation(Problem(Sinusoidal())), Options(), 200, 2048)
    assert box.elastic(np.exp(-(box.x**2))) == approx(2 / pi**0.5 * (1 - 2 * box.x * dawsn(box.x)), abs=2e-5)


@pytest.mark.parametrize("order", [1, 2, 3, 4])
@pytest.mark.parametrize("c", [1, -1])
def test_upwind_derivatives_have_their_order_and_damp(order, c):
    errors = []
    for m in 512, 1024:
        box = Box(Equation(Problem(Sinusoidal())), Options(order=order), 10, m)
        v, upwind = np.exp(-(box.x**2)), box.upwind(c)
        errors.append(np.abs(upwind(v) + 2 * box.x * v).max())
    assert np.log2(errors[0] / errors[1]) == approx(order, abs=0.05)
    assert box.fft.multiply(v, upwind.symbol / box.fft.length) == approx(upwind(v), abs=1e-11)
    assert (c * upwind.symbol.real).max() < 1e-11
    w = np.sin(box.x)
    assert w @ upwind(w + 1) == approx(upwind.transpose(w) @ (w + 1))


@pytest.mark.parametrize(
    ("alpha", "gradient", "dense"),
    [(0.3, 0, True), (1, 0.1, True), (1.7, 0, True), (2, 0, True), (1, 0.1, False), (2, 0, False)],
)
def test_whole_line_operators_match_closed_forms(alpha, gradient, dense, monkeypatch):
    monkeypatch.setattr(sinh, "DENSE_NODES", 10_000 if dense else 0)
    grid = start(
        sinh.SinhFrame, Equation(Problem(Cubic(), alpha=alpha, gradient=gradient)), None
    ).grid.frame.grid(0.015, 1e-6)
    near, v = np.abs(grid.x) < 20, np.exp(-(grid.x**2))
    x = grid.x[near]
    assert grid.operators.elastic(v)[near] == approx(
        of_gaussian(x, alpha) + gradient * of_gaussian(x, 2), abs=1e-9
    )
    assert grid.operators.derivative(v)[near] == approx(-2 * x * v[near], abs=1e-9)


def test_operators_on_the_circle_match_closed_forms():
    grid = start(TangentFrame, Equation(Problem(Sinusoidal())), None).grid.frame.grid(0.03, 0)
    x = grid.x
    assert grid.operators.elastic(x / (1 + x**2)) == approx(2 * x / (1 + x**2) ** 2, abs=1e-11)
    assert grid.operators.derivative(1 / (1 + x**2)) == approx(-2 * x / (1 + x**2) ** 2, abs=1e-11)


def test_gmres_solves_a_system():
    rng = np.random.default_rng(0)
    matrix, rhs = np.diag(np.arange(5, 45)) + rng.normal(size=(40, 40)), rng.normal(size=40)
    solution, _ = gmres(lambda w: matrix @ w, lambda r: r / matrix.diagonal(), rhs, 1e-12, 40)
    assert solution == approx(np.linalg.solve(matrix, rhs), abs=1e-10)


@pytest.mark.parametrize("alpha", [1, 1.5])
def test_results_are_the_same_without_fftw(alpha, monkeypatch):
    pytest.importorskip("pyfftw")
    problem = Problem(Cubic(), 0.5, alpha=alpha)
    quick = solve(problem, L=20, m=300)
    monkeypatch.setattr(fft, "fftw", lambda: None)
    plain = solve(problem, L=20, m=300)
    assert plain.iterations == quick.iterations
    assert plain.eta == approx(quick.eta, abs=1e-13)
