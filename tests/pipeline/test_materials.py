"""Materials and formulas as studies: one real run that sweeps them."""

import shutil

import numpy as np
import pytest
import xarray as xr
from crystals import copper
from pytest import approx
from running import ROOT, snakemake, solved

from weertman import Custom, Problem, solve
from weertman.materials import Material, fit_gamma_line, read_gamma_line
from weertman.pipeline.config.file import load_file

EXAMPLES = ROOT / "config" / "examples"
IRON = load_file(EXAMPLES / "iron.yaml")["materials"]["iron"]
COPPER = load_file(EXAMPLES / "copper.yaml")["materials"]["copper"]
del COPPER["plane_spacing"]  # the reference values are those of the plain model
SWEPT = {"character": ["screw", "edge"], "drag": [0.3, 0.5], "burgers": ["2.4728 Å", "0.25 nm"]}
CONFIG = {
    "job_seconds": 0.07,
    "potentials": {"skewed": {"force": "sin(2*pi*eta) + k*cos(4*pi*eta)", "bounds": [-0.3, 1.3]}},
    "studies": {
        "own": {"potential": "skewed", "parameters": {"k": [0, 0.2]}, "sigma": 0.3, "figures": False}
    },
    "materials": {
        "iron": IRON | SWEPT | {"stress": {"linspace": ["0 GPa", "2 GPa", 3]}},
        "copper": {key: value for key, value in COPPER.items() if key != "stress"}
        | {"gamma_surface": {"intrinsic": ["44 mJ/m^2", "60 mJ/m^2"], "unstable": "162 mJ/m^2"}}
        | {"character": [30, "edge"], "drag": "2e-5 Pa*s", "speed": ["1 km/s", "2.2 km/s", "3 km/s"]},
    },
}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("materials")
    shutil.copy(EXAMPLES / "iron_110.csv", folder)
    return folder / "results", snakemake(folder, config=CONFIG)


def test_a_swept_material_is_split_into_jobs_and_gives_the_librarys_numbers(run):
    assert len([job for job in solved(run[1]) if job[0] == "iron"]) > 1
    point = xr.load_dataset(run[0] / "iron" / "summary.nc").sel(
        character=0, drag=0.3, burgers=2.5e-10, stress=2e9
    )
    line = read_gamma_line(EXAMPLES / "iron_110.csv", burgers="2.5 Å", slip_unit="b", energy_unit="J/m^2")
    constants = {"shear_modulus": "82.3 GPa", "poisson": 0.3, "density": "7967 kg/m^3"}
    own = (
        Material(fit_gamma_line(line), character="screw", drag=0.3, **constants).mobility("2 GPa").to_xarray()
    )
    assert set(own.variables) == set(point.variables) - {"character", "drag"}
    for name in (
        "speed",
        "half_width",
        "speed_uncertainty",
        "quartile_width",
        "drag_coefficient",
        "ideal_strength",
    ):
        assert point[name].item() == approx(own[name].item(), rel=1e-6, abs=0)


def test_a_variable_has_only_the_dimensions_that_it_depends_on(run):
    summary, profiles, fit = (
        xr.load_dataset(run[0] / "iron" / f"{name}.nc") for name in ("summary", "profiles", "fit")
    )
    assert summary.speed.dims == ("burgers", "character", "drag", "stress")
    assert summary.velocity.dims == ("burgers", "stress")
    assert (summary.limiting_speed.dims, summary.ideal_strength.dims) == (("character",), ("burgers",))
    assert (profiles.eta.dims, profiles.x.ndim, fit.gamma.dims[0]) == (
        ("burgers", "stress", "node"),
        5,
        "burgers",
    )
    assert (summary.character.values.tolist(), summary.character.units) == ([0, 90], "degree")


def test_a_crystal_at_given_speeds(run):
    summary, profiles = (
        xr.load_dataset(run[0] / "copper" / f"{name}.nc") for name in ("summary", "profiles")
    )
    edge, own = summary.sel(intrinsic=0.044, character=90), copper("edge", drag="2e-5 Pa*s")
    assert edge.stress[:2].values == approx(own.mobility(speed=["1 km/s", "2.2 km/s"]).stress, rel=1e-7)
    assert (edge.viscosity.item(), edge.rayleigh_speed.item()) == approx((own.viscosity, 1621.424), rel=1e-6)
    assert edge.regime.values.tolist() == ["subsonic", "transonic", "transonic"]
    assert edge.status[2] == "ill-posed"
    assert not {"sigma", "velocity", "core_width"} & set(summary.variables)
    assert profiles.slip_across.sel(speed=1000).max("node").min() > 0.5e-10


def test_the_materials_share_one_figure(run):
    assert (run[0] / "figures" / "mobility_laws.png").exists()
    assert {path.stem for path in (run[0] / "copper").glob("*.png")} == {
        "fit",
        "mobility",
        "cores",
        "stress_field",
    }


def test_a_formulas_parameter_is_a_dimension(run):
    own = Custom(lambda eta: np.sin(2 * np.pi * eta) + 0.2 * np.cos(4 * np.pi * eta), (-0.3, 1.3))
    velocities = xr.load_dataset(run[0] / "own" / "summary.nc").velocity
    assert velocities.dims == ("k",)
    assert velocities.values == approx(
        [0.3 / 0.91**0.5, solve(Problem(own, 0.3), "spectral").velocity], rel=1e-4
    )
