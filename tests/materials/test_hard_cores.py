"""The core that is returned is the right one, and a point with none says what is known."""

import re

import numpy as np
import pytest
from crystals import COPPER, ENERGIES, FCC, A, copper, grid
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy import pi
from pytest import approx
from references import dense
from references.random_crystals import crystal
from references.random_surfaces import Case, fitted, hump, outcome, stability

from weertman.materials import GammaLine, Material, SlipSystem, fit_gamma_line, gamma_surface
from weertman.materials.steady.at_rest import relative_energy
from weertman.materials.steady.corrector import Corrector

pytestmark = pytest.mark.filterwarnings("ignore::weertman.AccuracyWarning")

UNITS = {"slip_unit": "fraction", "energy_unit": "mJ/m^2"}
PRISM = SlipSystem({"a": "3.2 Å", "c": "5.12 Å"}, [0, 1, -1, 0], [1, 0, 0])
ISOTROPIC = {"shear_modulus": "40 GPa", "poisson": 1 / 3, "density": "6.5 g/cm^3", "drag": "5e5 Pa*s/m"}
# a, C11, C12, C44, the density, and the intrinsic and unstable energies.
METALS = {
    "copper": (3.615, 169.9, 122.6, 76.2, 8.93, 44, 162),
    "gold": (4.078, 192.9, 163.8, 41.5, 19.3, 32, 90),
    "aluminium": (4.05, 107.3, 60.9, 28.3, 2.7, 140, 175),
    "steel": (3.59, 204.6, 137.7, 126.2, 7.95, 12, 280),
    "alloy": (3.56, 249, 156, 142, 8.3, 0, 270),
}


def metal(name, character, drag=5e5):
    a, c11, c12, c44, density, intrinsic, unstable = METALS[name]
    system = SlipSystem({"a": f"{a} Å"}, [1, 1, 1], [0.5, -0.5, 0])
    surface = gamma_surface(system, intrinsic=f"{intrinsic} mJ/m^2", unstable=f"{unstable} mJ/m^2")
    elastic = {"C11": f"{c11} GPa", "C12": f"{c12} GPa", "C44": f"{c44} GPa"}
    return Material(
        surface, elastic=elastic, density=f"{density} g/cm^3", character=character, drag=f"{drag} Pa*s/m"
    )


def prismatic(energy, system=PRISM):
    f, g = np.mgrid[0:12, 0:12].reshape(2, -1) / 12
    return fitted(system, "file", [f, g, energy(f, g)], vectors=[[1, 0, 0], [0, 0, 1]], **UNITS)


def ridge(pull):
    """The line along b is a mirror line. Above a pull of 50 it is a ridge, with a fault to each side."""
    return lambda f, g: 120 * hump(f) + 30 * hump(2 * f) + 400 * hump(g) - pull * hump(f) * hump(2 * g)


def dense_ridge(pull, character, speed, across):
    """The dense solver's core, from a start that passes b/2 so many Å off the line."""
    along = np.array([np.sin(np.radians(character)), np.cos(np.radians(character))])
    sideways = np.array([-along[1], along[0]])
    z = np.fft.fft2(ridge(pull)(*np.mgrid[0:8, 0:8] / 8)) / 6400
    indices = np.argwhere(abs(z) > 1e-9)
    waves = 2 * pi * ((indices + 4) % 8 - 4) @ np.array([along / 3.2, sideways / 5.12])
    A, _ = dense.stroh(dense.cubic(160, 80, 40), np.eye(3), 6.5, speed)
    corners = [np.zeros(2), 1.6 * along + across * sideways, 3.2 * along]
    surface = dense.Surface(waves, z[tuple(indices.T)])
    return dense.Core(surface, A, 0.5 * speed * np.eye(2), corners, [4, -4], length=6, nodes=256)


@pytest.mark.parametrize(("character", "speed"), [(90, 0), (90, 1), (60, -1.5), (0, 0)])
def test_a_core_leaves_a_ridge_if_that_lowers_it(character, speed):
    law = Material(prismatic(ridge(100)), character=character, **ISOTROPIC).mobility(speed=speed, unit="km/s")
    expected = dense_ridge(100, character, speed, across=0.7)
    assert law.quartile_width[0] * 1e10 == approx(expected.quartile_width, rel=1e-5)
    assert law.stress[0] / 1e9 == approx(expected.stress, rel=1e-5, abs=1e-9)
    bulge = law.to_xarray(profiles=True).slip_across.max().item()
    assert (bulge > 0.3e-10) == (character != 0)


def test_an_unstable_core_is_left_from_a_symmetric_start_toward_the_positive_side():
    dislocation = Material(prismatic(ridge(100)), character=90, **ISOTROPIC)._dislocation
    landscape = dislocation.landscape
    corrector = Corrector(landscape)
    on_line = corrector.cold(dislocation._equation.system(0.0), landscape.path_count - 1)
    assert np.ptp(on_line.state.u[1]) < 1e-6
    off_line = corrector.refined(on_line)
    assert off_line.state.u[1].max() > 0.1
    assert relative_energy(off_line.state, landscape) < relative_energy(on_line.state, landscape) - 1e-4
    assert relative_energy(off_line.state, landscape) == approx(
        relative_energy(dislocation._rest.found.state, landscape), abs=1e-7
    )


def test_a_core_that_was_straight_at_rest_leaves_the_line_along_its_branch():
    material = Material(prismatic(ridge(100)), character=0, **ISOTROPIC | {"poisson": -0.3})
    law = material.mobility(speed=np.array([0, 0.5, 0.9, 0.99]) * material.limiting_speed, unit="m/s")
    back = material.mobility(law.stress, unit="Pa")
    assert back.quartile_width == approx(law.quartile_width, rel=1e-5, abs=0)
    assert set(law.message) == {""}


@pytest.mark.parametrize("pull", [40, 55, 100, 140])
def test_the_fault_energies_are_those_of_the_lowest_path(pull):
    f, g = np.mgrid[0:0.5:1001j, 0:0.25:1001j]
    floor = ridge(pull)(f, g).min(axis=1)
    surface = prismatic(ridge(pull))
    assert surface.unstable_energy * 1e3 == approx(floor.max(), rel=1e-5)
    fault = floor[-1] if floor[-1] < floor[-2] else np.nan
    assert surface.intrinsic_energy * 1e3 == approx(fault, abs=1e-3, nan_ok=True)


def test_a_negative_escaig_stress_takes_the_mirror_image():
    surface = prismatic(ridge(100))
    plus, minus = (
        Material(surface, character=90, escaig=f"{tau} MPa", **ISOTROPIC).mobility("0 Pa")
        for tau in (50, -50)
    )
    assert minus.quartile_width == approx(plus.quartile_width, rel=1e-6, abs=0)
    assert minus.to_xarray(profiles=True).slip_across.min() < -0.3e-10


def test_the_energy_of_a_sinusoids_core_has_its_closed_form():
    """In the solver's units a screw has A = 2/3, and the half-width A/2π."""
    dislocation = Material(
        prismatic(lambda f, g: 100 * hump(f) + 500 * hump(g)), character=0, **ISOTROPIC
    )._dislocation
    half_width = 2 / 3 / (2 * pi)
    energy = relative_energy(dislocation._rest.found.state, dislocation.landscape)
    assert energy == approx(half_width * (1 - np.log(half_width)), rel=1e-6)


@pytest.mark.parametrize("seed", [4, 5, 10, 11, 16, 17])
def test_no_kick_lowers_a_core_of_a_prismatic_plane_or_a_superlattice(seed):
    at_rest, moving, gain, relaxed, *least = stability(seed)
    assert (at_rest, moving) == ("converged", "converged")
    assert relaxed > 3
    assert gain < 1e-6
    assert min(least) > -1e-4


def test_a_superdislocation_has_four_partials():
    case = Case(5)
    core = Material(case.exact, **case.medium).mobility("0 Pa").to_xarray(profiles=True).isel(stress=0)
    density = -core.density.values
    is_peak = (
        (density[1:-1] > density[:-2]) & (density[1:-1] > density[2:]) & (density[1:-1] > density.max() / 5)
    )
    assert is_peak.sum() == 4


def test_slip_along_a_direction_with_no_stiffness_has_no_front():
    system = SlipSystem({"a": "2.95 Å", "c": "4.683 Å"}, [0, 1, -1, 0], [1, 0, 0])
    surface = prismatic(lambda f, g: 100 * hump(f) + 300 * hump(g), system)
    constants = {"C11": 162.4, "C12": 92, "C13": 69, "C33": 180.7, "C44": 46.7}
    elastic = {name: f"{value} GPa" for name, value in constants.items()}
    screw = Material(surface, elastic=elastic, density="4.51 g/cm^3", character=0, drag="5e5 Pa*s/m")
    assert screw.mobility(speed=[3300, 4500, -6000], unit="m/s").status == ("no elastic stiffness",) * 3


def test_a_wave_that_the_slip_does_not_excite_ends_no_branch():
    slip = np.linspace(0, 1, 41)
    b = A / 2**0.5
    line = fit_gamma_line(GammaLine(slip * b, 0.3 * np.sin(pi * slip) ** 2, b))
    elastic = {"C11": "168.3 GPa", "C12": "121.2 GPa", "C44": "75.7 GPa"}
    screw = Material(
        line, slip_system=FCC, character=0, **COPPER | {"elastic": elastic, "density": "8960 kg/m^3"}
    )
    assert screw.limiting_speed == approx(2204.7, abs=0.05)
    assert screw.mobility("482.3 MPa").speed == approx([2050], abs=0.05)
    assert screw.mobility(speed=screw.sonic_speeds[0], unit="m/s").status == ("converged",)


@pytest.mark.parametrize(
    ("material", "speeds", "stress"),
    [
        (("alloy", 30), [0, 900], "64.80"),
        (("copper", 30, 1e5), [1621.41, -1621.415], "-524.85"),
        (("aluminium", 45), [2845.44, 2966.4159, 2966.95], "2147.6"),
        (("copper", 90), [1621.38, 1621.39, 1621.4], "3649.14"),
        (("steel", -30, 1.5e6), [2038], "997.03"),
    ],
)
def test_a_speed_has_its_front_whatever_came_before(material, speeds, stress):
    law = metal(*material).mobility(speed=speeds, unit="m/s")
    assert round(law.stress[-1] / 1e6, len(stress.partition(".")[2])) == float(stress)


def test_the_only_front_at_a_speed_says_so_if_it_is_unstable():
    law = metal("copper", 90).mobility(speed=[1621.0, 1621.39], unit="m/s")
    assert law.converged.all()
    assert law.message[0] == ""
    assert "shape grows" in law.message[1]


SHARES = st.lists(
    st.sampled_from([-0.9999, -0.4, 0, 0.2, 0.7, 0.97, 0.9995, 1.1, 1.3]), min_size=2, max_size=4
)


@settings(max_examples=8)
@given(st.integers(0, 39), SHARES, st.sampled_from(["speed", "stress"]))
def test_a_point_is_the_same_to_the_last_bit_in_any_company(seed, shares, load):
    arguments, _ = crystal(seed)
    material = Material(**arguments)
    if load == "speed":
        values = np.multiply(shares, material.limiting_speed)
    else:
        values = np.power(shares, 3) * material.fit.ideal_strength / 2
    unit = "m/s" if load == "speed" else "Pa"

    def last_row(material, values):
        return (
            material.mobility(**{load: values}, unit=unit).to_dataframe().drop(columns="wall_time").iloc[-1]
        )

    alone = last_row(Material(**arguments), values[-1])
    assert last_row(material, values).equals(alone.rename(len(values) - 1))
    assert last_row(material, values[-1]).equals(alone)


def test_a_branch_that_ends_says_where_and_what_was_not_searched():
    gold = metal("gold", 60)
    law = gold.mobility()
    assert set(law.status) == {"converged", "unbound partials"}
    end = float(re.search(r"ends at about (\S+) MPa", law.message[-1])[1])
    assert gold.mobility([0.97 * end, 1.05 * end], unit="MPa").converged.tolist() == [True, False]
    assert "Other branches were not searched" in metal("steel", -30, 1.5e6).mobility("997.03 MPa").message[0]
    assert "ends at about 559.6 MPa and 1977.13 m/s" in copper("screw").mobility("1 GPa").message[0]
    assert "give `speed`" in metal("alloy", 30).mobility("64.8 MPa").message[0]


def test_a_burgers_vector_of_several_periods_is_named(tmp_path):
    doubled = SlipSystem({"a": "3.615 Å"}, [1, 1, 1], [1, -1, 0])
    with pytest.raises(ValueError, match="burgers is 2 periods"):
        gamma_surface(doubled, **ENERGIES)
    np.savetxt(tmp_path / "table", grid([[0.5, -0.5, 0], [0, 0.5, -0.5]]))
    tripled = SlipSystem({"a": "3.2 Å", "c": "5.2 Å"}, [0, 0, 0, 1], [2, -1, -1, 0])
    with pytest.raises(ValueError, match="burgers is 3 periods"):
        gamma_surface(tripled, file=tmp_path / "table", vectors=[[1, 0, 0], [0, 1, 0]], **UNITS)


@pytest.mark.parametrize(("form", "count"), [("table", 36), ("path", 24)])
def test_the_uncertainties_cover_random_surfaces(form, count):
    errors, stated = np.swapaxes([outcome(seed, form)[2:] for seed in range(count)], 0, 1)
    known = np.isfinite(errors)
    assert np.mean(errors[known] <= 3 * stated[known]) >= 0.95
    assert np.median(stated[known]) < 5 * np.median(errors[known])


@pytest.mark.parametrize("count", [5, 6, 7])
def test_a_coarse_fit_does_not_pass_through_its_noise(count):
    case = Case(2)
    case.energy = lambda f, g: 1500 * np.log1p((hump(f) + hump(g) + 0.6 * hump(f - g)) / 4.6)
    f, g = np.mgrid[0:count, 0:count].reshape(2, -1) / count
    truth = Material(case.exact, **case.medium).mobility("100 MPa")
    for _ in range(3):
        rows = [f, g, case.energy(f, g) + 10 * case.rng.standard_normal(count**2)]
        surface = fitted(case.system, "file", rows, vectors=case.vectors, **UNITS)
        law = Material(surface, **case.medium).mobility("100 MPa")
        assert abs(law.speed / truth.speed - 1) < 3 * law.speed_uncertainty


def test_eleven_points_of_aluminiums_path_give_its_fault_and_a_bar_that_covers_its_core():
    """The expected values are those of the whole surface, from the potential of Mendelev et al. (2008)."""
    energies = [0, 15.4, 60.8, 122.4, 176.8, 211.9, 218.7, 200.7, 167.1, 137.5, 127.1]
    system = SlipSystem({"a": "4.04526 Å"}, [1, 1, 1], [0.5, -0.5, 0])
    surface = fitted(
        system, "partial_path", [np.linspace(0, 1, 11), energies], slip_unit="b", energy_unit="mJ/m^2"
    )
    assert surface.intrinsic_energy == approx(0.1271, rel=0.005)
    elastic = {"C11": "105.09 GPa", "C12": "59.46 GPa", "C44": "30.66 GPa"}
    for character, width in ("screw", 4.334531e-10), ("edge", 8.852074e-10):
        law = copper(character, surface, elastic=elastic).mobility("0 Pa")
        assert abs(law.quartile_width[0] / width - 1) < 3 * law.quartile_width_uncertainty[0] < 0.4


def test_two_energies_claim_no_error_bar():
    assert repr(gamma_surface(FCC, **ENERGIES)).endswith("3.777 GPa, with no error bar>")
