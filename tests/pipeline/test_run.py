"""One real Snakemake run, from a config to its figures, and what a user then reads."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib.image import imread
from pytest import approx
from running import ROOT, read_exactly, snakemake

from weertman import CamelHump, Problem, __version__, errors, solve

OUTPUT = "my $(results) 'à'"
CONFIG = f"""\ufeff
output: "{OUTPUT}"
studies:
  sweep:
    potential: camel_hump
    m: [1024, 2048]
    sigma: [0.3, 0.59, 0.7]
    L: 400
    tol: 1e-9
  lone:
    sigma: 0.5
    profiles: false
  mixed:
    potential: [iron, cubic]
    sigma: 0.5
    method: [spectral, pcs]
    dt: [0.1, 5]
    figures: false
materials:
  iron:
    gamma_line: {{file: "γ line.csv", slip_unit: b, energy_unit: J/m^2}}
    burgers: 2.4728 Å
    shear_modulus: 82.3 GPa
    poisson: 0.3
    density: 7967 kg/m^3
    character: edge
    drag: 0.5
    stress: {{linspace: [-2 GPa, 14 GPa, 5]}}
"""


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a run")
    (folder / "config.yaml").write_bytes(CONFIG.replace("\n", "\r\n").encode())
    shutil.copy(ROOT / "config" / "examples" / "iron_110.csv", folder / "γ line.csv")
    return folder, folder / OUTPUT, snakemake(folder)


def test_only_the_users_studies_run_and_the_run_ends_with_a_count(run):
    folder, results, output = run
    assert sorted(path.name for path in results.iterdir()) == ["iron", "lone", "mixed", "sweep"]
    assert "5 of 20 points did not converge" in output
    assert max(map(len, output.splitlines())) <= 200
    assert "timestamp" not in output
    assert "sweep: 2 past the limit, of 6" in output
    assert "with a velocity_uncertainty above 1 %" in output
    assert f"The results are in {results}" in output
    assert "Nothing to be done" in snakemake(folder)


def test_the_datasets_hold_what_the_library_computes(run):
    solution = solve(Problem(CamelHump(5), 0.3), L=400, m=2048, tol=1e-9, uncertainty=False)
    summary, profiles = (xr.load_dataset(run[1] / "sweep" / name) for name in ("summary.nc", "profiles.nc"))
    assert summary.velocity.dims == ("m", "sigma")
    point = summary.sel(sigma=0.3, m=2048)
    assert [point.velocity, point.core_width, point.error_eta] == approx(
        [solution.velocity, solution.core_width, errors(solution).eta]
    )
    assert (point.iterations, point.status, point.error_reference) == (
        solution.iterations,
        "converged",
        "spectral",
    )
    for name in "x", "eta", "density", "history":
        assert profiles[name].sel(sigma=0.3, m=2048).to_series().dropna().values == approx(
            getattr(solution, name)
        )
    assert profiles.eta.sel(m=1024).count("node").values.tolist() == [2048, 2048, 0]
    assert profiles.eta.encoding["zlib"]
    assert profiles.eta.encoding["chunksizes"][:2] == (1, 1)


def test_a_failed_point_is_a_row_with_a_status_and_no_numbers(run):
    rows = pd.read_csv(run[1] / "mixed" / "summary.csv").set_index(["potential", "method", "dt"])
    failed = rows.loc[("cubic", "pcs", 5)]
    assert not failed.converged
    assert "lower dt" in failed.message
    assert failed[["velocity", "core_width", "error_eta"]].isna().all()
    assert rows.velocity["iron", "pcs", 0.1] == approx(rows.velocity["iron", "spectral", 0.1], rel=1e-4)


@pytest.mark.parametrize(("name", "count"), [("sweep", 6), ("lone", 1), ("mixed", 8), ("iron", 5)])
def test_every_file_describes_itself_and_the_csv_is_the_same_table(run, name, count):
    for path in (run[1] / name).glob("*.nc"):
        dataset = xr.load_dataset(path)
        assert (dataset.format_version, dataset.weertman_version) == (1, __version__)
        assert json.loads(dataset.settings)
        assert all({"long_name", "units"} <= variable.attrs.keys() for variable in dataset.variables.values())
    summary = xr.load_dataset(run[1] / name / "summary.nc")
    table = summary.drop_dims("partial", errors="ignore").to_dataframe().reset_index()
    csv = read_exactly(run[1] / name / "summary.csv")
    assert len(table) == count
    pd.testing.assert_frame_equal(
        csv[table.columns].astype({"message": object}).fillna({"message": ""}),
        table,
        check_dtype=False,
        check_exact=True,
    )


def test_a_material_has_physical_units(run):
    summary, profiles = (xr.load_dataset(run[1] / "iron" / name) for name in ("summary.nc", "profiles.nc"))
    assert summary.stress.values.tolist() == [-2e9, 2e9, 6e9, 10e9, 14e9]
    assert summary.speed[0] == approx(-summary.speed[1])
    assert 0 < summary.speed[1] < summary.speed[3] < summary.limiting_speed
    assert summary.status[4] == "past the ideal strength"
    assert (summary.speed.units, summary.half_width.units, profiles.x.units) == ("m/s", "m", "m")
    core = profiles.sel(stress=2e9).dropna("node")
    assert np.trapezoid(core.density, core.x) == approx(-2.4728e-10, rel=0.03, abs=0)
    assert pd.read_csv(run[1] / "iron" / "summary.csv").speed_unit[0] == "m/s"


def test_default_figures_are_drawn_and_reported(run):
    folder, results, _ = run
    drawn = {f"{path.parent.name}/{path.stem}" for path in results.glob("*/*.pdf")}
    assert drawn == {
        "sweep/convergence",
        "sweep/overview",
        "sweep/profiles",
        "lone/overview",
        "iron/fit",
        "iron/mobility",
        "iron/cores",
        "iron/stress_field",
    }
    for name in drawn:
        red, _, blue, _ = imread(results / f"{name}.png").reshape(-1, 4).T
        assert (blue - red > 0.5).any()  # the colour of the first line
    assert not (results / "lone" / "profiles.nc").exists()
    assert not list((results / "lone" / "work").glob("solves/*"))
    snakemake(folder, "--report", "report.html")
    report = (folder / "report.html").read_text(encoding="utf-8")
    assert "Glide speed and half-width" in report
    assert all(f"The table of {name}" in report for name in ("iron", "lone", "mixed", "sweep"))
