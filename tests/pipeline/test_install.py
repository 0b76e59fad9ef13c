"""The wheel, the command and the module, outside the checkout."""

import sys
import sysconfig
import venv

import pandas as pd
import pytest
from pytest import approx
from running import ROOT, call

from weertman.cli import main


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """A new environment with the wheel in it. It borrows the dependencies, so the test needs no network."""
    folder = tmp_path_factory.mktemp("installed")
    call([sys.executable, "-m", "build", "--no-isolation", "--outdir", folder / "dist", ROOT], folder)
    venv.create(folder / "env")
    python = folder / "env" / "bin" / "python"
    call(
        [
            sys.executable,
            "-m",
            "pip",
            "--python",
            python,
            "install",
            "--no-deps",
            "--no-index",
            *folder.glob("dist/*.whl"),
        ],
        folder,
    )
    (next(folder.glob("env/lib/*/site-packages")) / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    assert str(folder) in call([python, "-c", "import weertman; print(weertman.snakefile())"], folder)
    return python.parent


def test_init_and_run_work_in_an_empty_folder(installed, tmp_path):
    weertman = installed / "weertman"
    assert "paper_figure" in call([weertman, "run", "--dry-run"], tmp_path)
    call([weertman, "init"], tmp_path)
    assert "there already" in call([weertman, "init"], tmp_path, succeeds=False)
    config = tmp_path / "config.yaml"
    config.write_text(config.read_text(encoding="utf-8"), encoding="utf-16")  # as PowerShell would save it
    assert "All 48 points converged" in call([weertman, "run", "--cores", "2"], tmp_path)
    assert pd.read_csv(tmp_path / "results/my_grid/summary.csv").velocity.median() == approx(0.75, rel=1e-4)
    assert (tmp_path / "results/my_grid/data_collapse.png").exists()
    submit = next(installed.parent.rglob("profiles/generic/submit.py"))
    assert submit.stat().st_mode & 0o100


def test_another_snakefile_can_use_ours_as_a_module(installed, tmp_path):
    (tmp_path / "Snakefile").write_text(
        """
import weertman

module fronts:
    snakefile: weertman.snakefile()
    config: {"output": "fronts", "studies": {"one": {"sigma": 0.6, "method": "spectral", "profiles": False}}}

use rule * from fronts as fronts_*

rule mine:
    input: "fronts/one/summary.csv"
    output: "mine.csv"
    shell: "cp {input} {output}"
"""
    )
    call([installed / "python", "-m", "snakemake", "mine.csv", "--cores", "2"], tmp_path)
    assert pd.read_csv(tmp_path / "mine.csv").velocity[0] == approx(0.75)


def test_solve_prints_the_velocity_and_its_uncertainty(capsys):
    main(["solve", "--potential", "camel_hump", "--sigma", "-0.1"])
    printed = capsys.readouterr().out.split()
    assert float(printed[1]) == approx(-0.195892764831, rel=1e-10)
    assert printed[2] == "uncertainty"
    assert float(printed[3]) < 1e-10
    main(["solve", "--potential", "camel_hump", "--sigma", "0.59", "--L", "400", "--m", "1024"])
    assert "% off" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--sigma", "2"], "past the potential's limit"),
        (["--sigma", "0", "--dt", "1"], "lower dt"),
        (["--sigma", "x"], "not a number"),
    ],
)
def test_solve_fails_with_a_message(options, words):
    with pytest.raises(SystemExit, match=words):
        main(["solve", *options])
