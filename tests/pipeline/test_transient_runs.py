"""A material with `transient`, through the pipeline and the command."""

import shutil

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from crystals import copper
from pytest import approx
from running import ROOT, snakemake, solved

from weertman.cli import main
from weertman.pipeline.config.file import load_file
from weertman.pipeline.resolving.config import read_config
from weertman.results.files import PipelineError

SHOCK = load_file(ROOT / "config/examples/copper_shock.yaml")["materials"]["copper_shock"]
STEPS = SHOCK | {"stress": ["0.2 GPa", "1 GPa"], "transient": {"duration": "2 ps", "rise": ["0 ps", "1 ps"]}}
LINE = {
    "gamma_line": {"file": "iron_110.csv", "slip_unit": "b", "energy_unit": "J/m^2"},
    "burgers": "2.4728 Å",
    "shear_modulus": "82.3 GPa",
    "poisson": 0.3,
    "density": ["7967 kg/m^3", "9000 kg/m^3"],
    "character": 45,
    "drag": 0.5,
    "stress": "40 GPa",
    "transient": {"duration": "1 ps", "history": "ramp.txt", "time_unit": "fs", "tol": 1e-2},
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("transient")
    shutil.copy(ROOT / "config/examples/iron_110.csv", folder)
    (folder / "ramp.txt").write_text("0 0\n1000 1\n")
    snakemake(folder, config={"materials": {"steps": STEPS, "line": LINE}})
    return folder


def test_the_files_hold_the_librarys_runs(folder):
    summary, course, profiles = (
        xr.load_dataset(folder / f"results/steps/{name}.nc").sel(stress=1e9, rise=1e-12)
        for name in ("summary", "trajectories", "profiles")
    )
    run = copper("edge").transient("1 GPa", duration="2 ps", rise="1 ps")
    for name in "time", "position", "speed", "quartile_width", "partial_distance", "applied_stress":
        assert course[name].values == approx(
            getattr(run, name), rel=1e-9, abs=1e-9 * getattr(run, name).max()
        )
    assert (summary.speed, summary.stop_time, summary.status) == (course.speed[-1], 2e-12, "converged")
    assert summary.regime == "transonic"
    assert profiles.dropna("node").slip.values == approx(run.to_xarray(profiles=True).slip.values, abs=1e-18)
    assert profiles.sizes["time"] == 21
    drawn = {path.stem for path in folder.glob("results/steps/*.png")}
    assert drawn == {"motion", "density", "selection", "fit"}


def test_a_run_that_stops_keeps_its_history_in_the_files(folder):
    table = pd.read_csv(folder / "results/line/summary.csv")
    assert (table.status == "past the ideal strength").all()
    assert table[["duration", "tol"]].values.tolist() == 2 * [[1e-12, 1e-2]]
    course = (
        xr.load_dataset(folder / "results/line/trajectories.nc")
        .isel(mass_density=0, stress=0)
        .dropna("time", subset=["speed"])
    )
    assert course.time[-1] == approx(table.stop_time[0], abs=1e-14)
    assert course.applied_stress.values == approx(40e9 * course.time.values / 1e-12)


def test_a_new_history_runs_its_material_again_and_no_other(folder, tmp_path):
    copy = shutil.copytree(folder, tmp_path / "copy")
    (copy / "ramp.txt").write_text("0 0\n900 1\n")
    assert solved(snakemake(copy, "--dry-run")) == [("line", 2)]


def test_the_estimates_grow_with_the_duration():
    short, long = (
        read_config({"materials": {"m": SHOCK | {"transient": {"duration": duration}}}}).studies["m"]
        for duration in ("20 ps", "200 ps")
    )
    assert long.seconds({}) > 20 * short.seconds({})
    assert long.megabytes({}) > short.megabytes({})


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"transient": {"duration": "1 µs"}}, "steady law"),
        ({"transient": {"duration": "3 ns"}}, r"up to \d+ ps are possible"),
        ({"transient": {"duration": ["1 ps", "2 ps"]}}, "give one value"),
        ({"transient": {"rise": "1 ps"}}, "duration is missing"),
        ({"transient": {"duration": "1 ps", "dt": "1 fs"}}, "unknown key dt"),
        ({"transient": {"duration": "1 ps", "history": "absent", "time_unit": "ps"}}, "no file absent"),
        ({"stress": "auto"}, "transient needs `stress`"),
        ({"plane_spacing": "auto"}, "plane_spacing does not go with transient"),
    ],
)
def test_a_mistake_is_found_before_any_job(change, words):
    with pytest.raises(PipelineError, match=words):
        read_config({"materials": {"m": SHOCK | change}})


def test_the_command_prints_draws_and_stores_the_same_runs(folder, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    options = (
        "--intrinsic 44mJ/m^2 --unstable 162mJ/m^2 --a 3.615Å --plane 1,1,1 --burgers 1/2,-1/2,0 "
        "--C11 169.9GPa --C12 122.6GPa --C44 76.2GPa --density 8.93g/cm^3 --character edge "
        "--drag 5e5Pa*s/m --stress 0.2GPa 1GPa --duration 2ps --rise 1ps --csv motion.csv"
    )
    main(["material", *options.split()])
    stored = xr.load_dataset(folder / "results/steps/trajectories.nc").sel(rise=1e-12)
    assert pd.read_csv("motion.csv").speed.values == approx(np.ravel(stored.speed), abs=1e-5)
    assert f"{float(stored.speed[-1, -1]):.5g}" in capsys.readouterr().out
    assert (tmp_path / "motion.png").exists()
