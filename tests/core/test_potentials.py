import math
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from weertman import CamelHump, Cubic, Custom, NotBistableError, Problem, Sinusoidal, solve
from weertman.potentials.fourier import FourierPotential

POTENTIALS = [
    Sinusoidal(),
    CamelHump(5),
    CamelHump(0),
    Cubic(),
    Custom(lambda eta: eta**3 - eta, (-2, 2)),
    FourierPotential((-0.2, 0.01 - 0.02j)),
]


@pytest.mark.parametrize("potential", POTENTIALS, ids=repr)
@pytest.mark.parametrize("count", [7, 500])
def test_force_and_curvature_are_derivatives(potential, count):
    eta, h = np.linspace(-0.9, 0.9, count), 1e-5
    for f, derivative in (potential.energy, potential.force), (potential.force, potential.curvature):
        assert (f(eta + h, 0.2) - f(eta - h, 0.2)) / (2 * h) == approx(derivative(eta, 0.2), abs=1e-6)


@given(st.sampled_from(POTENTIALS), st.floats(0.001, 0.999))
def test_wells_are_minima_at_any_bearable_loading(potential, share):
    sigma = np.interp(share, [0, 1], potential.sigma_limits)
    wells = np.array(potential.wells(sigma))
    assert potential.force(wells, sigma) == approx(0, abs=1e-13)
    assert (potential.curvature(wells, sigma) > 0).all()
    assert wells[1] - wells[0] > 0.9


def test_limits_of_the_loading():
    assert CamelHump(5).sigma_limits == approx((-0.590228, 0.590228), abs=1e-6)
    assert POTENTIALS[4].sigma_limits == approx((-2 / 27**0.5, 2 / 27**0.5))


def test_camel_hump_without_a_hump_is_the_sinusoid():
    eta = np.linspace(0, 1, 11)
    assert CamelHump(0).force(eta, 0.3) == approx(Sinusoidal().force(eta, 0.3))
    assert CamelHump(1e-6).energy(eta) == approx(Sinusoidal().energy(eta), abs=1e-8)


@pytest.mark.parametrize("method", ["pcs", "newton", "spectral"])
def test_a_users_function_gives_the_built_in_velocity(method):
    own = Custom(lambda eta: np.sin(2 * np.pi * eta), (-0.3, 1.3))
    velocities = [solve(Problem(p, 0.4), method, L=20, m=512).velocity for p in (own, Sinusoidal())]
    assert velocities[0] == approx(velocities[1], rel=1e-9)


def test_a_function_of_one_number_will_do():
    own = Custom(lambda eta: math.sin(2 * math.pi * eta), (-0.3, 1.3))
    assert solve(Problem(own, 0.6), "spectral").velocity == approx(0.75, rel=1e-10)


@pytest.mark.parametrize(
    ("make", "error", "words"),
    [
        (lambda: Problem(Sinusoidal(), 1), NotBistableError, "past the potential's limit"),
        (lambda: Problem(CamelHump(5), -0.6), NotBistableError, "0.5902"),
        (lambda: Custom(lambda eta: eta, (-1, 1)), NotBistableError, "two wells"),
        (lambda: Custom(lambda eta: eta - eta**3, (-2, 2)), NotBistableError, "not F or −F′"),
        (
            lambda: Problem(Custom(lambda eta: np.sin(2 * np.pi * eta) + 0.1 * (eta - 1), (-0.3, 2.3))),
            NotBistableError,
            "splits in two",
        ),
        (lambda: Custom(lambda eta: 1.0, (-1, 7)), ValueError, "one finite value for each"),
        (lambda: Custom(np.sin, (-1, 7), curvature=np.sin), ValueError, "not the derivative"),
        (lambda: CamelHump(-1), ValueError, "r must"),
        (lambda: Problem(np.sin), TypeError, "Custom"),
        (lambda: Problem(Cubic(), [0.1, 0.2]), TypeError, "sigma must be one number"),
        (lambda: Problem(Cubic(), alpha=2.5), ValueError, "alpha"),
        (lambda: Problem(Cubic(), gradient=-1), ValueError, "gradient"),
    ],
)
def test_an_impossible_problem_names_its_cause(make, error, words):
    with pytest.raises(error, match=words):
        make()


def test_importing_the_library_loads_none_of_the_pipelines_packages():
    code = "import sys; from weertman import *; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert loaded & {"scipy", "snakemake", "xarray", "pandas", "matplotlib", "pint"} == {"scipy"}


@pytest.mark.parametrize("potential", [Sinusoidal(), CamelHump(5)], ids=repr)
def test_a_long_array_has_the_forces_of_its_single_values(potential):
    eta = np.linspace(-1, 1, 4001)  # with the tangent's poles
    assert potential.force(eta, 0.2) == approx([potential.force(one, 0.2) for one in eta], abs=1e-15)
