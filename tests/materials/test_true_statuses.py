"""Loads that have a front or a motion, though they come close to a reason for none."""

import numpy as np
import pytest
from crystals import copper
from numpy import pi
from pytest import approx

from weertman import AccuracyWarning, CamelHump, Problem, Sinusoidal, solve
from weertman.materials import GammaLine, Material, fit_gamma_line

SLIP = np.linspace(0, 1, 161)


def on_line(energy, b, shear_modulus, density, **keys):
    fit = fit_gamma_line(GammaLine(b * SLIP, energy, b))
    return Material(fit, shear_modulus=shear_modulus, density=density, **keys)


def sinusoid(strength, b, *medium, **keys):
    return on_line(strength * b / pi * np.sin(pi * SLIP) ** 2, b, *medium, **keys)


def test_partials_that_widen_toward_a_steady_front_have_not_parted():
    material = copper(-30, drag="2e7 Pa*s/m")
    steady = material.mobility("2.1 GPa")
    assert (steady.speed[0], steady.quartile_width[0] * 1e10) == approx((956.3, 87.6), rel=1e-3)
    run = material.transient("2.1 GPa", duration="150 ps", tol=1e-2)
    assert run.converged
    assert 4 * run.quartile_width[0] < run.quartile_width[-1] < steady.quartile_width[0]


def test_four_partials_are_one_dislocation():
    energy = (
        0.25 * np.sin(4 * pi * SLIP) ** 2 + 0.12 * np.sin(2 * pi * SLIP) ** 2 + 0.25 * np.sin(pi * SLIP) ** 2
    )
    material = on_line(energy, 5.05e-10, "80 GPa", "7.5 g/cm^3", poisson=0.3, character=90, drag=0.1)
    run = material.transient("2.5 GPa", duration="3 ps", tol=1e-2)
    assert run.converged
    assert run.speed[-1] == approx(2969, rel=0.05)
    assert run.quartile_width[0] == approx(material.mobility("0 Pa").quartile_width[0], rel=1e-3, abs=0)


def test_a_wave_that_leaves_the_core_needs_no_nodes():
    material = sinusoid(2e9, 2.86e-10, "26 GPa", "2.7 g/cm^3", poisson=0.25, character=90, drag=0.3)
    assert material.transient("1.7 GPa", rise="3 ps", duration="20 ps").converged


def test_with_no_stiffness_the_gradient_term_leaves_a_pendulum():
    """The stresses are those of shooting. At the last speed it is overdamped."""
    material = sinusoid(4e9, 2.5e-10, "40 GPa", "10 g/cm^3", character=0, drag=0.1, plane_spacing="2 Å")
    law = material.mobility(speed=[2100, 2200, 3000], unit="m/s")
    assert law.stress[:2] == approx([2.783885e9, 3.440556e9], rel=1e-6)
    assert law.status[2] == "past the ideal strength"


def test_radiation_alone_damps_a_transient_but_no_steady_front():
    free = copper(90, drag=0)
    slight = copper(90, drag="10 Pa*s/m")
    runs = [one.transient("100 MPa", duration="2 ps") for one in (free, slight)]
    assert runs[0].speed == approx(runs[1].speed, abs=2e-3 * runs[1].speed.max())
    coasting = free.transient("0 Pa", duration="1 ps", initial_speed="500 m/s")
    assert coasting.speed == approx(np.full(201, 500), rel=1e-3)
    with pytest.raises(ValueError, match="drag: it must be above 0"):
        free.mobility("100 MPa")


def test_an_extreme_setting_is_named():
    assert "alpha" in solve(Problem(Sinusoidal(), 0.3, alpha=0.001), "spectral", throw=False).message
    with pytest.raises(ValueError, match="L must lie between"):
        solve(Problem(Sinusoidal(), 0.3), L=1e-200)


def test_a_loose_tol_is_blamed_and_not_the_box():
    with pytest.warns(AccuracyWarning, match="off: lower tol"):
        solve(Problem(Sinusoidal(), 0.3), L=200, m=8192, tol=0.1)


def test_a_core_that_its_grid_distorts_is_named():
    with pytest.warns(AccuracyWarning, match="core_width is off"):
        solve(Problem(CamelHump(5), 0), L=100, m=256)
