"""Fronts at a given speed, below and above the sonic speeds."""

from math import hypot, pi, sqrt

import numpy as np
import pytest
from crystals import copper
from pytest import approx
from references.random_crystals import crystal
from references.wave_speeds import comparisons

from weertman.materials import GammaLine, Material, fit_gamma_line
from weertman.methods.line.vector.state import SystemState

B, MU, C_S, DRAG = 2.5e-10, 80e9, sqrt(1e7), 0.5
SLIP = np.linspace(0, 1, 41)
GAPS = np.geomspace(0.1, 1e-9, 33)  # below the limiting speed
SINE = fit_gamma_line(GammaLine(SLIP * B, np.sin(pi * SLIP) ** 2, B))
pytestmark = pytest.mark.filterwarnings("ignore:the core is narrower")


def sine(character, fit=SINE):
    return Material(
        fit, shear_modulus="80 GPa", poisson=0.25, density="8 g/cm^3", character=character, drag=DRAG
    )


def coefficients(w, character):
    """A and B at v = w c_S, as textbooks write them."""
    beta_s, beta_l, q, k = sqrt(abs(1 - w * w)), sqrt(abs(1 - w * w / 3)), (1 - w * w / 2) ** 2, 2 / w**2
    screw = (beta_s / 2, 0) if w < 1 else (0, beta_s / 2)
    edge = (k * (beta_l - q / beta_s), 0) if w < 1 else (k * beta_l, k * q / beta_s)
    share = np.sin(np.radians(character)) ** 2
    A, radiation = share * np.array(edge) + (1 - share) * np.array(screw)
    return MU * A, MU * (radiation + DRAG * w / 2)


@pytest.mark.parametrize(
    ("character", "w"),
    [
        (0, 0.3),
        (0, 0.9999),
        (90, 0.6),
        (90, 0.919),
        (90, 1.001),
        (90, 1.2),
        (90, 2**0.5),
        (90, 1.73),
        (40, 0.9),
        (40, 1.5),
    ],
)
@pytest.mark.parametrize("sign", [1, -1])
def test_the_sinusoids_closed_form_in_every_regime(character, w, sign):
    A, drag = coefficients(w, character)
    law, strength = sine(character).mobility(speed=f"{sign * w * C_S} m/s"), pi / B
    assert law.stress[0] == approx(sign * strength * drag / hypot(A, drag), rel=1e-9)
    assert law.half_width[0] == approx(B * hypot(A, drag) / (2 * pi * strength), rel=1e-9, abs=0)
    assert law.regime == ("subsonic" if w < 1 else "transonic",)
    assert law.stable[0] == (np.divide(*coefficients(w + 1e-6, character)) < A / drag)


def test_the_transonic_copper_edge():
    law = copper("edge").mobility(speed=[f"{v} km/s" for v in (1.8, 2, 2.2, 2.4, 2.6, 2.8, 3.3)])
    assert law.stress[:5] / 1e6 == approx(
        [587.748472, 406.823557, 357.505802, 419.196173, 918.508154], rel=1e-7
    )
    assert law.quartile_width[:5] * 1e10 == approx(
        [37.6527523, 35.4729824, 32.4580419, 27.7855531, 19.1650386], rel=1e-7
    )
    assert law.stable[:5].tolist() == [False, False, False, True, True]
    assert law.status[5:] == ("ill-posed",) * 2


@pytest.mark.parametrize("make", [lambda: sine(60), lambda: copper(30), lambda: copper(90)])
@pytest.mark.parametrize("stress", [1e3, 8e7, -4e8])
def test_a_speed_gives_its_stress_back(make, stress):
    speed = make().mobility(f"{stress} Pa").speed[0]
    assert make().mobility(speed=f"{speed} m/s").stress[0] == approx(stress, rel=1e-8)


def test_a_speed_without_a_front_says_why():
    law = sine(90).mobility(speed=[f"{w * C_S} m/s" for w in (0.95, 2)])
    assert (law.status, law.regime) == (("ill-posed", "no elastic stiffness"), ("subsonic", "supersonic"))
    assert sine(0).mobility(speed=f"{1.2 * C_S} m/s").status == ("no elastic stiffness",)
    yielded = copper("screw").mobility(speed="2.35 km/s")
    assert yielded.status == ("past the ideal strength",)
    assert np.isnan([*law.stress, *law.half_width, *yielded.stress]).all()


def test_a_singular_matrix_may_have_a_front():
    material = copper("edge", elastic=None, shear_modulus="42 GPa", poisson=0.34)
    assert material.mobility(speed=f"{1.5 * material.sonic_speeds[0]} m/s").status == ("converged",)


@pytest.mark.parametrize("make", [lambda: sine(0), lambda: sine(90), lambda: copper(0), lambda: copper(90)])
def test_speeds_within_rounding_of_a_wave_speed_give_a_status_or_the_neighbours_number(make):
    material = make()
    for speed in material.rayleigh_speed, *material.sonic_speeds:
        law = material.mobility(speed=[f"{speed * (1 + k)} m/s" for k in (-3e-16, 0, 3e-16)])
        assert len(set(law.status)) == 1
        assert law.status[0] != "stalled"
        if law.status[0] == "converged":
            assert law.stress == approx(
                material.mobility(speed=f"{speed * (1 - 1e-8)} m/s").stress[0], rel=1e-3
            )


def test_stress_and_speed_together_are_refused():
    with pytest.raises(ValueError, match="both given"):
        sine(0).mobility("1 GPa", speed="1 km/s")


def test_the_whole_diagram_follows_the_climb_below_the_limiting_speed():
    material = copper("edge")
    rows = material.mobility(speed="all").to_dataframe()
    subsonic = rows.query("converged and regime == 'subsonic'")
    assert len(rows) >= 200
    assert rows.speed.max() > rows.last_sonic_speed[0]
    assert subsonic.stress.max() > 3.6e9
    assert subsonic.stress.diff().max() < 0.08 * subsonic.stress.max()
    assert set(rows.query("converged and regime == 'transonic'").stable) == {True, False}
    assert set(rows.status) == {"converged", "ill-posed", "no elastic stiffness", "past the ideal strength"}


@pytest.mark.parametrize(("case", "ours", "theirs", "source"), list(comparisons()))
def test_wave_speeds_agree_with_others(case, ours, theirs, source):
    assert ours == approx(theirs, abs=0.005 if source == "PyDislocDyn" else 1e-6)


@pytest.mark.parametrize(("seed", "status"), [(502, "unbound partials"), (511, "past the ideal strength")])
def test_searches_that_fail_next_to_the_limit_stay_few_and_small(seed, status, monkeypatch):
    """A weak fault, and a heavy drag under an Escaig stress: the cores collapse there."""
    arguments = crystal(seed)[0] | ({"escaig": "178.5 MPa"} if seed == 511 else {})
    material, sizes, linearise = Material(**arguments), [], SystemState.linearise
    monkeypatch.setattr(
        SystemState,
        "linearise",
        lambda state, *rate: sizes.append(len(state.grid.x)) or linearise(state, *rate),
    )
    law = material.mobility(speed=[f"{material.limiting_speed * (1 - gap)} m/s" for gap in GAPS])
    assert list(law.status[-5:]) == [status] * 5
    assert max(sizes) <= 900
    assert len(sizes) < 20 * len(GAPS)
