"""Calls and configs that are right, though unusual, and those that would lose something."""

import os
import subprocess
import sys
import time
from contextlib import chdir, nullcontext

import numpy as np
import pandas as pd
import psutil
import pytest
import xarray as xr
from references.random_surfaces import hump
from running import call, environment, weertman, write_config

from weertman.cli import main, run
from weertman.cli.ending import failure_words
from weertman.materials.steady import dislocation
from weertman.pipeline.jobs import solve_material, solve_study, solve_transient
from weertman.pipeline.resolving.config import read_config

LINE = ["--burgers", "2.48 Å", "--slip-unit", "b", "--energy-unit", "J/m^2"]
MEDIUM = ["--shear-modulus", "82 GPa", "--poisson", "0.3", "--density", "7874 kg/m^3"]
QUIET = {"method": "spectral", "figures": False}


@pytest.fixture
def line(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    slip = np.linspace(0, 1, 21)
    np.savetxt("fe.csv", np.transpose([slip, 0.6 * np.sin(np.pi * slip) ** 2]))
    return tmp_path / "fe.csv"


@pytest.mark.parametrize("characters", [["screw", "edge"], ["screw,edge"]])
def test_several_characters_and_then_the_file(line, characters):
    main(["material", *LINE, *MEDIUM, "--csv", "law.csv", "--character", *characters, "fe.csv"])
    assert pd.read_csv("law.csv").character.tolist() == [0, 90]


@pytest.mark.parametrize("output", [["--csv", "./fe.csv"], ["--plot", "link.png"], ["--csv", "cores.png"]])
def test_no_input_is_overwritten(line, output):
    before = line.read_bytes()
    os.link(line, "link.png")
    with pytest.raises(SystemExit, match="would overwrite"):
        main(["material", "fe.csv", *LINE, *MEDIUM, "--character", "edge", *output])
    assert line.read_bytes() == before


def test_a_negative_fault_at_rest_is_not_blamed_on_the_stresses(line, capsys):
    crystal = ["--a", "3.615 Å", "--plane", "1,1,1", "--burgers", "1/2,-1/2,0"]
    main(
        [
            "material",
            "--intrinsic",
            "-5 mJ/m^2",
            "--unstable",
            "162 mJ/m^2",
            *crystal,
            *MEDIUM,
            "--character",
            "edge",
        ]
    )
    printed = capsys.readouterr().out
    assert "drift apart" in printed
    assert "lie at the limiting speed" not in printed


@pytest.fixture
def commands(tmp_path, monkeypatch):
    """Those that `weertman run` gives Snakemake."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SNAKEMAKE_PROFILE", raising=False)
    write_config(tmp_path, {"studies": {"s": {"sigma": 0.6}}})
    given = []
    monkeypatch.setattr(run, "follow", lambda command, *_, **__: given.append(command))
    return given


@pytest.mark.parametrize(
    ("words", "config", "passed_on"),
    [
        (["T=300K.yaml"], "T=300K.yaml", []),
        (["--config", "file=a.yaml"], "config.yaml", ["--config", "file=a.yaml"]),
        (["--", "results/m/crystal.yaml"], "config.yaml", ["--", "results/m/crystal.yaml"]),
        (["--slurm-partition-config", "p.yaml"], "config.yaml", ["--slurm-partition-config", "p.yaml"]),
    ],
)
def test_which_word_is_the_config(commands, tmp_path, words, config, passed_on):
    (tmp_path / "T=300K.yaml").write_bytes((tmp_path / "config.yaml").read_bytes())
    (tmp_path / "p.yaml").write_text("partitions: {}")
    main(["run", *words])
    (command,) = commands
    assert command[command.index("--configfiles") + 1] == str(tmp_path / config)
    assert command[command.index("--rerun-incomplete") + 1 :] == passed_on


@pytest.mark.parametrize("by_variable", [False, True])
@pytest.mark.parametrize(
    ("text", "takes_all"), [("cores: 1", False), ("jobs: 9", False), ("retries: 1", True)]
)
def test_a_profile_decides_the_cores_if_it_names_them(
    commands, tmp_path, monkeypatch, by_variable, text, takes_all
):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "config.yaml").write_text(text)
    if by_variable:
        monkeypatch.setenv("SNAKEMAKE_PROFILE", "mine")
    main(["run"] if by_variable else ["run", "--profile", "mine"])
    assert ("--cores" in commands[0]) == takes_all


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """A first run, which is asked for a report."""
    folder = tmp_path_factory.mktemp("odd")
    f, g = np.mgrid[0:9, 0:9].reshape(2, -1) / 8
    np.savetxt(folder / "t.txt", np.transpose([3.2 * f, 5.12 * g, 100 * hump(f) + 200 * hump(g)]))
    swept = {
        "gamma_surface": {
            "file": "t.txt",
            "vectors": [[1, 0, 0], [0, 0, 1]],
            "slip_unit": "Å",
            "energy_unit": "mJ/m^2",
        },
        "lattice": {"a": ["3.2 Å", "3.23 Å"], "c": "5.12 Å"},
        "plane": [0, 1, -1, 0],
        "burgers": [1, 0, 0],
        "shear_modulus": "40 GPa",
        "poisson": 0.3,
        "density": "6.5 kg/m^3",
        "character": "edge",
        "figures": False,
    }
    studies = {
        "low": {"sigma": [0.1, 0.2], **QUIET},
        "high": {"sigma": [0.5, 1.2], **QUIET},
        "extreme": {"sigma": 0.3, "alpha": [0.001, 1], **QUIET},
        "coarse": {"potential": "camel_hump", "sigma": 0, "L": 100, "m": 256, "figures": False},
    }
    write_config(folder, {"studies": studies, "materials": {"swept": swept}})
    printed = call(weertman("run", "--report", "r.html"), folder)
    return folder / "results", " ".join(printed.split())


def test_a_report_before_any_run_runs_first(results):
    assert (results[0].parent / "r.html").exists()


def test_a_swept_lattice_over_a_table_in_lengths(results):
    assert xr.load_dataset(results[0] / "swept/fit.nc").data_gamma.count("point").values.tolist() == [64, 72]
    assert pd.read_csv(results[0] / "swept/summary.csv").converged.all()


def test_the_closing_words_name_what_misleads(results):
    assert "swept: warning: density is 6.5 kg/m³" in results[1]
    assert "coarse: warning: on some grids the core's width" in results[1]


def test_an_extreme_point_spoils_no_other(results):
    table = pd.read_csv(results[0] / "extreme/summary.csv")
    assert table.converged.tolist() == [False, True]
    assert "alpha" in table.message[0]


@pytest.mark.filterwarnings("ignore:String dimension")
def test_joined_summaries_keep_their_texts_whole(results, tmp_path):
    low, high = (xr.load_dataset(results[0] / name / "summary.nc") for name in ("low", "high"))
    xr.concat([low, high], "sigma").to_netcdf(tmp_path / "joined.nc")
    joined = xr.load_dataset(tmp_path / "joined.nc")
    assert joined.status.values.tolist() == [*3 * ["converged"], "past the limit"]
    assert joined.message.values[-1] == high.message.values[-1] != ""


def test_any_exception_of_a_point_is_its_status(monkeypatch):
    def solve(problem, **keys):
        return 1 / 0 if problem.sigma == 0.1 else real(problem, **keys)

    real = solve_study.solve
    monkeypatch.setattr(solve_study, "solve", solve)
    study = read_config({"studies": {"s": {"sigma": [0.1, 0.6], **QUIET}}}).studies["s"]
    first, second = (
        one.row for one in solve_study.solved(study.work(list(study.grid.points()), study.keys()))
    )
    assert (first["status"], first["message"]) == ("failed", "ZeroDivisionError: division by zero")
    assert second["velocity"] == pytest.approx(0.75)


def test_a_failed_jobs_cause_is_taken_from_its_log(tmp_path):
    (tmp_path / "fit.log").write_text("Traceback\nError: AlignmentError: cannot align\n")
    assert "AlignmentError: cannot align" in failure_words("", ["fit.log"], tmp_path)


def test_snakemake_and_its_jobs_end_when_the_command_is_killed(tmp_path):
    study = {"sigma": {"linspace": [0, 0.9, 3000]}, "L": 20, "m": 4096, "figures": False}
    write_config(tmp_path, {"studies": {"s": study}})
    command = [sys.executable, "-m", "weertman", "run"]
    with subprocess.Popen(command, cwd=tmp_path, env=environment(), stderr=subprocess.DEVNULL) as ours:
        while not any(tmp_path.glob("results/s/work/logs/solve*")) and ours.poll() is None:
            time.sleep(0.1)
        family = psutil.Process(ours.pid).children(recursive=True)
        ours.kill()
    _, alive = psutil.wait_procs(family, timeout=30)
    alive = [process for process in alive if process.status() != psutil.STATUS_ZOMBIE]
    for process in alive:
        process.kill()
    assert not alive
    assert not any(tmp_path.glob(".snakemake/locks/*"))


COPPER = {
    "gamma_surface": {"intrinsic": "44.4 mJ/m^2", "unstable": "162 mJ/m^2"},
    "lattice": {"a": "3.615 Å"},
    "plane": [1, 1, 1],
    "burgers": [0.5, -0.5, 0],
    "shear_modulus": "42 GPa",
    "poisson": 0.3,
    "density": "8.93 g/cm^3",
    "character": ["screw", "edge"],
}


def rows_of(job, material, *arguments):
    study = read_config({"materials": {"m": material}}).studies["m"]
    return [one.row for one in job.solved(study.work(list(study.grid.points()), study.keys()), *arguments)]


def test_an_exception_in_what_a_law_shares_is_the_status_of_its_points(monkeypatch):
    def find_rest(equation):
        return 1 / 0 if equation.medium.directions[0, 0] else real(equation)

    real = dislocation.find_rest
    monkeypatch.setattr(dislocation, "find_rest", find_rest)
    rows = rows_of(solve_material, COPPER | {"drag": 0.1, "stress": ["0 MPa", "10 MPa"]})
    assert [row["status"] for row in rows] == ["converged", "converged", "failed", "failed"]
    assert rows[-1]["stress"] == 10e6


def test_a_transient_of_a_config_needs_no_drag():
    keys = {"character": "screw", "drag": 0, "stress": "100 MPa", "transient": {"duration": "1 ps"}}
    (row,) = rows_of(solve_transient, COPPER | keys, lambda stress: nullcontext(lambda share: None))
    assert row["converged"]
    assert row["speed"] > 0


def test_no_figure_outlasts_the_results_that_it_showed(tmp_path):
    law = COPPER | {"character": "screw", "drag": 0.1, "stress": "10 MPa", "figures": False}
    stale = [tmp_path / "results" / name for name in ("m/fit.png", "figures/mobility_laws.png")]
    for path in stale:
        path.parent.mkdir(parents=True)
        path.touch()
    write_config(tmp_path, {"materials": {"m": law}})
    call(weertman("run"), tmp_path)
    assert not any(path.exists() for path in stale)


def test_a_file_within_a_calculators_argument_counts(tmp_path):
    def fingerprint():
        arguments = {"commands": ["pair_coeff * * Ni.adp Ni"]}
        atoms = {"calculator": "ase.calculators.emt:EMT", "arguments": arguments}
        material = {"atoms": atoms | {"element": "Ni", "structure": "fcc"}, "character": "edge"}
        return read_config({"materials": {"m": material}}).awaited["m"].works[0].potential.fingerprint

    with chdir(tmp_path):
        (tmp_path / "Ni.adp").write_text("one")
        before = fingerprint()
        (tmp_path / "Ni.adp").write_text("other")
        assert fingerprint() != before
