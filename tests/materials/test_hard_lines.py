"""γ-lines with the traits of published ones, which once gave a wrong law or a wrong refusal."""

import warnings
from math import pi

import numpy as np
import pytest
from pytest import approx
from references.random_curves import CONSTANTS, B, exact_fit, outcome

from weertman import AccuracyWarning, CamelHump, Problem, solve
from weertman.materials import GammaLine, GammaLineError, Material, fit_gamma_line


def fit_of(curve, count=41, span=1.0):
    slip = np.linspace(0, 1, count)
    return fit_gamma_line(GammaLine(slip * span * B, curve(slip).round(7), B))


def law_of(fit, stress):
    return Material(fit, **CONSTANTS).mobility(stress)


def through(*turns):
    """Half a cosine between each two of the points (slip, energy)."""
    slips, energies = np.transpose(turns)

    def curve(s):
        i = np.clip(np.searchsorted(slips, s, "right") - 1, 0, len(slips) - 2)
        return energies[i] + np.diff(energies)[i] * np.sin(pi / 2 * (s - slips[i]) / np.diff(slips)[i]) ** 2

    return curve


def split(fault):
    return lambda s: 0.18 * np.sin(2 * pi * s) ** 2 + fault * np.sin(pi * s) ** 2


TWO_BARRIERS = through((0, 0), (1 / 6, 0.18), (1 / 3, 0.04), (2 / 3, 0.85), (1, 0))


@pytest.mark.parametrize("sign", [1, -1])
def test_the_crystal_yields_at_its_first_barrier(sign):
    fit = fit_of(lambda s: TWO_BARRIERS(s[::sign]), 61)
    assert (fit.ideal_strength, fit.reverse_ideal_strength)[sign < 0] == approx(0.18 * 3 * pi / B, rel=1e-3)
    law = law_of(fit, [f"{sign * stress} GPa" for stress in (0.1, 2, 8, 14)])
    assert law.status == ("converged", "unbound partials", *["past the ideal strength"] * 2)
    assert np.isnan(law.speed[1:]).all()


@pytest.mark.parametrize("count", [7, 8, 9])
def test_too_few_points_show_in_the_uncertainty(count):
    def curve(s):
        return split(0.036)(s) - 0.015 * np.sin(4 * pi * s) ** 2

    with pytest.warns(AccuracyWarning, match="uncertainty"):
        law = law_of(fit := fit_of(curve, count), "100 MPa")
    exact = law_of(truth := exact_fit(curve), "100 MPa")
    assert abs(truth.ideal_strength / fit.ideal_strength - 1) < 3 * fit.ideal_strength_uncertainty
    assert abs(exact.speed[0] / law.speed[0] - 1) < 3 * law.speed_uncertainty[0]
    assert abs(exact.half_width[0] / law.half_width[0] - 1) < 3 * law.half_width_uncertainty[0]


@pytest.mark.parametrize("count", [5, 6, 7, 8, 9, 11])
@pytest.mark.parametrize(
    "curve", [split(0.05), CamelHump(3).energy, TWO_BARRIERS, lambda s: np.sin(pi * s) ** 6]
)
def test_no_smooth_curve_is_refused_for_having_few_points(curve, count):
    with warnings.catch_warnings(action="ignore"):
        fit = fit_of(curve, count)
    assert fit.misfit < 0.05 * fit.unstable_energy


def test_the_uncertainties_cover_random_curves():
    errors, stated = np.hsplit(np.array([outcome(seed)[2:] for seed in range(40)]), 2)
    assert (np.mean(errors <= 3 * stated, axis=0) >= 0.95).all()
    assert (np.median(stated / errors, axis=0) < 5).all()


@pytest.mark.parametrize(("rise", "count"), [(0.04, 41), (0.12, 41), (-0.12, 21), (0.15, 11)])
def test_a_straight_line_under_the_curve_is_taken_out_and_stored(rise, count):
    with pytest.warns(AccuracyWarning, match="ends differ"):
        fit = fit_of(
            lambda s: 0.85 * (np.sin(pi * s) ** 2 + rise * (s - np.sin(2 * pi * s) / (2 * pi))), count
        )
    assert fit.fault_stress == approx(0.85 * rise / B, rel=1e-3)
    assert fit.ideal_strength == approx(0.85 * np.hypot(pi, rise) / B, rel=1e-4)


@pytest.mark.parametrize("count", [16, 101, 201])
@pytest.mark.parametrize("rise", [0.07, -0.1, 0.14])
@pytest.mark.parametrize("shape", [lambda s: np.sin(pi * s / 2) ** 2, lambda s: s + 0.3 * np.sin(pi * s)])
def test_one_whole_period_of_an_alloy_is_used_however_its_ends_come_to_differ(shape, rise, count):
    with pytest.warns(AccuracyWarning) as caught:
        fit = fit_of(lambda s: 0.85 * (np.sin(pi * s) ** 2 + rise * shape(s)), count)
    assert any("ends differ" in str(one.message) for one in caught)
    assert fit.fault_stress == approx(0.85 * rise / B, rel=0.03)


@pytest.mark.parametrize(("fault", "span"), [(0.044, 1), (0.13, 1), (0.044, 3**-0.5), (0.015, 3**-0.5)])
def test_a_partials_path_is_named_as_one(fault, span):
    with pytest.raises(GammaLineError, match=r"partial's path.*gamma_surface") as caught:
        fit_of(through((0, 0), (0.55, 0.162), (1, fault)), 21, span)
    assert "period of" not in str(caught.value)


@pytest.mark.parametrize("fault", [0.0018, 0.0005])
def test_partials_a_thousand_widths_apart_converge_at_every_stress(fault):
    with warnings.catch_warnings(action="ignore"):
        law = law_of(fit_of(split(fault)), None)
    assert set(law.status) == {"converged"}
    repulsion = 80e9 / (2 * 0.7) * (B / 2) ** 2
    assert law.partial_distance[0] == approx(repulsion / (pi * fault), rel=0.01)
    assert law.quartile_width[0] == approx(law.partial_distance[0], rel=0.01)


def test_a_split_core_has_the_widths_of_its_closed_form():
    fit = exact_fit(CamelHump(2).energy)
    law = law_of(fit, "0 Pa")
    unit = law.length_scale[0] * fit.ideal_strength * B / (2 * pi)  # the partials are at ±2 of these
    assert law.quartile_width[0] == approx(2 * 5**0.5 * unit, rel=1e-6, abs=0)
    assert law.partial_distance[0] == approx(2 * np.sqrt(4 * 5**0.5 - 5) * unit, rel=1e-6, abs=0)
    assert np.isnan(law_of(exact_fit(CamelHump(0.3).energy), "0 Pa").partial_distance[0])


def test_a_rising_front_of_far_partials_mirrors_the_falling_one():
    potential = fit_of(lambda s: split(0.005)(s) + 0.01 * np.sin(2 * pi * s) ** 3).potential
    falling, rising = (solve(Problem(potential, 0.1, increasing=flag), "spectral") for flag in (False, True))
    x = np.linspace(-1, 1, 9) * falling.core_width
    assert rising.velocity == -falling.velocity
    assert rising(-x) == approx(falling(x), abs=1e-8)
    assert rising(rising.x) == approx(rising.eta, abs=1e-12)


def test_a_fault_below_the_perfect_crystal_is_no_other_crystal():
    with pytest.warns(AccuracyWarning, match="below the perfect crystal"):
        fit = fit_of(split(-0.02))
    assert law_of(fit, ["0 Pa", "100 MPa"]).status == ("unbound partials",) * 2
