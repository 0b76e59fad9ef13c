from math import pi, sqrt

import numpy as np
import pint
import pytest
from pytest import approx
from scipy.optimize import brentq

from weertman import AccuracyWarning, CamelHump, Problem, solve
from weertman.materials import GammaLine, Material, fit_gamma_line, read_gamma_line

B, MU, RHO, NU, DRAG = 2.5e-10, 80e9, 8000, 0.25, 0.5
C_S = sqrt(MU / RHO)
SLIP = np.linspace(0, 1, 41)
CURVES = {
    "sin²": lambda s: np.sin(pi * s) ** 2,
    "asymmetric": lambda s: np.sin(pi * s) ** 2 * (1 + 0.3 * np.sin(2 * pi * s)),
    "with a second minimum": lambda s: 6 * CamelHump(2).energy(s),
}


def fit_of(slip, energy):
    return fit_gamma_line(GammaLine(slip * B, energy, B))


def material(fit, character="edge", **changes):
    constants = {"shear_modulus": "80 GPa", "density": "8 g/cm3", "poisson": NU, "drag": DRAG}
    return Material(fit, character=character, **constants | changes)


@pytest.fixture(scope="module")
def sine():
    return fit_of(SLIP, CURVES["sin²"](SLIP))


def stiffness(v, character):
    """A(v), as textbooks write it."""
    beta_s, beta_l = sqrt(1 - (v / C_S) ** 2), sqrt(1 - (v / C_S) ** 2 / 3)
    if character == "screw":
        return MU * beta_s / 2
    return 2 * MU * (C_S / v) ** 2 * (beta_l - (1 - v**2 / (2 * C_S**2)) ** 2 / beta_s)


@pytest.mark.filterwarnings("ignore:the core is narrower")
@pytest.mark.parametrize("character", ["screw", "edge"])
@pytest.mark.parametrize("sigma", [0.02, 0.5, -0.5, 0.99])
def test_a_sine_gives_the_closed_form_speed_and_width(sine, character, sigma):
    strength, c = pi / B, abs(sigma) / sqrt(1 - sigma**2)
    speed = brentq(lambda v: DRAG * MU * v / (2 * C_S) - c * stiffness(v, character), 1, C_S * (1 - 1e-12))
    law = material(sine, character).mobility([f"{sigma * strength} Pa"])
    assert sine.ideal_strength == approx(strength, rel=1e-8)
    assert law.speed[0] == approx(np.sign(sigma) * speed, rel=1e-6)
    assert law.half_width[0] == approx(
        stiffness(speed, character) * B / (2 * pi * strength * sqrt(1 - sigma**2)), rel=1e-6, abs=0
    )


def test_static_and_limiting_values(sine):
    edge = material(sine)
    law = edge.mobility(["0 GPa", "1 kPa", "13 GPa", "-13 GPa"])
    assert law.half_width[0] == approx(MU / (2 * (1 - NU)) * B**2 / (2 * pi**2), rel=1e-6, abs=0)
    assert law.speed[0] == 0
    assert edge.drag_coefficient == approx(1e3 * B / law.speed[1], rel=1e-6)
    assert law.status[2:] == ("past the ideal strength",) * 2
    assert np.isnan(law.speed[2:]).all()
    assert edge.limiting_speed == approx(0.919402 * C_S, rel=1e-6)
    assert material(sine, "screw").limiting_speed == approx(C_S)


def test_a_pint_quantity_is_as_good_as_text(sine):
    units = pint.UnitRegistry()
    law = material(sine, shear_modulus=80 * units.GPa).mobility(np.array([1, 2]) * units.GPa)
    assert law.speed == approx(material(sine).mobility(["1e9 Pa", "2000 MPa"]).speed)


@pytest.mark.parametrize("method", ["pcs", "newton", "spectral"])
@pytest.mark.parametrize("sigma", [0.1, 0.6])
def test_a_tabulated_camel_hump_gives_the_built_in_velocity(method, sigma):
    slip, camel = np.linspace(0, 1, 101), CamelHump(2)
    fit = fit_of(slip, camel.energy(slip))
    velocity = solve(Problem(fit.potential, sigma / (fit.ideal_strength * B)), method).velocity
    assert velocity == approx(solve(Problem(camel, sigma), "spectral").velocity, rel=1e-4)


def strength_and_speed(fit):
    return fit.ideal_strength, material(fit).mobility("3 GPa").speed[0]


@pytest.mark.parametrize("curve", CURVES.values(), ids=CURVES)
def test_rounded_slips_change_little(tmp_path, curve):
    path = tmp_path / "line.csv"
    path.write_text("".join(f"{s:.2f},{curve(s)}\n" for s in SLIP))
    rounded = fit_gamma_line(read_gamma_line(path, burgers="2.5 Å", slip_unit="b", energy_unit="J/m^2"))
    assert strength_and_speed(rounded) == approx(strength_and_speed(fit_of(SLIP, curve(SLIP))), rel=0.01)


@pytest.mark.parametrize("curve", CURVES.values(), ids=CURVES)
def test_noise_is_not_chased(curve):
    energy, rng = curve(SLIP), np.random.default_rng(0)
    clean = strength_and_speed(fit_of(SLIP, energy))
    for _ in range(8):
        noise = 0.01 * energy.max()
        noisy = fit_of(SLIP, energy + noise * rng.standard_normal(41))
        assert strength_and_speed(noisy) == approx(clean, rel=0.05)
        assert noisy.misfit == approx(noise, rel=0.5)


def test_mirrored_noise_is_not_taken_for_a_feature():
    half = CURVES["sin²"](SLIP[:21]) + 0.01 * np.random.default_rng(1).standard_normal(21)
    assert fit_of(SLIP, np.concatenate([half, half[-2::-1]])).ideal_strength == approx(pi / B, rel=0.03)


def test_an_asymmetric_line_keeps_its_two_strengths():
    fine = np.linspace(0, 1, 100_001)
    slope, fit = np.gradient(CURVES["asymmetric"](fine), fine * B), fit_of(SLIP, CURVES["asymmetric"](SLIP))
    assert (fit.ideal_strength, fit.reverse_ideal_strength) == approx((slope.max(), -slope.min()), rel=1e-6)
    assert fit.unstable_energy == approx(CURVES["asymmetric"](fine).max(), rel=1e-6)
    forward, backward = material(fit).mobility(["6 GPa", "-6 GPa"]).speed
    assert abs(forward + backward) > 1e-3 * forward


def test_doubtful_constants_are_named(sine):
    for change in (
        {"shear_modulus": 80},
        {"density": "8 kg"},
        {"density": "8 gr/cm^3"},
        {"poisson": 0.5},
        {"poisson": None},
        {"drag": -1},
    ):
        with pytest.raises(ValueError, match=next(iter(change))):
            material(sine, **change)
    with pytest.raises(ValueError, match="drag: it must be above 0"):
        material(sine, drag=0).mobility()
    with pytest.raises(ValueError, match="stress: 2 has no unit"):
        material(sine).mobility([2])
    with pytest.warns(AccuracyWarning, match="energy_unit"), pytest.warns(AccuracyWarning, match="0.08 GPa"):
        material(sine, shear_modulus="80 MPa")
