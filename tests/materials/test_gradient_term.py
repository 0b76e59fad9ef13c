"""`plane_spacing`, `stress: auto`, and a material with no drag."""

import numpy as np
import pytest
from crystals import COPPER, ENERGIES, FCC, copper, grid
from pytest import approx
from references.dense import fcc_core
from tables import SIXTY

import weertman
from weertman.materials import GammaLine, Material, SlipSystem, fit_gamma_line, gamma_surface

H = {"plane_spacing": "2.087 Å"}
B = 2.5e-10
SLIP = np.linspace(0, 1, 41)
ISOTROPIC = {"shear_modulus": "80 GPa", "poisson": 0.3, "density": "8 g/cm^3"}


def line(noise=0.0, seed=0):
    energy = np.sin(np.pi * SLIP) ** 2 + 0.1 * np.sin(2 * np.pi * SLIP) ** 2
    energy[1:-1] += noise * np.random.default_rng(seed).standard_normal(39)
    return fit_gamma_line(GammaLine(B * SLIP, 0.7 * energy, B))


@pytest.mark.parametrize(
    ("character", "static_width", "spread", "stress", "width"),
    [
        (0, 13.26622488, 0.2861045354, 60.25286107, 11.57965343),
        (30, 20.24545510, 0.2593359563, 53.85563891, 18.09127483),
        (90, 37.51329333, 0.1960604145, 39.92113629, 35.67099956),
    ],
)
def test_the_model_coppers_values(character, static_width, spread, stress, width):
    material = copper(character, **H)
    law = material.mobility(speed=["0 m/s", "1 km/s"])
    assert law.quartile_width * 1e10 == approx([static_width, width], rel=1e-6)
    assert material.drag_coefficient / material.viscosity * 1e10 == approx(spread, rel=1e-6)
    assert law.stress[1] / 1e6 == approx(stress, rel=1e-6)
    assert material.mobility(f"{stress} MPa").speed[0] == approx(1000, rel=1e-6)


def test_the_edges_branch_ends_at_a_modest_stress_and_a_transonic_one_remains():
    edge = copper("edge", **H)
    stresses = edge.mobility(speed=[1620, 1621.4, 2400], unit="m/s").stress / 1e6
    assert stresses == approx([120.91, 134.62, 225.653], abs=5e-3)
    assert edge.mobility("200 MPa").status == ("beyond the subsonic branch",)


def test_a_heavier_drag_near_the_limit_agrees_with_the_dense_solver():
    model = {
        "a": 3.615,
        "constants": (169.9, 122.6, 76.2),
        "density": 8.93,
        "k": 2.780670003,
        "phi": -1.0167404554,
    }
    gradient = np.diag([91.61356, 22.84036])
    core = fcc_core(**model, character=90, speed=1.61, viscosity=0.8, length=8, gradient=gradient)
    law = copper("edge", drag="8e5 Pa*s/m", **H).mobility(speed="1610 m/s")
    assert law.stress[0] / 1e9 == approx(core.stress, rel=1e-6)
    assert law.quartile_width[0] * 1e10 == approx(core.quartile_width, rel=1e-6)


@pytest.mark.parametrize(("character", "modulus"), [(0, 80e9), (90, 160e9 / 0.7), (45, 40e9 + 80e9 / 0.7)])
def test_a_line_has_the_papers_gradient_term(character, modulus):
    fit = line()
    material = Material(fit, **ISOTROPIC, character=character, drag=0.5, plane_spacing="2 Å")
    law = material.mobility("1 GPa")
    gradient = 2e-10 * modulus / 4 * B / fit.ideal_strength / law.length_scale[0] ** 2
    solution = weertman.solve(weertman.Problem(fit.potential, law.sigma[0], gradient=gradient), "spectral")
    assert law.velocity[0] == approx(solution.velocity, rel=1e-6)
    assert material.mobility(speed=law.speed, unit="m/s").stress[0] == approx(1e9, rel=1e-6)


@pytest.mark.parametrize("load", [{"stress": "1 GPa"}, {"speed": "1 km/s"}])
def test_the_uncertainties_cover_a_noisy_line(load):
    names = ["speed" if "stress" in load else "stress", "half_width", "quartile_width"]
    fits = [line(), *(line(0.003, seed) for seed in range(6))]
    exact, *laws = (Material(one, **ISOTROPIC, character=90, drag=0.5, **H).mobility(**load) for one in fits)
    for name in names:
        errors = np.array([getattr(law, name)[0] / getattr(exact, name)[0] - 1 for law in laws])
        stated = np.array([getattr(law, f"{name}_uncertainty")[0] for law in laws])
        assert 0.15 < np.sqrt(np.mean((errors / stated) ** 2)) < 2


def test_auto_is_the_gap_of_a_close_packed_plane_and_is_refused_for_a_table():
    assert copper(0, plane_spacing="auto").mobility("0 Pa").plane_spacing == approx(
        3.615e-10 / 3**0.5, rel=1e-12, abs=0
    )
    basal = gamma_surface(SlipSystem({"a": "3.2 Å", "c": "5.2 Å"}, [0, 0, 0, 1], [1, 0, 0]), **ENERGIES)
    law = Material(basal, **ISOTROPIC, character=0, plane_spacing="auto").mobility()
    assert law.to_dataframe().plane_spacing[0] == approx(2.6e-10, rel=1e-12, abs=0)
    table = gamma_surface(
        FCC, energies=grid(SIXTY)[:, 2].reshape(12, 12), vectors=SIXTY, energy_unit="mJ/m^2"
    )
    for fit in table, line():
        with pytest.raises(ValueError, match="auto needs atoms"):
            Material(fit, **ISOTROPIC, character=0, plane_spacing="auto")


@pytest.mark.parametrize("spacing", ["-1 Å", "2 m", "2", "2 GPa"])
def test_an_impossible_spacing_is_refused(spacing):
    with pytest.raises(ValueError, match=r"^plane_spacing: "):
        copper(0, plane_spacing=spacing)


RISING = {
    "an edge": lambda: copper("edge"),
    "a screw with the term": lambda: copper("screw", **H),
    "a line": lambda: Material(line(), **ISOTROPIC, character=90, drag=0.05),
}


@pytest.mark.filterwarnings("ignore:the core is narrower")
@pytest.mark.parametrize("material", RISING.values(), ids=RISING)
def test_auto_stresses_run_to_within_a_hundredth_of_the_limiting_speed(material):
    law = material().mobility("auto")
    assert len(law) == 50
    assert law.converged.all()
    assert law.speed[-2] < 0.99 * law.limiting_speed < law.speed[-1]


def test_auto_stresses_stop_where_a_branch_ends_first():
    material = copper(
        -30, gamma_surface(FCC, intrinsic="10 mJ/m^2", unstable="162 mJ/m^2"), drag="3e6 Pa*s/m"
    )
    law = material.mobility("auto")
    assert law.converged.all()
    assert law.speed[-1] < 0.99 * law.limiting_speed
    assert not material.mobility(1.05 * law.stress[-1:], unit="Pa").converged[0]


@pytest.mark.parametrize("spacing", [None, "2 Å"])
@pytest.mark.parametrize("is_line", [True, False])
def test_with_no_drag_the_core_is_the_static_one_and_nothing_may_move(is_line, spacing):
    fit = line() if is_line else gamma_surface(FCC, **ENERGIES)
    keys = ISOTROPIC | {"character": 60, "plane_spacing": spacing}
    at_rest = Material(fit, **keys)
    static = Material(fit, **keys, drag=COPPER["drag"]).mobility("0 Pa")
    for law in at_rest.mobility(), at_rest.mobility(speed="0 m/s"):
        assert (law.stress.tolist(), law.speed.tolist(), law.status) == ([0], [0], ("converged",))
        assert law.quartile_width == approx(static.quartile_width, rel=1e-6, abs=0)
        assert np.isnan(law.drag_coefficient)
    for load in {"stress": "1 MPa"}, {"stress": "auto"}, {"speed": "all"}, {"speed": ["0 m/s", "1 m/s"]}:
        with pytest.raises(ValueError, match="drag is missing"):
            at_rest.mobility(**load)
