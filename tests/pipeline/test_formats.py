"""Results that a release stored still open, and today's files hold all that those did."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx
from running import ROOT, snakemake
from scipy.interpolate import CubicSpline

from weertman.pipeline.jobs.draw_figures import run as draw

STORED = Path(__file__).parent / "format_1"
CRYSTALS = Path(__file__).parent / "format_1_crystals"
HOW_IT_WAS_SOLVED = ("iterations", "wall_time", "message")


def test_todays_files_keep_the_names_dimensions_units_and_values_of_format_1(tmp_path):
    for path in STORED / "config.yaml", ROOT / "config/examples/iron_110.csv":
        shutil.copy(path, tmp_path)
    snakemake(tmp_path, "results/study/summary.nc", "results/material/summary.nc")
    files = sorted(STORED.glob("*/*.nc"))
    assert len(files) == 5
    for path in files:
        old, new = xr.load_dataset(path), xr.load_dataset(tmp_path / "results" / path.relative_to(STORED))
        assert old.attrs.keys() <= new.attrs.keys()
        for name, variable in old.variables.items():
            assert (new[name].dims, new[name].units) == (variable.dims, variable.attrs["units"])
        for name in old.keys() & {"velocity", "core_width", "speed", "half_width", "gamma"}:
            xr.testing.assert_allclose(
                new[name].variable, old[name].variable, rtol=1e-5, atol=1e-8 * abs(old[name]).max().item()
            )


@pytest.mark.parametrize(
    ("owner", "figure"),
    [
        ("study", "overview"),
        ("study", "profiles"),
        ("material", "fit"),
        ("material", "mobility"),
        ("material", "cores"),
    ],
)
def test_figures_are_drawn_from_format_1(tmp_path, owner, figure):
    draw(None, sorted((STORED / owner).glob("*.nc")), [tmp_path / f"{figure}.png"])
    assert (tmp_path / f"{figure}.png").read_bytes().startswith(b"\x89PNG")


@pytest.fixture(scope="module")
def crystals_today(tmp_path_factory):
    folder = tmp_path_factory.mktemp("crystals")
    for path in CRYSTALS / "config.yaml", CRYSTALS / "surface.txt", ROOT / "config/examples/iron_110.csv":
        shutil.copy(path, folder)
    snakemake(folder)
    return folder / "results"


@pytest.mark.parametrize("name", sorted(str(path.relative_to(CRYSTALS)) for path in CRYSTALS.glob("*/*.nc")))
def test_a_surface_a_sweep_and_given_speeds_keep_their_results(crystals_today, name):
    old = xr.load_dataset(CRYSTALS / name)
    new = xr.load_dataset(crystals_today / name)
    assert old.attrs["settings"] == new.attrs["settings"]
    for key, variable in old.variables.items():
        assert (new[key].dims, new[key].units) == (variable.dims, variable.attrs["units"])
        if key in HOW_IT_WAS_SOLVED or "node" in variable.dims:
            continue
        if variable.dtype.kind != "f":
            assert new[key].values.tolist() == variable.values.tolist(), key
        elif name.startswith("surface/"):
            assert_same_fit(key, new[key].values, variable.values)
        elif key.endswith("_uncertainty"):  # below 1e-6 it is the solver's, and depends on the nodes
            assert new[key].values == approx(variable.values, rel=1e-3, abs=1e-6, nan_ok=True), key
        else:
            floor = 1e-9 * np.abs(np.nan_to_num(variable.values)).max()
            rel = 2e-5 if key == "partial_distance" else 1e-6  # a shallow peak was placed no better
            assert new[key].values == approx(variable.values, rel=rel, abs=floor, nan_ok=True), key


def assert_same_fit(key, new, old):
    """A table's fit has another prior than it had, and may move by a fifth of its old error bar of 0.3 %."""
    if key.endswith("_uncertainty"):
        assert new == approx(old, rel=0.2, abs=1e-6, nan_ok=True), key
    elif key == "misfit":
        assert new < 1e-4
    else:
        scale = 2.9e-10 if "slip" in key else np.nanmax(abs(old))
        assert new == approx(old, abs=6e-4 * scale, nan_ok=True), key


@pytest.mark.parametrize("name", ["surface", "line_speeds"])
def test_the_cores_keep_their_shapes(crystals_today, name):
    old, new = (xr.load_dataset(folder / name / "profiles.nc") for folder in (CRYSTALS, crystals_today))
    old, new = (data.isel({data.x.dims[0]: 0}).dropna("node") for data in (old, new))
    for key in old.keys() & {"slip", "slip_across", "eta", "density", "density_across"}:
        today = CubicSpline(new.x, new[key])(old.x.clip(new.x.min(), new.x.max()))
        assert today == approx(old[key].values, abs=2e-3 * abs(old[key]).max().item()), key


@pytest.mark.parametrize("name", ["surface", "sweep", "speeds", "line_speeds"])
def test_a_table_keeps_its_columns_in_their_order(crystals_today, name):
    old, new = (pd.read_csv(folder / name / "summary.csv") for folder in (CRYSTALS, crystals_today))
    assert [column for column in new if column in old] == list(old)
    assert new.status.tolist() == old.status.tolist()
