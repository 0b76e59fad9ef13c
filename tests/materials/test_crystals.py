"""Partials on a γ-surface. The model copper's values are from an independent dense collocation."""

from math import pi

import numpy as np
import pytest
from crystals import COPPER, ELASTIC, ENERGIES, FCC, A, copper, grid
from pytest import approx
from references.random_crystals import outcome

from weertman import AccuracyWarning
from weertman.materials import GammaLine, Material, SlipSystem, fit_gamma_line, gamma_surface
from weertman.materials.cell import CrystalSystem
from weertman.materials.elastic.isotropic import Isotropic
from weertman.materials.elastic.medium import slip_directions
from weertman.materials.elastic.stiffness import stiffness
from weertman.materials.elastic.stroh import Anisotropic
from weertman.materials.lattice import geometry_of

B = A / 2**0.5
CONSTANTS = {"C11": 169.9e9, "C12": 122.6e9, "C44": 76.2e9}
ISOTROPIC = {"elastic": None, "shear_modulus": "42 GPa", "poisson": 0.34}
pytestmark = pytest.mark.filterwarnings("ignore:the core is narrower")


def static_width(material):
    return material.mobility("0 Pa").quartile_width[0] * 1e10


@pytest.mark.parametrize(
    ("character", "width", "distance", "spread", "speed", "stress", "fast_width", "limit"),
    [
        ("screw", 12.57155699, 12.2047, 0.3838105567, 132.979773, 83.430782, 10.7553253, 1977.130),
        (30, 19.09600948, 18.7944, 0.3473692078, 146.856851, 74.582709, 16.6740956, 1621.424),
        (-30, 19.09600948, 18.7944, 0.3473692078, 146.984676, 74.056484, 18.0203040, 1621.424),
        ("edge", 36.24469663, 35.9760, 0.2742551902, 186.018994, 57.527705, 34.3464741, 1621.424),
    ],
)
def test_the_model_copper(character, width, distance, spread, speed, stress, fast_width, limit):
    material = copper(character)
    slow, fast = material.mobility(["0 MPa", "10 MPa"]), material.mobility(speed="1 km/s")
    found = slow.quartile_width[0] * 1e10, material.drag_coefficient / 5e5 * 1e10, slow.speed[1]
    assert found == approx((width, spread, speed), rel=1e-7)
    assert (fast.stress[0] / 1e6, fast.quartile_width[0] * 1e10) == approx((stress, fast_width), rel=1e-7)
    assert round(slow.partial_distance[0] * 1e10, 4) == distance
    assert round(material.limiting_speed, 3) == limit


@pytest.mark.parametrize(
    ("character", "changes", "width"),
    [
        ("edge", {"escaig": "-100 MPa"}, 31.2982546),
        ("edge", {"escaig": "100 MPa"}, 43.2098000),
        ("screw", ISOTROPIC, 13.9890016),
        ("edge", ISOTROPIC, 30.1498997),
        ("edge", {"surface": gamma_surface(FCC, intrinsic="10 mJ/m^2", unstable="162 mJ/m^2")}, 155.8229552),
    ],
)
def test_the_static_width_with_one_thing_changed(character, changes, width):
    assert static_width(copper(character, **changes)) == approx(width, rel=1e-7)


@pytest.mark.parametrize(
    ("character", "expected"), [(0, (38.028203, 21.225751)), (30, (37.352177, 22.304089))]
)
def test_the_static_matrix(character, expected):
    medium = Anisotropic(stiffness(CONSTANTS, CrystalSystem.CUBIC), geometry_of(FCC).axes, 8930, character, 1)
    assert np.diagonal(medium.in_axes(0.0)[0]) / 1e9 == approx(expected, abs=1e-6)


@pytest.mark.parametrize("speed", [0, 0.5, 0.95, 1.2, 1.5, 2.5, -1.2])
def test_strohs_formalism_gives_the_isotropic_closed_form(speed):
    closed = Isotropic(40e9, 0.25, 4000, slip_directions(25, 1))
    stroh = Anisotropic(
        stiffness({"C11": 120e9, "C12": 40e9, "C44": 40e9}, CrystalSystem.CUBIC),
        geometry_of(FCC).axes,
        4000,
        25,
        1,
    )
    v = speed * closed.shear_speed
    assert np.array(stroh.matrices(v)) == approx(np.array(closed.matrices(v)), abs=1e-10 * closed.size)
    assert (stroh.limit, *stroh.sonic_speeds) == approx((closed.limit, *closed.sonic_speeds), rel=1e-10)


def test_the_work_of_the_stress_is_dissipated():
    law = copper(30).mobility("150 MPa")
    core = law.to_xarray(profiles=True).isel(stress=0)
    work = sum(
        np.trapezoid(core[density], core[slip])
        for slip, density in [("slip", "density"), ("slip_across", "density_across")]
    )
    assert 5e5 * law.speed[0] * work == approx(150e6 * B, rel=0.01)  # the trapezoid rule's error


def test_far_partials_stand_where_their_repulsion_balances_the_fault():
    weak = gamma_surface(FCC, intrinsic="0.5 mJ/m^2", unstable="162 mJ/m^2")
    repulsion = 37.352177e9 * B**2 / 4 - 22.304089e9 * B**2 / 12
    assert copper("edge", weak).mobility("0 Pa").partial_distance[0] == approx(
        repulsion / (pi * 5e-4), rel=1e-3
    )


@pytest.mark.parametrize(
    ("plane", "burgers", "character"),
    [
        ([1, 1, 1], [0, 0.5, -0.5], 30),
        ([-1, 1, 1], [0.5, 0.5, 0], -30),
        ([1, -1, -1], [0, -0.5, 0.5], -30),
        ([2, 2, 2], [-0.5, 0.5, 0], -30),
        ([1, 1, 1], ["1/2", "-1/2", 0], 210),
    ],
)
def test_equivalent_slip_systems_give_the_same_law(plane, burgers, character):
    surface = gamma_surface(SlipSystem({"a": "3.615 Å"}, plane, burgers), **ENERGIES)
    stresses = [
        copper(angle, surface).mobility(speed="1 km/s").stress[0] / 1e6 for angle in (character, -character)
    ]
    assert sorted(stresses) == approx([74.056484, 74.582709], rel=1e-7)
    core = copper(character, surface).mobility("0 Pa").to_xarray(profiles=True)
    assert 0.25 < core.slip_across.max() / B < 0.29


def test_reversing_b_or_the_speed_swaps_the_sign_of_the_character():
    reverse = gamma_surface(SlipSystem({"a": "3.615 Å"}, [1, 1, 1], [-0.5, 0.5, 0]), **ENERGIES)
    assert copper(30, reverse).mobility(speed="1 km/s").stress[0] == approx(74.056484e6, rel=1e-7)
    assert copper(30).mobility(speed="-1 km/s").stress[0] == approx(-74.056484e6, rel=1e-7)
    assert copper(30).mobility("-10 MPa").speed[0] == approx(-146.984676, rel=1e-7)


def surface_of(folder, system, vectors, energy, count=14):
    np.savetxt(folder / "surface.txt", grid(vectors, count, energy=energy))
    return gamma_surface(
        system, file=folder / "surface.txt", vectors=vectors, slip_unit="fraction", energy_unit="J/m^2"
    )


@pytest.mark.parametrize("character", ["screw", "edge"])
def test_a_surface_that_separates_gives_the_gamma_lines_law(tmp_path, character):
    def along(s):
        return 0.4 * np.sin(pi * s) ** 2 * (1 + 0.3 * np.sin(2 * pi * s))

    system, slip = SlipSystem({"a": "2.5 Å"}, [0, 0, 1], [1, 0, 0]), np.linspace(0, 1, 41)
    surface = surface_of(
        tmp_path, system, [[1, 0, 0], [0, 1, 0]], lambda u: along(u[:, 0]) + np.sin(pi * u[:, 1]) ** 2
    )
    line = fit_gamma_line(GammaLine(slip * 2.5e-10, along(slip), 2.5e-10))
    constants = {"shear_modulus": "80 GPa", "poisson": 0.3, "density": "8 g/cm^3", "drag": 0.5}
    vector, scalar = (
        Material(fit, character=character, **constants).mobility(["0.3 GPa", "-1 GPa"])
        for fit in (surface, line)
    )
    for name in "speed", "half_width", "quartile_width":
        assert getattr(vector, name) == approx(getattr(scalar, name), rel=1e-6, abs=0)
    assert (surface.ideal_strength, surface.reverse_ideal_strength) == approx(
        (line.ideal_strength, line.reverse_ideal_strength)
    )


@pytest.mark.filterwarnings("ignore:a bcc screw")
def test_bcc_110_has_a_compact_core(tmp_path):
    def energy(u):
        return 0.27 * sum(
            1 - np.cos(2 * pi * u @ g) for g in np.array([[0.5, -0.5, 1], [0.5, -0.5, -1], [1, -1, 0]])
        )

    system = SlipSystem({"a": "2.855 Å"}, [1, 1, 0], [0.5, -0.5, 0.5])
    surface = surface_of(tmp_path, system, [[0, 0, 1], [1, -1, 0]], energy)  # a rectangular cell of two
    elastic = {"C11": "243 GPa", "C12": "145 GPa", "C44": "116 GPa"}
    for character in 0, 35, 71, 90:
        iron = Material(surface, elastic=elastic, density="7.9 g/cm^3", character=character, drag="1e-4 Pa s")
        law = iron.mobility(["0.1 MPa", "500 MPa"])
        assert law.status == ("converged",) * 2
        assert law.speed[0] == approx(1e5 * surface.burgers / 1e-4, rel=1e-5)
        assert np.isnan(law.partial_distance).all()


def test_hcp_basal_is_fcc_111_in_a_medium_that_both_can_have(tmp_path):
    system = SlipSystem({"a": f"{B} m", "c": "4.2 Å"}, [0, 0, 0, 1], ["2/3", "-1/3", "-1/3", 0])
    table = grid([[0.5, -0.5, 0], [0, 0.5, -0.5]])
    np.savetxt(tmp_path / "basal.txt", table)
    keys = {
        "vectors": [[1, 0, 0], [-0.333, 0.667, -0.333, 0]],
        "slip_unit": "fraction",
        "energy_unit": "mJ/m^2",
    }
    surface, lame = gamma_surface(system, file=tmp_path / "basal.txt", **keys), 2 * 42 * 0.34 / (1 - 2 * 0.34)
    moduli = {"C11": lame + 84, "C12": lame, "C13": lame, "C33": lame + 84, "C44": 42}
    hexagonal = copper("edge", surface, elastic={name: f"{value} GPa" for name, value in moduli.items()})
    assert static_width(hexagonal) == approx(30.1498997, rel=1e-6)


@pytest.mark.parametrize("seed", [0, 1, 2, 145, 191, 274])
def test_random_crystals_converge_both_ways(seed):
    at_speed, at_stress, miss, _ = outcome(seed)
    assert (at_speed, at_stress) == ("converged", "converged")
    assert abs(miss) < 1e-8


def test_each_missing_front_has_its_own_status_and_no_number():
    screw = copper("screw").mobility(["550 MPa", "570 MPa", "3 GPa", "4 GPa"])
    assert screw.status == ("converged", *["beyond the subsonic branch"] * 2, "past the ideal strength")
    unbound = copper("edge", escaig="700 MPa").mobility(["0 Pa", "10 MPa"])
    assert unbound.status == ("unbound partials",) * 2
    assert np.isnan([*screw.speed[1:], *screw.half_width[1:], *unbound.speed, *unbound.quartile_width]).all()
    assert copper("edge", escaig="5 GPa").mobility("0 Pa").status == ("unbound partials",)
    assert copper("edge", escaig="-5 GPa").mobility("0 Pa").status == ("past the ideal strength",)
    assert copper("edge").mobility(["3.6 GPa", "3.7 GPa"]).status == (
        "converged",
        "beyond the subsonic branch",
    )


def test_a_sweep_gives_each_point_as_it_is_alone():
    stresses = [f"{tau} MPa" for tau in (900, 5, -300, 120, 2500, 0)]
    alone = [copper(60).mobility(stress) for stress in stresses]
    together = copper(60).mobility(stresses)
    assert together.status == tuple(law.status[0] for law in alone)
    assert together.half_width == approx([law.half_width[0] for law in alone], rel=1e-6, abs=0, nan_ok=True)


@pytest.mark.filterwarnings("default")
def test_a_core_narrower_than_half_b_is_doubted():
    with pytest.warns(AccuracyWarning, match="narrower than b/2 at 1 of 2 points"):
        copper("edge").mobility(["100 MPa", "2 GPa"])


def test_the_three_kinds_of_drag_agree():
    by_alpha = copper("edge", **ISOTROPIC | {"drag": 0.05})
    assert by_alpha.viscosity == approx(0.05 * 42e9 / (2 * (42e9 / 8930) ** 0.5))
    for drag in f"{by_alpha.viscosity} Pa*s/m", f"{by_alpha.drag_coefficient * 1e6} uPa s":
        assert copper("edge", **ISOTROPIC, drag=drag).mobility("50 MPa").speed == approx(
            by_alpha.mobility("50 MPa").speed
        )


def test_a_gamma_line_in_a_crystal_takes_the_part_of_A_along_b():
    slip = np.linspace(0, 1, 41)
    fit = fit_gamma_line(GammaLine(slip * B, 0.3 * np.sin(pi * slip) ** 2, B))
    law = Material(fit, slip_system=FCC, character=30, **COPPER).mobility("0 Pa")
    along = (37.352177e9 + 3 * 22.304089e9) / 4
    matrix = Anisotropic(
        stiffness(CONSTANTS, CrystalSystem.CUBIC), geometry_of(FCC).axes, 8930, 30, 1
    ).in_axes(0.0)[0]
    along += 3**0.5 / 2 * matrix[0, 1]
    assert law.half_width[0] == approx(along * B / (2 * pi * fit.ideal_strength), rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: SlipSystem({"a": "3 Å"}, [1, 1, 1], [0.5, 0.5, 0]), "burgers: .* does not lie in the plane"),
        (lambda: SlipSystem({"a": "3 Å"}, [0, 0, 0, 1], [1, 0, 0]), "hexagonal"),
        (
            lambda: gamma_surface(SlipSystem({"a": "3 Å"}, [1, 1, 1], ["1/6", "-1/3", "1/6"]), **ENERGIES),
            "not a shortest period",
        ),
        (lambda: gamma_surface(SlipSystem({"a": "3 Å"}, [1, 1, 0], [0, 0, 1]), **ENERGIES), "describe fcc"),
        (lambda: gamma_surface(FCC, intrinsic="2 J/m^2", unstable="1 J/m^2"), "below unstable"),
        (lambda: gamma_surface(FCC, intrinsic="2 J/m^2"), "unstable is missing"),
        (lambda: copper(0, elastic=ELASTIC | {"C12": "170 GPa"}), "not positive definite"),
        (lambda: copper(0, elastic=ELASTIC | {"C33": "170 GPa"}), "a cubic lattice has"),
        (lambda: copper(0, drag=0.5), "isotropic"),
        (lambda: copper(0, drag="1 Pa"), "not the unit of a drag"),
        (lambda: copper(0, **ISOTROPIC | {"poisson": None}), "poisson"),
    ],
)
def test_an_impossible_crystal_names_its_cause(make, words):
    with pytest.raises(ValueError, match=words):
        make()
